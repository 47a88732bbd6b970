/** The state in which every WHILE program starts. The interpreter and the compiled start-up code both read it here. */

export const MEGABYTE = 0x100000;
/** The megabyte that holds the compiled program and its stack. It is no part of the language's memory. */
export const SYSTEM = 0x40000000;
/** The end of the `arm` board's default RAM. */
export const MEMORY_END = 0x48000000;
export const START_ASID = 1;

const TABLES = 0x40100000;
const DATA = 0x40200000;
const VA = 0x10000000;
const TABLE = 0x1;
const PAGE = 0x83f;
const SECTION = 0x20c1e;
const SECTION_GLOBAL = SECTION & ~0x20000;

/** The names that a program may use without defining them. Descriptors are read-write for all and not global. */
export const PREDEFINED = {
  L1_A: TABLES,
  L1_B: TABLES + 0x4000,
  L1_C: TABLES + 0x8000,
  L1_GLOBAL: TABLES + 0xc000,
  L2_A: TABLES + 0x10000,
  L2_B: TABLES + 0x10400,
  L2_C: TABLES + 0x10800,
  DATA,
  FRAME_A: 0x41000000,
  FRAME_B: 0x42000000,
  FRAME_C: 0x43000000,
  VA,
  TABLE,
  PAGE,
  PAGE_RO: PAGE | 0x200,
  PAGE_KERNEL: PAGE & ~0x20,
  PAGE_GLOBAL: PAGE & ~0x800,
  SECTION,
  SECTION_RO: SECTION | 0x8000,
  SECTION_KERNEL: SECTION & ~0x800,
  SECTION_GLOBAL,
} as const;

/** The words of memory that are not zero at the start, by physical address. */
export function startWords(): Map<number, number> {
  const { L1_A, L1_B, L1_C, L1_GLOBAL, L2_A, L2_B, L2_C, FRAME_A, FRAME_B, FRAME_C } = PREDEFINED;
  const words = new Map<number, number>();
  const map = (root: number, address: number, descriptor: number): void => {
    words.set(root + 4 * (address >>> 20), descriptor);
  };
  for (const root of [L1_A, L1_B, L1_C, L1_GLOBAL]) {
    map(root, SYSTEM, SYSTEM | (SECTION_GLOBAL & ~0x10));
    map(root, TABLES, TABLES | (SECTION_GLOBAL & ~0x800));
    for (const flat of [DATA, FRAME_A, FRAME_B, FRAME_C]) map(root, flat, flat | SECTION_GLOBAL);
  }
  map(L1_A, VA, L2_A | TABLE);
  map(L1_B, VA, L2_B | TABLE);
  map(L1_C, VA, L2_C | TABLE);
  return words;
}
