/** `rep ins` and `rep outs` on a port with a buffer behind it, such as a disk's: one round moves up to a page. */
import { foldAddress } from "../../../engine/address.js";
import { viewOf } from "../../../engine/contracts.js";
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import { FRAME_SIZE } from "../../../engine/ir/packing.js";
import type { X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { CS, type MemoryOperand, RCX } from "../../../encoding/x86/instruction.js";
import { isFlat, Mode } from "../mode.js";
import { truncate } from "../sized.js";
import { CONTROL_FLAGS, Flag, GENERAL } from "../state.js";

/** The bytes that the next reads of a port would give, or that the next writes would fill. */
interface Stream {
  readonly bytes: Uint8Array;
  advance(count: number): void;
}

export interface PortAccess {
  read(port: number, bytes: number): number;
  write(port: number, bytes: number, value: number): void;
  /** The buffer behind a port of 16 or 32 bits, if it has one now. */
  stream?(port: number, isWrite: boolean): Stream | undefined;
}

const SIZE_SHIFT = 16;
const IS_WRITE = 1 << 24;

/** Gives the number of elements that it moved. Memory comes first, so a fault leaves the device as it was. */
const BURST = defineHelper<X86Cpu>(({ platform, engine, words }, low, high, request) => {
  const [size, isWrite] = [(request >> SIZE_SHIFT) & 7, (request & IS_WRITE) !== 0];
  const stream = platform.ports.stream?.(request & 0xffff, isWrite);
  if (!stream || words[CONTROL_FLAGS] & Flag.Direction) return 0;
  const room = Math.min(stream.bytes.length, FRAME_SIZE - (low & (FRAME_SIZE - 1)));
  const count = Math.min(words[GENERAL[RCX]] >>> 0, Math.floor(room / size));
  if (count === 0) return 0;
  const data = stream.bytes.subarray(0, count * size);
  engine.virtual[isWrite ? "readBytes" : "writeBytes"](foldAddress(low, high), data, viewOf(engine.mode));
  stream.advance(data.length);
  return count;
});

/** Ends the round if a burst could be made. The instruction must be running alone. */
export function tryBurst(c: X86Context, port: Value, isWrite: boolean): void {
  const { ir } = c;
  const { repeat, addressSize, length } = c.instruction;
  const memory = c.operands[isWrite ? 1 : 0] as MemoryOperand;
  const size = memory.size / 8;
  const isSimple = addressSize > 16 && memory.segment !== CS && isFlat(ir.mode, memory.segment);
  if (!repeat || size === 1 || !isSimple || ir.mode & (Mode.SingleStep | Mode.AlignmentCheck)) return;
  const address = ir.widen(c.offsetOf(memory));
  const request = ir.or(port, (size << SIZE_SHIFT) | (isWrite ? IS_WRITE : 0));
  const moved = ir.call(BURST, ir.narrow(address), ir.upperHalf(address), request);
  ir.when(moved, () => {
    const count = addressSize === 64 ? ir.widen(moved) : moved;
    const left = truncate(ir, ir.subtract(c.register(RCX, addressSize), count), addressSize);
    c.setRegister(memory.base, ir.add(c.register(memory.base, addressSize), ir.multiply(count, size)), addressSize);
    c.setRegister(RCX, left, addressSize);
    ir.when(ir.notEqual(left, 0), () => ir.branch(0));
    ir.branch(length);
  });
}
