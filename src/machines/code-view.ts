// What each CPU says of its code, so that the unwinder and the debugger need to know no instruction set.
// A `mode` is the engine's mode word. A register has one name here whatever the mode: `sp_svc`, `rax`.

export interface CodePlace {
  readonly pc: bigint;
  readonly mode: number;
}

/** A little-endian number in memory, or undefined if there is no memory there. */
export type Load = (address: bigint, size: number) => bigint | undefined;

/** A value from this up stands for one that is not known. Adding a constant to it keeps track of the difference. */
export const FIRST_UNKNOWN = 1n << 79n;

export function isKnown(value: bigint): boolean {
  return value < FIRST_UNKNOWN;
}

/** Registers and memory along one path through the code. */
export interface PathState {
  mode: number;
  get(register: string): bigint;
  set(register: string, value: bigint): void;
  load(address: bigint, size: number): bigint;
  store(address: bigint, value: bigint): void;
  /** A value that is not known, and has no relation to any other. */
  unknown(): bigint;
}

/**
 * How an instruction passes control on, if its condition holds. A `trap` asks for an exception that comes back to the
 * next instruction. A `stop` has no successor that can be told from the code.
 */
export type Flow = "next" | "call" | "trap" | "jump" | "return" | "exception-return" | "stop";

export interface DecodedInstruction {
  readonly length: number;
  /** The mode for the instruction after it. */
  readonly nextMode: number;
  readonly flow: Flow;
  /** Where a direct call or jump leads. */
  readonly target?: CodePlace;
  /** The address of the word that it loads from among the code. */
  readonly literal?: bigint;
  /** Absent if it always runs. Two conditions that differ only in bit 0 are opposites until the flags change. */
  readonly condition?: number | "other";
  readonly setsFlags?: boolean;
  /** Whether it runs again and again before it moves on. */
  readonly repeats?: boolean;
  /** Whether it is the kind that a function saves its return address with. */
  readonly savesReturnAddress?: boolean;
  /**
   * Does to a state what matters for finding callers; a call is taken to have returned. An indirect transfer gives the
   * address that it goes to.
   */
  execute(state: PathState, load: Load): bigint | undefined;
}

/** The first instruction of an exception's handler. */
export interface ExceptionEntry extends CodePlace {
  readonly name: string;
  /** Whether the code asks for this exception, and goes on after the instruction that asked. */
  readonly isTrap: boolean;
  /** What was interrupted, given the registers on entry. Undefined if they make no sense for this exception. */
  interrupted(register: (name: string) => bigint | undefined, load: Load): Interrupted | undefined;
}

export interface Interrupted extends CodePlace {
  /** Those that taking the exception changed. */
  readonly registers: ReadonlyMap<string, bigint | undefined>;
}

/** Where a frame record keeps things, in bytes from where the frame pointer points. */
export interface FrameRecord {
  readonly returnAddress: number;
  readonly previous: number;
  readonly callerStack: number;
}

export interface CallingConvention {
  readonly pointerBytes: number;
  readonly stackPointer: string;
  readonly framePointer: string;
  /** Absent where a call pushes its return address. */
  readonly linkRegister?: string;
  /** Those that a call may change. */
  readonly scratch: readonly string[];
  readonly frameRecords: readonly FrameRecord[];
  /** The lengths that a call may have, the likeliest first. */
  readonly callLengths: readonly number[];
  /** Every instruction's address is a multiple of this. */
  readonly alignment: number;
  /** The length of every instruction, where they all have one. */
  readonly fixedLength?: number;
}

export interface CodeView {
  readonly longestInstruction: number;
  /** The low bits of a code pointer that choose an instruction set, and are no part of the address. */
  readonly modeBitsOfPointer: number;
  /** The names that the program counter has. */
  readonly programCounter: readonly string[];
  convention(mode: number): CallingConvention;
  /** Undefined if the bytes start with no instruction. */
  decode(bytes: Uint8Array, address: bigint, mode: number): DecodedInstruction | undefined;
  /** Where a return address or a function's symbol leads, from code in that mode. */
  placeOf(pointer: bigint, mode: number): CodePlace;
  /** The mode without what holds for a few instructions only. */
  steadyMode(mode: number): number;
  /** The virtual address that an address on the stack stands for. */
  stackAddress(offset: bigint): bigint;
  exceptionEntries(load: Load): ExceptionEntry[];
  /** A register's value now. */
  read(register: string): bigint | undefined;
  write(register: string, value: bigint): void;
  /** The register that people mean by a name in that mode, if a frame can have a value of its own for it. */
  registerNamed(name: string, mode: number): string | undefined;
  /** By its number in DWARF. */
  dwarfRegister(number: number, mode: number): { readonly name: string; readonly bytes: number } | undefined;
}
