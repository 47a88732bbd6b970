/** Takes exceptions and interrupts, up to the double and the triple fault: Intel SDM, volume 3, chapter 6. */
import { hex } from "../../../common/format.js";
import { addressHigh, addressToBigInt, foldAddress, NON_CANONICAL } from "../../../engine/address.js";
import { Access, Wakefulness } from "../../../engine/contracts.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { RSP, SS } from "../../../encoding/x86/instruction.js";
import { CONTROL_FLAGS, Flag, GENERAL } from "../state.js";
import {
  addressText,
  describeFault,
  hasErrorCode,
  hasSelectorCode,
  makesDoubleFault,
  mnemonicOf,
  nameOf,
  NonCanonicalAccess,
  PageFault,
} from "./exceptions.js";
import { FaultChain } from "./fault-chain.js";
import { enterHandler, NO_ERROR_CODE } from "./gates.js";
import { CR2, INTERRUPT_LINE, NMI_BLOCKED, NMI_PENDING, PENDING_DEBUG, Shadow, SHADOW } from "./registers.js";
import { enterInSameRing } from "./same-ring.js";

/** The bit of an error code which says that the fault arose while another event was delivered. */
const EXTERNAL = 1;

export class Events {
  readonly chain: FaultChain;

  constructor(private readonly cpu: X86Cpu) {
    this.chain = new FaultChain(cpu);
  }

  /** Drives the INTR input. */
  setLine(level: boolean): void {
    const { words, engine } = this.cpu;
    words[INTERRUPT_LINE] = Number(level);
    if (level && words[CONTROL_FLAGS] & Flag.Interrupt) engine.attend();
  }

  raiseNmi(): void {
    this.cpu.words[NMI_PENDING] = 1;
    this.cpu.engine.attend();
  }

  /** `int` and its like. A fault on the way is the instruction's own. */
  call(vector: number, length: number, software: boolean): void {
    const { cpu } = this;
    cpu.host.trace?.({ topic: "exceptions", kind: "call", text: `int ${hex(vector)}, from ring ${cpu.privilege}` });
    const ip = cpu.instructionPointer(length);
    const { flags } = cpu.registers;
    if (!enterInSameRing(cpu, vector, ip, flags)) enterHandler(cpu, vector, software, NO_ERROR_CODE, ip, flags);
  }

  /** Comes at the end of `iret`, `sysret` and `sysexit`. */
  returned(): void {
    this.chain.leave();
  }

  /** An exception of the current instruction. */
  raise(fault: X86Fault): void {
    const first = fault instanceof NonCanonicalAccess ? this.withSegment(fault) : fault;
    this.chain.begin(first);
    this.deliver(first);
  }

  poll(): void {
    const { cpu } = this;
    const { words, shadow } = cpu;
    if (!this.isDue) return;
    if (shadow === Shadow.Everything || (shadow === Shadow.Interrupts && words[PENDING_DEBUG] === 0)) {
      words[SHADOW] = Shadow.None;
      cpu.engine.attend();
    } else if (words[PENDING_DEBUG] !== 0) {
      const bits = words[PENDING_DEBUG];
      words[PENDING_DEBUG] = 0;
      this.raise(cpu.debug.exception(bits));
    } else if (words[NMI_PENDING] > words[NMI_BLOCKED]) {
      words[NMI_PENDING] = 0;
      words[NMI_BLOCKED] = 1;
      this.interrupt(Vector.NonMaskable);
    } else this.interrupt(cpu.platform.acknowledge());
  }

  wakefulness(): Wakefulness {
    const { words, platform, host } = this.cpu;
    if (this.isDue) return Wakefulness.Wake;
    if (words[CONTROL_FLAGS] & Flag.Interrupt && platform.expectsInterrupt(true)) return Wakefulness.Wait;
    if (words[NMI_BLOCKED] === 0 && platform.expectsInterrupt(false)) return Wakefulness.Wait;
    const { unhandled } = this.chain;
    if (unhandled !== undefined) host.finish({ reason: "halt", message: `in the handler of this fault: ${unhandled}` });
    return Wakefulness.Never;
  }

