// Exception entry and return (Armv8-A manual, D1.10 and D1.11).
import { UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import type { Core } from "../../engine/core.js";
import { FULL_DRAINS, SYNCHRONISATION_WANTED, SYNCHRONISED } from "../arm/mmu.js";
import { EXCLUSIVE_OPEN, MASKS } from "../arm/state.js";
import { FaultChain } from "./fault-chain.js";
import type { Arm64Mmu } from "./mmu.js";
import {
  ELR,
  ESR,
  FAR,
  MODE_OWN_STACK,
  MODE_USER,
  modeOfStatus,
  PC,
  Pstate,
  SPSR,
  statusOfMode,
  VBAR,
} from "./state.js";
import { levelName, readPstate, writePstate } from "./status.js";
import { Abort, describeEntry, Exception, ExceptionClass, Vector } from "./syndromes.js";

/** Where the group lies for an exception from this mode. */
export const vectorGroup = (mode: number): number => (mode & MODE_USER ? 0x400 : mode & MODE_OWN_STACK ? 0x200 : 0);

/** ESR_EL1.IL */
const LONG_INSTRUCTION = 1 << 25;
const TABLE_SIZE = 0x800;

export class Exceptions {
  readonly chain: FaultChain;
  private readonly words: Int32Array;

  constructor(
    private readonly engine: Core,
    private readonly mmu: Arm64Mmu,
    private readonly host: Host,
  ) {
    this.words = engine.state.words;
    this.chain = new FaultChain(engine, mmu, host);
  }

  takeFault(fault: Exception): void {
    const { state, mode } = this.engine;
    const isAbort = fault instanceof Abort;
    const va = isAbort ? fault.va : fault.type === ExceptionClass.PcAlignment ? state.read(PC) : undefined;
    if (va !== undefined) state.write(FAR, va);
    this.host.faults.record(fault.name, state.read(PC), va);
    this.setSyndrome(fault.type + Number(isAbort && (mode & MODE_USER) === 0), fault.details);
    this.take(Vector.Synchronous, fault);
  }

  takeCall(number: number): void {
    const { words } = this;
    this.setSyndrome(ExceptionClass.SupervisorCall, number);
    this.take(Vector.Synchronous);
    words[ELR] += 4;
    if (words[ELR] === 0) words[ELR + 1]++;
  }

  take(vector: Vector, fault?: Exception): void {
    const { engine, words } = this;
    const { mode } = engine;
    this.synchronise();
    this.chain.enter(vector, fault);
    words[SPSR] = readPstate(engine);
    words[ELR] = words[PC];
    words[ELR + 1] = words[PC + 1];
    words[MASKS] = Pstate.Masks;
    engine.mode = (mode & ~MODE_USER) | MODE_OWN_STACK;
    words[PC] = (words[VBAR] & -TABLE_SIZE) + vectorGroup(mode) + vector;
    words[PC + 1] = words[VBAR + 1];
    this.host.trace?.({
      topic: "exceptions",
      kind: vector !== Vector.Synchronous ? "interrupt" : fault ? "fault" : "call",
      text: `${describeEntry(vector, words[ESR], fault)}, from ${levelName(statusOfMode(mode))} to ${this.whereNow}`,
    });
  }

  /** ERET */
  leave(): void {
    const { engine, words } = this;
    const { mode } = engine;
    const status = words[SPSR];
    const isLegal = modeOfStatus(status, mode) !== undefined;
    if (!isLegal) refuseMode(status);
    this.synchronise();
    writePstate(engine, status);
    words[PC] = words[ELR];
    words[PC + 1] = words[ELR + 1];
    words[EXCLUSIVE_OPEN] = 0;
    this.chain.leave();
    this.host.trace?.({
      topic: "exceptions",
      kind: "return",
      text: `return from ${levelName(statusOfMode(mode))} to ${this.whereNow}`,
    });
    if (isLegal && (status & Pstate.IllegalState) === 0) return;
    this.takeFault(new Exception(ExceptionClass.IllegalState));
    words[SPSR] |= Pstate.IllegalState;
  }

  private get whereNow(): string {
    return `${levelName(statusOfMode(this.engine.mode))} at VA ${hex(this.engine.state.read(PC), 8)}`;
  }

  private setSyndrome(type: number, details: number): void {
    this.words[ESR] = (type << 26) | LONG_INSTRUCTION | details;
  }

  private synchronise(): void {
    if (this.words[SYNCHRONISATION_WANTED] !== 0) this.mmu.synchronise();
    this.words[SYNCHRONISED] = this.words[FULL_DRAINS];
  }
}

function refuseMode(status: number): void {
  const level = (status >> 2) & 3;
  const returns = `the guest returns with SPSR_EL1 ${hex(status, 8)}, which selects`;
  if (status & Pstate.AArch32) throw new UnsupportedError(`${returns} AArch32; the arm64 machine has AArch64 only`);
  if (level > 1) throw new UnsupportedError(`${returns} EL${level}; the arm64 machine has EL1 and EL0 only`);
}
