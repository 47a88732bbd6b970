/** Moves, exchanges and conversions. There is one core, so `lock` needs nothing. */
import type { Value } from "../../../engine/ir/node.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import { Vector } from "../fault.js";
import { type MemoryOperand, RAX, RBX, RCX, RDX, type RegisterOperand } from "../../../encoding/x86/instruction.js";
import { linearAddress, Use } from "../segment-checks.js";
import { signed, truncate } from "../sized.js";
import { compare } from "./arithmetic.js";

const MISALIGNED_PAIR = defineFault(Vector.GeneralProtection, "the operand of cmpxchg16b is not aligned to 16 bytes");

function generalRegister(index: number, size: number): RegisterOperand {
  return { kind: "register", size, index, high: false };
}

function signExtended({ ir }: X86Context, value: Value, from: number, to: number): Value {
  return to === 64 ? ir.widenSigned(signed(ir, value, from)) : signed(ir, value, from);
}

function reversed({ ir, size }: X86Context, value: Value): Value {
  return ir.shiftRight(ir.reverseBytes(value), size === 16 ? 16 : 0);
}

export const TRANSFERS: Record<string, Semantics> = {
  nop: () => undefined,
  mov: (c) => c.write(0, c.read(1)),
  movsx: (c) => c.write(0, signExtended(c, c.read(1), c.operands[1].size, c.size)),
  movbe: (c) => c.write(0, reversed(c, c.read(1))),
  // The result is undefined for 16 bits; CPUs give zero.
  bswap: (c) => c.write(0, c.ir.reverseBytes(c.read(0))),
  cmov: (c) => c.write(0, c.ir.select(c.flags.condition(c.instruction.row.condition), c.read(1), c.read(0))),
  extendAccumulator: (c) => c.setRegister(RAX, signExtended(c, c.register(RAX, c.size / 2), c.size / 2, c.size)),
  extendIntoData: (c) => c.setRegister(RDX, c.ir.shiftRightSigned(signed(c.ir, c.register(RAX), c.size), c.size - 1)),
  lea: (c) => c.write(0, c.offsetOf(c.operands[1] as MemoryOperand, Math.min(c.size, c.instruction.addressSize))),

  xlat(c) {
    const { ir } = c;
    const { addressSize } = c.instruction;
    const table = c.operands[0] as MemoryOperand;
    const offset = truncate(ir, ir.add(c.offsetOf(table), truncate(ir, c.register(RAX, 8), addressSize)), addressSize);
    c.setRegister(RAX, c.load(linearAddress(ir, table.segment, offset, 1, Use.Read), 8), 8);
  },

  xchg(c) {
    const [first, second] = [c.readForWrite(0), c.read(1)];
    c.write(0, second);
    c.write(1, first);
  },

  xadd(c) {
    const [left, right] = [c.readForWrite(0), c.read(1)];
    const sum = c.ir.add(left, right);
    // The store comes first; but if the two registers are one, the sum wins.
    if (c.operands[0].kind === "memory") c.write(0, sum);
    c.write(1, left);
    if (c.operands[0].kind === "register") c.write(0, sum);
    c.flags.setArithmetic(sum, c.size, { subtraction: false, left, right });
  },

  cmpxchg(c) {
    const { ir } = c;
    const [destination] = c.operands;
    const [found, replacement, expected] = [c.readForWrite(0), c.read(1), c.register(RAX)];
    const matches = ir.equal(found, expected);
    if (destination.kind === "register") c.writeRegisterIf(matches, destination, replacement);
    else c.write(0, ir.select(matches, replacement, found)); // Memory is written either way.
    c.writeRegisterIf(ir.isZero(matches), generalRegister(RAX, c.size), found);
    compare(c, expected, found);
  },

  cmpxchgPair(c) {
    const { ir } = c;
    const half = c.operands[0].size / 2;
    const bytes = half === 64 ? 8 : 4;
    const address = c.addressOf(0, Use.Write);
    if (half === 64) c.raiseIf(ir.and(ir.narrow(address), 15), MISALIGNED_PAIR);
    const [low, high] = ir.loadMany(address, bytes, 2, { ...c.alignment(64), forWrite: true });
    const differs = ir.or(ir.notEqual(low, c.register(RAX, half)), ir.notEqual(high, c.register(RDX, half)));
    const stored = [ir.select(differs, low, c.register(RBX, half)), ir.select(differs, high, c.register(RCX, half))];
    // cmpxchg8b is one store, so a PAE table entry never holds half of each value.
    if (half === 32) c.store(address, 64, ir.join(stored[0], stored[1]));
    else ir.storeMany(address, bytes, stored);
    c.writeRegisterIf(differs, generalRegister(RAX, half), low);
    c.writeRegisterIf(differs, generalRegister(RDX, half), high);
    c.flags.update({ zero: ir.isZero(differs) });
  },
};
