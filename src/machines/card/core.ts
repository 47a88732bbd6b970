import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { codeAtPc, skipInstruction } from "../../cpu/arm/abandoned.js";
import type { Semantics, SemanticsTable } from "../../cpu/arm/context.js";
import { bankedSlot, ProcessorMode } from "../../cpu/arm/state.js";
import { writeCpsr } from "../../cpu/arm/status.js";
import { Coprocessors } from "../../cpu/arm/system/coprocessors.js";
import { isSemihosting } from "../../cpu/arm/system/exception-instructions.js";
import { STATUS_INSTRUCTIONS } from "../../cpu/arm/system/status-instructions.js";
import { AWAITED, CONSOLE_INPUT, waitFor, WAITING } from "../../cpu/arm/system/waiting.js";
import { type Fetched, InstructionTranslator } from "../../cpu/arm/translate.js";
import { Semihosting } from "../../devices/semihosting.js";
import {
  type Access,
  ACCESS_NAMES,
  type CodeReader,
  GuestFault,
  type Processor,
  Wakefulness,
} from "../../engine/contracts.js";
import { Core } from "../../engine/core.js";
import { defineHelper } from "../../engine/helper.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import { packageName } from "../../mmu/package/layout.js";
import type { BoardSetup } from "../setup.js";
import { inspectStore, transfer } from "./control-flow.js";
import { DEVICE_SIZE, RAM_SIZE, ZERO_BASE } from "./memory-map.js";
import { CardMmu, Denial, STATUS } from "./mmu.js";
import { PowerCut } from "./power.js";
import { addMmuRegisters } from "./registers.js";

/** An exception of the ARM core. The card has no vectors, so it ends the run. */
class Fault extends GuestFault {
  constructor(
    readonly name: string,
    readonly words: string,
    readonly fix: string,
    readonly access?: Access,
    readonly va?: number,
  ) {
    super();
  }
}

function raising(fault: Fault): (context: { ir: IrBuilder }) => void {
  const raise = defineHelper(() => {
    throw fault;
  });
  return ({ ir }) => {
    ir.call(raise);
    ir.resume();
  };
}

const undefinedInstruction = raising(
  new Fault(
    "undefined",
    "runs an undefined instruction",
    "the card runs integer code in User mode, with no CP15 or VFP; a PORT can only be called, so branch round it",
  ),
);
const supervisorCall = raising(
  new Fault("svc", "makes a supervisor call", "call a PORT instead; only semihosting's svc has a meaning"),
);
const breakpoint = raising(new Fault("prefetch-abort", "runs a breakpoint instruction", "remove it"));
const semihost = defineHelper<CardCore>((core) => Number(core.semihost()));
const nothing: Semantics = () => undefined;

const OPERATIONS: SemanticsTable = {
  ...STATUS_INSTRUCTIONS,
  ...WAITING,
  dsb: nothing,
  dmb: nothing,
  isb: nothing,
  bkpt: breakpoint,
  svc(context, instruction) {
    if (!isSemihosting(context, instruction)) return supervisorCall(context);
    const { ir } = context;
    ir.when(ir.call(semihost), () => ir.resumeAfter());
    ir.resume();
  },
};

/** What the core asks of the card around it. */
export interface CardHost extends Host {
  /** Comes between instructions, and before the first. */
  poll(): void;
  powerCut(): void;
}

/** The ARM core behind the package MMU. It stays in User mode, so that only calls and returns change the package. */
export class CardCore implements Processor<Fetched> {
  readonly engine: Core;
  readonly mmu: CardMmu;
  readonly translator: CardMmu;
  readonly coprocessors: Coprocessors;
  readonly semihosting: Semihosting;
  private readonly instructions: InstructionTranslator;

