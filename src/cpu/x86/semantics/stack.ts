import type { AccessSize } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics } from "../context.js";
import { type ImmediateOperand, RBP, RSP } from "../../../encoding/x86/instruction.js";
import { linearAddress, Use } from "../segment-checks.js";
import { truncate } from "../sized.js";

/** The registers of pusha and popa, from the lowest address up. */
const ALL_REGISTERS = [7, 6, 5, 4, 3, 2, 1, 0];

export const STACK: Record<string, Semantics> = {
  push: (c) => c.push(c.read(0)),

  pop(c) {
    const [destination] = c.operands;
    const bytes = c.size / 8;
    const value = c.top();
    if (destination.kind === "memory") {
      // An address based on the stack pointer sees it after the pop.
      const displacement = destination.displacement + BigInt(destination.base === RSP ? bytes : 0);
      const offset = c.offsetOf({ ...destination, displacement });
      c.store(linearAddress(c.ir, destination.segment, offset, bytes, Use.Write), c.size, value);
    }
    c.moveStack(bytes);
    if (destination.kind === "register") c.write(0, value);
  },

  pusha(c) {
    const bytes = (c.size / 8) as AccessSize;
    const values = ALL_REGISTERS.map((index) => c.register(index));
    c.ir.storeMany(c.stackAddress(-8 * bytes, 8 * bytes, Use.Write), bytes, values, c.alignment(c.size));
    c.moveStack(-8 * bytes);
  },

  popa(c) {
    const bytes = (c.size / 8) as AccessSize;
    const values = c.ir.loadMany(c.stackAddress(0, 8 * bytes, Use.Read), bytes, 8, c.alignment(c.size));
    c.moveStack(8 * bytes);
    ALL_REGISTERS.forEach((index, position) => index !== RSP && c.setRegister(index, values[position]));
  },

  enter(c) {
    const { ir, size, stackSize } = c;
    const [locals, nesting] = (c.operands as ImmediateOperand[]).map((operand) => Number(operand.value));
    const level = nesting % 32;
    const bytes = size / 8;
    if (level > 0) ir.alone();
    let depth = 0;
    const push = (value: Value): void => c.store(c.stackAddress((depth -= bytes), bytes, Use.Write), size, value);
    push(c.register(RBP));
    const frame = truncate(ir, ir.subtract(c.register(RSP, Math.max(size, stackSize)), bytes), size);
    for (let outer = 1; outer < level; outer++) {
      push(c.load(c.stackAddress(-outer * bytes, bytes, Use.Read, c.register(RBP, stackSize)), size));
    }
    if (level > 0) push(frame);
    // It faults if a write at the final stack pointer would.
    c.load(c.stackAddress(depth - locals, 1, Use.Write), 8, true);
    c.setRegister(RBP, frame);
    c.moveStack(depth - locals);
  },

  leave(c) {
    const frame = c.register(RBP, c.stackSize);
    const saved = c.load(c.stackAddress(0, c.size / 8, Use.Read, frame), c.size);
    c.setRegister(RSP, c.ir.add(frame, c.size / 8), c.stackSize);
    c.setRegister(RBP, saved);
  },
};
