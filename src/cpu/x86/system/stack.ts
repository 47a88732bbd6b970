/** The stacks of far transfers and interrupts. */
import { hex } from "../../../common/format.js";
import { foldAddress, NON_CANONICAL } from "../../../engine/address.js";
import { viewOf } from "../../../engine/contracts.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { RSP, SS } from "../../../encoding/x86/instruction.js";
import { Mode, View } from "../mode.js";
import { objection, Use } from "../segment-checks.js";
import { Attribute, GENERAL, SEGMENTS } from "../state.js";
import { type Descriptor, SystemType } from "./descriptor.js";
import { pairText } from "./exceptions.js";
import { TR } from "./registers.js";
import { checkStackSegment, loadNull } from "./segments.js";

/** The size of a slot, in bytes. */
export type SlotSize = 2 | 4 | 8;

/** A copy of SS and the stack pointer, so that a fault leaves the registers as they were. */
export class Stack {
  /** Set if SS is to change, with the descriptor unless the selector is null. */
  private selector = -1;
  private descriptor: Descriptor | undefined = undefined;

  /** @param wide Whether the pointer has 64 bits, and the segment does not count. */
  constructor(
    private readonly cpu: X86Cpu,
    public low: number,
    public high: number,
    private readonly wide: boolean,
    private readonly view: number,
  ) {}

  static current(cpu: X86Cpu, wide = (cpu.engine.mode & Mode.Code64) !== 0): Stack {
    return new Stack(cpu, cpu.words[GENERAL[RSP]], cpu.words[GENERAL[RSP] + 1], wide, viewOf(cpu.engine.mode));
  }

  /** The stack that the TSS names for a ring, or in long mode for an IST index other than 0. */
  static inner(cpu: X86Cpu, privilege: number, ist: number): Stack {
    const view = privilege === 3 ? View.User : View.Supervisor;
    if (cpu.long) {
      const pointer = readTss(cpu, ist === 0 ? 4 + 8 * privilege : 28 + 8 * ist, 2);
      const stack = new Stack(cpu, pointer[0], pointer[1], true, view);
      return privilege === cpu.privilege ? stack : stack.inSegment(privilege, undefined);
    }
    const wide = (cpu.words[TR.attributes] & SystemType.Wide) !== 0;
    const fields = wide ? readTss(cpu, 4 + 8 * privilege, 2) : readTss(cpu, 2 + 4 * privilege, 1);
    const selector = wide ? fields[1] & 0xffff : fields[0] >>> 16;
    const stack = new Stack(cpu, wide ? fields[0] : fields[0] & 0xffff, 0, false, view);
    const role = `SS${privilege} of the TSS`;
    return stack.inSegment(selector, checkStackSegment(cpu, selector, privilege, Vector.InvalidTss, role));
  }

  inSegment(selector: number, descriptor: Descriptor | undefined): this {
    this.selector = selector;
    this.descriptor = descriptor;
    return this;
  }

  /** Pushes the first `count` pairs of words of `linear.buffer`, the last pair first. */
  push(size: SlotSize, count: number): void {
    const { linear, engine } = this.cpu;
    if (size === 8) {
      this.move(-8 * count);
      return linear.writeWords(this.address(8 * count, Use.Write), 2 * count, this.view);
    }
    for (let index = count - 1; index >= 0; index--) {
      this.move(-size);
      engine.virtual.write(this.address(size, Use.Write), size, linear.buffer[2 * index], this.view);
    }
  }

  /** Pops `count` values into `linear.buffer`, as pairs of words. */
  pop(size: SlotSize, count: number): Int32Array {
    const { linear, engine } = this.cpu;
    if (size === 8) {
      linear.readWords(this.address(8 * count, Use.Read), 2 * count, this.view);
      this.move(8 * count);
      return linear.buffer;
    }
    for (let index = 0; index < count; index++) {
      linear.buffer[2 * index] = engine.virtual.read(this.address(size, Use.Read), size, this.view);
      linear.buffer[2 * index + 1] = 0;
      this.move(size);
    }
    return linear.buffer;
  }

  move(bytes: number): void {
    const sum = (this.low >>> 0) + bytes;
    if (this.wide) this.high = (this.high + (sum < 0 ? -1 : sum > 0xffffffff ? 1 : 0)) | 0;
    this.low = this.wide || this.isBig ? sum | 0 : (this.low & ~0xffff) | (sum & 0xffff);
  }

  /** Makes this the processor's stack. */
  commit(): void {
    const { cpu } = this;
    // A 16-bit stack takes only SP.
    const kept = this.wide || this.isBig ? 0 : ~0xffff;
    cpu.words[GENERAL[RSP]] = (cpu.words[GENERAL[RSP]] & kept) | (this.low & ~kept);
    cpu.words[GENERAL[RSP] + 1] = this.wide ? this.high : 0;
    if (this.descriptor !== undefined) this.descriptor.loadInto(SEGMENTS[SS], this.selector);
    else if (this.selector >= 0) loadNull(cpu, SEGMENTS[SS], this.selector);
  }

  private get attributes(): number {
    return this.descriptor?.attributes ?? this.cpu.words[SEGMENTS[SS].attributes];
  }

  private get isBig(): boolean {
    return (this.attributes & Attribute.Big) !== 0;
  }

  private address(bytes: number, use: Use): number {
    if (this.wide) {
      const address = foldAddress(this.low, this.high);
      if (address < NON_CANONICAL) return address;
      throw new X86Fault(Vector.StackFault, 0, `the stack, at VA ${pairText(this.low, this.high)}, is not canonical`);
    }
    const { descriptor } = this;
    const { words } = this.cpu;
    const offset = this.isBig ? this.low >>> 0 : this.low & 0xffff;
    const problem = objection(
      this.attributes,
      (descriptor?.limit ?? words[SEGMENTS[SS].limit]) >>> 0,
      offset,
      bytes,
      use,
    );
    if (problem !== undefined)
      throw new X86Fault(Vector.StackFault, descriptor?.code ?? 0, `the stack segment ${problem}`);
    return ((descriptor?.base ?? words[SEGMENTS[SS].base]) + offset) >>> 0;
  }
}

function readTss(cpu: X86Cpu, offset: number, count: number): Int32Array {
  const { words, linear } = cpu;
  if (offset + 4 * count - 1 > words[TR.limit] >>> 0) {
    const problem = words[TR.selector] === 0 ? "no TSS is loaded" : `its limit is only ${hex(words[TR.limit])}`;
    const reason = `the new stack pointer must come from offset ${hex(offset)} of the TSS, but ${problem}`;
    throw new X86Fault(Vector.InvalidTss, words[TR.selector] & 0xfffc, reason);
  }
  return linear.readWords(linear.within(TR.base, offset), count);
}
