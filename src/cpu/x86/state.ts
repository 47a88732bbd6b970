/** The registers that translated x86 code reads and writes. */
import { MODE, programSlots, type Slot, type State, StateLayout } from "../../engine/state.js";
import { type CodeSize, CS, DS, SS } from "../../encoding/x86/instruction.js";
import { codeSizeOf, Mode } from "./mode.js";

/** The system half of the CPU takes its own slots from this too. */
export const LAYOUT = new StateLayout();

export const GENERAL: readonly Slot[] = LAYOUT.wides(16);
/** The linear address of the instruction: the base of CS plus RIP. */
export const PC = programSlots(64).pc;
export const PRIVILEGE = LAYOUT.word();
/** Bits that `updateMode` copies into the mode word: Mode.Long, Mode.AlignmentMask, and any above them. */
export const SYSTEM_MODE = LAYOUT.word();

/** The bits of EFLAGS. */
export const enum Flag {
  Carry = 1 << 0,
  AlwaysSet = 1 << 1,
  Parity = 1 << 2,
  Adjust = 1 << 4,
  Zero = 1 << 6,
  Sign = 1 << 7,
  Trap = 1 << 8,
  Interrupt = 1 << 9,
  Direction = 1 << 10,
  Overflow = 1 << 11,
  IoPrivilege = 3 << 12,
  NestedTask = 1 << 14,
  Resume = 1 << 16,
  Virtual8086 = 1 << 17,
  AlignmentCheck = 1 << 18,
  VirtualInterrupt = 1 << 19,
  VirtualInterruptPending = 1 << 20,
  Identification = 1 << 21,
  Status = Carry | Parity | Adjust | Zero | Sign | Overflow,
}

/** EFLAGS, without the six status flags and the bit that is always set. */
export const CONTROL_FLAGS = LAYOUT.word();

/**
 * The status flags are lazy. An instruction leaves its result, perhaps its second operand, and a form word that is
 * usually a constant. The form says, for each flag, either its value or that it is that of the addition or subtraction
 * which gave this result.
 */
export const FLAG_RESULT = LAYOUT.wide();
export const FLAG_SOURCE = LAYOUT.wide();
export const FLAG_FORM = LAYOUT.word();

/** The fields of the form word. Its low 12 bits are the flags that are not lazy, placed as in EFLAGS. */
export const enum Form {
  /** A mask of the lazy flags. */
  LazyShift = 12,
  /** 64 less the operand size. */
  SpareBitsShift = 24,
  Subtraction = 1 << 30,
}

export interface SegmentSlots {
  readonly selector: Slot;
  /** 64 bits wide. */
  readonly base: Slot;
  /** In bytes: the last valid offset. */
  readonly limit: Slot;
  readonly attributes: Slot;
}

/** Each segment register with its hidden part, indexed by ES, CS, SS, DS, FS and GS. */
export const SEGMENTS: readonly SegmentSlots[] = Array.from({ length: 6 }, () => ({
  selector: LAYOUT.word(),
  base: LAYOUT.wide(),
  limit: LAYOUT.word(),
  attributes: LAYOUT.word(),
}));

/** Bits 55:40 of a descriptor, and a mark for a null selector. */
export const enum Attribute {
  Accessed = 1 << 0,
  /** For code: readable. */
  Writable = 1 << 1,
  /** For code: conforming. */
  ExpandDown = 1 << 2,
  Code = 1 << 3,
  NotSystem = 1 << 4,
  PrivilegeShift = 5,
  Present = 1 << 7,
  Long = 1 << 13,
  Big = 1 << 14,
  Granular = 1 << 15,
  Unusable = 1 << 16,
}

/** An ordinary writable data segment has just Attribute.Writable of these. */
export const ACCESS_ATTRIBUTES = Attribute.Writable | Attribute.ExpandDown | Attribute.Code | Attribute.Unusable;

/** What the helpers of the unprivileged instructions need of the CPU. */
export interface X86Core {
  readonly registers: X86State;
}

/** JavaScript's view of the registers. The low word of a wide slot is `words[slot]`, the high one `words[slot + 1]`. */
export class X86State {
  readonly words: Int32Array;

  constructor(readonly state: State) {
    this.words = state.words;
  }

  general(index: number): bigint {
    return this.state.read(GENERAL[index]);
  }

