/** The `gpt` machine's entry: a word G with the guard and the type, and a word P with the pointer and the rights. */
import { ALL_RIGHTS, log2, PAGE_BITS } from "./step.js";

export const ENTRY_SIZE = 8;

/** By their code in bits 2:0 of G. */
export const ENTRY_TYPES = [
  "invalid",
  "table",
  "page",
  "alias",
  "call",
  "locked table",
  "locked page",
  "malformed",
] as const;
export type EntryType = (typeof ENTRY_TYPES)[number];

export interface Words {
  g: number;
  p: number;
}

export const typeOf = (g: number): EntryType => ENTRY_TYPES[g & 7];
export const withType = (g: number, type: EntryType): number => ((g & ~7) | ENTRY_TYPES.indexOf(type)) >>> 0;

/** One word codes an aligned region as its base plus half its size. A guard and a table pointer are coded alike. */
export function decodeRegion(code: number): { base: number; size: number } {
  const half = (code & -code) >>> 0;
  return { base: (code >>> 0) - half, size: 2 * half };
}

/** The length of G's guard; 32 if it has no delimiter. */
export function guardLength(g: number): number {
  const code = g & ~7;
  return Math.clz32(code & -code);
}

export function encodeGuard(guard: number, length: number, type: EntryType): number {
  return withType((2 * guard + 1) * 2 ** (31 - length), type);
}

export const isTable = (type: EntryType): boolean => type === "table" || type === "locked table";
export const isLocked = (type: EntryType): boolean => type === "locked table" || type === "locked page";

/** Where a table pointer leads. */
export function tableOf(p: number): { base: number; count: number } {
  const { base, size } = decodeRegion(p & ~ALL_RIGHTS);
  return { base, count: size / ENTRY_SIZE };
}

/** The physical address of a page, the virtual target of an alias, or the procedure of a call. */
export const pointerOf = (p: number): number => (p & ~0xf) >>> 0;

/** How many address bits index a table whose clusters hold `k` entries. */
export const indexBitsOf = (count: number, k: number): number => log2(count / Math.min(k, count));

/**
 * Why a valid entry is malformed, if it is. `used` address bits come before its guard, `indexBits` of them its own
 * table's. The root is in no table, and so need use no bit.
 */
export function defectOf({ g, p }: Words, used: number, indexBits: number | undefined, k: number): string | undefined {
  const [type, length] = [typeOf(g), guardLength(g)];
  if (type === "malformed") return "type 7 does not exist";
  if (length === 32) return "its guard has no delimiter";
  if (indexBits === 0 && length === 0) return "its step uses no address bit";
  const left = 32 - used - length;
  if (left < PAGE_BITS) return `its guard leaves fewer than ${PAGE_BITS} address bits`;
  if (!isTable(type)) return p & 8 ? "bit 3 of its pointer is set" : undefined;
  const { count } = tableOf(p);
  if (count < 2) return "its table pointer has no size";
  return left - indexBitsOf(count, k) < PAGE_BITS ? `its table leaves fewer than ${PAGE_BITS} address bits` : undefined;
}
