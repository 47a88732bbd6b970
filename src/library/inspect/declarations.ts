// What a program's DWARF declares outside functions: types, variables, functions and enumerators (DWARF 5, chapter 5).
import { Attribute, Tag } from "../../image/dwarf/constants.js";
import { evaluate } from "../../image/dwarf/expression.js";
import { Form } from "../../image/dwarf/forms.js";
import type { Entry, Unit } from "../../image/dwarf/unit.js";
import type { DebugPlace, Names } from "../../image/names.js";
import {
  arrayOf,
  type CType,
  functionType,
  type Member,
  namedType,
  pointerTo,
  qualified,
  type Shape,
  VOID,
} from "./types.js";

/** An entry, with the image that it is of. */
export interface Declaration extends Omit<DebugPlace, "address"> {
  readonly entry: Entry;
  /** The enumeration that an enumerator is of. */
  readonly parent?: Entry;
}

type ByTag = Readonly<Partial<Record<Tag, string>>>;
const KEYWORDS: ByTag = {
  [Tag.StructureType]: "struct",
  [Tag.ClassType]: "class",
  [Tag.UnionType]: "union",
  [Tag.EnumerationType]: "enum",
};
const QUALIFIERS: ByTag = {
  [Tag.ConstType]: "const",
  [Tag.VolatileType]: "volatile",
  [Tag.RestrictType]: "restrict",
  [Tag.AtomicType]: "_Atomic",
};
const POINTERS: ByTag = { [Tag.PointerType]: "*", [Tag.ReferenceType]: "&", [Tag.RvalueReferenceType]: "&&" };
/** Table 7.11. */
const ENCODINGS: Readonly<Record<number, Pick<Shape, "kind" | "signed"> | undefined>> = {
  2: { kind: "bool" },
  4: { kind: "float" },
  5: { kind: "integer", signed: true },
  6: { kind: "char", signed: true },
  8: { kind: "char" },
};
const LONGEST_CHAIN = 32;
const MOST_PARAMETERS = 16;

export class Declarations {
  private readonly types = new Map<Entry, CType>();
  private readonly found = new Map<string, Declaration | undefined>();

  constructor(private readonly names: Names) {}

  /** By a name such as `count`, `mm::count` or `struct space`. The unit at `near` is tried first, or with `onlyNear` alone. */
  find(name: string, near?: DebugPlace, onlyNear = false): Declaration | undefined {
    const unit = near?.info.unitAt(near.address);
    const remembered = (key: string, search: () => Declaration | undefined): Declaration | undefined =>
      this.found.has(key) ? this.found.get(key) : this.found.set(key, search()).get(key);
    const local =
      near &&
      unit &&
      remembered(`${name} ${near.relocate(0n)} ${near.info.units.length} ${unit.offset}`, () =>
        this.inUnit(name, unit, near),
      );
    if (local || onlyNear) return local;
    return remembered(name, () => {
      for (const place of this.names.allDebugInfo()) {
        for (const each of place.info.units) {
          const declaration = this.inUnit(name, each, place);
          if (declaration) return declaration;
        }
      }
      return undefined;
    });
  }

  /** The definition of that name among an entry's children. */
  among(
    name: string,
    parent: Entry,
    depth = 0,
    seen = new Set<number>(),
  ): Pick<Declaration, "entry" | "parent"> | undefined {
    const [, keyword, bare] = /^(?:(struct|union|enum|class) )?(?:.*::)?(.*)$/s.exec(name) as RegExpExecArray;
    for (const entry of parent.scanChildren()) {
      // Damaged links between siblings can lead to one entry in many ways.
      if (seen.size === seen.add(entry.offset).size) break;
      const { tag } = entry;
      const isWanted = keyword ? KEYWORDS[tag] === keyword : !KEYWORDS[tag] || !entry.unit.isC;
      if (isWanted && isDefinition(entry) && entry.name === bare && this.isQualifiedAs(entry, name)) {
        return { entry: entry.unit.entryAt(entry.offset) ?? entry, parent };
      }
      const holdsMore =
        tag === Tag.Namespace || (!keyword && tag === Tag.EnumerationType) || (KEYWORDS[tag] && !entry.unit.isC);
      const inner = holdsMore && depth < 8 && this.among(name, entry, depth + 1, seen);
      if (inner) return inner;
    }
    return undefined;
  }

  /** The type that an entry describes. No entry is `void`. */
  typeOf(given: Entry | undefined, depth = 0): CType {
    const entry = given?.reference(Attribute.Signature) ?? given;
    if (!entry || depth > LONGEST_CHAIN) return VOID;
    let type = this.types.get(entry);
    if (!type) this.types.set(entry, (type = this.build(entry, depth + 1)));
    return type;
  }

  private inUnit(name: string, unit: Unit, place: Omit<DebugPlace, "address">): Declaration | undefined {
    const found = this.among(name, unit.root);
    return found && { info: place.info, relocate: place.relocate, ...found };
  }

  private isQualifiedAs(entry: Entry, name: string): boolean {
    return !name.includes("::") || !entry.linkageName || this.names.nameOf(entry) === name;
  }

