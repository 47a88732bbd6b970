// A unit of .debug_info and its tree of entries, of which only the parts that are asked for are read.
import { ByteReader, MalformedData, stringAt, unlessMalformed } from "../byte-reader.js";
import { Attribute, C_LANGUAGES, type Tag } from "./constants.js";
import { type DebugSections, type Encoding, Form, type FormValue, readForm, textOf, type UnitHeader } from "./forms.js";

/** 7.5.3. */
interface Abbreviation {
  readonly tag: Tag;
  readonly hasChildren: boolean;
  readonly attributes: Attribute[];
  readonly forms: Form[];
  readonly constants: (bigint | undefined)[];
}

/** What a unit needs of the file that it is in. */
export interface UnitContext {
  readonly sections: DebugSections;
  /** The entry at an offset of .debug_info. */
  entryAt(offset: number): Entry | undefined;
  typeWithSignature(signature: bigint): Entry | undefined;
}

const UnitType = { type: 2, skeleton: 4, splitCompile: 5, splitType: 6 };
const MOST_ATTRIBUTES = 64;
const MOST_ABBREVIATIONS = 1 << 14;
/** A longer chain of origins and specifications is taken to be a cycle. */
const MOST_ORIGINS = 8;

/** A debugging information entry. An attribute that is absent or damaged reads as undefined. */
export class Entry {
  private listed: Entry[] | undefined;

  constructor(
    readonly unit: Unit,
    readonly offset: number,
    private readonly abbreviation: Abbreviation,
    private readonly values: FormValue[],
    /** Where its first child, or else its next sibling, starts. */
    readonly end: number,
  ) {}

  get tag(): Tag {
    return this.abbreviation.tag;
  }

  get hasChildren(): boolean {
    return this.abbreviation.hasChildren;
  }

  get children(): readonly Entry[] {
    return (this.listed ??= this.hasChildren ? [...this.unit.siblingsFrom(this.end, true)] : []);
  }

  /** As `children`, but they are not kept: a search may go through every unit of a large kernel. */
  scanChildren(): Iterable<Entry> {
    return this.listed ?? (this.hasChildren ? this.unit.siblingsFrom(this.end, false) : []);
  }

  get name(): string | undefined {
    return this.holderOf(Attribute.Name)?.text(Attribute.Name);
  }

  get linkageName(): string | undefined {
    const inherited = (attribute: Attribute): string | undefined => this.holderOf(attribute)?.text(attribute);
    return inherited(Attribute.LinkageName) ?? inherited(Attribute.MipsLinkageName);
  }

  /** Undefined is `void`. */
  get type(): Entry | undefined {
    return this.holderOf(Attribute.Type)?.reference(Attribute.Type);
  }

  /** The abstract entry or the declaration that this one completes (2.13.2, 3.3.8). */
  get origin(): Entry | undefined {
    return this.reference(Attribute.AbstractOrigin) ?? this.reference(Attribute.Specification);
  }

  has(attribute: Attribute): boolean {
    return this.abbreviation.attributes.includes(attribute);
  }

  /** This entry or the first of its origins that has the attribute. */
  holderOf(attribute: Attribute, depth = 0): Entry | undefined {
    if (this.has(attribute)) return this;
    return depth < MOST_ORIGINS ? this.origin?.holderOf(attribute, depth + 1) : undefined;
  }

  form(attribute: Attribute): Form | undefined {
    return this.abbreviation.forms[this.abbreviation.attributes.indexOf(attribute)];
  }

  value(attribute: Attribute): FormValue | undefined {
    return this.values[this.abbreviation.attributes.indexOf(attribute)];
  }

  /** A constant, a flag or a section offset. */
  number(attribute: Attribute): number | undefined {
    const [form, value] = [this.form(attribute) ?? 0, this.value(attribute)];
    const isReference = form >= Form.ReferenceAddress && form <= Form.ReferenceUnsigned;
    return !isReference && (typeof value === "number" || typeof value === "bigint") ? Number(value) : undefined;
  }

  block(attribute: Attribute): Uint8Array | undefined {
    const value = this.value(attribute);
    return value instanceof Uint8Array ? value : undefined;
  }

  text(attribute: Attribute): string | undefined {
    const [form, value] = [this.form(attribute), this.value(attribute)];
    if (form === undefined || value === undefined) return undefined;
    const isIndex = form === Form.StringIndex || (form >= Form.StringIndex1 && form <= Form.StringIndex4);
    if (!isIndex) return textOf(this.unit.context.sections, form, value);
    return unlessMalformed(() => this.unit.indexedString(Number(value)));
  }

  address(attribute: Attribute): bigint | undefined {
    const [form = 0, value] = [this.form(attribute), this.value(attribute)];
    if (form === Form.Address) return value as bigint;
    const isIndex = form === Form.AddressIndex || (form >= Form.AddressIndex1 && form <= Form.AddressIndex4);
    return isIndex ? unlessMalformed(() => this.unit.indexedAddress(Number(value))) : undefined;
  }

  reference(attribute: Attribute): Entry | undefined {
    const [form = 0, value, { unit }] = [this.form(attribute), this.value(attribute), this];
    if (form >= Form.Reference1 && form <= Form.ReferenceUnsigned) return unit.entryAt(unit.offset + Number(value));
    if (form === Form.ReferenceAddress) return unit.context.entryAt(Number(value));
    return form === Form.ReferenceSignature ? unit.context.typeWithSignature(value as bigint) : undefined;
  }
}

