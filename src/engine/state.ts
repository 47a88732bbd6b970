// A core's registers live at the start of WebAssembly memory, where compiled code and JavaScript both reach them.
import { Type } from "./ir/node.js";

/** A register's index in `State.words`. A wider slot is two or four words, the low one first. */
export type Slot = number & { readonly slot: unique symbol };

export const STATE_WORDS = 1024;
/** Slots from here up are 64 bits wide. */
const FIRST_WIDE = 384;
/** Slots from here up are 128 bits wide. */
const FIRST_VECTOR = 768;
/** The engine keeps this many words at the start of each integer width's range. */
const RESERVED = 8;

export function slotType(slot: Slot): Type {
  return slot < FIRST_WIDE ? Type.Word : slot < FIRST_VECTOR ? Type.Long : Type.Vector;
}

export function isWide(slot: Slot): boolean {
  return slotType(slot) === Type.Long;
}

/** The engine's own registers. */
export const MODE = 0 as Slot;
/** Non-zero when the run loop must poll the processor before the next instruction. */
export const ATTENTION = 1 as Slot;
export const SLEEPING = 2 as Slot;

/** Translated code is position independent: `frame` is the virtual address of its physical frame's first byte. */
export function programSlots(addressBits: 32 | 64): { readonly pc: Slot; readonly frame: Slot } {
  return addressBits === 32
    ? { pc: 4 as Slot, frame: 5 as Slot }
    : { pc: FIRST_WIDE as Slot, frame: (FIRST_WIDE + 2) as Slot };
}

/** Hands out slots. A CPU makes one layout, at module level, for all its instances. */
export class StateLayout {
  private nextWord = RESERVED;
  private nextWide = FIRST_WIDE + RESERVED;
  private nextVector = FIRST_VECTOR;

  word(): Slot {
    if (this.nextWord === FIRST_WIDE) throw new RangeError("out of 32-bit state slots");
    return this.nextWord++ as Slot;
  }

  /** Consecutive 32-bit slots. */
  words(count: number): Slot[] {
    return Array.from({ length: count }, () => this.word());
  }

  wide(): Slot {
    if (this.nextWide === FIRST_VECTOR) throw new RangeError("out of 64-bit state slots");
    this.nextWide += 2;
    return (this.nextWide - 2) as Slot;
  }

  wides(count: number): Slot[] {
    return Array.from({ length: count }, () => this.wide());
  }

  /** Consecutive 128-bit slots. */
  vectors(count: number): Slot[] {
    const first = this.nextVector;
    this.nextVector += 4 * count;
    if (this.nextVector > STATE_WORDS) throw new RangeError("out of 128-bit state slots");
    return Array.from({ length: count }, (_, index) => (first + 4 * index) as Slot);
  }
}

/** JavaScript's view of the slots. They are part of the engine's snapshot. */
export class State {
  readonly words: Int32Array;
  readonly unsigned: Uint32Array;
  private readonly wides: BigUint64Array;

  constructor(buffer: ArrayBuffer) {
    this.words = new Int32Array(buffer, 0, STATE_WORDS);
    this.unsigned = new Uint32Array(buffer, 0, STATE_WORDS);
    this.wides = new BigUint64Array(buffer, 0, STATE_WORDS / 2);
  }

  /** A slot of any width, unsigned. For cold code: hot code reads `words`. */
  read(slot: Slot): bigint {
    if (slotType(slot) === Type.Vector) return (this.wides[(slot >> 1) + 1] << 64n) | this.wides[slot >> 1];
    // A choice between two bigints here crashes Node 20's optimiser once a caller truncates the result.
    return (BigInt(isWide(slot) ? this.unsigned[slot + 1] : 0) << 32n) | BigInt(this.unsigned[slot]);
  }

  write(slot: Slot, value: bigint): void {
    const type = slotType(slot);
    if (type === Type.Word) this.words[slot] = Number(BigInt.asIntN(32, value));
    else this.wides[slot >> 1] = value;
    if (type === Type.Vector) this.wides[(slot >> 1) + 1] = value >> 64n;
  }
}
