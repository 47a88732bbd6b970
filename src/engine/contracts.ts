// What a CPU and an MMU give the engine. The engine knows no instruction set and no table format.
import type { IrBuilder } from "./ir/builder.js";
import type { Slot } from "./state.js";

export const enum Access {
  Read,
  Write,
  Fetch,
}

export const ACCESS_NAMES = ["read", "write", "fetch"] as const;

/**
 * The mode word holds all that translated code depends on besides its bytes. The CPU defines it, but for two fields.
 * Bits 7:0 may change from one instruction to the next inside a block (Thumb's IT state); a change of any other bit
 * needs a jump. Bits 9:8 are the view: which of four fast TLBs (user, kernel...) fetches and ordinary accesses use.
 */
export const TRANSIENT_MODE_MASK = 0xff;
export const VIEW_SHIFT = 8;
export const VIEW_COUNT = 4;

export function viewOf(mode: number): number {
  return (mode >>> VIEW_SHIFT) & (VIEW_COUNT - 1);
}

/**
 * Thrown by a translator or a helper to abandon the current instruction, which then does not count as executed.
 * The engine hands it to `Processor.deliver`. Each CPU extends it. It is no Error, because a stack trace is costly.
 */
export abstract class GuestFault {
  abstract readonly name: string;
}

/** What `Translator.probe` answers when the access must be judged by `translate`. */
export const REFUSED = -1;

/**
 * An MMU. The engine never passes an access that crosses a multiple of `EngineOptions.granuleBits`.
 * A 64-bit address arrives as its low 48 bits, with NON_CANONICAL added if the rest is no sign extension of them.
 */
export interface Translator {
  /**
   * The physical address, or REFUSED if the access would fault or draw a finding. The instruction may yet be run again
   * from its start, so this may have only effects that can be repeated, such as setting an accessed bit.
   */
  probe(address: number, bytes: number, access: Access, view: number): number;
  /** The physical address. It is called at most once for an access: it records findings, or throws a GuestFault. */
  translate(address: number, bytes: number, access: Access, view: number): number;
  /**
   * Whether the last answer holds for that kind of access to its whole page, with nothing to report, until the
   * translator drops the page from the fast TLB.
   */
  readonly cacheable: boolean;
  /** Whether a cacheable answer to a probe for a read also holds for writes, with no further effect. */
  readonly writable?: boolean;
  /** Whether a cacheable answer outlasts `FastTlb.flushLocal`. */
  readonly global?: boolean;
}

/** The bytes of the instruction being decoded, by offset from its start. Let whatever these throw pass. */
export interface CodeReader {
  byte(offset: number): number;
  /** Little-endian. */
  halfword(offset: number): number;
  /** Little-endian and unsigned. */
  word(offset: number): number;
}

export interface Decoded {
  /** In bytes. */
  readonly length: number;
}

export const enum Wakefulness {
  /** An interrupt is pending that ends the wait. */
  Wake,
  /** One may yet come. */
  Wait,
  /** Nothing can end the wait. */
  Never,
}

/** What the engine asks of a CPU, to tell that a loop only waits. The questions have no effect on the guest. */
export interface Idling {
  /** The slots that change in a loop that gets nowhere, such as counts of barriers. */
  readonly bookkeeping: readonly Slot[];
  /** By the tables alone. */
  physicalAddress(address: number): number | undefined;
  /** Whether an interrupt that is not masked is pending, or may yet come. */
  interruptible(): boolean;
  /** How many bytes the guest has printed. */
  written(): number;
  /** Has the core wait until it takes an interrupt, as a branch to itself does. */
  sleep(): void;
}

export interface Processor<Instruction extends Decoded = Decoded> {
  readonly translator: Translator;
  /** Without it, every round of a wait loop runs. */
  readonly idling?: Idling;
  /** Depends on the bytes and the mode alone. It may run ahead of execution, so bad encodings fault in `emit`'s code. */
  decode(code: CodeReader, mode: number): Instruction;
  /** Depends on the instruction and the builder alone. It may throw UnsupportedError, which counts once reached. */
  emit(ir: IrBuilder, instruction: Instruction): void;
  /** Takes the exception. The state is as before the instruction, and `engine.pc` is its address. */
  deliver(fault: GuestFault): void;
  /** The fault for an access that broke the alignment that its instruction asked for. */
  misaligned(address: number, access: Access): GuestFault;
  /** Nothing answers at this physical address. Throw a GuestFault, or return: reads give all ones, writes vanish. */
  unbacked(address: number, physical: number, bytes: number, access: Access): void;
  /**
   * Runs between two instructions after `engine.attend()` or a timer: the place to take an interrupt.
   * Calling `attend()` from it asks to be polled again after exactly one instruction.
   */
  poll(): void;
  /** Asked while the core waits after `engine.sleep()`. */
  wakefulness(): Wakefulness;
}

/** Anything whose state is part of a snapshot. A saved value is never changed, and may be restored many times. */
export interface Stateful<Saved = unknown> {
  save(): Saved;
  restore(saved: Saved): void;
}
