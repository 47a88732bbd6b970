// Range lists (2.17.3) and location lists (2.6.2), in the encodings of DWARF 5 and of the versions before it.
import { ByteReader, MalformedData, salvage } from "../byte-reader.js";
import { Attribute } from "./constants.js";
import { Form } from "./forms.js";
import type { Entry, Unit } from "./unit.js";

export interface CodeRange {
  readonly start: bigint;
  readonly end: bigint;
}

interface ListEntry extends CodeRange {
  /** In a location list. */
  readonly expression?: Uint8Array;
}

/** Tables 7.10 and 7.30. They differ only in that a location list has one more kind. */
const RANGE_KINDS = ["end", "baseIndex", "indexes", "indexLength", "offsets", "base", "addresses", "length"] as const;
const LOCATION_KINDS = [...RANGE_KINDS.slice(0, 5), "default", ...RANGE_KINDS.slice(5)] as const;
const MOST_ENTRIES = 1 << 16;

export function contains({ start, end }: CodeRange, address: bigint): boolean {
  return address >= start && address < end;
}

/** The code of a unit, a function or a block. */
export function rangesOf(entry: Entry): CodeRange[] {
  if (entry.has(Attribute.Ranges)) return salvage(readList(entry, Attribute.Ranges));
  const start = entry.address(Attribute.LowPc);
  if (start === undefined) return [];
  const length = entry.number(Attribute.HighPc) ?? 0;
  return [{ start, end: entry.address(Attribute.HighPc) ?? start + BigInt(length) }];
}

/** The expression that a location attribute has at an address. */
export function expressionAt(entry: Entry, attribute: Attribute, address: bigint): Uint8Array | undefined {
  if (!entry.has(attribute)) return undefined;
  return (
    entry.block(attribute) ?? salvage(readList(entry, attribute)).find((each) => contains(each, address))?.expression
  );
}

function* readList(entry: Entry, attribute: Attribute): Generator<ListEntry> {
  const { unit } = entry;
  const hasExpressions = attribute !== Attribute.Ranges;
  const [oldSection, section] = hasExpressions
    ? [".debug_loc", ".debug_loclists"]
    : [".debug_ranges", ".debug_rnglists"];
  let offset = entry.number(attribute);
  if (offset === undefined) return;
  const form = entry.form(attribute);
  if (form === Form.LocationListIndex || form === Form.RangeListIndex) {
    const base = hasExpressions ? Attribute.LocationListsBase : Attribute.RangeListsBase;
    offset = (unit.root.number(base) ?? 0) + unit.tableOffset(section, base, offset);
  }
  const reader = new ByteReader(unit.context.sections(unit.version >= 5 ? section : oldSection), offset);
  yield* (unit.version >= 5 ? readEntries : readOldEntries)(unit, reader, hasExpressions);
}

function* readOldEntries(unit: Unit, reader: ByteReader, hasExpressions: boolean): Generator<ListEntry> {
  const selectsBase = BigInt.asUintN(8 * unit.addressSize, -1n);
  let base = unit.root.address(Attribute.LowPc) ?? 0n;
  for (let count = 0; count < MOST_ENTRIES; count++) {
    const [start, end] = [reader.address(unit.addressSize), reader.address(unit.addressSize)];
    if (start === 0n && end === 0n) return;
    if (start === selectsBase) base = end;
    else
      yield {
        start: base + start,
        end: base + end,
        expression: hasExpressions ? reader.bytes(reader.u16()) : undefined,
      };
  }
}

function* readEntries(unit: Unit, reader: ByteReader, hasExpressions: boolean): Generator<ListEntry> {
  let base = unit.root.address(Attribute.LowPc) ?? 0n;
  for (let count = 0; count < MOST_ENTRIES; count++) {
    const kind = (hasExpressions ? LOCATION_KINDS : RANGE_KINDS).at(reader.u8());
    if (kind === undefined) throw new MalformedData("it has an unknown kind of list entry");
    if (kind === "end") return;
    const address = (): bigint => {
      if (kind === "offsets") return base + reader.wideLeb128();
      const isIndex = kind === "baseIndex" || kind === "indexes" || kind === "indexLength";
      return isIndex ? unit.indexedAddress(reader.leb128()) : reader.address(unit.addressSize);
    };
    if (kind === "base" || kind === "baseIndex") {
      base = address();
      continue;
    }
    let [start, end] = [0n, 1n << 64n];
    if (kind !== "default") {
      start = address();
      end = kind === "length" || kind === "indexLength" ? start + reader.wideLeb128() : address();
    }
    yield { start, end, expression: hasExpressions ? reader.bytes(reader.leb128()) : undefined };
  }
}
