/** Random page tables of both formats, with random translation registers and accesses, as harness.s takes them. */
import { Random } from "../../../../src/common/random.js";

export const LAYOUT = {
  WORLDS: 0x4020_0000,
  OUTCOMES: 0x4030_0000,
  FRAMES: 0x4200_0000,
  FRAME_COUNT: 0x2000,
  ACCESSES: 250,
};
export const KINDS = [
  ...["read", "user read", "write", "user write", "fetch", "user fetch"],
  ...["ATS1CPR", "ATS1CPW", "ATS1CUR", "ATS1CUW"],
];
export const [WRITE_IMPLIES_NEVER, USER_WRITE_IMPLIES_NEVER, ACCESS_FLAG] = [1 << 19, 1 << 20, 1 << 29];

const TABLES = 0x4040_0000;
const WORLD_BYTES = 0x10000;
const HARNESS = 0x4000_0000;

export interface World {
  readonly long: boolean;
  /** TTBCR, TTBR0, TTBR1, DACR, and the bits to set in SCTLR. */
  readonly registers: readonly number[];
  readonly accesses: readonly (readonly [address: number, kind: number])[];
}

export interface TableBatch {
  readonly worlds: readonly World[];
  /** RAM from WORLDS up. */
  readonly memory: Uint8Array;
}

function frame(random: Random, size: number): number {
  return LAYOUT.FRAMES + random.below((LAYOUT.FRAME_COUNT * 4096) / size) * size;
}

/** Two first-level tables, and 32 second-level ones. Domain 0 is the harness's. */
function shortWorld(random: Random, tables: Uint32Array, base: number, accessFlag: boolean): number[] {
  const first = [
    (): number => random.word() & ~3,
    (): number => (base + 0x8000 + 1024 * random.below(32)) | (random.word() & 0x1ec) | 1,
    (): number => frame(random, 1 << 20) | (random.word() & 0xbfdfd) | 2,
    (): number => frame(random, 1 << 24) | (random.word() & 0xbfc1d) | 0x40002,
  ];
  const second = [
    (): number => random.word() & ~3,
    (): number => frame(random, 1 << 16) | (random.word() & 0xfe3c) | 1,
    (): number => frame(random, 1 << 12) | (random.word() & 0xffd) | 2,
  ];
  for (let index = 0; index < tables.length; index++) {
    tables[index] = index < 0x2000 ? first[random.pick([0, 1, 1, 1, 2, 2, 3])]() : second[random.pick([0, 1, 2, 2])]();
  }
  for (const root of [0x400, 0x1400]) {
    for (let index = 0; index < 16; index++) tables[root + index] = HARNESS + (index << 20) + (index ? 0x41e : 0x840e);
  }
  const split = random.below(8);

  // QEMU skips the access flag in a manager's domain, although the flag is checked in the walk (B3.19.6).
  const accesses = [0, 1, 1, 1, 1, 1, 2, accessFlag ? 1 : 3];
  const domains = Array.from({ length: 16 }, (_, domain) => (domain ? random.pick(accesses) : 1));
  const dacr = domains.reduce((all, access, domain) => all | (access << (2 * domain)), 0);
  // QEMU's core has no PD0 and PD1, which come with the Security Extensions.
  return [split, base | (random.word() & 0x7f), base + 0x4000, dacr];
}

/** Sixteen tables: two roots, the harness's second-level table, five more of that level, and eight of the third. */
function longWorld(random: Random, tables: Uint32Array, base: number, gigabyteBlocks: boolean): number[] {
  const [shrink0, shrink1] = random.chance(0.6) ? [random.below(2), random.below(8)] : [2 + random.below(6), 0];
  const levels = [shrink0 < 2 ? 1 : 2, shrink1 < 2 ? 1 : 2, ...Array(6).fill(2), ...Array(8).fill(3)];
  const descriptor = (level: number): number[] => {
    if (random.chance(0.1)) return [random.word() & ~1, random.word()];
    if (level < 3 && (random.chance(0.6) || (level === 1 && !gigabyteBlocks))) {
      const table = level === 1 ? 3 + random.below(5) : 8 + random.below(8);
      return [(base + 4096 * table) | 3, random.word() & random.word() & 0xf800_0000];
    }
    const address = level === 1 ? HARNESS : frame(random, level === 2 ? 1 << 21 : 1 << 12);
    const type = level === 3 && random.chance(0.95) ? 3 : 1;
    return [address | (random.word() & 0xbfc) | (random.chance(0.9) ? 0x400 : 0) | type, random.word() & 0x07f0_0000];
  };
  for (let index = 0; index < tables.length; index += 2) tables.set(descriptor(levels[index >> 10]), index);
  for (const root of [0, 1]) if (levels[root] === 1) tables.set([(base + 0x2000) | 3, 0], root * 1024 + 2);
  for (let index = 0; index < 16; index++) {
    tables.set([HARNESS + (index << 21) + (index ? 0x401 : 0x481), 0], 2048 + 2 * index);
  }
  const disabled = random.chance(0.1) ? (shrink0 < 2 ? 1 << 23 : 1 << 7) : 0;
  return [(1 << 31) | shrink0 | (shrink1 << 16) | disabled, base, base + 0x1000, random.word()];
}

export function makeTableBatch(seed: number, count: number): TableBatch {
  const random = new Random(new Random(seed).word());
  const words = new Uint32Array((TABLES - LAYOUT.WORLDS + count * WORLD_BYTES) / 4);
  const worlds = Array.from({ length: count }, (_, index): World => {
    const base = TABLES + index * WORLD_BYTES;
    const tables = words.subarray((base - LAYOUT.WORLDS) / 4).subarray(0, WORLD_BYTES / 4);
    const long = index % 2 === 1;
    // A gigabyte block leads to the frames only from some addresses.
    const gigabyteBlocks = long && random.chance(0.5);
    const optional = [WRITE_IMPLIES_NEVER, USER_WRITE_IMPLIES_NEVER, ACCESS_FLAG].filter(() => random.chance(0.25));
    const roots = long
      ? longWorld(random, tables, base, gigabyteBlocks)
      : shortWorld(random, tables, base, optional.includes(ACCESS_FLAG));
    const address = (): number => {
      const any = random.pick([random.word(), random.word() >>> random.below(8), ~(random.word() >>> random.below(8))]);
      const page = ((gigabyteBlocks ? (any & ~0x3e00_0000) | 0x0200_0000 : any) & ~0xfff) >>> 0;
      return (page & 0x7e00_0000) === HARNESS ? address() : page;
    };
    const accesses = Array.from({ length: LAYOUT.ACCESSES }, () => [address(), random.below(KINDS.length)] as const);
    return {
      long,
      registers: [...roots, optional.reduce((all, bit) => all | bit, 1)].map((word) => word >>> 0),
      accesses,
    };
  });
  words.set([count, ...worlds.flatMap(({ registers, accesses }) => [...registers, ...accesses.flat()])]);
  return { worlds, memory: new Uint8Array(words.buffer) };
}
