import { FLOAT_SIGNATURES } from "../ir/floats.js";
import { Kind, type Node, operand } from "../ir/node.js";
import type { Slot } from "../state.js";
import { isWide } from "../state.js";
import { Opcode } from "../wasm/opcodes.js";
import type { FunctionWriter } from "../wasm/writer.js";

/** Puts the IR's values on WebAssembly's stack and in as few locals as will do: V8's baseline compiler pays for each. */
export class ValueWriter {
  /** The free locals of each width. */
  private free: [number[], number[]] = [[], []];
  private readonly all: [number[], number[]] = [[], []];

  constructor(private readonly code: FunctionWriter) {}

  /** Writes the code of another block in the middle of this one. It never comes back, so every local is free for it. */
  aside(write: () => void): void {
    const busy = this.all.map((locals, width) => locals.filter((local) => !this.free[width].includes(local)));
    this.free = [[...this.all[0]], [...this.all[1]]];
    write();
    const stillFree = (width: number): number[] => this.all[width].filter((local) => !busy[width].includes(local));
    this.free = [stillFree(0), stillFree(1)];
  }

  /** A pure node: one with a single use is computed there, as part of an expression. */
  define(node: Node): void {
    if (node.uses <= 1) return;
    this.compute(node);
    this.keep(node);
  }

  /** Moves the node's value from the stack to a local. */
  keep(node: Node): void {
    if (node.uses === 0) return void this.code.byte(Opcode.Drop);
    const width = Number(node.wide);
    if (this.free[width].length === 0) {
      const local = this.code.local(node.wide);
      this.all[width].push(local);
      this.free[width].push(local);
    }
    node.home = this.free[width].pop() as number;
    this.code.set(node.home);
  }

  /** Pushes a value, using up one of its uses. */
  push(value: Node | undefined): FunctionWriter {
    const node = operand(value);
    // A constant that is held belongs to its holder, who releases it.
    if (node.home < 0 || node.kind === Kind.Constant) this.compute(node);
    else {
      this.code.get(node.home);
      this.release(node);
    }
    return this.code;
  }

  /** A local that holds the value until `release`. */
  hold(value: Node | undefined): number {
    const node = operand(value);
    if (node.home < 0) {
      this.compute(node);
      if (node.kind === Kind.Constant) node.uses = Math.max(node.uses, 1);
      this.keep(node);
    }
    return node.home;
  }

  release(value: Node | undefined): void {
    const node = operand(value);
    // A constant can be used outside the `when` that put it in a local, so it never stays there.
    if (--node.uses > 0 && node.kind !== Kind.Constant) return;
    this.free[Number(node.wide)].push(node.home);
    node.home = -1;
  }

  /** Gives up a use of a value that has another to come. */
  forgo(value: Node | undefined): void {
    if (value !== undefined && value.kind !== Kind.Constant) this.release(value);
  }

  private compute(node: Node): void {
    if (node.kind === Kind.Constant)
      return void this.code.constant(node.x, node.wide, node.wide ? node.y : node.x >> 31);
    const float = FLOAT_SIGNATURES.get(node.x);
    for (const value of [node.a, node.b, node.c]) {
      if (value === undefined) break;
      this.push(value);
      if (float?.fromBits !== undefined) this.code.byte(float.fromBits);
    }
    this.code.byte(node.kind === Kind.Select ? Opcode.Select : node.x);
    if (float?.toBits !== undefined) this.code.byte(float.toBits);
  }
}

const MAX_CACHED_SLOTS = 31;

/**
 * Keeps copies of state slots in locals. Every Set also goes to memory, so that leaving the region, calling a helper
 * and abandoning an instruction need no code to write anything back.
 */
export class SlotWriter {
  /** A bit for each cached slot whose local is up to date at this point of the code. */
  current = 0;
  private readonly bits = new Map<number, number>();
  private readonly locals: number[] = [];

  /** @param slots Those worth a local, the most useful first. */
  constructor(
    private readonly code: FunctionWriter,
    private readonly slots: readonly Slot[],
  ) {
    slots.slice(0, MAX_CACHED_SLOTS).forEach((slot, index) => {
      this.bits.set(slot, index);
      this.locals.push(code.local(isWide(slot)));
    });
  }

  maskOf(slot: number): number {
    const index = this.bits.get(slot);
    return index === undefined ? 0 : 1 << index;
  }

  push(slot: Slot): FunctionWriter {
    const index = this.bits.get(slot);
    if (index !== undefined && (this.current & (1 << index)) !== 0) return this.code.get(this.locals[index]);
    this.code.constant(0).load(4 * slot, isWide(slot));
    return this.copy(index);
  }

  set(slot: Slot, pushValue: () => void): void {
    this.code.constant(0);
    pushValue();
    this.copy(this.bits.get(slot)).store(4 * slot, isWide(slot));
  }

  /** Brings the locals of a mask up to date. */
  load(mask: number): void {
    for (let missing = mask & ~this.current; missing !== 0; missing &= missing - 1) {
      this.push(this.slots[31 - Math.clz32(missing & -missing)]).byte(Opcode.Drop);
    }
  }

  private copy(index: number | undefined): FunctionWriter {
    if (index === undefined) return this.code;
    this.current |= 1 << index;
    return this.code.tee(this.locals[index]);
  }
}
