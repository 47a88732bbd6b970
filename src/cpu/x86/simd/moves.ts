/** MMX and SSE data transfer, shuffles and unpacking. */
import { defineHelper } from "../../../engine/helper.js";
import type { LaneBits } from "../../../engine/ir/vector-operators.js";
import { type FloatCore, HelperMemory } from "../float/helper-memory.js";
import { FIRST_VECTOR, X87_TOP, X87_VALID } from "../float/state.js";
import { DS, FS, RDI } from "../../../encoding/x86/instruction.js";
import { linearAddress, Use } from "../segment-checks.js";
import { finishWith } from "../system/operands.js";
import type { SimdContext, SimdSemantics } from "./operands.js";

/** It faults as a store of all the bytes would, whatever the mask. */
const STORE_MASKED = defineHelper<FloatCore>((cpu, low, high, request) => {
  const { words } = cpu.registers;
  const bytes = request >>> 16;
  const memory = new HelperMemory(cpu, low, high, bytes === 8 ? 8 : 1);
  memory.requireWritable(bytes);
  for (let byte = 0; byte < bytes; byte++) {
    if ((request >> byte) & 1) memory.writeByte(byte, words[FIRST_VECTOR + (byte >> 2)] >> (8 * (byte & 3)));
  }
  if (bytes === 8) [words[X87_TOP], words[X87_VALID]] = [0, 0xff];
});

function lowBits({ c }: SimdContext): 32 | 64 {
  return c.operands.some(({ size }) => size === 32) ? 32 : 64;
}

const moveLow: SimdSemantics = (s) => s.writeLow(0, s.readLow(1, lowBits(s)));

/** The source's lanes are numbered after the destination's. */
function shuffle(bits: LaneBits, indexes: (s: SimdContext) => readonly number[]): SimdSemantics {
  return (s) => s.write(0, s.ir.shuffle(s.read(0), s.read(1), bits, indexes(s)));
}

/** It takes lanes of the source alone. */
function permute(bits: LaneBits, indexes: (s: SimdContext) => readonly number[]): SimdSemantics {
  return (s) => {
    const source = s.read(1);
    s.write(0, s.ir.shuffle(source, source, bits, indexes(s)));
  };
}

function fields({ immediate }: SimdContext): number[] {
  return [0, 2, 4, 6].map((shift) => (immediate >> shift) & 3);
}

function interleave(bits: LaneBits, high: boolean): SimdSemantics {
  const lanes = 128 / bits;
  return shuffle(bits, ({ usesMmx }) => {
    const first = high ? lanes / (usesMmx ? 4 : 2) : 0;
    return Array.from({ length: lanes }, (_, lane) => first + (lane >> 1) + (lane & 1) * lanes);
  });
}

function signs(shape: "i8x16" | "i32x4" | "i64x2"): SimdSemantics {
  return (s) => s.c.write(0, s.ir.and(s.ir.vector(`${shape}.bitmask`, s.read(1)), s.usesMmx ? 0xff : -1));
}

function wordIndex({ immediate, usesMmx }: SimdContext): number {
  return immediate & (usesMmx ? 3 : 7);
}

export const MOVES: Readonly<Record<string, SimdSemantics>> = {
  moveVector: (s) => s.write(0, s.read(1)),
  moveLow,

  /** Only `movss` and `movsd` from memory clear the rest of the register. */
  mergeLow(s) {
    const { operands, instruction } = s.c;
    const [to, from] = operands.map(({ kind }) => kind);
    if (to === "memory" || (from === "memory" && instruction.row.takesRegister)) return moveLow(s);
    s.merge(instruction.row.prefix === 0xf3 ? 32 : 64, s.read(1));
  },

  moveHigh(s) {
    if (s.c.operands[0].kind === "memory") s.writeLow(0, s.ir.lane(s.read(1), 64, 1));
    else s.write(0, s.ir.withLane(s.read(0), 64, 1, s.readLow(1, 64)));
  },

  maskmov(s) {
    const { c, ir } = s;
    const { segmentOverride, addressSize, codeSize } = c.instruction;
    const segment = segmentOverride >= (codeSize === 64 ? FS : 0) ? segmentOverride : DS;
    const bytes = s.usesMmx ? 8 : 16;
    const address = linearAddress(ir, segment, c.register(RDI, addressSize), bytes, Use.Write);
    const mask = ir.vector("i8x16.bitmask", s.read(1));
    ir.set(FIRST_VECTOR, s.read(0));
    finishWith(c, STORE_MASKED, ir.narrow(address), ir.upperHalf(address), ir.or(mask, bytes << 16));
  },

  pmovmskb: signs("i8x16"),
  movmskps: signs("i32x4"),
  movmskpd: signs("i64x2"),
  pinsrw: (s) => s.write(0, s.ir.withLane(s.read(0), 16, wordIndex(s), s.c.read(1))),
  pextrw: (s) => s.c.write(0, s.ir.lane(s.read(1), 16, wordIndex(s))),

  movhlps: shuffle(64, () => [3, 1]),
  movsldup: permute(32, () => [0, 0, 2, 2]),
  movshdup: permute(32, () => [1, 1, 3, 3]),
  movddup: permute(64, () => [0, 0]),
  shufps: shuffle(32, (s) => fields(s).map((field, lane) => field + (lane < 2 ? 0 : 4))),
  shufpd: shuffle(64, ({ immediate }) => [immediate & 1, 2 + ((immediate >> 1) & 1)]),
  pshufd: permute(32, fields),
  pshuflw: permute(16, (s) => [...fields(s), 4, 5, 6, 7]),
  pshufhw: permute(16, (s) => [0, 1, 2, 3, ...fields(s).map((field) => field + 4)]),

  punpcklbw: interleave(8, false),
  punpcklwd: interleave(16, false),
  punpckldq: interleave(32, false),
  punpcklqdq: interleave(64, false),
  punpckhbw: interleave(8, true),
  punpckhwd: interleave(16, true),
  punpckhdq: interleave(32, true),
  punpckhqdq: interleave(64, true),
};
