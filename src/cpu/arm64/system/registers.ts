// MRS, MSR and SYS. A register is a row of a table (isa/arm64/README.md has the columns) and a behaviour.
import { UnsupportedError } from "../../../common/errors.js";
import type { Core } from "../../../engine/core.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Slot } from "../../../engine/state.js";
import { layout } from "../../arm/state.js";
import type { Behaviour as DeviceBehaviour, RegisterRow } from "../../arm/system/coprocessors.js";
import type { Emitter, SemanticsTable } from "../emitter.js";
import type { Instruction } from "../../../encoding/arm64/rows.js";
import { partsOf, type SystemRow, systemName } from "../../../encoding/arm64/system-rows.js";
import { ExceptionClass } from "../syndromes.js";

/** As for a coprocessor register of ARMv7, but a slot has 64 bits. */
export interface Behaviour extends Pick<DeviceBehaviour, "slot" | "read" | "readHigh" | "write"> {
  /** The code of the guest's accesses, in place of all the above. */
  emitRead?(emitter: Emitter): Value;
  emitWrite?(emitter: Emitter, value: Value): void;
}

export type Behaviours = Readonly<Record<string, Behaviour | ((row: RegisterRow) => Behaviour)>>;
export type SystemRegister = SystemRow & Behaviour;

/** Each core hands these out to its `stored` registers. */
const STORAGE = layout.wides(48);

type Owner = { readonly registers: SystemRegisters };
const readLow = defineHelper<Owner>(({ registers }, key) => registers.at(key).read?.(), Role.Input);
const readHigh = defineHelper<Owner>(({ registers }, key) => registers.at(key).readHigh?.(), Role.Input);
const write = defineHelper<Owner>(({ registers }, key, low, high) => void registers.at(key).write?.(low, high));

const keyIn = ({ word }: Instruction): number => (word >>> 5) & 0xffff;

/** The ISS of a trapped access. */
function trapDetails({ key }: SystemRow, { d }: Instruction, reads: boolean): number {
  const [op0, op1, crn, crm, op2] = partsOf(key);
  return (op0 << 20) | (op2 << 17) | (op1 << 14) | (crn << 10) | (d << 5) | (crm << 1) | Number(reads);
}

export class SystemRegisters {
  readonly all = new Map<number, SystemRegister>();
  private stored = 0;

  readonly instructions: SemanticsTable = {
    readSystem: (emitter, instruction) => {
      const [op0, op1, crn, crm] = partsOf(keyIn(instruction));
      const isSpareIdentifier =
        op0 === 3 && op1 === 0 && crn === 0 && crm >= 1 && crm < 8 && !this.all.has(keyIn(instruction));
      if (isSpareIdentifier && !emitter.atEl0) return emitter.write(instruction.d, emitter.constant(0, true));
      const register = this.reach(emitter, instruction, true);
      if (register === undefined) return;
      emitter.write(instruction.d, emitRead(emitter, register));
      if (register.read && !register.emitRead) emitter.ir.resumeIfAttended();
    },
    writeSystem: (emitter, instruction) => {
      const register = this.reach(emitter, instruction, false);
      if (register !== undefined) emitWrite(emitter, register, emitter.read(instruction.d));
    },
  };

  constructor(private readonly engine: Core) {}

  /** Add registers before the first run. */
  add(rows: readonly SystemRow[], behaviours: Behaviours): void {
    for (const row of rows) {
      const register = { ...row, ...this.behaviourOf(row, behaviours) };
      if (register.slot !== undefined) this.engine.state.write(register.slot, BigInt(row.reset));
      this.all.set(row.key, register);
    }
  }

  allocate(): Slot {
    if (this.stored === STORAGE.length) throw new RangeError("out of slots for system registers");
    return STORAGE[this.stored++];
  }

  at(key: number): SystemRegister {
    return this.all.get(key) as SystemRegister;
  }

  slotOf(name: string): Slot {
    return [...this.all.values()].find((register) => register.name === name)?.slot as Slot;
  }

  /** For the host. */
  read({ read, readHigh, slot, reset }: SystemRegister): bigint {
    if (read !== undefined) return (BigInt((readHigh?.() ?? 0) >>> 0) << 32n) | BigInt(read() >>> 0);
    return slot === undefined ? BigInt(reset) : this.engine.state.read(slot);
  }

  write({ write, slot, writable }: SystemRegister, given: bigint): void {
    const value = given & writable;
    if (slot !== undefined) this.engine.state.write(slot, value);
    write?.(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  }

  private behaviourOf(row: SystemRow, behaviours: Behaviours): Behaviour {
    if (row.behaviour === "" || row.behaviour === "unsupported") return {};
    if (row.behaviour === "stored") return { slot: this.allocate() };
    const behaviour = behaviours[row.behaviour];
    return typeof behaviour === "function" ? behaviour({ ...row, wide: true, writable: -1 }) : behaviour;
  }

  /** Undefined if the instruction takes an exception instead. */
  private reach(emitter: Emitter, instruction: Instruction, reads: boolean): SystemRegister | undefined {
    const { ir, atEl0 } = emitter;
    const register = this.all.get(keyIn(instruction));
    if (!atEl0 && register === undefined) refuse(keyIn(instruction));
    const rights = (atEl0 ? register?.userRights : register?.rights) ?? "";
    if (register === undefined || !(reads ? /r/ : /[wn]/).test(rights))
      return void emitter.raise(ExceptionClass.Unknown);
    if (register.behaviour === "unsupported")
      throw new UnsupportedError(`the system register ${register.name} is not supported`);
    if (atEl0 && register.gate !== undefined) {
      const isClosed = ir.isZero(ir.and(ir.narrow(ir.get(this.slotOf(register.gate.name))), register.gate.bits));
      emitter.raiseIf(isClosed, ExceptionClass.SystemAccess, trapDetails(register, instruction, reads));
    }
    return register;
  }
}

/** For an encoding that this core lacks. Those of EL2 and EL3 have their own values of op1. */
function refuse(key: number): never {
  const name = systemName(key);
  const level = [0, 0, 0, 0, 2, 2, 3, 3][partsOf(key)[1]];
  if (level !== 0)
    throw new UnsupportedError(`${name} needs EL${level}; the arm64 machine starts at EL1, and has only that and EL0`);
  if (name.startsWith("ICC_"))
    throw new UnsupportedError(`${name} needs a GICv3, and this board has a GICv2; give --gic 3`);
  throw new UnsupportedError(`the system register or instruction ${name} is not in Armv8.0 as a Cortex-A53 has it`);
}

function emitRead(emitter: Emitter, register: SystemRegister): Value {
  const { ir } = emitter;
  const { key, slot } = register;
  if (register.emitRead) return register.emitRead(emitter);
  if (register.readHigh) return ir.join(ir.call(readLow, key), ir.call(readHigh, key));
  if (register.read) return ir.call(readLow, key);
  return slot === undefined ? ir.constant64(register.reset) : ir.get(slot);
}

function emitWrite(emitter: Emitter, register: SystemRegister, given: Value): void {
  const { ir } = emitter;
  const value = ir.and(given, ir.constant64(register.writable));
  if (register.emitWrite) return register.emitWrite(emitter, value);
  if (register.slot !== undefined) ir.set(register.slot, value);
  if (register.write === undefined) return;
  ir.call(write, register.key, ir.narrow(value), ir.upperHalf(value));
  ir.resumeAfter();
}