export class Unit implements Encoding {
  readonly offset: number;
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
  readonly root: Entry;
  readonly isC: boolean;
  /** In a type unit: what others call its type, and where in the unit that is. */
  readonly definedType?: { readonly signature: bigint; readonly offset: number };
  private readonly reader: ByteReader;
  private readonly unreadAbbreviations: ByteReader;
  private readonly abbreviations = new Map<number, Abbreviation>();
  private readonly entries = new Map<number, Entry>();

  /** 7.5.1. DWARF 4 keeps its type units in a section of their own. */
  constructor(
    readonly context: UnitContext,
    { offset, version, offsetSize, reader }: UnitHeader,
    inTypesSection = false,
  ) {
    [this.offset, this.version, this.offsetSize, this.reader] = [offset, version, offsetSize, reader];
    const type = version >= 5 ? reader.u8() : inTypesSection ? UnitType.type : 0;
    const earlyAddressSize = version >= 5 ? reader.u8() : undefined;
    this.unreadAbbreviations = new ByteReader(context.sections(".debug_abbrev"), reader.length(offsetSize));
    this.addressSize = earlyAddressSize ?? reader.u8();
    if (this.addressSize !== 4 && this.addressSize !== 8) throw new MalformedData("it has a strange address size");
    if (type === UnitType.skeleton || type === UnitType.splitCompile) reader.skip(8);
    if (type === UnitType.type || type === UnitType.splitType) {
      this.definedType = { signature: reader.address(8), offset: offset + reader.length(offsetSize) };
    }
    const root = this.entryAt(reader.offset);
    if (!root) throw new MalformedData("it has an empty unit");
    this.root = root;
    this.isC = C_LANGUAGES.includes(root.number(Attribute.Language) ?? 0);
  }

  entryAt(offset: number): Entry | undefined {
    let entry = this.entries.get(offset);
    if (!entry && (entry = unlessMalformed(() => this.read(offset)))) this.entries.set(offset, entry);
    return entry;
  }

  *siblingsFrom(start: number, keep: boolean): Generator<Entry> {
    const read = (offset: number): Entry | undefined =>
      keep ? this.entryAt(offset) : unlessMalformed(() => this.read(offset));
    for (
      let entry, offset: number | undefined = start;
      offset && (entry = read(offset));
      offset = this.nextSibling(entry)
    )
      yield entry;
  }

  indexedAddress(index: number): bigint {
    const offset = (this.root.number(Attribute.AddressBase) ?? 0) + index * this.addressSize;
    return new ByteReader(this.context.sections(".debug_addr"), offset).address(this.addressSize);
  }

  indexedString(index: number): string {
    const offset = this.tableOffset(".debug_str_offsets", Attribute.StringOffsetsBase, index);
    return stringAt(this.context.sections(".debug_str"), offset);
  }

  /** An element of the array of offsets that an attribute of the unit points at. */
  tableOffset(section: string, base: Attribute, index: number): number {
    const offset = (this.root.number(base) ?? 0) + index * this.offsetSize;
    return new ByteReader(this.context.sections(section), offset).length(this.offsetSize);
  }

  private nextSibling(entry: Entry): number | undefined {
    if (!entry.hasChildren) return entry.end;
    const given = this.offset + Number(entry.value(Attribute.Sibling) ?? 0);
    if (given > entry.end) return given;
    return unlessMalformed(() => {
      let offset = entry.end;
      for (let depth = 1; depth > 0; offset = this.reader.offset) {
        const inner = this.read(offset);
        depth += !inner ? -1 : inner.hasChildren ? 1 : 0;
      }
      return offset;
    });
  }

  /** Undefined for the null entry that ends a list of siblings. */
  private read(offset: number): Entry | undefined {
    const { reader } = this;
    reader.offset = offset;
    const code = reader.leb128();
    if (code === 0) return undefined;
    const abbreviation = this.abbreviation(code);
    const values = abbreviation.forms.map((form, index) => {
      return abbreviation.constants[index] ?? readForm(reader, form === Form.Indirect ? reader.leb128() : form, this);
    });
    return new Entry(this, offset, abbreviation, values, reader.offset);
  }

  private abbreviation(wanted: number): Abbreviation {
    const table = this.unreadAbbreviations;
    for (let count = this.abbreviations.size; !this.abbreviations.has(wanted); count++) {
      const code = count < MOST_ABBREVIATIONS ? table.leb128() : 0;
      if (code === 0) {
        table.skip(table.remaining);
        throw new MalformedData("it has an unknown abbreviation");
      }
      const [tag, hasChildren] = [table.leb128(), table.u8() !== 0];
      const read: Abbreviation = { tag, hasChildren, attributes: [], forms: [], constants: [] };
      for (let attribute, form; (attribute = table.leb128()) + (form = table.leb128()) > 0;) {
        if (read.attributes.push(attribute) > MOST_ATTRIBUTES) throw new MalformedData("it has too many attributes");
        read.forms.push(form);
        read.constants.push(form === Form.ImplicitConstant ? table.wideLeb128(true) : undefined);
      }
      this.abbreviations.set(code, read);
    }
    return this.abbreviations.get(wanted) as Abbreviation;
  }
}
