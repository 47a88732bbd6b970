// Reads the tables of isa/arm64/system-registers.ts.
import * as tables from "../../../isa/arm64/system-registers.js";

export interface SystemRow {
  readonly name: string;
  /** op0, op1, CRn, CRm and op2, as in bits 20:5 of the instruction. */
  readonly key: number;
  /** `r`, `w` or both; or `n` for an instruction with no operand. */
  readonly rights: string;
  readonly userRights: string;
  /** EL0's rights hold only while some of these bits of that register are set. */
  readonly gate?: { readonly name: string; readonly bits: number };
  /** The value that it starts with, or always has. */
  readonly reset: number;
  /** The bits that a write changes. */
  readonly writable: bigint;
  readonly behaviour: string;
}

const KEY_SHIFTS = [14, 11, 7, 3, 0];

export const keyOf = (fields: readonly number[]): number =>
  fields.reduce((key, field, place) => key | (field << KEY_SHIFTS[place]), 0);

/** op0, op1, CRn, CRm and op2. */
export const partsOf = (key: number): number[] => [
  key >> 14,
  (key >> 11) & 7,
  (key >> 7) & 15,
  (key >> 3) & 15,
  key & 7,
];

function parseLine(line: string): SystemRow[] {
  const [encoding, name, rights = "", user = "", values = "", behaviour = ""] = line.split(/ *\| */);
  const [userRights, gateName, gateBits] = user.split(/ if | & /);
  const [reset, writable = "-1"] = values.split(/ +/);
  const gate = gateName ? { name: gateName, bits: Number(gateBits) } : undefined;
  const common = { rights, userRights, gate, reset: Number(reset), writable: BigInt(writable), behaviour };
  const count = Number(/-(\d+)/.exec(encoding)?.[1] ?? 0) + 1;
  return Array.from({ length: count }, (_, number) => ({
    ...common,
    name: name.replace("#", String(number)),
    key: keyOf(encoding.split(/ +/).map((field) => (field.includes("-") ? number : Number(field)))),
  }));
}

export function parseSystemRows(table: string): SystemRow[] {
  return table
    .split("\n")
    .filter((line) => /^\d/.test(line))
    .flatMap(parseLine);
}

let named: ReadonlyMap<number, SystemRow> | undefined;

/** All that has a name, whether or not a core has it. */
export function namedSystemRows(): ReadonlyMap<number, SystemRow> {
  return (named ??= new Map(
    Object.values(tables).flatMap((table) => parseSystemRows(table).map((row) => [row.key, row])),
  ));
}

/** The table's name, or the assembler's spelling of the numbers. */
export function systemName(key: number): string {
  const [op0, op1, crn, crm, op2] = partsOf(key);
  return namedSystemRows().get(key)?.name ?? `S${op0}_${op1}_C${crn}_C${crm}_${op2}`;
}
