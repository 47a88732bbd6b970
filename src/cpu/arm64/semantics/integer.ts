// Data processing on the general registers.
import { defineHelper, Role } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Emitter, SemanticsTable } from "../emitter.js";
import { bitmaskOf } from "../../../encoding/arm64/constants.js";
import type { Instruction } from "../../../encoding/arm64/rows.js";
import { addressOffset } from "../../../encoding/arm64/shapes.js";
import { SPECIAL } from "../state.js";
import { compare, compareIf, compareNegative, Condition, conditionHolds, testResult, writeFlags } from "./flags.js";

const SHIFTS = ["shiftLeft", "shiftRight", "shiftRightSigned", "rotateRight"] as const;
const LOGIC = ["and", "or", "xor", "and"] as const;
const AND_WITH_FLAGS = 3;
/** Bit-reversed, for CRC-32 and CRC-32C. */
const POLYNOMIALS = [0xedb88320, 0x82f63b78];

const crcTables: Int32Array[] = [];

const crc = defineHelper((_, sum, data, form) => {
  const table = (crcTables[form & 1] ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? POLYNOMIALS[form & 1] : 0);
    return value;
  }));
  let result = sum;
  for (let byte = 0; byte < form >> 1; byte++) result = (result >>> 8) ^ table[(result ^ (data >>> (8 * byte))) & 0xff];
  return result;
}, Role.Pure);

/** The manual's ExtendReg, without its shift. */
export function extended(emitter: Emitter, register: number, option: number, wide: number | boolean): Value {
  const { ir } = emitter;
  const value = emitter.read(register, wide);
  const bits = 8 << (option & 3);
  if (bits >= (wide ? 64 : 32)) return value;
  return option & 4 ? ir.signExtend(value, bits) : ir.field(value, 0, bits);
}

function shifted(emitter: Emitter, { f, m, h, i }: Instruction): Value {
  return emitter.ir[SHIFTS[h]](emitter.read(m, f), i);
}

/** Without flags, the forms that allow it write SP. */
function addOrSubtract(emitter: Emitter, { o, s, d }: Instruction, left: Value, right: Value, toStack: boolean): void {
  if (s) (o ? compare : compareNegative)(emitter, left, right);
  if (d === SPECIAL && (s || !toStack)) return;
  emitter.writeOrStack(d, o ? emitter.ir.subtract(left, right) : emitter.ir.add(left, right));
}

/** Exchanges neighbouring groups of so many bits. */
function swapGroups(emitter: Emitter, value: Value, bits: number): Value {
  const { ir } = emitter;
  const mask = emitter.constant((2n ** 64n - 1n) / (2n ** BigInt(bits) + 1n), value.wide);
  return ir.or(ir.and(ir.shiftRight(value, bits), mask), ir.shiftLeft(ir.and(value, mask), bits));
}

const ones = (count: number, lowest = 0): bigint => ((1n << BigInt(count)) - 1n) << BigInt(lowest);

function bitfield(emitter: Emitter, { f, o, r, b, n, d }: Instruction): Value {
  const { ir } = emitter;
  const source = emitter.read(n, f);
  const top = (32 << f) - 1;
  const [width, lowest] = b >= r ? [b - r + 1, 0] : [b + 1, top + 1 - r];
  if (o === 0) {
    if (b >= r)
      return r === 0 ? ir.signExtend(source, width) : ir.shiftRightSigned(ir.shiftLeft(source, top - b), top - b + r);
    return ir.shiftLeft(ir.signExtend(source, width), lowest);
  }
  const moved = b >= r ? ir.shiftRight(source, r) : ir.shiftLeft(source, lowest);
  const mask = ones(width, lowest);
  const field = b === top || b + 1 === r ? moved : ir.and(moved, emitter.constant(mask, f));
  return o === 2 ? field : ir.or(ir.and(emitter.read(d, f), emitter.constant(~mask, f)), field);
}

function accumulate(emitter: Emitter, { o, a, d }: Instruction, product: Value): void {
  const { ir } = emitter;
  const addend = emitter.read(a, product.wide);
  emitter.write(d, o ? ir.subtract(addend, product) : ir.add(product, addend));
}

const signOf = (ir: IrBuilder, value: Value): Value => ir.lessSigned(value, 0);

