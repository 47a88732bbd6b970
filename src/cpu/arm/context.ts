import { Access } from "../../engine/contracts.js";
import type { AccessOptions, IrBuilder } from "../../engine/ir/builder.js";
import type { Operand, Value } from "../../engine/ir/node.js";
import { type Instruction, LR, OUTSIDE_IT, PC } from "../../encoding/arm/instruction.js";
import { checkAlignment, needsAlignment } from "./semantics/type-checks.js";
import { MODE_BIG_ENDIAN, MODE_IT, MODE_THUMB, MODE_THUMB_SHIFT, registerSlot, type View } from "./state.js";

/** The meaning of an operation, for A32 and Thumb alike. It runs under the instruction's condition. */
export type Semantics = (context: EmitContext, instruction: Instruction) => void;

/** By the operation names of isa/arm. */
export type SemanticsTable = Readonly<Record<string, Semantics>>;

/** A call is BL or BLX. A return is `bx lr`, `mov pc, lr`, or a pop into the PC. */
export type TransferKind = "jump" | "call" | "return";

const JUMPS = { jump: "jump", call: "jumpAndLink", return: "jumpBack" } as const;

export interface Transfer {
  readonly kind: TransferKind;
  /** Bit 0 selects Thumb. */
  readonly target: Value;
  /** The target's distance from the instruction, if that is a constant. */
  readonly delta?: number;
}

/** What a machine adds to the unprivileged instruction set. */
export interface CoreSemantics {
  /** The system instructions. An entry replaces the built-in one of the same name; an operation with none is UNDEFINED. */
  readonly operations: SemanticsTable;
  /** Takes the Undefined Instruction exception, and so ends the instruction. */
  readonly undefinedInstruction: (context: EmitContext) => void;
  /** `subs pc, lr` and its relatives. */
  readonly exceptionReturn: (context: EmitContext, target: Value) => void;
  /**
   * If present, it sees every branch that is taken, after the instruction's loads and before any register changes.
   * `proceed` emits the rest of the instruction, perhaps with another target. Each path must end in it, or leave.
   */
  readonly transfer?: (context: EmitContext, transfer: Transfer, proceed: (elsewhere?: Value) => void) => void;
  /** If present, it sees the consecutive values of every store just before it, and may give another view to store by. */
  readonly inspectStore?: (ir: IrBuilder, address: Value, size: number, values: readonly Value[]) => number | undefined;
}

/** How a value is loaded or stored. */
export interface DataAccess {
  readonly size: 1 | 2 | 4;
  readonly signed?: boolean;
  /** The address must be aligned even if SCTLR.A is clear. */
  readonly aligned?: boolean;
  readonly view?: View;
}

const WORD_ALIGNED: AccessOptions = { alignment: 4 };

/** Registers, memory and branches, as the current instruction sees them. */
export class EmitContext {
  constructor(
    readonly ir: IrBuilder,
    readonly core: CoreSemantics,
  ) {}

  get thumb(): boolean {
    return (this.ir.mode & MODE_THUMB) !== 0;
  }

  get bigEndian(): boolean {
    return (this.ir.mode & MODE_BIG_ENDIAN) !== 0;
  }

  /** How far ahead of the instruction the PC reads. */
  get pcOffset(): number {
    return this.thumb ? 4 : 8;
  }

  /** The same for the manual's Align(PC, 4). */
  get alignedPcOffset(): number {
    return this.pcOffset - (this.ir.offset & 2);
  }

  setsFlags({ setFlags }: Instruction): boolean {
    return setFlags === OUTSIDE_IT ? (this.ir.mode & MODE_IT) === 0 : setFlags === 1;
  }

  /** r0 to r15. */
  read(register: number): Value {
    const { ir } = this;
    return register === PC ? ir.here(this.pcOffset) : ir.get(registerSlot(ir.mode, register));
  }

  /** r0 to r14. The PC is written by `jump` and `exchange`. */
  write(register: number, value: Operand): void {
    this.ir.set(registerSlot(this.ir.mode, register), value);
  }

  /** A base register plus a constant. The PC as a base is rounded down to a word. */
  offsetFrom(register: number, offset: number): Value {
    return register === PC ? this.ir.here(this.alignedPcOffset + offset) : this.ir.add(this.read(register), offset);
  }

