/** Finds the rows that share an opcode byte. */
import { namesXmm, type OperandForm, type Row, tableRows, type TableName } from "./rows.js";

type OpcodeIndex = (Row[] | undefined)[];

/** The more that a row demands of the bytes, the earlier it is tried. */
function specificity(row: Row): number {
  return (row.prefix === undefined ? 0 : 0x200) + row.modrmMask + (row.registerInOpcode ? 0 : 1);
}

function indexTables(tables: readonly TableName[]): OpcodeIndex {
  const index: OpcodeIndex = new Array(4 * 256);
  for (const row of tables.flatMap(tableRows)) {
    for (let register = 0; register < (row.registerInOpcode ? 8 : 1); register++) {
      (index[row.map * 256 + row.opcode + register] ??= []).push(row);
    }
  }
  index.forEach((rows) => rows?.sort((first, second) => specificity(second) - specificity(first)));
  return index;
}

let common: OpcodeIndex | undefined;
let complete: OpcodeIndex | undefined;

/** Most guests never meet an x87 or SIMD instruction, and so never pay for reading those tables. */
export function rowsAt(map: number, opcode: number): readonly Row[] {
  const key = map * 256 + opcode;
  const isX87 = key >= 0xd8 && key <= 0xdf;
  const rows = isX87 ? undefined : (common ??= indexTables(["integer", "system"]))[key];
  return rows ?? (complete ??= indexTables(["integer", "system", "x87", "simd"]))[key] ?? [];
}

const VECTOR_OPERAND: OperandForm = { place: "W", size: "", memorySize: "" };
const IMMEDIATE_BYTE: OperandForm = { place: "I", size: "b", memorySize: "b" };

/**
 * A stand-in row for an AVX or AVX-512 instruction: enough to find its length, and to name it after the SSE
 * instruction of the same opcode if there is one.
 */
export function vectorRow(map: number, opcode: number, prefix: number, modrm: number): Row {
  const legacy = rowsAt(map, opcode).find(
    (row) =>
      namesXmm(row) &&
      row.prefix === prefix &&
      (modrm & row.modrmMask) === row.modrmValue &&
      (modrm >= 0xc0 ? row.takesRegister : row.takesMemory),
  );
  const zeroesRegisters = map === 1 && opcode === 0x77;
  const mnemonic = zeroesRegisters ? "vzeroupper" : legacy ? `v${legacy.mnemonic}` : "(avx)";
  const hasImmediate = map === 3 || (map === 1 && [0x70, 0x71, 0x72, 0x73, 0xc2, 0xc4, 0xc5, 0xc6].includes(opcode));
  return {
    ...tableRows("simd")[0],
    mnemonic,
    attMnemonic: mnemonic,
    operation: "avx",
    operands: zeroesRegisters ? [] : hasImmediate ? [VECTOR_OPERAND, IMMEDIATE_BYTE] : [VECTOR_OPERAND],
    hasModrm: !zeroesRegisters,
    takesMemory: true,
  };
}