  private get isDue(): boolean {
    const { words } = this.cpu;
    if (words[PENDING_DEBUG] !== 0 || words[NMI_PENDING] > words[NMI_BLOCKED]) return true;
    return words[INTERRUPT_LINE] !== 0 && (words[CONTROL_FLAGS] & Flag.Interrupt) !== 0;
  }

  private interrupt(vector: number): void {
    const { cpu } = this;
    cpu.host.trace?.({
      topic: "exceptions",
      kind: "interrupt",
      text: `interrupt ${hex(vector)}, from ring ${cpu.privilege}`,
    });
    if (enterInSameRing(cpu, vector, cpu.instructionPointer(), cpu.registers.flags)) return;
    const failure = this.enter(vector, NO_ERROR_CODE, 0);
    if (failure === undefined) return;
    this.chain.begin(vector);
    this.chain.fail(`interrupt ${hex(vector)}`, failure);
    this.deliver(failure);
  }

  private deliver(first: X86Fault): void {
    const { chain } = this;
    for (let fault = first; ;) {
      const { vector } = fault;
      this.record(fault);
      // A fault's image of EFLAGS has RF set, so that its instruction does not hit a breakpoint again (17.3.1.1).
      const resume = vector === Vector.Debug || vector === Vector.DoubleFault ? 0 : Flag.Resume;
      const failure = this.enter(vector, hasErrorCode(vector) ? fault.errorCode : NO_ERROR_CODE, resume);
      if (failure === undefined) return chain.enter();
      chain.fail(mnemonicOf(vector), failure);
      if (vector === Vector.DoubleFault) return chain.shutDown();
      if (makesDoubleFault(vector, failure.vector)) {
        this.record(failure);
        fault = new X86Fault(
          Vector.DoubleFault,
          0,
          `${mnemonicOf(failure.vector)} while ${mnemonicOf(vector)} was delivered`,
        );
      } else fault = failure;
    }
  }

  /** Gives the fault that keeps the handler from being entered, if one does. */
  private enter(vector: number, errorCode: number, flags: number): X86Fault | undefined {
    const { cpu } = this;
    try {
      enterHandler(cpu, vector, false, errorCode, cpu.instructionPointer(), cpu.registers.flags | flags);
      return undefined;
    } catch (error) {
      if (!(error instanceof X86Fault)) throw error;
      if (!hasSelectorCode(error.vector)) return error;
      return new X86Fault(error.vector, error.errorCode | EXTERNAL, error.reason, error.details);
    }
  }

  private record(fault: X86Fault): void {
    const { host, engine, words, privilege } = this.cpu;
    const address = fault instanceof PageFault ? fault.address : undefined;
    if (address !== undefined) {
      words[CR2] = address;
      words[CR2 + 1] = addressHigh(address);
    }
    host.trace?.({ topic: "exceptions", kind: "fault", text: `${describeFault(fault)}, in ring ${privilege}` });
    host.faults.record(
      nameOf(fault.vector),
      addressToBigInt(engine.pc),
      address === undefined ? undefined : addressToBigInt(address),
    );
  }

  /** An address that is not canonical gives #SS if it is the stack's, and otherwise #GP. */
  private withSegment(fault: NonCanonicalAccess): X86Fault {
    const { words } = this.cpu;
    const instruction = fault.access === Access.Fetch ? undefined : this.cpu.currentInstruction();
    if (instruction === undefined) return fault;
    const memory = instruction.operands.find((operand) => operand.kind === "memory");
    const stack = foldAddress(words[GENERAL[RSP]], words[GENERAL[RSP] + 1]);
    const isAtTop = Math.abs((fault.address % NON_CANONICAL) - (stack % NON_CANONICAL)) <= 8;
    const usesStack = /^(push|pop|call|ret|enter|leave)(?!cnt)/.test(instruction.row.mnemonic);
    if (memory?.segment !== SS && !(usesStack && (memory === undefined || isAtTop))) return fault;
    return new X86Fault(Vector.StackFault, 0, `${fault.reason}, on the stack (RSP is near VA ${addressText(stack)})`);
  }
}
