import { FLOAT_SIGNATURES } from "../ir/floats.js";
import { Kind, type Node, operand, VectorConstant } from "../ir/node.js";
import { laneBytes, VectorOpcode } from "../ir/vector-operators.js";
import { type Slot, slotType } from "../state.js";
import { Opcode } from "../wasm/opcodes.js";
import type { FunctionWriter } from "../wasm/writer.js";

/** Puts the IR's values on WebAssembly's stack and in as few locals as will do: V8's baseline compiler pays for each. */
export class ValueWriter {
  /** The free locals of each type. */
  private free: number[][] = [[], [], []];
  private readonly all: number[][] = [[], [], []];

  constructor(private readonly code: FunctionWriter) {}

  /** Writes the code of another block in the middle of this one. It never comes back, so every local is free for it. */
  aside(write: () => void): void {
    const busy = this.all.map((locals, type) => locals.filter((local) => !this.free[type].includes(local)));
    this.free = this.all.map((locals) => [...locals]);
    write();
    this.free = this.all.map((locals, type) => locals.filter((local) => !busy[type].includes(local)));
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
    const { type } = node;
    if (this.free[type].length === 0) {
      const local = this.code.localOf(type);
      this.all[type].push(local);
      this.free[type].push(local);
    }
    node.home = this.free[type].pop() as number;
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
    this.free[node.type].push(node.home);
    node.home = -1;
  }

  /** Gives up a use of a value that has another to come. */
  forgo(value: Node | undefined): void {
    if (value !== undefined && value.kind !== Kind.Constant) this.release(value);
  }

  private compute(node: Node): void {
    if (node instanceof VectorConstant) return void this.code.vector(VectorOpcode.Constant).append(node.bytes);
    if (node.kind === Kind.Vector) return this.computeVector(node);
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

  private computeVector({ a, b, c, x: opcode, y: lane }: Node): void {
    const isShuffle = opcode === VectorOpcode.Shuffle;
    for (const value of [a, b, isShuffle ? undefined : c]) if (value !== undefined) this.push(value);
    this.code.vector(opcode);
    if (isShuffle) this.code.append((c as VectorConstant).bytes);
    else if (laneBytes(opcode) !== 0) this.code.byte(lane);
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
      this.locals.push(code.localOf(slotType(slot)));
    });
  }

  maskOf(slot: number): number {
    const index = this.bits.get(slot);
    return index === undefined ? 0 : 1 << index;
  }

  push(slot: Slot): FunctionWriter {
    const index = this.bits.get(slot);
    if (index !== undefined && (this.current & (1 << index)) !== 0) return this.code.get(this.locals[index]);
    this.code.constant(0).loadAs(slotType(slot), 4 * slot);
    return this.copy(index);
  }

  set(slot: Slot, pushValue: () => void): void {
    this.code.constant(0);
    pushValue();
    this.copy(this.bits.get(slot)).storeAs(slotType(slot), 4 * slot);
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
