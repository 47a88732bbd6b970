/** Testing, scanning and counting bits. */
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import type { MemoryOperand, RegisterOperand } from "../../../encoding/x86/instruction.js";
import { linearAddress, Use } from "../segment-checks.js";
import { bit, constant, signed, truncate } from "../sized.js";

/** A bit number in a register is signed, and may lie far outside the operand. */
function bitStringAddress(c: X86Context, memory: MemoryOperand, number: Value, use: Use): Value {
  const { ir, size } = c;
  const { addressSize } = c.instruction;
  const distance = ir.and(ir.shiftRightSigned(ir.widenSigned(signed(ir, number, size)), 3), -size / 8);
  const offset = truncate(ir, ir.add(ir.widen(c.offsetOf(memory)), distance), addressSize);
  return linearAddress(ir, memory.segment, offset, size / 8, use);
}

function bitTest(change?: (c: X86Context, value: Value, mask: Value) => Value): Semantics {
  return (c) => {
    const { ir, size } = c;
    const [base, selector] = c.operands;
    const number = c.read(1);
    const position = ir.and(ir.narrow(number), size - 1);
    const isString = base.kind === "memory" && selector.kind === "register";
    const address = isString ? bitStringAddress(c, base, number, change ? Use.Write : Use.Read) : undefined;
    const value = address ? c.load(address, size, change !== undefined) : change ? c.readForWrite(0) : c.read(0);
    if (change) {
      const result = change(c, value, ir.shiftLeft(constant(ir, 1, size), position));
      if (address) c.store(address, size, result);
      else c.write(0, result);
    }
    c.flags.update({ carry: bit(ir, value, position) });
  };
}

/** A zero source leaves the destination as it was, which AMD promises and Intel's CPUs do. */
function scan(c: X86Context, find: (value: Value) => Value): void {
  const source = c.read(1);
  c.writeRegisterIf(c.ir.notEqual(source, 0), c.operands[0] as RegisterOperand, find(source));
  c.flags.setResult(source, c.size);
}

function countZeros(c: X86Context, count: (value: Value) => Value): void {
  const source = c.read(1);
  const result = count(source);
  c.write(0, result);
  c.flags.setResult(result, c.size, { carry: c.ir.isZero(source) });
}

/** CRC-32C, with the reflected Castagnoli polynomial. */
const CRC_STEP = defineHelper((_, start, data, bits) => {
  let crc = start ^ data;
  for (let step = 0; step < bits; step++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

export const BITS: Record<string, Semantics> = {
  bt: bitTest(),
  bts: bitTest(({ ir }, value, mask) => ir.or(value, mask)),
  btr: bitTest(({ ir }, value, mask) => ir.and(value, ir.not(mask))),
  btc: bitTest(({ ir }, value, mask) => ir.xor(value, mask)),
  bsf: (c) => scan(c, (value) => c.ir.trailingZeros(value)),
  bsr: (c) => scan(c, (value) => c.ir.xor(c.ir.leadingZeros(value), Math.max(c.size, 32) - 1)),
  tzcnt: (c) => countZeros(c, (value) => c.ir.trailingZeros(c.ir.or(value, c.size === 16 ? 0x10000 : 0))),
  lzcnt: (c) => countZeros(c, (value) => c.ir.subtract(c.ir.leadingZeros(value), c.size === 16 ? 16 : 0)),
  set: (c) => c.write(0, c.flags.condition(c.instruction.row.condition)),

  popcnt(c) {
    const source = c.read(1);
    c.write(0, c.ir.countOnes(source));
    c.flags.replace({ zero: c.ir.isZero(source) });
  },

  crc32(c) {
    const { ir } = c;
    const data = c.read(1);
    const crc = ir.call(CRC_STEP, ir.narrow(c.read(0)), ir.narrow(data), Math.min(c.operands[1].size, 32));
    c.write(0, data.wide ? ir.call(CRC_STEP, crc, ir.upperHalf(data), 32) : crc);
  },
};