  private build(entry: Entry, depth: number): CType {
    const { tag, name } = entry;
    const size = entry.number(Attribute.ByteSize);
    const inner = (): CType => this.typeOf(entry.type, depth);
    const [keyword, qualifier, mark] = [KEYWORDS[tag], QUALIFIERS[tag], POINTERS[tag]];
    if (qualifier) return qualified(inner(), qualifier);
    if (mark) return pointerTo(() => this.typeOf(entry.type), size ?? entry.unit.addressSize, mark);
    if (keyword) {
      return namedType(name && !entry.unit.isC ? name : `${keyword} ${name ?? "{...}"}`, () =>
        this.shapeOf(entry, keyword),
      );
    }
    if (tag === Tag.Typedef) {
      const meaning = inner();
      return namedType(name ?? "?", () => meaning.shape);
    }
    if (tag === Tag.ArrayType) {
      const ranges = entry.children.filter((child) => child.tag === Tag.SubrangeType).slice(0, LONGEST_CHAIN);
      return ranges.reduceRight((element, range) => arrayOf(element, countOf(range)), inner());
    }
    if (tag === Tag.SubroutineType || tag === Tag.Subprogram) {
      return functionType(
        () => this.typeOf(entry.type),
        (level) => this.parameters(entry, level),
      );
    }
    const encoding = ENCODINGS[entry.number(Attribute.Encoding) ?? 0] ?? { kind: size ? "integer" : "void" };
    return namedType(usualSpelling(name ?? "?"), () => ({ ...encoding, size: size ?? 0 }));
  }

  private parameters(entry: Entry, depth: number): string {
    const listed = entry.children.flatMap((child) => {
      if (child.tag === Tag.UnspecifiedParameters)
        return entry.holderOf(Attribute.Prototyped) || !entry.unit.isC ? [undefined] : [];
      return child.tag === Tag.FormalParameter ? [child] : [];
    });
    const texts = listed
      .slice(0, MOST_PARAMETERS)
      .map((each) => (each ? this.typeOf(each.type).declare("", depth) : "..."));
    if (listed.length > MOST_PARAMETERS) texts.push("...");
    return texts.join(", ") || (entry.holderOf(Attribute.Prototyped) || !entry.unit.isC ? "void" : "");
  }

  private shapeOf(entry: Entry, keyword: string): Shape {
    const size = entry.number(Attribute.ByteSize) ?? 0;
    const kind = keyword === "union" || keyword === "enum" ? keyword : "struct";
    if (entry.has(Attribute.Declaration)) {
      const definition = entry.name && this.find(`${keyword} ${entry.name}`);
      return definition ? this.typeOf(definition.entry).shape : { kind, size };
    }
    if (kind !== "enum") return { kind, size, members: entry.children.flatMap((child) => this.memberOf(child)) };
    const values = entry.children.filter(({ tag }) => tag === Tag.Enumerator);
    const isNegative = (each: Entry): boolean => constantOf(each) < 0n;
    const signed = values.some(isNegative) || this.typeOf(entry.type).shape.signed;
    return { kind, size, signed, enumerators: new Map(values.map((each) => [each.name ?? "?", constantOf(each)])) };
  }

  private memberOf(entry: Entry): Member[] {
    if ((entry.tag !== Tag.Member && entry.tag !== Tag.Inheritance) || entry.has(Attribute.Declaration)) return [];
    const type = this.typeOf(entry.type);
    const expression = entry.block(Attribute.DataMemberLocation);
    const nothing = { addressSize: entry.unit.addressSize, register: () => undefined, load: () => undefined };
    const offset = expression ? evaluate(expression, nothing, 0n) : (entry.number(Attribute.DataMemberLocation) ?? 0);
    if (offset === undefined) return [];
    const [bitSize, fromTop] = [entry.number(Attribute.BitSize), entry.number(Attribute.BitOffset)];
    let bitOffset = 8 * Number(offset) + (entry.number(Attribute.DataBitOffset) ?? 0);
    // Before DWARF 4, a bit field is placed from the top of a storage unit.
    if (fromTop !== undefined) {
      const above = Number(BigInt.asIntN(64, BigInt(entry.value(Attribute.BitOffset) as number | bigint)));
      bitOffset += 8 * (entry.number(Attribute.ByteSize) ?? type.size) - above - (bitSize ?? 0);
    }
    return [{ name: entry.name, type, bitOffset, bitSize }];
  }
}

function isDefinition(entry: Entry): boolean {
  if (entry.tag === Tag.Variable)
    return entry.has(Attribute.Location) || entry.has(Attribute.ConstantValue) || !entry.has(Attribute.Declaration);
  if (entry.tag === Tag.Subprogram) return entry.has(Attribute.LowPc) || entry.has(Attribute.Ranges);
  const isNamed =
    entry.tag === Tag.Typedef || entry.tag === Tag.Enumerator || entry.tag === Tag.BaseType || KEYWORDS[entry.tag];
  return Boolean(isNamed) && !entry.has(Attribute.Declaration);
}

function constantOf(entry: Entry): bigint {
  const value = entry.value(Attribute.ConstantValue);
  return typeof value === "number" || typeof value === "bigint" ? BigInt(value) : 0n;
}

function countOf(range: Entry): number | undefined {
  const upper = range.number(Attribute.UpperBound);
  const isMinusOne = upper === 2 ** 64 || (upper === 0xffffffff && range.form(Attribute.UpperBound) === Form.Data4);
  const count = range.number(Attribute.Count) ?? (upper === undefined ? undefined : isMinusOne ? 0 : upper + 1);
  return count !== undefined && Number.isSafeInteger(count) && count >= 0 ? count : undefined;
}

/** GCC's `long unsigned int` is `unsigned long`. */
function usualSpelling(name: string): string {
  const [, length, unsigned = ""] = /^(short|long|long long) (unsigned )?int$/.exec(name) ?? [];
  return length ? unsigned + length : name;
}
