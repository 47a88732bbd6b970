/** Registers of the extension register file in braces, such as `{d0-d3}` or `{d0[1], d2[1]}`. */
export interface RegisterList {
  readonly first: number;
  readonly count: number;
  /** 2 if every second register is listed, else 1. */
  readonly spacing: number;
  /** An index, `ALL_LANES`, or `NONE` for whole registers. */
  readonly lane: number;
}

/** As in `d0[]`. */
export const ALL_LANES = 8;

/** The list as an operand's value. Whole consecutive registers give `first << 8 | count`. */
export function packList({ first, count, spacing, lane }: RegisterList): number {
  return ((lane + 1) << 20) | ((spacing - 1) << 16) | (first << 8) | count;
}

export function unpackList(value: number): RegisterList {
  return {
    first: (value >> 8) & 0xff,
    count: value & 0xff,
    spacing: ((value >> 16) & 15) + 1,
    lane: (value >> 20) - 1,
  };
}

export function formatList(prefix: string, value: number): string {
  const { first, count, spacing, lane } = unpackList(value);
  const index = lane < 0 ? "" : `[${lane === ALL_LANES ? "" : lane}]`;
  const names = Array.from({ length: count }, (_, place) => `${prefix}${first + place * spacing}${index}`);
  // GNU as would drop the lanes of a range without a word.
  const isRange = count > 1 && spacing === 1 && lane < 0;
  return `{${isRange ? `${names[0]}-${names[count - 1]}` : names.join(", ")}}`;
}
