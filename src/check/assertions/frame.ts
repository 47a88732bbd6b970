// The frame check: a routine changes nothing but what its precondition owns, even when it writes page tables.
import { littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import type { Place } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import { addressToBigInt } from "../../engine/address.js";
import { Access } from "../../engine/contracts.js";
import type { VirtualMemory } from "../../engine/memory/virtual-memory.js";
import { type Blessing, readBlessing } from "../plain/blessing.js";
import type { Assertion } from "./assertion.js";
import { Claim } from "./claim.js";
import { mappingChanges, mappingText } from "./queries.js";
import { type Range, rangeAt, RangeSet, rangeText } from "./ranges.js";
import { traceShares, virtual } from "./relations.js";
import type { Scanner } from "./scanner.js";
import { type Change, type Failure, type FrozenSpace, lookUps } from "./space.js";
import { type RangeValue, readRanges, readValue, type Scope, type Value } from "./values.js";

/** What one `frame:` line says. */
export interface FrameClause {
  readonly remaps?: readonly RangeValue[];
  readonly footprint?: readonly RangeValue[];
  readonly rootBecomes?: Value;
  readonly net?: boolean;
  readonly exact?: boolean;
  /** These two alone do not turn the frame check on. */
  readonly uncachedDevices?: boolean;
  readonly plain?: { readonly blessing: (scope: Scope) => Blessing; readonly listsOutside: boolean };
}

const CLAUSES: Readonly<Record<string, (scanner: Scanner) => FrameClause>> = {
  remaps: (scanner) => ({ remaps: readRanges(scanner) }),
  footprint: (scanner) => ({ footprint: scanner.accept("none") ? [] : readRanges(scanner) }),
  "root-becomes": (scanner) => ({ rootBecomes: readValue(scanner) }),
  net: () => ({ net: true }),
  exact: () => ({ exact: true }),
  "uncached-devices": () => ({ uncachedDevices: true }),
  plain: (scanner) => ({ plain: { blessing: readBlessing(scanner), listsOutside: scanner.accept("outside") } }),
};

export function readFrameClause(scanner: Scanner): FrameClause {
  const words = Object.keys(CLAUSES);
  const word = words.find((each) => scanner.accept(each));
  if (word) return CLAUSES[word](scanner);
  throw scanner.expected(
    `one of ${words.join(", ")}`,
    didYouMean(/[\w-]*/.exec(scanner.text.trim())?.[0] ?? "", words),
  );
}

export interface Contract {
  readonly pre: readonly Assertion[];
  readonly frame: readonly FrameClause[];
  readonly post: readonly Assertion[];
}

/** What the check needs of the machine. */
export interface Watched {
  readonly scope: Scope;
  readonly memory: VirtualMemory;
  /** Physical memory that is anyone's to use: the stack that the routine was lent. */
  readonly lent: readonly Range[];
  /** Physical memory that holds the program's code, and with it the literal pools. */
  readonly code: readonly Range[];
  place(): Place;
  /** Returns the function that ends it. */
  beforeEachInstruction(listener: () => void): () => void;
}

/** Of each rule, so that a loop gone wild is not listed in full. */
const MOST_FAILURES = 16;

export class FrameCheck {
  /** If there are any, the routine must not run. */
  readonly preconditionFailures: Failure[];
  private readonly claim: Claim;
  private readonly footprint: RangeSet;
  private readonly readable: RangeSet;
  private readonly free: RangeSet;
  private readonly remaps: RangeSet;
  private readonly wantedRoot: string;
  /** The `footprint` clauses, which are both precondition and postcondition. */
  private readonly unchanging: Assertion[];
  private readonly start: FrozenSpace;
  /** One for each instruction and rule. */
  private readonly accesses = new Map<string, Failure>();
  private readonly exact: boolean;
  private readonly net: boolean;

  /** Make it when the routine is about to start. */
  constructor(
    private readonly machine: Watched,
    private readonly contract: Contract,
  ) {
    const { scope, lent, code } = machine;
    const { frame, pre } = contract;
    this.exact = frame.some(({ exact }) => exact);
    this.net = frame.some(({ net }) => net);
    this.unchanging = frame
      .flatMap(({ footprint = [] }) => footprint.map((range) => range(scope)))
      .map((range) => {
        return (now) => virtual(now.space(), { ...range, size: 1, values: [] }, "holds");
      });
    const verdicts = [...pre, ...this.unchanging].map((assertion) => assertion(scope));
    this.preconditionFailures = verdicts.flatMap(({ failures }) =>
      failures.map((failure) => ({ ...failure, stage: "pre" })),
    );
    this.claim = Claim.union(verdicts.map(({ claim }) => claim));
    this.footprint = new RangeSet([...this.claim.footprint(), ...lent]);
    this.readable = new RangeSet(this.claim.shares);
    this.free = new RangeSet([...lent, ...code]);
    this.remaps = new RangeSet(frame.flatMap(({ remaps = [] }) => remaps.map((range) => range(scope))));
    const roots = frame.flatMap(({ rootBecomes }) => (rootBecomes ? [rootBecomes(scope)] : []));
    if (roots.length > 1) throw new InputError("a contract may have only one root-becomes");
    this.wantedRoot = scope.space(roots.at(0)).root;
    this.start = scope.space().freeze();
  }

  /** Judges the guest's accesses until the function that it returns is called. */
  watch(): () => void {
    const { machine, exact, net } = this;
    const stopMemory = machine.memory.addObserver({
      covers: (_address, _physical, access) => exact || (!net && access === Access.Write),
      observe: (address, physical, data, access) => {
        const [va, range] = [addressToBigInt(address), rangeAt(physical, data.length)];
        if (access === Access.Write && !net && !this.footprint.covers(range)) {
          this.judgeStore(
            { pa: range.start, before: machine.scope.space().read(range) ?? new Uint8Array(), after: data },
            va,
          );
        } else if (exact && !this.free.covers(range)) this.judgeUse(va, range, access);
      },
    });
    const stopCells = net ? undefined : machine.scope.space().watchCells?.((change) => this.judgeStore(change));
    return () => {
      stopMemory();
      stopCells?.();
    };
  }

  /** What the accesses so far did wrong. */
  accessFailures(): Failure[] {
    return [...this.accesses.values()];
  }

  /** What is wrong now that the routine has reached its end. */
  finalFailures(): Failure[] {
    const { scope } = this.machine;
    const space = scope.space();
    const stray = this.net ? [...this.start.changes()].flatMap((change) => this.strayStore(change, "") ?? []) : [];
    const moved = mappingChanges(this.start, this.remaps).map(({ before, after, ...range }): Failure => {
      const message = `the mapping of VA ${rangeText(range)} has changed, and remaps does not name it`;
      return {
        rule: "frame-mapping",
        message,
        va: range.start,
        expected: mappingText(before),
        actual: mappingText(after),
        walk: after.explain(),
      };
    });
    const failures = [...stray.slice(0, MOST_FAILURES), ...moved.slice(0, MOST_FAILURES)];
    if (space.root !== this.wantedRoot) {
      failures.push({
        rule: "frame-root",
        message: "the routine ends with another root than it should",
        expected: this.wantedRoot,
        actual: space.root,
      });
    }
    const verdicts = [...this.contract.post, ...this.unchanging].map((assertion) => assertion(scope));
    const broken = verdicts.flatMap((each) => each.failures);
    const replicas = broken.some(({ rule }) => rule === "replica")
      ? []
      : space.brokenReplicas().slice(0, MOST_FAILURES);
    const leaks = this.exact && broken.length === 0 ? this.leaks(Claim.union(verdicts.map(({ claim }) => claim))) : [];
    return [...failures, ...broken, ...replicas, ...leaks];
  }

  private leaks(after: Claim): Failure[] {
    const [lost, gained] = [after.lacks(this.claim.shares), this.claim.lacks(after.shares)];
    const pa = lost ?? gained;
    if (pa === undefined) return [];
    const [more, less] = lost === undefined ? ["post", "pre"] : ["pre", "post"];
    return [
      { rule: "leak", message: `the ${more}condition owns more of PA ${hex(pa, 8)} than the ${less}condition`, pa },
    ];
  }

  private strayStore({ pa: start, before, after }: Change, through: string): Failure | undefined {
    const outside = this.footprint.outside(rangeAt(start, after.length)).at(0);
    if (!outside) return undefined;
    const pa = outside.start;
    const [expected, actual] = [before, after].map((bytes) => {
      const part = bytes.subarray(Number(pa - start), Number(outside.end - start)).subarray(0, 8);
      return part.length === 0 ? "no store to a device" : hex(littleEndianValue(part), 2 * part.length);
    });
    return {
      rule: "frame-write",
      message: `PA ${hex(pa, 8)} was written${through}, outside the footprint`,
      pa,
      expected,
      actual,
    };
  }

  private judgeStore(change: Change, start?: bigint): void {
    const offset = (this.footprint.outside(rangeAt(change.pa, change.after.length)).at(0)?.start ?? 0n) - change.pa;
    const va = start === undefined ? undefined : start + offset;
    this.record("frame-write", () => {
      const failure = this.strayStore(change, va === undefined ? "" : ` through VA ${hex(va, 8)}`);
      return failure && { ...failure, va };
    });
  }

  private judgeUse(va: bigint, range: Range, access: Access): void {
    this.record("frame-read", () => {
      const path = [...lookUps(this.machine.scope.space(), rangeAt(va, range.end - range.start))].flatMap(traceShares);
      const byte = access === Access.Read ? this.readable.outside(range).at(0)?.start : undefined;
      const pa = byte ?? this.claim.lacks(path);
      if (pa === undefined) return undefined;
      const what = byte === undefined ? "goes through the descriptor at" : "reads";
      return {
        rule: "frame-read",
        message: `the access to VA ${hex(va, 8)} ${what} PA ${hex(pa, 8)}, which the precondition does not own`,
        va,
        pa,
      };
    });
  }

  private record(rule: string, judge: () => Failure | undefined): void {
    const place = this.machine.place();
    const key = `${rule} ${place.pc}`;
    const failure = this.accesses.has(key) || this.accesses.size >= MOST_FAILURES ? undefined : judge();
    if (failure) this.accesses.set(key, { ...failure, place });
  }
}
