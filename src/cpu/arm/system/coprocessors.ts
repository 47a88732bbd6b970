// MRC, MCR, MRRC and MCRR. A register is a row of a table (isa/arm/README.md has the columns) and a behaviour.
import { UnsupportedError } from "../../../common/errors.js";
import type { Core } from "../../../engine/core.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Slot } from "../../../engine/state.js";
import type { EmitContext, SemanticsTable } from "../context.js";
import { type Instruction, PC } from "../../../encoding/arm/instruction.js";
import { writeFlags } from "../semantics/flags.js";
import { layout } from "../state.js";
import { inUserMode } from "./status-instructions.js";

/** A row of the tables. */
export interface RegisterRow {
  readonly name: string;
  readonly key: number;
  /** Whether MRRC and MCRR reach it. */
  readonly wide: boolean;
  /** `r`, `w`, both or neither. */
  readonly rights: string;
  readonly userRights: string;
  /** User mode's rights hold only while some of these bits of that register are set. */
  readonly gate?: { readonly name: string; readonly bits: number };
  /** The value that it starts with, or always has. */
  readonly reset: number;
  /** The bits that a write changes. */
  readonly writable: number;
  readonly behaviour: string;
}

/** What a register does. With none of these it reads as its reset value and ignores writes. */
export interface Behaviour {
  /** Where the value lies. Without `write`, translated code reaches it there with no call. */
  readonly slot?: Slot;
  read?(): number;
  /** Bits 63:32. */
  readHigh?(): number;
  /** `low` has been cut to the writable bits and, if there is a slot, stored. It may do all that a helper may. */
  write?(low: number, high: number): void;
  /** `write` sets the address of the next instruction itself. */
  readonly jumps?: boolean;
  /** Code that comes before the guest's read. */
  emitCheck?(ir: IrBuilder): void;
  /** The code of the guest's write, in place of all the above. */
  emit?(ir: IrBuilder, value: Value): void;
}

export type SystemRegister = RegisterRow & Behaviour;

/** By the names in the tables' last column. */
export type Behaviours = Readonly<Record<string, Behaviour | ((row: RegisterRow) => Behaviour)>>;

/** Each core hands these out to its `stored` registers. */
const STORAGE = layout.words(96);

function keyOf(coprocessor: number, opc1: number, crn: number, crm: number, opc2: number): number {
  return (coprocessor << 16) | (opc1 << 12) | (crn << 8) | (crm << 4) | opc2;
}

function wideKeyOf(coprocessor: number, opc1: number, crm: number): number {
  return keyOf(coprocessor, opc1, 0, crm, 8);
}

function parseRow(line: string): RegisterRow[] {
  const [encoding, name, rights, user, values, behaviour] = line.split("|").map((column) => column.trim());
  const [userRights, gateName, gateBits] = user.split(/ if | & /);
  const gate = gateName ? { name: gateName, bits: Number(gateBits) } : undefined;
  const [reset = 0, writable = -1] = values === "" ? [] : values.split(/ +/).map((value) => Number(value) | 0);
  const common = { rights, userRights, gate, reset, writable, behaviour };

  // One field may be a range, `c0-5`, whose number replaces the `#` of the name.
  const fields = encoding.split(/ +/).map((field) => field.replace(/^[pc]/, "").split("-").map(Number));
  const [first, last] = fields.find((field) => field.length > 1) ?? [0, 0];
  return Array.from({ length: last - first + 1 }, (_, offset) => {
    const [coprocessor, opc1, crn, crm, opc2] = fields.map((field) => field[0] + (field.length > 1 ? offset : 0));
    const wide = fields.length === 3;
    const key = wide ? wideKeyOf(coprocessor, opc1, crn) : keyOf(coprocessor, opc1, crn, crm, opc2);
    return { ...common, name: name.replace("#", String(first + offset)), key, wide };
  });
}

export function parseRegisters(table: string): RegisterRow[] {
  return table
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"))
    .flatMap(parseRow);
}

type Owner = { readonly coprocessors: Coprocessors };
const readLow = defineHelper<Owner>(
  ({ coprocessors }, index) => coprocessors.read(coprocessors.all[index]),
  Role.Input,
);
const readHigh = defineHelper<Owner>(
  ({ coprocessors }, index) => coprocessors.all[index].readHigh?.() ?? 0,
  Role.Input,
);
const writeBoth = defineHelper<Owner>(({ coprocessors }, index, low, high) =>
  coprocessors.write(coprocessors.all[index], low, high),
);

/** A core's coprocessor registers. Its Processor must have it as `coprocessors`. */
export class Coprocessors {
  readonly all: SystemRegister[] = [];
  private readonly indexes = new Map<number, number>();
  private stored = 0;

