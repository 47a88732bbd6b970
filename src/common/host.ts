import type { GuestConsole } from "./console.js";
import type { FaultLog } from "./faults.js";
import type { FindingLog, Place } from "./findings.js";

export interface Stop {
  readonly reason: "exit" | "halt" | "fault" | "alarm" | "limit" | "unsupported";
  /** The guest's exit code. */
  readonly code?: number;
  readonly message?: string;
}

export type TraceTopic = "exceptions" | "mmu";

/** Something that `--trace` prints and a debugger can catch. */
export interface TraceEvent {
  readonly topic: TraceTopic;
  readonly kind: "fault" | "call" | "interrupt" | "return" | "invalidation" | "switch" | "table-store" | "barrier";
  readonly text: string;
}

/** What a CPU, an MMU or a device may ask of the machine that it is part of. */
export interface Host {
  readonly findings: FindingLog;
  readonly faults: FaultLog;
  readonly console: GuestConsole;
  /** Undefined while nobody listens, so write `host.trace?.({ ... })`: the text then costs nothing. */
  readonly trace: ((event: TraceEvent) => void) | undefined;
  /** The current instruction. */
  place(): Place;
  /** Ends the run for good, after the current instruction. The first call wins. */
  finish(stop: Stop): void;
  /** Has a listener called as the run ends, for what can be judged only then. */
  onEnd(listener: (stop: Stop) => void): void;
  /** Whether the run has ended as that of a kernel which gives up: in a halt or a reset. */
  readonly gaveUp: boolean;
  /** Whether Lookaside has set the machine up for a test, in place of the guest's own start-up code. */
  readonly isHarnessed?: boolean;
}
