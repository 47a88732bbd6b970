import type { TlbModel } from "../check/tlb/model.js";
import { GuestConsole } from "../common/console.js";
import { InputError, UnsupportedError } from "../common/errors.js";
import { FaultLog } from "../common/faults.js";
import { FindingLog, type LoggedFinding, type Place } from "../common/findings.js";
import type { Host, Stop, TraceEvent } from "../common/host.js";
import { addressFromBigInt, addressToBigInt } from "../engine/address.js";
import type { Stateful } from "../engine/contracts.js";
import { type Core, Pause } from "../engine/core.js";
import { describeEntry, describeWalk } from "../mmu/describe.js";
import { mappings } from "../mmu/enumerate.js";
import type { AddressSpace } from "../mmu/format.js";
import { walk } from "../mmu/walk.js";
import type { CpuView } from "./cpu-view.js";
import type { BoardSetup } from "./setup.js";

export interface ReportFields {
  readonly inconsistent?: readonly { readonly va: bigint; readonly size: bigint }[];
  readonly flushes?: readonly { readonly pc: bigint; readonly executed: number; readonly needed: number }[];
  readonly [field: string]: unknown;
}

export interface ReportSection {
  readonly title: string;
  readonly lines: readonly string[];
}

/** A page, or the part of one that a descriptor serves. Addresses are folded as the engine folds them. */
export interface Mapping {
  readonly va: number;
  readonly size: number;
  /** Absent for what leads to no memory itself, such as an alias. */
  readonly pa?: number;
  /** Its rights and kind in words, with no address: neighbours with the same text can be shown as one. */
  readonly text: string;
}

/** Valid for the machine that made it. */
export interface Snapshot {
  readonly instructions: number;
  readonly stop: Stop | undefined;
  readonly parts: readonly unknown[];
}

/** A machine before anything was loaded or attached. */
interface Blank {
  readonly snapshot: Snapshot;
  readonly listeners: readonly ((finding: LoggedFinding) => void)[];
}

/** A board extends this: it wires a CPU, an MMU, memory and devices together, and lists them in `parts`. */
export abstract class Machine implements Host {
  abstract readonly name: string;
  abstract readonly engine: Core;
  abstract readonly cpu: CpuView;
  readonly findings = new FindingLog();
  readonly faults = new FaultLog();
  readonly console = new GuestConsole();
  trace: ((event: TraceEvent) => void) | undefined;
  /** Why the run has ended, once it has. */
  stop: Stop | undefined;
  /** Whatever holds state besides the engine, the logs and the console. */
  protected readonly parts: Stateful[] = [];
  /** What `start` was last given. */
  startedWith: BoardSetup | undefined;
  /** Set once Lookaside has given the guest handlers of its own, in which a halt is no panic. */
  isHarnessed = false;
  private readonly endListeners: ((stop: Stop) => void)[] = [];
  private blank: Blank | undefined;

  get gaveUp(): boolean {
    const { reason, message = "" } = this.stop ?? {};
    return !this.isHarnessed && (reason === "halt" || (reason === "exit" && /\breset\b/.test(message)));
  }

  get isReusable(): boolean {
    return this.blank !== undefined;
  }

  /** Undefined on a board that has no TLB. */
  get tlbModel(): TlbModel | undefined {
    return undefined;
  }

  /** Does all that depends on the image. */
  abstract load(setup: BoardSetup): void;

  /** Loads a new machine, or a used one afresh. Only the image and its names may differ from one time to the next. */
  start(setup: BoardSetup): this {
    if (this.blank) this.wipe(this.blank);
    else this.blank = { snapshot: this.snapshot(), listeners: [...this.findings.listeners] };
    this.startedWith = setup;
    this.load(setup);
    return this;
  }

  /** Goes back to how `start` left it, which spares keeping a snapshot of that. */
  reload(): void {
    if (this.blank === undefined || this.startedWith === undefined)
      throw new RangeError("the machine was never started");
    this.restore(this.blank.snapshot);
    this.load(this.startedWith);
  }

