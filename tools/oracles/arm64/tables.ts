// Random translation tables and accesses through them, as the input of tables.s.
import { Random } from "../../../src/common/random.js";
import { type Guest, harness, INPUT } from "./qemu.js";

export const ACCESS_RECORD = ["value", "ESR", "FAR", "PAR"];
export const ACCESSES_PER_SET = 100;

const [PROGRAM, PROGRAM_END] = [0x4020_0000n, 0x40a0_0000n];
/** Offsets in the input. Each word of the frames is an SVC whose number tells its place. */
const [FRAMES, TABLES, END] = [0x20_0000, 0x40_0000, 0x400_0000];
const KINDS = 6;
const FIRST_FETCH = 4;

class Builder {
  private next = TABLES;
  readonly input = new Uint8Array(END);
  private readonly descriptors = new BigUint64Array(this.input.buffer);

  constructor(private readonly random: Random) {}

  get used(): Uint8Array {
    return this.input.subarray(0, this.next);
  }

  table(granule: number): bigint {
    const start = Math.ceil(this.next / 2 ** granule) * 2 ** granule;
    this.next = start + 2 ** granule;
    if (this.next > END) throw new RangeError("too many tables for one batch");
    return BigInt(INPUT + start);
  }

  /** Fills in the path for an address, and gives an address under the same descriptors that leads to the frames. */
  map({ root, granule, bits }: Half, va: bigint, isProgram: boolean): bigint | undefined {
    const { random, descriptors } = this;
    const stride = granule - 3;
    let table = root;
    for (let shift = granule + stride * Math.floor((bits - 1 - granule) / stride); ; shift -= stride) {
      const size = 1n << BigInt(shift);
      const slot =
        (Number(table) - INPUT) / 8 + Number(BigInt.asUintN(stride, BigInt.asUintN(bits, va) >> BigInt(shift)));
      const frame = BigInt(INPUT + FRAMES + 8 * random.below((TABLES - FRAMES) / 8));
      if (isProgram)
        descriptors[slot] ||=
          shift === granule ? va | 0x703n : shift === 21 ? (va & -size) | 0x701n : this.table(granule) | 3n;
      else descriptors[slot] ||= this.randomDescriptor(granule, shift, frame & -size);
      const descriptor = descriptors[slot];
      const address = descriptor & 0xffff_ffff_f000n;
      if ((descriptor & 1n) === 0n || address >> 32n !== 0n) return va;
      if ((descriptor & 2n) !== 0n && shift > granule) table = address;
      else return address >= PROGRAM && address < PROGRAM_END ? undefined : (va & -size) | (frame & (size - 1n));
    }
  }

  private randomDescriptor(granule: number, shift: number, output: bigint): bigint {
    const { random } = this;
    const ignored = random.bits(4) << 55n;
    const sparse = (bits: number): bigint => random.bits(bits) & random.bits(bits);
    if (random.chance(0.06)) return (random.bits(63) << 1n) | 4n;
    const beyond = random.chance(0.03) ? 1n << BigInt(random.pick([40, 47])) : 0n;
    // QEMU 7.2 takes a block at any level, so none is made where the manual has none.
    if (shift > granule && (shift > 30 || random.chance(0.7))) {
      return (beyond || this.table(granule)) | 3n | ignored | ((sparse(4) & random.bits(4)) << 59n);
    }
    const type = shift === granule && random.chance(0.95) ? 3n : 1n;
    const accessed = random.chance(0.9) ? 0x400n : 0n;
    return output | beyond | type | accessed | ignored | (random.bits(32) & 0xbdcn) | (sparse(2) << 53n);
  }
}

interface Half {
  readonly root: bigint;
  readonly granule: number;
  readonly bits: number;
}

function randomSet(random: Random, builder: Builder): bigint[] {
  const halves = [31, 25].map((least): Half => {
    const granule = random.chance(0.75) ? 12 : 16;
    return { granule, bits: random.pick([48, 39, least + random.below(49 - least)]), root: builder.table(granule) };
  });
  const [lower, upper] = halves;
  for (let va = PROGRAM; va < PROGRAM_END; va += 0x1_0000n) builder.map(lower, va, true);
  const fields =
    (64 - lower.bits) |
    (lower.granule === 16 ? 1 << 14 : 0) |
    ((64 - upper.bits) << 16) |
    (random.chance(0.1) ? 1 << 23 : 0);
  const control =
    BigInt(fields) |
    (upper.granule === 16 ? 3n << 30n : 2n << 30n) |
    (BigInt(random.below(6)) << 32n) |
    (random.bits(3) << 36n);
  const plan = [
    ...halves.map(({ root }) => root | (random.bits(16) << 48n)),
    control,
    0x0c08_04bb_4f00_44ffn,
    BigInt(ACCESSES_PER_SET),
  ];
  const near = Array.from({ length: 6 }, () => random.bits(48));
  for (let made = 0; made < ACCESSES_PER_SET;) {
    const side = random.below(2);
    const { bits } = halves[side];
    const offset = BigInt.asUintN(bits, random.pick(near) ^ random.bits(random.pick([16, 16, 20, 20, 22]))) & ~7n;
    let va = builder.map(halves[side], offset - (BigInt(side) << BigInt(bits)), false);
    if (va === undefined) continue;
    const kind = random.below(KINDS);
    if (random.chance(0.05)) va ^= 1n << BigInt(bits + random.below(55 - bits));
    if (kind < FIRST_FETCH && random.chance(0.15)) va ^= random.bits(8) << 56n;
    plan.push(BigInt.asUintN(64, va), BigInt(kind));
    made++;
  }
  return plan;
}

export async function tableBatch(seed: number, sets: number): Promise<Guest> {
  const random = new Random(seed);
  const builder = new Builder(random);
  const frames = new Uint32Array(builder.input.buffer, FRAMES, (TABLES - FRAMES) / 4);
  frames.forEach((_, place) => (frames[place] = 0xd4000001 | ((place % 65521) << 5)));
  const plan = Array.from({ length: sets }, () => randomSet(random, builder)).flat();
  new BigUint64Array(builder.input.buffer).set([BigInt(8 * plan.length), BigInt(sets), ...plan]);
  return { image: await harness("tables.s"), input: builder.used };
}