  setGeneral(index: number, value: bigint): void {
    this.state.write(GENERAL[index], value);
  }

  get rip(): bigint {
    const pc = this.state.read(PC);
    return this.codeSize === 64 ? pc : BigInt.asUintN(32, pc - this.state.read(SEGMENTS[CS].base));
  }

  /** Set CS, and update the mode, first. */
  set rip(value: bigint) {
    this.state.write(PC, this.codeSize === 64 ? value : BigInt.asUintN(32, value + this.state.read(SEGMENTS[CS].base)));
  }

  get codeSize(): CodeSize {
    return codeSizeOf(this.words[MODE]);
  }

  get flags(): number {
    return this.words[CONTROL_FLAGS] | this.statusFlags() | Flag.AlwaysSet;
  }

  /** If TF or AC may have changed, update the mode afterwards. */
  set flags(value: number) {
    this.words[CONTROL_FLAGS] = value & ~(Flag.Status | Flag.AlwaysSet);
    this.words[FLAG_FORM] = value & Flag.Status;
  }

  /** Call after a change to the privilege, SYSTEM_MODE, EFLAGS.TF, EFLAGS.AC, or the hidden part of a segment. */
  updateMode(): void {
    const { words } = this;
    const code = words[SEGMENTS[CS].attributes];
    const ac = (words[CONTROL_FLAGS] & Flag.AlignmentCheck) !== 0;
    let mode = words[SYSTEM_MODE] | (words[PRIVILEGE] << Mode.PrivilegeShift);
    if (words[PRIVILEGE] === 3) mode |= Mode.User | (ac && mode & Mode.AlignmentMask ? Mode.AlignmentCheck : 0);
    else if (ac) mode |= Mode.SupervisorWithAc;
    if (words[CONTROL_FLAGS] & Flag.Trap) mode |= Mode.SingleStep;
    if (mode & Mode.Long && code & Attribute.Long) mode |= Mode.Code64 | (0xf << Mode.FlatShift);
    else {
      if (code & Attribute.Big) mode |= Mode.Code32;
      if (words[SEGMENTS[SS].attributes] & Attribute.Big) mode |= Mode.Stack32;
      for (let segment = 0; segment <= DS; segment++) {
        const { base, limit, attributes } = SEGMENTS[segment];
        const ordinary = segment === CS || (words[attributes] & ACCESS_ATTRIBUTES) === Attribute.Writable;
        if (ordinary && words[base] === 0 && words[limit] === -1) mode |= 1 << (Mode.FlatShift + segment);
      }
    }
    words[MODE] = mode;
  }

  /** The twin of `StatusFlags.fromSlots`, on 32-bit halves so that taking an interrupt needs no bigint. */
  private statusFlags(): number {
    const { words } = this;
    const form = words[FLAG_FORM];
    const lazy = (form >> Form.LazyShift) & Flag.Status;
    const spare = (form >> Form.SpareBitsShift) & 63;
    const resultLow = words[FLAG_RESULT];
    const sourceLow = words[FLAG_SOURCE];
    const subtraction = (form & Form.Subtraction) !== 0;
    // The top word of each value, with its sign in bit 31.
    const result = spare === 0 ? words[FLAG_RESULT + 1] : resultLow << spare;
    const source = spare === 0 ? words[FLAG_SOURCE + 1] : sourceLow << spare;
    const leftLow = (subtraction ? resultLow + sourceLow : resultLow - sourceLow) | 0;
    const carryIn = spare === 0 && (subtraction ? leftLow : resultLow) >>> 0 < sourceLow >>> 0 ? 1 : 0;
    const left = subtraction ? result + source + carryIn : result - source - carryIn;
    const carries = subtraction
      ? (~left & source) | ((~left | source) & result)
      : (left & source) | ((left | source) & ~result);
    const nibble = (resultLow ^ (resultLow >> 4)) & 15;
    let flags = (leftLow ^ sourceLow ^ resultLow) & Flag.Adjust;
    if (carries < 0) flags |= Flag.Carry;
    if ((0x9669 >> nibble) & 1) flags |= Flag.Parity;
    if (result === 0 && (spare !== 0 || resultLow === 0)) flags |= Flag.Zero;
    if (result < 0) flags |= Flag.Sign;
    if ((carries ^ left ^ source ^ result) < 0) flags |= Flag.Overflow;
    return (flags & lazy) | (form & Flag.Status);
  }
}
