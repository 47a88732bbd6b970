import type { Place } from "../../common/findings.js";
import { Pause } from "../../engine/core.js";
import type { Machine } from "../machine.js";
import type { Timeline } from "./timeline.js";

/** What the console's source gave, in the middle of an instruction. */
export interface Input {
  readonly instructions: number;
  readonly clock: number;
  readonly bytes: Uint8Array;
  /** That of the last checkpoint before it. */
  readonly serial: number;
}

/** A part of a run in which only console input came from outside, between two instruction counts. */
export interface Stretch {
  readonly timeline: Timeline;
  readonly inputs: readonly Input[];
  readonly start: number;
  readonly end: number;
}

/** In milliseconds. What a replay has not reached by then goes unexplained. */
const LONGEST_REPLAY = 120_000;
/** The same after a limit or a signal, when the user wants an answer soon. */
const LONGEST_AFTER_LIMIT = 30_000;
/** How many exceptions may be taken between two instructions. */
const MAX_DETOURS = 8;

/** Goes through a recorded run again. Until it is closed, nobody hears of the machine's output, events or findings. */
export class Replay {
  /** The run does not skip to a checkpoint before this instruction count. */
  watchUntil = 0;
  private stretch: Stretch | undefined;
  private nextInput = 0;
  private readonly deadline: number;
  private readonly reconnect: () => void;

  constructor(
    readonly machine: Machine,
    private readonly stretches: readonly Stretch[],
  ) {
    const { console, engine, findings, trace, stop } = machine;
    this.deadline = performance.now() + (stop?.reason === "limit" ? LONGEST_AFTER_LIMIT : LONGEST_REPLAY);
    const [{ output, source }, { onInstruction }, listeners] = [console, engine, [...findings.listeners]];
    machine.trace = console.output = engine.onInstruction = undefined;
    console.source = () => this.input();
    findings.listeners.clear();
    for (const { timeline } of stretches) timeline.isFrozen = true;
    this.reconnect = () => {
      [machine.trace, console.output, console.source, engine.onInstruction] = [trace, output, source, onInstruction];
      for (const { timeline } of stretches) timeline.isFrozen = false;
      for (const listener of listeners) findings.listeners.add(listener);
    };
  }

  /** Stops the machine just before an instruction. False if it cannot be reached. */
  seek({ instructions, pc }: Pick<Place, "instructions" | "pc">): boolean {
    const { machine } = this;
    const stretch = this.stretches.findLast(({ start, end }) => start <= instructions && instructions <= end);
    if (stretch === undefined || performance.now() > this.deadline) return false;
    const checkpoint = stretch.timeline.history.before(instructions);
    const mustGoBack = stretch !== this.stretch || machine.engine.instructions > instructions;
    if (!mustGoBack && checkpoint.instructions > this.watchUntil) this.runTo(this.watchUntil);
    if (mustGoBack || checkpoint.instructions > Math.max(machine.engine.instructions, this.watchUntil)) {
      this.stretch = stretch;
      stretch.timeline.restore(checkpoint);
      const next = stretch.inputs.findIndex(({ serial }) => serial >= checkpoint.serial);
      this.nextInput = next < 0 ? stretch.inputs.length : next;
    }
    this.runTo(instructions);
    for (let detours = 0; detours < MAX_DETOURS && machine.engine.instructions === instructions; detours++) {
      if (machine.place().pc === pc) return true;
      if (machine.stop || !this.takeException()) break;
    }
    return false;
  }

  /** Runs on to an instruction count, or until `atBreakpoint` says true. Gives whether it did. */
  runTo(instructions: number, atBreakpoint?: () => boolean): boolean {
    const { machine, stretch } = this;
    if (stretch === undefined) return false;
    const { timeline, end } = stretch;
    const goal = { steps: Infinity, instructions: Math.min(instructions, end) };
    while (machine.engine.instructions < goal.instructions && !machine.stop && performance.now() < this.deadline) {
      const pause = timeline.advance(goal);
      if (pause === Pause.Idle) break;
      if (pause !== Pause.Breakpoint) continue;
      if (atBreakpoint?.()) return true;
      timeline.step();
    }
    return false;
  }

  /** Runs the instruction that the machine stands before, or takes its fault. */
  step(): void {
    this.stretch?.timeline.step();
  }

  close(): void {
    this.reconnect();
  }

  /** The step is an instruction only if the replay has gone astray, which the caller then sees by the count. */
  private takeException(): boolean {
    return this.stretch?.timeline.step() === Pause.Limit;
  }

  private input(): Uint8Array | undefined {
    const { instructions, clock } = this.machine.engine;
    const next = this.stretch?.inputs[this.nextInput];
    if (next === undefined || next.instructions > instructions || next.clock > clock.now) return undefined;
    this.nextInput++;
    return next.bytes;
  }
}