  constructor(
    private readonly host: CardHost,
    setup: BoardSetup,
  ) {
    const regions = [
      { name: "RAM", base: 0, size: RAM_SIZE },
      { name: "zeros", base: ZERO_BASE, size: DEVICE_SIZE, readOnly: true },
    ];
    const { engine, hotRuns, shortcuts, stats } = setup;
    this.engine = new Core(this, {
      engine,
      hotRuns,
      shortcuts,
      stats,
      addressBits: 32,
      regions,
      pageBits: 6,
      granuleBits: 4,
    });
    writeCpsr(this.engine, ProcessorMode.User);
    this.mmu = this.translator = new CardMmu(this.engine, host, setup);
    this.semihosting = new Semihosting(this.engine, host);
    this.coprocessors = new Coprocessors(this.engine);
    addMmuRegisters(this.coprocessors, this.engine, this.mmu);
    this.instructions = new InstructionTranslator({
      operations: { ...OPERATIONS, ...this.coprocessors.instructions },
      undefinedInstruction,
      exceptionReturn: undefinedInstruction,
      transfer,
      inspectStore,
    });
  }

  decode(code: CodeReader, mode: number): Fetched {
    return this.instructions.decode(code, mode);
  }

  emit(ir: IrBuilder, instruction: Fetched): void {
    this.instructions.emit(ir, instruction);
  }

  deliver(fault: GuestFault): void {
    if (fault instanceof PowerCut) this.host.powerCut();
    else if (fault instanceof Denial) this.drop(fault);
    else this.fail(fault as Fault);
  }

  misaligned(address: number, access: Access): GuestFault {
    const words = `makes a misaligned ${ACCESS_NAMES[access]} of VA ${hex(address, 8)}`;
    return new Fault(
      "data-abort",
      words,
      "align the address: only single loads and stores may be misaligned",
      access,
      address,
    );
  }

  unbacked(address: number, physical: number, _bytes: number, access: Access): void {
    const words = `makes a ${ACCESS_NAMES[access]} of VA ${hex(address, 8)}, but no memory or device is at PA ${hex(physical, 6)}`;
    throw new Fault(
      "external-abort",
      words,
      `map RAM, which ends at PA ${hex(RAM_SIZE, 6)}, or a device`,
      access,
      address,
    );
  }

  poll(): void {
    this.mmu.reviewStores();
    this.host.poll();
  }

  /** The card has no interrupts. */
  wakefulness(): Wakefulness {
    if (this.engine.state.words[AWAITED] !== CONSOLE_INPUT) return Wakefulness.Never;
    return this.host.console.hasInput() ? Wakefulness.Wake : Wakefulness.Wait;
  }

  /** False if the call waits for input, and is to be made again. */
  semihost(): boolean {
    const { unsigned } = this.engine.state;
    const [r0, r1] = [0, 1].map((register) => bankedSlot(ProcessorMode.User, register));
    const result = this.mmu.reviewing(() => this.semihosting.call(unsigned[r0], unsigned[r1]));
    if (result === undefined) waitFor(this.engine, CONSOLE_INPUT);
    else unsigned[r0] = result;
    return result !== undefined;
  }

  /** A dropped instruction counts as run, so that a limit ends any loop of them. */
  private drop({ alarm }: Denial): void {
    const { engine, mmu } = this;
    if (!mmu.raise(alarm)) return;
    if (alarm.trap === "refused") engine.state.words[STATUS] = 1;
    skipInstruction(
      engine,
      this.decode(
        codeAtPc(engine, (va) => mmu.unit.tables.physical(va)),
        engine.mode,
      ).length,
    );
    engine.instructions++;
  }

  private fail({ name, words, fix, access, va }: Fault): void {
    const { host } = this;
    const place = host.place();
    const message = `${packageName(this.mmu.unit.current)} ${words}`;
    host.findings.report(`fault ${name}`, () => ({
      kind: "fault",
      severity: "error",
      message: `${message}, and the card has no exception vectors`,
      fix,
      access: {
        ...place,
        type: access === undefined ? undefined : ACCESS_NAMES[access],
        va: va === undefined ? undefined : BigInt(va),
      },
    }));
    host.finish({ reason: "fault", message });
  }
}
