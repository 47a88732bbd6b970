/** The `gpt` machine's entry: a word G with the guard and the type, and a word P with the pointer and the rights. */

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
