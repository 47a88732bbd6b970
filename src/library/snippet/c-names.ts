// C's variables, members, enumerators and types in the values of a test, from the image's DWARF.
import { rangeAt } from "../../check/assertions/ranges.js";
import { readVirtual } from "../../check/assertions/relations.js";
import { parseAll } from "../../check/assertions/scanner.js";
import type { Space } from "../../check/assertions/space.js";
import type { Lvalue, Path } from "../../check/assertions/paths.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import { Tag } from "../../image/dwarf/constants.js";
import type { Names } from "../../image/names.js";
import { Declarations } from "../inspect/declarations.js";
import { readType } from "../inspect/type-names.js";
import type { CType } from "../inspect/types.js";

interface Placed {
  readonly type: CType;
  readonly bitAddress: bigint;
  readonly bitSize?: number;
}

const TYPE_TAGS = [Tag.Typedef, Tag.BaseType, Tag.StructureType, Tag.ClassType, Tag.UnionType, Tag.EnumerationType];
const AGGREGATES = ["array", "struct", "union"];
const NEEDS_DWARF = "the image must be compiled with -g";

const DECLARATIONS = new WeakMap<Names, Declarations>();

export class CNames {
  private readonly declarations: Declarations;

  constructor(
    private readonly names: Names,
    private readonly space: () => Space,
    private readonly pointerBytes: number,
  ) {
    this.declarations = DECLARATIONS.get(names) ?? new Declarations(names);
    DECLARATIONS.set(names, this.declarations);
  }

  enumerator(name: string): bigint | undefined {
    const found = this.declarations.find(name);
    if (found?.entry.tag !== Tag.Enumerator) return undefined;
    return this.declarations.typeOf(found.parent).shape.enumerators?.get(name);
  }

  /** Of a type such as `struct space` or `pte_t *`. */
  sizeOf(type: string): bigint | undefined {
    const size = this.typeNamed(type)?.size;
    return size === undefined ? undefined : BigInt(size);
  }

  offsetOf(name: string, path: Path): bigint {
    const type = this.typeNamed(name);
    if (!type) throw new InputError(`there is no type "${name}"; ${NEEDS_DWARF}`);
    return this.follow({ type, bitAddress: 0n }, [{ member: path.name }, ...path.steps]).bitAddress / 8n;
  }

  lvalue({ name, steps }: Path): Lvalue {
    const address = this.names.addressOf(name);
    if (address === undefined)
      throw new InputError(`there is no symbol "${name}"${didYouMean(name, this.names.list())}`);
    const found = this.declarations.find(name);
    if (found?.entry.tag !== Tag.Variable) throw new InputError(`${name} has no known type; ${NEEDS_DWARF}`);
    const placed = this.follow({ type: this.declarations.typeOf(found.entry.type), bitAddress: 8n * address }, steps);
    const { type, bitAddress, bitSize = 8 * type.size } = placed;
    const isAggregate = AGGREGATES.includes(type.kind);
    const shift = Number(bitAddress % 8n);
    return {
      address: bitAddress / 8n,
      size: Math.ceil((shift + bitSize) / 8),
      shift,
      bits: isAggregate ? undefined : bitSize,
      read: () => (isAggregate ? bitAddress / 8n : this.read(placed)),
    };
  }

  private follow(start: Placed, steps: Path["steps"]): Placed {
    let placed = start;
    for (const step of steps) {
      if ("index" in step) placed = this.element(placed, step.index);
      else placed = this.member(placed.type.kind === "pointer" ? this.element(placed, 0n) : placed, step.member);
    }
    return placed;
  }

  private element(placed: Placed, index: bigint): Placed {
    const { kind, target, count } = placed.type.shape;
    if (!target || (kind !== "array" && kind !== "pointer"))
      throw new InputError(`${placed.type.name} has no elements`);
    // An array of length 0 or 1 at a structure's end is often longer.
    if (count !== undefined && count > 1 && (index < 0n || index > count)) {
      throw new InputError(`index ${index} is outside ${placed.type.name}`);
    }
    const start = kind === "array" ? placed.bitAddress : 8n * this.read(placed);
    return { type: target, bitAddress: start + 8n * index * BigInt(target.size) };
  }

  private member({ type, bitAddress }: Placed, name: string): Placed {
    const member = type.member(name);
    if (member)
      return { type: member.type, bitAddress: bitAddress + BigInt(member.bitOffset), bitSize: member.bitSize };
    const known = (type.shape.members ?? []).flatMap((each) => each.name ?? []);
    throw new InputError(`${type.name} has no member "${name}"${didYouMean(name, known)}`);
  }

  /** Unsigned, as every value of a test is. */
  private read({ type, bitAddress, bitSize = 8 * type.size }: Placed): bigint {
    const [space, address, shift] = [this.space(), bitAddress / 8n, bitAddress % 8n];
    if (bitSize === 0 || bitSize > 64) throw new InputError(`a test cannot read a value of type ${type.name}`);
    // Until translation is on, an image that is linked high is found where it was loaded.
    const start = (space.root === "no translation" ? this.names.withLoadAddress(address).at(-1) : undefined) ?? address;
    const bytes = readVirtual(space, rangeAt(start, (shift + BigInt(bitSize) + 7n) / 8n));
    if (bytes === undefined)
      throw new InputError(`VA ${hex(address, 8)} is not mapped, so the ${type.name} there has no value`);
    return BigInt.asUintN(bitSize, bytes >> shift);
  }

  private typeNamed(text: string): CType | undefined {
    const named = (name: string): CType | undefined => {
      const entry = this.declarations.find(name)?.entry;
      return entry && TYPE_TAGS.includes(entry.tag) ? this.declarations.typeOf(entry) : undefined;
    };
    return parseAll(text, (scanner) => {
      const type = readType(scanner, named, this.pointerBytes);
      if (!type) scanner.position = text.length;
      return type;
    });
  }
}
