// Replays a run to the instructions that its findings name, and notes what can be seen only there.
import type { Invalidation } from "../check/tlb/history.js";
import type { CallFrame, LoggedFinding, Place } from "../common/findings.js";
import { addressFromBigInt } from "../engine/address.js";
import type { Names } from "../image/names.js";
import type { Machine } from "../machines/machine.js";
import { peek } from "../machines/peek.js";
import type { Recording } from "../machines/replay/recording.js";
import type { Replay } from "../machines/replay/replay.js";
import { describeFrame } from "../machines/unwind/stack.js";
import type { Frame } from "../machines/unwind/frame.js";
import { frames as allFrames } from "../machines/unwind/unwinder.js";
import { blamedCaller } from "./helpers.js";
import type { Locator } from "./locator.js";
import type { Sample } from "./occasions.js";

/** What was seen just before an instruction. */
export interface Sight {
  readonly stack: readonly CallFrame[];
  /** As `blamedCaller` gives it. */
  readonly caller: string;
}

interface Stop {
  readonly place: Place;
  readonly role: "origin" | "note" | "access";
  readonly sample: Sample;
}

const MAX_FRAMES = 32;
/** So many instructions after an origin are replayed in any case, to see the invalidations that were meant for it. */
const AFTER_ORIGIN = 1_000_000;
/** In bytes. A stack pointer further above a fault's is on another stack. */
const SAME_STACK = 0x10000n;

export class Witness {
  /** Undefined for a place that no replay can reach. */
  private readonly sights = new Map<string, Sight | undefined>();
  private readonly descriptions = new Map<string, LoggedFinding>();
  private readonly visited = new Set<string>();
  private readonly resumptions = new Map<string, boolean>();

  constructor(
    private readonly machine: Machine,
    private readonly names: Names,
    private readonly locator: Locator,
    private readonly recording: Recording,
    /** Those that the machine has between replays. */
    private readonly breakpoints: () => readonly number[],
  ) {}

  sightOf(place: Place | undefined): Sight | undefined {
    return place && this.sights.get(keyOf(place));
  }

  /** The finding as it would be if it had first occurred here, and every invalidation had been remembered. */
  descriptionOf(sample: Sample): LoggedFinding | undefined {
    return this.descriptions.get(idOf(sample));
  }

  /** With `everyAccess`, also the accesses that tell of no new mistake. */
  visit(samples: readonly Sample[], everyAccess: boolean): void {
    const fresh = samples.filter((sample) => !this.visited.has(idOf(sample)));
    if (fresh.length === 0) return;
    const flushes = new Set(this.machine.tlbModel?.log.counts.keys());
    const stops = fresh.flatMap(stopsOf).sort((a, b) => a.place.instructions - b.place.instructions);
    const known = new Set<string>();
    this.recording.excursion((replay) => {
      for (const sample of fresh) this.visited.add(idOf(sample));
      const describing = new Map(fresh.filter(({ isFirst }) => isFirst).map((sample) => [idOf(sample), sample]));
      this.whileListening(describing, () => {
        for (const { place, role, sample } of stops) {
          if (role === "access") {
            const mistake = `${sample.key} ${this.sightOf(sample.origin)?.caller}`;
            const isNew = sample.isFirst || !known.has(mistake);
            known.add(mistake);
            if (!isNew && !everyAccess) continue;
            describing.set(idOf(sample), sample);
          }
          if (!this.sights.has(keyOf(place)))
            this.sights.set(keyOf(place), replay.seek(place) ? this.look(flushes) : undefined);
          const reach = place.instructions + (role === "origin" ? AFTER_ORIGIN : 1);
          replay.watchUntil = Math.max(replay.watchUntil, reach);
        }
        // The last access has yet to be made, and it may be the fault that ended the run.
        if (describing.size > 0) replay.step();
      });
    });
  }

  /** Whether the guest went on with the code that faulted here, or with one of its callers. */
  hasResumed(fault: Place): boolean {
    const key = keyOf(fault);
    const resumed =
      this.resumptions.get(key) ?? this.recording.excursion((replay) => replay.seek(fault) && this.resumes(replay));
    if (resumed !== undefined) this.resumptions.set(key, resumed);
    return resumed === true;
  }

  /** Comes when the machine's past changes. */
  forget(): void {
    for (const cache of [this.sights, this.descriptions, this.visited, this.resumptions]) cache.clear();
  }

  private whileListening(wanted: Map<string, Sample>, run: () => void): void {
    const { findings, engine, tlbModel } = this.machine;
    const archive: Invalidation[] = [];
    if (tlbModel) tlbModel.log.archive = archive;
    findings.witness = (key, describe) => {
      const id = `${key} ${engine.instructions}`;
      if (!wanted.delete(id)) return;
      const finding = describe();
      this.locator.copyCode(finding);
      this.descriptions.set(id, finding);
    };
    try {
      run();
    } finally {
      findings.witness = undefined;
      if (tlbModel) tlbModel.log.archive = undefined;
    }
  }

  private look(flushes: ReadonlySet<number>): Sight {
    const { machine, names } = this;
    this.locator.copyCurrent(machine.place());
    const frames = unwind(machine, names);
    const stack = frames.flatMap((frame) => describeFrame(names, frame));
    return { stack, caller: blamedCaller(machine, names, frames, stack, (pc) => flushes.has(addressFromBigInt(pc))) };
  }

  private resumes(replay: Replay): boolean {
    const { machine, names } = this;
    const { engine, cpu } = machine;
    const { pc, mode } = machine.place();
    const { stackPointer } = cpu.code.convention(mode);
    const stack = cpu.code.read(stackPointer) ?? 0n;
    const next = pc + BigInt(cpu.code.decode(peek(machine, pc, cpu.code.longestInstruction), pc, mode)?.length ?? 0);
    const callers = unwind(machine, names).filter(({ kind }) => kind !== "interrupted");
    replay.step();
    engine.setBreakpoints([next, ...callers.map((frame) => frame.pc)].map(addressFromBigInt));
    try {
      // A handler may call the same functions, but does so deeper in the stack or on another.
      return replay.runTo(Infinity, () => {
        const rise = (cpu.code.read(stackPointer) ?? 0n) - stack;
        return cpu.code.convention(engine.mode).stackPointer === stackPointer && rise >= 0n && rise < SAME_STACK;
      });
    } finally {
      engine.setBreakpoints(this.breakpoints());
    }
  }
}

function unwind(machine: Machine, names: Names): Frame[] {
  const frames: Frame[] = [];
  for (const frame of allFrames(machine, names)) if (frames.push(frame) === MAX_FRAMES) break;
  return frames;
}

function stopsOf(sample: Sample): Stop[] {
  const { origin, access, isFirst, finding } = sample;
  const missed = isFirst ? finding.notes?.find(({ label }) => label === "missed")?.place : undefined;
  const roles = [
    [origin, "origin"],
    [missed, "note"],
    [access, "access"],
  ] as const;
  return roles.flatMap(([place, role]) => (place ? [{ place, role, sample }] : []));
}

function keyOf({ instructions, pc }: Place): string {
  return `${instructions} ${pc}`;
}

function idOf({ key, access }: Sample): string {
  return `${key} ${access?.instructions}`;
}
