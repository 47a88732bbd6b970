// Unit headers and attribute encodings. Section numbers in this folder are those of DWARF 5.
import { ByteReader, MalformedData, stringAt, unlessMalformed } from "../byte-reader.js";

/** A debug section's contents by name; empty if there is none. */
export type DebugSections = (name: string) => Uint8Array;

export interface UnitHeader {
  /** Where the unit starts in its section. */
  readonly offset: number;
  readonly version: number;
  /** 4, or 8 in 64-bit DWARF. */
  readonly offsetSize: number;
  /** The section up to the unit's end, positioned after its version. */
  readonly reader: ByteReader;
}

export interface Encoding {
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
}

/** A number is a bigint only where it is an address, or may be too large to be exact. */
export type FormValue = number | bigint | string | Uint8Array;

/** Table 7.6. */
export const enum Form {
  Address = 0x01,
  Block2 = 0x03,
  Block4 = 0x04,
  Data2 = 0x05,
  Data4 = 0x06,
  Data8 = 0x07,
  String = 0x08,
  Block = 0x09,
  Block1 = 0x0a,
  Data1 = 0x0b,
  Flag = 0x0c,
  SignedData = 0x0d,
  StringOffset = 0x0e,
  UnsignedData = 0x0f,
  ReferenceAddress = 0x10,
  Reference1 = 0x11,
  Reference2 = 0x12,
  Reference4 = 0x13,
  Reference8 = 0x14,
  ReferenceUnsigned = 0x15,
  Indirect = 0x16,
  SectionOffset = 0x17,
  Expression = 0x18,
  FlagPresent = 0x19,
  StringIndex = 0x1a,
  AddressIndex = 0x1b,
  ReferenceSupplementary4 = 0x1c,
  StringSupplementary = 0x1d,
  Data16 = 0x1e,
  LineStringOffset = 0x1f,
  ReferenceSignature = 0x20,
  ImplicitConstant = 0x21,
  LocationListIndex = 0x22,
  RangeListIndex = 0x23,
  ReferenceSupplementary8 = 0x24,
  StringIndex1 = 0x25,
  StringIndex2 = 0x26,
  StringIndex3 = 0x27,
  StringIndex4 = 0x28,
  AddressIndex1 = 0x29,
  AddressIndex2 = 0x2a,
  AddressIndex3 = 0x2b,
  AddressIndex4 = 0x2c,
  GnuAddressIndex = 0x1f01,
  GnuStringIndex = 0x1f02,
  GnuReferenceAlternate = 0x1f20,
  GnuStringAlternate = 0x1f21,
}

/** The unit at an offset (7.4). One that claims to pass the section's end is cut short. */
export function unitAt(section: Uint8Array, offset: number): UnitHeader {
  const start = new ByteReader(section, offset);
  const shortLength = start.u32();
  const offsetSize = shortLength === 0xffffffff ? 8 : 4;
  const length = offsetSize === 8 ? start.length(8) : shortLength;
  const reader = new ByteReader(section.subarray(0, start.offset + length), start.offset);
  return { offset, version: reader.remaining < 2 ? 0 : reader.u16(), offsetSize, reader };
}

/** Visits each unit of a section. A damaged unit is dropped; a damaged length ends the section. */
export function forEachUnit(section: Uint8Array, visit: (unit: UnitHeader) => void): void {
  for (let offset = 0; section.length - offset >= 12;) {
    const unit = unitAt(section, offset);
    offset = unit.reader.offset + unit.reader.remaining;
    if (unit.version >= 2 && unit.version <= 5) unlessMalformed(() => visit(unit));
  }
}

/** The value as it is encoded: an offset or an index is not yet looked up. */
export function readForm(reader: ByteReader, form: Form, encoding: Encoding): FormValue {
  switch (form) {
    case Form.Data1:
    case Form.Flag:
    case Form.Reference1:
    case Form.StringIndex1:
    case Form.AddressIndex1:
      return reader.u8();
    case Form.Data2:
    case Form.Reference2:
    case Form.StringIndex2:
    case Form.AddressIndex2:
      return reader.u16();
    case Form.StringIndex3:
    case Form.AddressIndex3:
      return reader.u16() + reader.u8() * 0x10000;
    case Form.Data4:
    case Form.Reference4:
    case Form.ReferenceSupplementary4:
    case Form.StringIndex4:
    case Form.AddressIndex4:
      return reader.u32();
    case Form.Data8:
    case Form.Reference8:
    case Form.ReferenceSignature:
    case Form.ReferenceSupplementary8:
      return reader.address(8);
    case Form.Data16:
      return reader.bytes(16);
    case Form.Address:
      return reader.address(encoding.addressSize);
    case Form.ReferenceAddress:
      return reader.length(encoding.version === 2 ? encoding.addressSize : encoding.offsetSize);
    case Form.StringOffset:
    case Form.LineStringOffset:
    case Form.SectionOffset:
    case Form.StringSupplementary:
    case Form.GnuReferenceAlternate:
    case Form.GnuStringAlternate:
      return reader.length(encoding.offsetSize);
    case Form.SignedData:
    case Form.UnsignedData:
      return reader.wideLeb128(form === Form.SignedData);
    case Form.ReferenceUnsigned:
    case Form.StringIndex:
    case Form.AddressIndex:
    case Form.LocationListIndex:
    case Form.RangeListIndex:
    case Form.GnuAddressIndex:
    case Form.GnuStringIndex:
      return reader.leb128();
    case Form.String:
      return reader.string();
    case Form.FlagPresent:
      return 1;
    case Form.Block1:
      return reader.bytes(reader.u8());
    case Form.Block2:
      return reader.bytes(reader.u16());
    case Form.Block4:
      return reader.bytes(reader.u32());
    case Form.Block:
    case Form.Expression:
      return reader.bytes(reader.leb128());
    default:
      throw new MalformedData("it has an unknown form");
  }
}

/** The text of a value that is in place, or at an offset of a string section. */
export function textOf(sections: DebugSections, form: Form, value: FormValue): string | undefined {
  if (form === Form.StringOffset) return stringAt(sections(".debug_str"), Number(value));
  if (form === Form.LineStringOffset) return stringAt(sections(".debug_line_str"), Number(value));
  return typeof value === "string" ? value : undefined;
}
