// What DWARF's line tables need from the rest of DWARF. Section numbers are those of DWARF 5.
import { ByteReader, MalformedData, stringAt } from "./byte-reader.js";

/** A debug section's contents by name; empty if there is none. */
export type DebugSections = (name: string) => Uint8Array;

export interface Unit {
  /** Where the unit starts in its section. */
  readonly offset: number;
  readonly version: number;
  /** 4, or 8 in 64-bit DWARF. */
  readonly offsetSize: number;
  /** The unit's bytes, positioned after its version. */
  readonly reader: ByteReader;
}

export interface StringTables {
  readonly general: Uint8Array;
  readonly line: Uint8Array;
}

const Form = {
  address: 0x01,
  block2: 0x03,
  block4: 0x04,
  string: 0x08,
  block: 0x09,
  block1: 0x0a,
  stringOffset: 0x0e,
  sectionOffset: 0x17,
  expression: 0x18,
  lineStringOffset: 0x1f,
  implicitConstant: 0x21,
};
/** Table 7.6: the forms of a fixed size, by that size, and those that are one LEB128 number. */
const FIXED_FORMS: readonly (readonly [size: number, ...forms: number[]])[] = [
  [0, 0x19, 0x21],
  [1, 0x0b, 0x0c, 0x11, 0x25, 0x29],
  [2, 0x05, 0x12, 0x26, 0x2a],
  [3, 0x27, 0x2b],
  [4, 0x06, 0x13, 0x1c, 0x28, 0x2c],
  [8, 0x07, 0x14, 0x20, 0x24],
  [16, 0x1e],
];
const LEB128_FORMS = [0x0d, 0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23];
const Attribute = { statementList: 0x10, compilationDirectory: 0x1b };
const MOST_ATTRIBUTES = 64;

/** Visits each unit of a section (7.4). A damaged unit is dropped; a damaged length ends the section. */
export function forEachUnit(section: Uint8Array, visit: (unit: Unit) => void): void {
  const units = new ByteReader(section);
  while (units.remaining >= 12) {
    const offset = units.offset;
    const shortLength = units.u32();
    const offsetSize = shortLength === 0xffffffff ? 8 : 4;
    const length = offsetSize === 8 ? units.length(8) : shortLength;
    const reader = new ByteReader(units.bytes(Math.min(length, units.remaining)));
    try {
      const version = length < 2 ? 0 : reader.u16();
      if (version >= 2 && version <= 5) visit({ offset, version, offsetSize, reader });
    } catch (error) {
      if (!(error instanceof MalformedData)) throw error;
    }
  }
}

/** An attribute's value if it is a string or a number. Any other is skipped, and reads as 0. */
export function readForm(unit: Unit, form: number, addressSize: number, strings: StringTables): string | number {
  const { reader, offsetSize } = unit;
  switch (form) {
    case Form.string:
      return reader.string();
    case Form.stringOffset:
      return stringAt(strings.general, reader.length(offsetSize));
    case Form.lineStringOffset:
      return stringAt(strings.line, reader.length(offsetSize));
    case Form.sectionOffset:
      return reader.length(offsetSize);
    case Form.address:
      return Number(reader.address(addressSize));
    case Form.block1:
    case Form.block2:
    case Form.block4:
    case Form.block:
    case Form.expression:
      reader.skip(blockLength(reader, form));
      return 0;
  }
  if (LEB128_FORMS.includes(form)) return reader.leb128();
  const fixed = FIXED_FORMS.find((row) => row.includes(form, 1));
  if (!fixed) throw new MalformedData("it has an unknown form");
  return reader.bytes(fixed[0]).reduceRight((value, byte) => value * 256 + byte, 0);
}

function blockLength(reader: ByteReader, form: number): number {
  if (form === Form.block1) return reader.u8();
  if (form === Form.block2) return reader.u16();
  return form === Form.block4 ? reader.u32() : reader.leb128();
}

/** Each line table's compilation folder, by the table's offset. Before DWARF 5 only .debug_info has it. */
export function readCompilationDirectories(sections: DebugSections, strings: StringTables): Map<number, string> {
  const directories = new Map<number, string>();
  const abbreviations = sections(".debug_abbrev");
  forEachUnit(sections(".debug_info"), (unit) => {
    const { reader } = unit;
    if (unit.version >= 5) reader.skip(1);
    const earlyAddressSize = unit.version >= 5 ? reader.u8() : undefined;
    const table = new ByteReader(abbreviations, reader.length(unit.offsetSize));
    const addressSize = earlyAddressSize ?? reader.u8();
    const values = new Map<number, string | number>();
    for (const [attribute, form] of findAbbreviation(table, reader.leb128())) {
      values.set(attribute, readForm(unit, form, addressSize, strings));
    }
    const [offset, directory] = [values.get(Attribute.statementList), values.get(Attribute.compilationDirectory)];
    if (typeof offset === "number" && typeof directory === "string") directories.set(offset, directory);
  });
  return directories;
}

/** The attributes and forms of an abbreviation (7.5.3). A unit's own is among the first of its table. */
function findAbbreviation(table: ByteReader, code: number): [number, number][] {
  for (let tried = 0; tried < 256; tried++) {
    const [found] = [table.leb128(), table.leb128(), table.u8()];
    const fields: [number, number][] = [];
    for (let attribute, form; (attribute = table.leb128()) + (form = table.leb128()) > 0;) {
      if (form === Form.implicitConstant) table.leb128();
      if (fields.push([attribute, form]) > MOST_ATTRIBUTES) return [];
    }
    if (found === code) return fields;
  }
  return [];
}
