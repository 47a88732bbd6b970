import { InputError } from "../common/errors.js";
import type { Place } from "../common/findings.js";
import type { TraceEvent } from "../common/host.js";
import type { Machine } from "../machines/machine.js";
import { type FindingReport, findingReport } from "../report/json.js";
import type { Locator } from "../report/locator.js";

/** What each event gives its listeners. They run in the middle of an instruction: they may look, and call `pause`. */
export interface Events {
  /** Every occurrence of a finding, with its count so far. */
  finding: FindingReport;
  /** A byte that the guest wrote to its console. */
  output: number;
  /** A fault, a system call, an interrupt, or a return from one. */
  exception: TraceEvent & Place;
  /** An invalidation, an address-space switch, a store to a page table, or a barrier. */
  mmu: TraceEvent & Place;
  /** Before each instruction. The machine runs far slower while this has a listener. */
  instruction: Place;
}

type Listeners = { readonly [Name in keyof Events]: Set<(event: Events[Name]) => void> };

/** Connects listeners to a machine, so that an event with none costs nothing. */
export class EventHub {
  private readonly listeners: Listeners = {
    finding: new Set(),
    output: new Set(),
    exception: new Set(),
    mmu: new Set(),
    instruction: new Set(),
  };

  constructor(
    private readonly machine: Machine,
    locator: Locator,
  ) {
    machine.findings.listeners.add((finding) => {
      if (this.listeners.finding.size > 0) this.emit("finding", findingReport(finding, locator));
    });
  }

  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): () => void {
    if (!Object.hasOwn(this.listeners, name)) {
      throw new InputError(`there is no event "${name}"; use one of ${Object.keys(this.listeners).join(", ")}`);
    }
    this.listeners[name].add(listener);
    this.connect(name);
    return () => {
      this.listeners[name].delete(listener);
      this.connect(name);
    };
  }

  emit<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    for (const listener of this.listeners[name]) listener(event);
  }

  private connect(name: keyof Events): void {
    const { machine, listeners } = this;
    if (name === "instruction") {
      const hook = (): void => this.emit("instruction", machine.place());
      machine.engine.onInstruction = listeners.instruction.size > 0 ? hook : undefined;
    } else if (name === "exception" || name === "mmu") {
      const hook = (event: TraceEvent): void => {
        this.emit(event.topic === "mmu" ? "mmu" : "exception", { ...event, ...machine.place() });
      };
      machine.trace = listeners.exception.size + listeners.mmu.size > 0 ? hook : undefined;
    }
  }
}
