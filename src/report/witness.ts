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
import { findStores, withStore } from "./stores.js";

/** What was seen just before an instruction. */
export interface Sight {
  readonly stack: readonly CallFrame[];
  /** As `blamedCaller` gives it. */
  readonly caller: string;
  /** False if the stack ends at that caller, to save time. */
  readonly isWhole: boolean;
}

interface Stop {
  readonly place: Place;
  readonly role: "origin" | "note" | "access";
  readonly sample: Sample;
}

const MAX_FRAMES = 32;
/** Unwinding is slow. Past so many whole stacks, only those that tell of a new mistake are found. */
const FREE_STACKS = 24;
/** So many instructions after an origin are replayed in any case, to see the invalidations that were meant for it. */
const AFTER_ORIGIN = 1_000_000;
/** In bytes. A stack pointer further above a fault's is on another stack. */
const SAME_STACK = 0x10000n;

export class Witness {
  private readonly sights = new Map<string, Sight>();
  private readonly descriptions = new Map<string, LoggedFinding>();
  private readonly visited = new Set<string>();
  private readonly stores = new Map<string, Place | undefined>();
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

  /** The same findings, with the true origin for those that have a `changedByte`. */
  withStores(findings: readonly (readonly [string, LoggedFinding])[]): [string, LoggedFinding][] {
    const searches = findings.flatMap(([key, { changedByte: pa, origin: first, access }]) =>
      pa !== undefined && first && access && !this.stores.has(key) ? [{ key, pa, first, access }] : [],
    );
    if (searches.length > 0) {
      const found = this.recording.excursion((replay) => findStores(this.machine, replay, searches));
      if (found) for (const { key } of searches) this.stores.set(key, found.get(key));
    }
    return findings.map(([key, finding]) => [key, withStore(finding, this.stores.get(key))]);
  }

  /** With `wantsAll`, it finds every stack whole. */
  visit(samples: readonly Sample[], wantsAll: boolean): void {
    const fresh = samples.filter((sample) => !this.visited.has(idOf(sample)));
    if (fresh.length === 0) return;
    const flushes = new Set(this.machine.tlbModel?.log.counts.keys());
    const stops = fresh.flatMap(stopsOf).sort((a, b) => a.place.instructions - b.place.instructions);
    const [described, mistakes, callers] = [new Set<string>(), new Set<string>(), new Set<string>()];
    const isNew = (seen: Set<string>, key: string): boolean => seen.size < seen.add(key).size;
    let allowance = wantsAll ? Infinity : FREE_STACKS;
    this.recording.excursion((replay) => {
      for (const sample of fresh) this.visited.add(idOf(sample));
      const describing = new Map<string, Sample>();
      this.whileListening(describing, () => {
        for (const { place, role, sample } of stops) {
          const { kind, origin, access } = sample.finding;
          const mistake = (caller = this.sightOf(sample.origin)?.caller): string =>
            `${kind} ${(origin ?? access)?.pc} ${caller}`;
          if (role === "access" && (isNew(described, `${sample.key} ${mistake()}`) || sample.isFirst || wantsAll)) {
            describing.set(idOf(sample), sample);
          } else if (role === "access") continue;
          const wantsStack = role === "origin" || isNew(mistakes, `${role} ${mistake()}`) || allowance > 0;
          if (!wantsStack && role === "note") continue;
          const known = this.sightOf(place);
          if (replay.seek(place) && wantsStack && !known?.isWhole) {
            const goesOn = (caller: string): boolean =>
              role !== "origin" || isNew(callers, mistake(caller)) || allowance > 0;
            const sight = known && !goesOn(known.caller) ? known : this.look(flushes, known ? () => true : goesOn);
            this.sights.set(keyOf(place), sight);
            if (sight.isWhole) allowance--;
          }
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
    for (const cache of [this.sights, this.descriptions, this.visited, this.resumptions, this.stores]) cache.clear();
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

  /** `goesOn` says, given the caller to blame, whether the rest of the stack is wanted. */
  private look(flushes: ReadonlySet<number>, goesOn: (caller: string) => boolean): Sight {
    const { machine, names } = this;
    this.locator.copyCurrent(machine.place());
    const [frames, stack]: [Frame[], CallFrame[]] = [[], []];
    let caller = "";
    for (const frame of allFrames(machine, names)) {
      stack.push(...describeFrame(names, frame));
      if (frames.push(frame) === MAX_FRAMES) break;
      if (frames.length !== 2) continue;
      caller = blamedCaller(machine, names, frames, stack, (pc) => flushes.has(addressFromBigInt(pc)));
      if (!goesOn(caller)) return { stack, caller, isWhole: false };
    }
    return { stack, caller, isWhole: true };
  }

  private resumes(replay: Replay): boolean {
    const { machine, names } = this;
    const { engine, cpu } = machine;
    const { pc, mode } = machine.place();
    const { stackPointer } = cpu.code.convention(mode);
    const stack = cpu.code.read(stackPointer) ?? 0n;
    const next = pc + BigInt(cpu.code.decode(peek(machine, pc, cpu.code.longestInstruction), pc, mode)?.length ?? 0);
    const places = [next];
    for (const frame of allFrames(machine, names))
      if (frame.kind === "interrupted" || places.push(frame.pc) > MAX_FRAMES) break;
    replay.step();
    engine.setBreakpoints(places.map(addressFromBigInt));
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
