import { littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import type { LoggedFinding, Place } from "../../common/findings.js";
import type { TraceEvent } from "../../common/host.js";
import { Access } from "../../engine/contracts.js";
import type { AccessObserver } from "../../engine/memory/virtual-memory.js";
import type { Machine } from "../../machines/machine.js";

export interface Condition {
  readonly text: string;
  holds(): boolean;
}

export interface Watch {
  readonly kind: "watch";
  readonly start: number;
  readonly size: number;
  readonly physical: boolean;
  readonly on: "write" | "read" | "access";
}

/** Addresses are folded as the engine folds them. */
export type Trigger =
  | { readonly kind: "break"; readonly addresses: readonly number[] }
  | Watch
  /** `repeat` is a finding that has occurred before. */
  | { readonly kind: "catch"; readonly event: TraceEvent["kind"] | "repeat" };

/** A breakpoint, a watchpoint or a catchpoint. */
export interface Point {
  readonly id: number;
  readonly trigger: Trigger;
  /** What it is set on, in words. */
  readonly text: string;
  readonly temporary: boolean;
  condition?: Condition;
  enabled: boolean;
  hits: number;
  /** How many more hits to pass over, going forward. */
  ignore: number;
}

export interface WatchedAccess {
  readonly va: number;
  readonly pa: number;
  /** Absent for a read, and for a device. */
  readonly old?: bigint;
  readonly value: bigint;
  readonly isWrite: boolean;
}

/** A reason to stop: a point that was triggered, or a new finding. */
export interface Hit {
  readonly point?: Point;
  readonly finding?: LoggedFinding;
  readonly access?: WatchedAccess;
  readonly text?: string;
  /** The instruction that did it. */
  readonly place: Place;
}

/** All that makes a run stop. It collects hits as the machine runs, and has the engine pause after each. */
export class Points implements AccessObserver {
  all: readonly Point[] = [];
  private lastId = 0;
  private hits: Hit[] = [];
  private watches: readonly Point[] = [];
  private unobserve: (() => void) | undefined;
  private goal: number | undefined;
  private muted = false;
  private armed = "";

  constructor(private readonly board: Machine) {
    board.findings.listeners.add((finding) => {
      if (finding.suppressed) return;
      if (finding.count === 1) this.note({ finding });
      else for (const point of this.catching("repeat")) this.note({ point, finding });
    });
  }

  add(trigger: Trigger, text: string, options: { condition?: Condition; temporary?: boolean } = {}): Point {
    const point = { id: ++this.lastId, trigger, text, temporary: false, enabled: true, hits: 0, ignore: 0, ...options };
    this.all = [...this.all, point];
    return point;
  }

  remove(point: Point): void {
    this.all = this.all.filter((each) => each !== point);
  }

  numbered(id: number): Point {
    const point = this.all.find((each) => each.id === id);
    if (!point) throw new InputError(`there is no breakpoint ${id}`);
    return point;
  }

  breakpointsAt(address: number): Point[] {
    return this.all.filter(({ trigger }) => trigger.kind === "break" && trigger.addresses.includes(address));
  }

  /** Readies the engine for a run, which may have a `goal` to pause at. Muted, for a replay, nothing is hit. */
  arm({ goal, muted = false }: { goal?: number; muted?: boolean } = {}): void {
    [this.goal, this.muted, this.hits] = [goal, muted, []];
    this.refresh();
  }

  /** Gives the engine the points as they are now. The user may change them during a run. */
  refresh(): void {
    const { board, goal, muted } = this;
    const live = muted ? [] : this.all.filter(({ enabled }) => enabled);
    const watches = live.filter(({ trigger }) => trigger.kind === "watch");
    if (watches.length !== this.watches.length || watches.some((point, index) => point !== this.watches[index])) {
      this.unobserve?.();
      this.watches = watches;
      this.unobserve = watches.length > 0 ? board.engine.virtual.addObserver(this) : undefined;
    }
    board.trace = live.some(({ trigger }) => trigger.kind === "catch") ? this.onEvent : undefined;
    // Changing breakpoints costs compiled code, so a replay steps over them until it finds that too slow.
    if (muted) return;
    const addresses = live.flatMap(({ trigger }) => (trigger.kind === "break" ? trigger.addresses : []));
    this.setBreakpoints(goal === undefined ? addresses : [...addresses, goal]);
  }

  /** Lets the machine run on with no debugger. */
  release(): void {
    this.arm({ muted: true });
    this.setBreakpoints([]);
  }

  setBreakpoints(addresses: readonly number[]): void {
    if (addresses.join() !== this.armed) this.board.engine.setBreakpoints(addresses);
    this.armed = addresses.join();
  }

  /** The hits since the last call whose conditions hold. Breakpoints join any other reason to stop. */
  take(atBreakpoint: boolean): Hit[] {
    if (this.hits.length === 0 && !atBreakpoint) return [];
    const hits = this.hits.splice(0).flatMap(confirm);
    if (hits.length === 0 && !atBreakpoint) return hits;
    const here = this.breakpointsAt(this.board.engine.pc).filter(({ enabled }) => enabled);
    return [...hits, ...here.flatMap((point) => confirm({ point, place: this.board.place() }))];
  }

  /** Counts hits, and gives back those that are not to be ignored. */
  count(hits: Hit[]): Hit[] {
    return hits.filter(({ point }) => {
      if (!point) return true;
      point.hits++;
      if (point.ignore > 0) return point.ignore-- < 0;
      if (point.temporary) this.remove(point);
      return true;
    });
  }

  covers(address: number, physical: number, access: Access): boolean {
    const pageSize = 1 << this.board.engine.tlb.shape.pageBits;
    for (const { trigger } of this.watches) {
      const place = (trigger as Watch).physical ? physical : address;
      if (sees(trigger as Watch, place - (place % pageSize), pageSize, access)) return true;
    }
    return false;
  }

  observe(address: number, physical: number, data: Uint8Array, access: Access): void {
    const { memory } = this.board.engine;
    for (const point of this.watches) {
      const watch = point.trigger as Watch;
      const place = watch.physical ? physical : address;
      if (!sees(watch, place, data.length, access) || this.hits.some((hit) => hit.point === point)) continue;
      const from = Math.max(0, watch.start - place);
      const bytes = data.subarray(from, Math.min(from + 8, watch.start + watch.size - place));
      const [va, pa, isWrite] = [address + from, physical + from, access === Access.Write];
      const hasOld = isWrite && memory.isBacked(pa, bytes.length);
      const old = hasOld ? littleEndianValue(memory.read(pa, bytes.length)) : undefined;
      this.note({ point, access: { va, pa, old, value: littleEndianValue(bytes), isWrite } });
    }
  }

  private readonly onEvent = ({ kind, text }: TraceEvent): void => {
    for (const point of this.catching(kind)) this.note({ point, text });
  };

  private catching(event: string): Point[] {
    return this.all.filter(({ trigger, enabled }) => enabled && trigger.kind === "catch" && trigger.event === event);
  }

  private note(hit: Omit<Hit, "place">): void {
    if (this.muted) return;
    this.hits.push({ ...hit, place: this.board.place() });
    this.board.engine.stop();
  }
}

function sees({ start, size, on }: Watch, from: number, bytes: number, access: Access): boolean {
  const isWanted = on === "access" || (on === "write") === (access === Access.Write);
  return isWanted && from < start + size && start < from + bytes;
}

/** A condition that cannot be evaluated stops the run, as in GDB. */
function confirm(hit: Hit): Hit[] {
  try {
    return (hit.point?.condition?.holds() ?? true) ? [hit] : [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ ...hit, text: `its condition failed: ${error.message}` }];
  }
}