export const INTEGER: SemanticsTable = {
  adr: (emitter, instruction) => emitter.write(instruction.d, emitter.ir.here(addressOffset(instruction))),
  // A block does not outgrow its frame, which is a page of ADRP's size.
  adrp: (emitter, instruction) =>
    emitter.write(instruction.d, emitter.ir.here(4096 * addressOffset(instruction) - emitter.ir.offset)),

  addImmediate(emitter, instruction) {
    const { f, o, s, n, d, i, h } = instruction;
    const [left, amount] = [emitter.readOrStack(n, f), i << (12 * h)];
    if (s) addOrSubtract(emitter, instruction, left, emitter.constant(amount, f), true);
    else emitter.writeMoved(d, left, o ? -amount : amount);
  },
  addShifted(emitter, instruction) {
    addOrSubtract(
      emitter,
      instruction,
      emitter.read(instruction.n, instruction.f),
      shifted(emitter, instruction),
      false,
    );
  },
  addExtended(emitter, instruction) {
    const { f, n, m, e, i } = instruction;
    addOrSubtract(
      emitter,
      instruction,
      emitter.readOrStack(n, f),
      emitter.ir.shiftLeft(extended(emitter, m, e, f), i),
      true,
    );
  },
  addWithCarry(emitter, { f, o, s, n, m, d }) {
    const { ir } = emitter;
    const [left, right] = [emitter.read(n, f), o ? ir.not(emitter.read(m, f)) : emitter.read(m, f)];
    const carry = conditionHolds(emitter, Condition.Carry);
    const sum = ir.add(ir.add(left, right), f ? ir.widen(carry) : carry);
    emitter.write(d, sum);
    if (!s) return;
    const carryOut = ir.select(carry, ir.atMostUnsigned(sum, left), ir.lessUnsigned(sum, left));
    const overflow = signOf(ir, ir.and(ir.xor(sum, left), ir.xor(sum, right)));
    const flags = [signOf(ir, sum), ir.isZero(sum), carryOut, overflow];
    writeFlags(
      emitter,
      flags.reduce((all, flag) => ir.or(ir.shiftLeft(all, 1), flag)),
    );
  },

  moveWide(emitter, { f, o, d, i, h }) {
    const { ir } = emitter;
    const value = BigInt(i) << BigInt(16 * h);
    const constant = emitter.constant(o === 0 ? ~value : value, f);
    emitter.write(
      d,
      o < 3 ? constant : ir.or(ir.and(emitter.read(d, f), emitter.constant(~ones(16, 16 * h), f)), constant),
    );
  },
  logicalImmediate(emitter, instruction) {
    const { f, o, n, d } = instruction;
    const mask = emitter.constant(bitmaskOf(instruction) as bigint, f);
    const result = n === SPECIAL && o === 1 ? mask : emitter.ir[LOGIC[o]](emitter.read(n, f), mask);
    if (o !== AND_WITH_FLAGS) return emitter.writeOrStack(d, result);
    testResult(emitter, result);
    emitter.write(d, result);
  },
  logical(emitter, instruction) {
    const { ir } = emitter;
    const { f, o, e, n, d } = instruction;
    const right = shifted(emitter, instruction);
    const result = ir[LOGIC[o]](e ? ir.not(right) : right, emitter.read(n, f));
    if (o === AND_WITH_FLAGS) testResult(emitter, result);
    emitter.write(d, result);
  },
  bitfield: (emitter, instruction) => emitter.write(instruction.d, bitfield(emitter, instruction)),
  extract(emitter, { f, n, m, b, d }) {
    const { ir } = emitter;
    const low = emitter.read(m, f);
    if (n === m || b === 0) return emitter.write(d, ir.rotateRight(low, b));
    emitter.write(d, ir.or(ir.shiftRight(low, b), ir.shiftLeft(emitter.read(n, f), (32 << f) - b)));
  },

  conditionalCompare(emitter, { f, o, e, n, m, c, i }) {
    const right = e ? emitter.constant(m, f) : emitter.read(m, f);
    compareIf(emitter, conditionHolds(emitter, c), emitter.read(n, f), right, o === 0, i);
  },
  conditionalSelect(emitter, { f, o, e, n, m, c, d }) {
    const { ir } = emitter;
    const other = ir.add(o ? ir.not(emitter.read(m, f)) : emitter.read(m, f), e);
    emitter.write(d, ir.select(conditionHolds(emitter, c), emitter.read(n, f), other));
  },

  divide(emitter, { f, o, n, m, d }) {
    const { ir } = emitter;
    const [left, right] = [emitter.read(n, f), emitter.read(m, f)];
    emitter.write(d, ir.select(ir.isZero(right), 0, o ? ir.divideSigned(left, right) : ir.divideUnsigned(left, right)));
  },
  shiftByRegister: (emitter, { f, h, n, m, d }) =>
    emitter.write(d, emitter.ir[SHIFTS[h]](emitter.read(n, f), emitter.read(m, f))),
  crc(emitter, { f, c, z, n, m, d }) {
    const { ir } = emitter;
    const form = (Math.min(1 << z, 4) << 1) | c;
    const sum = ir.call(crc, emitter.read(n, false), emitter.read(m, false), form);
    emitter.write(d, f ? ir.call(crc, sum, ir.upperHalf(emitter.read(m)), form) : sum);
  },
  reverseBits(emitter, { f, n, d }) {
    const bytes = [1, 2, 4].reduce((value, bits) => swapGroups(emitter, value, bits), emitter.read(n, f));
    emitter.write(d, emitter.ir.reverseBytes(bytes));
  },
  reverseBytes(emitter, { f, z, n, d }) {
    const { ir } = emitter;
    const value = emitter.read(n, f);
    if (z === 1) emitter.write(d, swapGroups(emitter, value, 8));
    else emitter.write(d, ir.rotateRight(ir.reverseBytes(value), f && z === 2 ? 32 : 0));
  },
  countLeading(emitter, { f, o, n, d }) {
    const { ir } = emitter;
    const value = emitter.read(n, f);
    emitter.write(d, ir.leadingZeros(o ? ir.or(ir.xor(value, ir.shiftLeft(value, 1)), 1) : value));
  },

  multiplyAdd(emitter, instruction) {
    const { f, n, m } = instruction;
    accumulate(emitter, instruction, emitter.ir.multiply(emitter.read(n, f), emitter.read(m, f)));
  },
  multiplyLong(emitter, instruction) {
    const { u, n, m } = instruction;
    const [left, right] = [n, m].map((register) => extended(emitter, register, u ? 2 : 6, true));
    accumulate(emitter, instruction, emitter.ir.multiply(left, right));
  },
  multiplyHigh: (emitter, { u, n, m, d }) =>
    emitter.write(d, emitter.ir.multiplyHigh(emitter.read(n), emitter.read(m), u === 0)),
};