  load(address: Value, access: DataAccess): Value {
    const { ir } = this;
    const { size, signed } = access;
    const isSwapped = size > 1 && this.bigEndian;
    const loaded = ir.load(address, size, this.options(access, !isSwapped && signed));
    checkAlignment(ir, address, size, Access.Read);
    if (!isSwapped) return loaded;
    const swapped = ir.reverseBytes(loaded);
    return signed ? ir.shiftRightSigned(swapped, 32 - size * 8) : ir.shiftRight(swapped, 32 - size * 8);
  }

  store(address: Value, access: DataAccess, value: Value): void {
    const { ir } = this;
    const { size } = access;
    const stored = size > 1 && this.bigEndian ? ir.shiftRight(ir.reverseBytes(value), 32 - size * 8) : value;
    ir.store(address, size, stored, this.inspected(this.options(access, false), address, size, [stored]));
    checkAlignment(ir, address, size, Access.Write);
  }

  /** Consecutive aligned words, with one look-up. */
  loadWords(address: Value, count: number, options = WORD_ALIGNED): Value[] {
    const words = this.ir.loadMany(address, 4, count, options);
    return this.bigEndian ? words.map((word) => this.ir.reverseBytes(word)) : words;
  }

  storeWords(address: Value, words: readonly Value[], options = WORD_ALIGNED): void {
    const stored = this.bigEndian ? words.map((word) => this.ir.reverseBytes(word)) : words;
    this.ir.storeMany(address, 4, stored, this.inspected(options, address, 4, stored));
  }

  /** What a call puts in LR. */
  returnAddress(): Value {
    return this.ir.here(this.ir.length + (this.thumb ? 1 : 0));
  }

  /** Goes `delta` bytes from this instruction, in the given instruction set. */
  branch(delta: number, kind: TransferKind, thumb = this.thumb): void {
    const { ir } = this;
    const mode = (ir.mode & ~(MODE_IT | MODE_THUMB)) | (thumb ? MODE_THUMB : 0);
    const leave = (): void => (kind === "call" ? ir.jumpAndLink(ir.here(delta), mode) : ir.branch(delta, mode));
    this.transfer({ kind, target: ir.here(delta + (thumb ? 1 : 0)), delta }, leave);
  }

  /** The manual's BranchWritePC, in Thumb state. */
  jump(target: Value, kind: TransferKind): void {
    const { ir } = this;
    this.transfer({ kind, target: ir.or(target, 1) }, () => ir[JUMPS[kind]](ir.and(target, ~1), ir.mode & ~MODE_IT));
  }

  /** The manual's BXWritePC: bit 0 selects the instruction set. `commit` writes the instruction's other registers. */
  exchange(target: Value, kind: TransferKind, commit?: () => void): void {
    this.transfer({ kind, target }, () => this.interwork(target, kind), commit);
  }

  /** The jump of `exchange` alone. An A32 target with bit 1 set is UNPREDICTABLE, and is rounded down. */
  interwork(target: Value, kind: TransferKind = "jump"): void {
    const { ir } = this;
    const thumb = ir.and(target, 1);
    const address = ir.and(target, ir.or(ir.shiftLeft(thumb, 1), ~3));
    ir[JUMPS[kind]](address, ir.or(ir.shiftLeft(thumb, MODE_THUMB_SHIFT), ir.mode & ~(MODE_IT | MODE_THUMB)));
  }

  undefinedInstruction(): void {
    this.core.undefinedInstruction(this);
  }

  /** Every write of the PC but an exception return comes through here. */
  private transfer(transfer: Transfer, leave: () => void, commit?: () => void): void {
    const proceed = (elsewhere?: Value): void => {
      commit?.();
      if (transfer.kind === "call") this.write(LR, this.returnAddress());
      if (elsewhere === undefined) leave();
      else this.interwork(elsewhere, transfer.kind);
    };
    if (this.core.transfer) this.core.transfer(this, transfer, proceed);
    else proceed();
  }

  private inspected(options: AccessOptions, address: Value, size: number, values: readonly Value[]): AccessOptions {
    const view = this.core.inspectStore?.(this.ir, address, size, values);
    return view === undefined ? options : { ...options, view };
  }

  private options({ size, aligned, view }: DataAccess, signed: boolean | undefined): AccessOptions {
    const alignment = aligned === true || needsAlignment(this.ir) ? size : 1;
    return { view, alignment, signed };
  }
}