  /** Where a virtual address leads now, by the tables alone and with no effect on the guest. */
  abstract physicalAddress(virtual: bigint): number | undefined;

  /** The roots of the page tables in use. Undefined while translation is off, and on a board with no such tables. With `root`, as if TTBR0 or CR3 held that. */
  addressSpace(_root?: bigint): AddressSpace | undefined {
    return undefined;
  }

  /** Empties every TLB, with nothing left pending. */
  forgetTlb(): void {
    this.engine.tlb.flush();
  }

  /** Raises an interrupt, which stays pending until it is taken. */
  interrupt(_number?: number): void {
    throw new InputError(`the ${this.name} machine has no interrupts`);
  }

  /** All that is mapped now. Tables that point at each other can give billions, so be ready to stop early. */
  *mappings(): Generator<Mapping> {
    for (const { root, start, end, entry } of mappings(this.engine.memory, this.addressSpace() ?? [])) {
      const text = describeEntry(root.format, entry).replace(/ at PA \w+/, "");
      yield { va: start, size: end - start, pa: entry.translate(start), text };
    }
  }

  /** How the MMU translates an address, a line for each step, with no effect on the guest. */
  explain(virtual: bigint): string[] {
    const space = this.addressSpace();
    return space
      ? describeWalk(walk(this.engine.memory, space, addressFromBigInt(virtual)))
      : ["no page tables are in use"];
  }

  /** What an I/O port belongs to, in words. */
  portName?(port: number): string | undefined;

  /** What else this board's MMU holds, for the debugger. */
  mmuSections(): ReportSection[] {
    return [];
  }

  /** The board's own fields of the JSON report. A bigint in them becomes a `0x` string. */
  abstract reportFields(): ReportFields;

  /** The board's own parts of the text report, such as its counters or its screen. */
  reportSections(): ReportSection[] {
    return [];
  }

  /** Called once before the report, for what can be judged only at the end, such as unflushed ranges. */
  conclude(): void {
    // Most boards have nothing to add.
  }

  place(): Place {
    const { engine } = this;
    return { pc: addressToBigInt(engine.pc), instructions: engine.instructions, mode: engine.mode };
  }

  finish(stop: Stop): void {
    this.end(stop);
    this.engine.stop();
  }

  onEnd(listener: (stop: Stop) => void): void {
    this.endListeners.push(listener);
  }

  /** Runs until `limit` instructions have run in all, or something else pauses the engine. Then see `stop`. */
  runUntil(limit: number): Pause {
    return this.guarded(() => this.engine.run(limit));
  }

  /** One instruction, or the taking of one exception. It passes over a breakpoint. */
  step(): Pause {
    return this.guarded(() => this.engine.step());
  }

  snapshot(): Snapshot {
    return {
      instructions: this.engine.instructions,
      stop: this.stop,
      parts: this.allParts().map((part) => part.save()),
    };
  }

  restore(snapshot: Snapshot): void {
    this.stop = snapshot.stop;
    this.allParts().forEach((part, index) => part.restore(snapshot.parts[index]));
  }

  private end(stop: Stop): void {
    if (this.stop !== undefined) return;
    this.stop = stop;
    for (const listener of this.endListeners) listener(stop);
  }

  private wipe({ snapshot, listeners }: Blank): void {
    const { engine, findings, console } = this;
    findings.listeners.clear();
    for (const listener of listeners) findings.listeners.add(listener);
    findings.suppresses = () => false;
    this.trace = engine.onInstruction = console.output = console.source = undefined;
    console.closed = this.isHarnessed = false;
    engine.setBreakpoints([]);
    this.restore(snapshot);
  }

  private allParts(): Stateful[] {
    return [this.engine, this.findings, this.faults, this.console, ...this.parts];
  }

  private guarded(run: () => Pause): Pause {
    if (this.stop !== undefined) return Pause.Stopped;
    try {
      const pause = run();
      if (pause === Pause.Halted) this.end({ reason: "halt" });
      return pause;
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
      this.stop ??= { reason: "unsupported", message: error.message };
      return Pause.Stopped;
    }
  }
}