  readonly instructions: SemanticsTable = {
    mrc: (context, instruction) =>
      this.access(context, instruction, "r", false, (register, index) => {
        const value = emitRead(context.ir, register, index);
        if (instruction.t === PC) writeFlags(context.ir, value);
        else context.write(instruction.t, value);
        if (register.read !== undefined) context.ir.resumeIfAttended();
      }),
    mrrc: (context, instruction) =>
      this.access(context, instruction, "r", true, (register, index) => {
        const { ir } = context;
        const [low, high] = [emitRead(ir, register, index), ir.call(readHigh, index)];
        context.write(instruction.t, low);
        context.write(instruction.u, high);
        ir.resumeIfAttended();
      }),
    mcr: (context, instruction) =>
      this.access(context, instruction, "w", false, (register, index) =>
        emitWrite(context.ir, register, index, context.read(instruction.t)),
      ),
    mcrr: (context, instruction) =>
      this.access(context, instruction, "w", true, (register, index) =>
        emitWrite(context.ir, register, index, context.read(instruction.t), context.read(instruction.u)),
      ),
  };

  constructor(private readonly engine: Core) {}

  /** Add registers before the first run. A row takes the place of an earlier one with its encoding. */
  add(rows: readonly RegisterRow[], behaviours: Behaviours = {}): void {
    for (const row of rows) {
      const register = { ...row, ...this.behaviourOf(row, behaviours) };
      if (register.slot !== undefined) this.engine.state.words[register.slot] = row.reset;
      const index = this.indexes.get(row.key) ?? this.all.length;
      this.indexes.set(row.key, index);
      this.all[index] = register;
    }
  }

  /** A slot for a behaviour to keep a value in. */
  allocate(): Slot {
    if (this.stored === STORAGE.length) throw new RangeError("out of slots for coprocessor registers");
    return STORAGE[this.stored++];
  }

  named(name: string): SystemRegister {
    const register = this.all.find((candidate) => candidate.name === name);
    if (register === undefined) throw new RangeError(`there is no register ${name}`);
    return register;
  }

  read(register: SystemRegister): number {
    if (register.read !== undefined) return register.read();
    return register.slot === undefined ? register.reset : this.engine.state.words[register.slot];
  }

  write(register: SystemRegister, low: number, high: number): void {
    const value = (low & register.writable) | (register.reset & ~register.writable);
    if (register.slot !== undefined) this.engine.state.words[register.slot] = value;
    register.write?.(value, high);
  }

  private behaviourOf(row: RegisterRow, behaviours: Behaviours): Behaviour {
    if (row.behaviour === "") return {};
    if (row.behaviour === "stored") return { slot: this.allocate() };
    if (row.behaviour === "unsupported") {
      const refuse = (): never => {
        throw new UnsupportedError(`the coprocessor register ${row.name} is not supported`);
      };
      return { read: refuse, write: refuse };
    }
    const behaviour = behaviours[row.behaviour];
    if (behaviour === undefined) throw new RangeError(`${row.name} has the unknown behaviour ${row.behaviour}`);
    return typeof behaviour === "function" ? behaviour(row) : behaviour;
  }

  private access(
    context: EmitContext,
    { coproc, imm, n, m, imm2 }: Instruction,
    right: "r" | "w",
    wide: boolean,
    emit: (register: SystemRegister, index: number) => void,
  ): void {
    const { ir } = context;
    const index = this.indexes.get(wide ? wideKeyOf(coproc, imm, m) : keyOf(coproc, imm, n, m, imm2));
    if (index === undefined) return context.undefinedInstruction();
    const register = this.all[index];
    const user = inUserMode(ir);
    if (!(user ? register.userRights : register.rights).includes(right)) return context.undefinedInstruction();
    const { gate } = register;
    if (user && gate !== undefined) {
      const control = this.named(gate.name);
      ir.when(ir.isZero(ir.and(emitRead(ir, control, this.all.indexOf(control)), gate.bits)), () =>
        context.undefinedInstruction(),
      );
    }
    emit(register, index);
  }
}

function emitRead(ir: IrBuilder, register: SystemRegister, index: number): Value {
  register.emitCheck?.(ir);
  if (register.read !== undefined) return ir.call(readLow, index);
  return register.slot === undefined ? ir.constant(register.reset) : ir.get(register.slot);
}

function emitWrite(ir: IrBuilder, register: SystemRegister, index: number, low: Value, high?: Value): void {
  const { slot, reset, writable } = register;
  if (register.emit !== undefined) register.emit(ir, low);
  else if (register.write !== undefined) {
    ir.call(writeBoth, index, low, high);
    if (register.jumps) ir.resume();
    else ir.resumeAfter();
  } else if (slot !== undefined) ir.set(slot, ir.or(ir.and(low, writable), reset & ~writable));
}
