/** String instructions. A repeated one does one round and branches to itself, so faults and interrupts find it exact. */
import type { AccessSize } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { FRAME_SIZE } from "../../../engine/ir/packing.js";
import type { Semantics, X86Context } from "../context.js";
import { CS, type MemoryOperand, RCX } from "../../../encoding/x86/instruction.js";
import { isFlat, Mode } from "../mode.js";
import { truncate } from "../sized.js";
import { CONTROL_FLAGS, Flag } from "../state.js";
import { compare } from "./arithmetic.js";

/** How many bytes one round of `rep movs` or `rep stos` tries to move at once. */
const BURSTS = [128, 16];

function memoryOperands(c: X86Context): MemoryOperand[] {
  return c.operands.filter((operand) => operand.kind === "memory");
}

function addTo(c: X86Context, register: number, amount: Value | number): Value {
  const { addressSize } = c.instruction;
  const sum = truncate(c.ir, c.ir.add(c.register(register, addressSize), amount), addressSize);
  c.setRegister(register, sum, addressSize);
  return sum;
}

/** Runs `element` once, or under a `rep` prefix rCX times, stepping rSI and rDI where they are operands. */
export function repeat(c: X86Context, element: () => void): void {
  const { ir } = c;
  const { repeat: prefix, addressSize, length, row } = c.instruction;
  if (prefix) ir.when(ir.isZero(c.register(RCX, addressSize)), () => ir.branch(length));
  element();
  const memory = memoryOperands(c);
  const bytes = memory[0].size / 8;
  const step = ir.select(ir.and(ir.get(CONTROL_FLAGS), Flag.Direction), -bytes, bytes);
  for (const { base } of memory) addTo(c, base, addressSize === 64 ? ir.widenSigned(step) : step);
  if (!prefix) return;
  let again = ir.notEqual(addTo(c, RCX, -1), 0);
  if (row.attributes.has("repz")) again = ir.and(again, ir.equal(c.flags.get("zero"), prefix === 0xf3 ? 1 : 0));
  ir.when(again, () => ir.branch(0));
}

/** Whether nobody can tell a burst from its elements: it runs forwards, in one page, and does not read what it wrote. */
function mayBurst(c: X86Context, addresses: Value[], bytes: number): Value {
  const { ir } = c;
  const count = c.register(RCX, c.instruction.addressSize);
  let safe = ir.and(
    ir.atLeastUnsigned(count, bytes / (c.size / 8)),
    ir.isZero(ir.and(ir.get(CONTROL_FLAGS), Flag.Direction)),
  );
  const offsets = addresses.map((address) => ir.and(ir.narrow(address), FRAME_SIZE - 1));
  for (const offset of offsets) safe = ir.and(safe, ir.atMostUnsigned(offset, FRAME_SIZE - bytes));
  // Comparing offsets in the page also catches two mappings of one frame.
  if (offsets.length === 2)
    safe = ir.and(safe, ir.atLeastUnsigned(ir.subtract(ir.subtract(offsets[0], offsets[1]), 1), bytes - 1));
  return safe;
}

/** An instruction that runs alone may be at a device or a page table, so it keeps to the true element size. */
function burst(c: X86Context, [destination, source]: Value[], bytes: number): void {
  const { ir, size } = c;
  const unit = (ir.stepping ? size / 8 : 8) as AccessSize;
  let values: Value[];
  if (source) values = ir.loadMany(source, unit, bytes / unit);
  else {
    const copies = ir.constant64((2n ** 64n - 1n) / (2n ** BigInt(size) - 1n));
    values = new Array<Value>(bytes / unit).fill(ir.multiply(ir.widen(c.read(1)), copies));
  }
  ir.storeMany(destination, unit, values);
  for (const { base } of memoryOperands(c)) addTo(c, base, bytes);
  ir.when(ir.notEqual(addTo(c, RCX, -bytes / (size / 8)), 0), () => ir.branch(0));
  ir.branch(c.instruction.length);
}

function fill(c: X86Context): void {
  const { ir } = c;
  const memory = memoryOperands(c);
  const flat = memory.every(({ segment }) => segment !== CS && isFlat(ir.mode, segment));
  if (c.instruction.repeat && flat && !(ir.mode & (Mode.SingleStep | Mode.AlignmentCheck))) {
    const addresses = memory.map((operand) => ir.widen(c.offsetOf(operand)));
    for (const bytes of BURSTS) ir.when(mayBurst(c, addresses, bytes), () => burst(c, addresses, bytes));
  }
  repeat(c, () => c.write(0, c.read(1)));
}

const compareElements: Semantics = (c) => repeat(c, () => compare(c, c.read(0), c.read(1)));

export const STRINGS: Record<string, Semantics> = {
  movs: fill,
  stos: fill,
  lods: (c) => repeat(c, () => c.write(0, c.read(1))),
  cmps: compareElements,
  scas: compareElements,
};
