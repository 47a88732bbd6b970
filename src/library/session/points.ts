import { littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import type { LoggedFinding, Place } from "../../common/findings.js";
import type { TraceEvent } from "../../common/host.js";
import { addressFromBigInt, addressToBigInt } from "../../engine/address.js";
import { Access } from "../../engine/contracts.js";
import type { Machine } from "../../machines/machine.js";

export interface Condition {
  readonly text: string;
  holds(): boolean;
}

export interface Watch {
  readonly kind: "watch";
  readonly start: bigint;
  readonly size: number;
  readonly physical: boolean;
  readonly on: "write" | "read" | "access";
}

export type Trigger =
  | {
      readonly kind: "break";
      readonly addresses: readonly bigint[];
      /** The function or the line that they were found by. */ readonly subject?: string;
    }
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
  readonly va: bigint;
  readonly pa: bigint;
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
export class Points {
  all: readonly Point[] = [];
  private lastId = 0;
  private hits: Hit[] = [];
  /** With each `start` folded as the engine folds addresses. */
  private watches: readonly (Omit<Watch, "start"> & { point: Point; start: number })[] = [];
  private unobserve: (() => void) | undefined;
  private goals: readonly bigint[] = [];
  private muted = false;
  private armed = "";

  /** @internal */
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

  breakpointsAt(address: bigint): Point[] {
    return this.all.filter(({ trigger }) => trigger.kind === "break" && trigger.addresses.includes(address));
  }

  /** @internal Readies the engine for a run, which may have `goals` to pause at. Muted, for a replay, nothing is hit. */
  arm({ goals = [], muted = false }: { goals?: readonly bigint[]; muted?: boolean } = {}): void {
    [this.goals, this.muted, this.hits] = [goals, muted, []];
    this.refresh();
  }

  /** @internal Gives the engine the points as they are now. The user may change them during a run. */
  refresh(): void {
    const { board, goals, muted } = this;
    const live = muted ? [] : this.all.filter(({ enabled }) => enabled);
    const watches = live.filter(({ trigger }) => trigger.kind === "watch");
    if (watches.length !== this.watches.length || watches.some((point, index) => point !== this.watches[index].point)) {
      this.unobserve?.();
      this.watches = watches.map((point) => {
        const watch = point.trigger as Watch;
        return { ...watch, point, start: watch.physical ? Number(watch.start) : addressFromBigInt(watch.start) };
      });
      this.unobserve = watches.length > 0 ? board.engine.virtual.addObserver(this) : undefined;
    }
    board.trace = live.some(({ trigger }) => trigger.kind === "catch") ? this.onEvent : undefined;
    // Changing breakpoints costs compiled code, so a replay steps over them until it finds that too slow.
    if (muted) return;
    const addresses = live.flatMap(({ trigger }) => (trigger.kind === "break" ? trigger.addresses : []));
    this.setBreakpoints([...addresses, ...goals]);
  }

  /** Lets the machine run on with no debugger. */
  release(): void {
    this.arm({ muted: true });
    this.setBreakpoints([]);
  }

  /** @internal */
  setBreakpoints(addresses: readonly bigint[]): void {
    if (addresses.join() !== this.armed) this.board.engine.setBreakpoints(addresses.map(addressFromBigInt));
    this.armed = addresses.join();
  }

  /** @internal The hits since the last call whose conditions hold. Breakpoints join any other reason to stop. */
  take(atBreakpoint: boolean): Hit[] {
    if (this.hits.length === 0 && !atBreakpoint) return [];
    const hits = this.hits.splice(0).flatMap(confirm);
    if (hits.length === 0 && !atBreakpoint) return hits;
    const here = this.breakpointsAt(this.board.place().pc).filter(({ enabled }) => enabled);
    return [...hits, ...here.flatMap((point) => confirm({ point, place: this.board.place() }))];
  }

  /** @internal Counts hits, and gives back those that are not to be ignored. */
  count(hits: Hit[]): Hit[] {
    return hits.filter(({ point }) => {
      if (!point) return true;
      point.hits++;
      if (point.ignore > 0) return point.ignore-- < 0;
      if (point.temporary) this.remove(point);
      return true;
    });
  }

  /** @internal */
  covers(address: number, physical: number, access: Access): boolean {
    const pageSize = 1 << this.board.engine.tlb.shape.pageBits;
    for (const watch of this.watches) {
      const place = watch.physical ? physical : address;
      if (sees(watch, place - (place % pageSize), pageSize, access)) return true;
    }
    return false;
  }

  /** @internal */
  observe(address: number, physical: number, data: Uint8Array, access: Access): void {
    const { memory } = this.board.engine;
    for (const watch of this.watches) {
      const { point } = watch;
      const place = watch.physical ? physical : address;
      if (!sees(watch, place, data.length, access) || this.hits.some((hit) => hit.point === point)) continue;
      const from = Math.max(0, watch.start - place);
      const bytes = data.subarray(from, Math.min(from + 8, watch.start + watch.size - place));
      const [va, pa, isWrite] = [address + from, physical + from, access === Access.Write];
      const hasOld = isWrite && memory.isBacked(pa, bytes.length);
      const old = hasOld ? littleEndianValue(memory.read(pa, bytes.length)) : undefined;
      this.note({
        point,
        access: { va: addressToBigInt(va), pa: BigInt(pa), old, value: littleEndianValue(bytes), isWrite },
      });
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

function sees(
  { start, size, on }: Pick<Watch, "size" | "on"> & { start: number },
  from: number,
  bytes: number,
  access: Access,
): boolean {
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
