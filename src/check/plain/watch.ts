// Watches that blessed memory stays plain while code runs.
import { littleEndianValue } from "../../common/bytes.js";
import type { Place } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import { addressToBigInt } from "../../engine/address.js";
import { Access } from "../../engine/contracts.js";
import type { Watched } from "../assertions/frame.js";
import { greatest, least, type Range, rangeAt, RangeSet, rangeText } from "../assertions/ranges.js";
import type { Change, Failure } from "../assertions/space.js";
import type { Blessing } from "./blessing.js";
import { addressOf, label, modeText, type Piece, piecesOf, plainFailures } from "./conditions.js";

/** So that a loop gone wild is not listed in full. */
const MOST_FAILURES = 16;

const valueText = (bytes: Uint8Array): string =>
  hex(littleEndianValue(bytes.subarray(0, 8)), 2 * Math.min(bytes.length, 8));

export class PlainWatch {
  /** If there are any, there is nothing to watch. */
  readonly initialFailures: Failure[];
  private readonly pieces: Piece[];
  private readonly blessed: RangeSet;
  private readonly writable: RangeSet;
  private readonly bytes: RangeSet;
  private readonly descriptors: RangeSet;
  private readonly free: RangeSet;
  /** One for each rule and instruction. */
  private readonly found = new Map<string, Failure>();
  private setting: { readonly mode: string; readonly root: string };
  private last: Place;

  /** With `listsOutside`, an access that the blessing does not cover draws a warning. */
  constructor(
    private readonly machine: Watched,
    blessing: Blessing,
    private readonly listsOutside: boolean,
  ) {
    const { scope, lent, code } = machine;
    const space = scope.space();
    this.initialFailures = plainFailures(scope, space, blessing);
    this.pieces = piecesOf(space, blessing);
    this.blessed = new RangeSet(blessing.ranges);
    this.writable = new RangeSet(blessing.ranges.filter(({ writable }) => writable));
    this.bytes = new RangeSet(this.pieces);
    this.descriptors = new RangeSet(this.pieces.flatMap(({ lookup }) => lookup.trace));
    this.free = new RangeSet([...lent, ...code]);
    this.setting = { mode: scope.mode(), root: space.root };
    this.last = machine.place();
  }

  get failures(): Failure[] {
    return [...this.found.values()];
  }

  /** Judges what the guest does until the function that it returns is called. */
  watch(): () => void {
    const { machine, listsOutside } = this;
    const stops = [
      machine.memory.addObserver({
        covers: (_address, _physical, access) => listsOutside || access === Access.Write,
        observe: (address, physical, data, access) => {
          const [va, range] = [addressToBigInt(address), rangeAt(physical, data.length)];
          if (access === Access.Write) this.judgeStore(va, range, data);
          if (listsOutside && !this.free.covers(range)) this.judgeReach(rangeAt(va, data.length), access);
        },
      }),
      machine.scope.space().watchCells?.((change) => this.judgeDescriptors(change)),
      machine.beforeEachInstruction(() => this.judgeSetting()),
    ];
    return () => {
      this.judgeSetting();
      for (const stop of stops) stop?.();
    };
  }

  private judgeStore(va: bigint, range: Range, after: Uint8Array): void {
    if (this.bytes.within(range).length + this.descriptors.within(range).length === 0) return;
    const before = this.machine.scope.space().read(range) ?? after;
    this.judgeDescriptors({ pa: range.start, before, after });
    for (const piece of this.pieces) {
      const [start, end] = [greatest(piece.start, range.start), least(piece.end, range.end)];
      const through = va + start - range.start;
      if (start >= end || (piece.blessed.writable && through === addressOf(piece, start))) continue;
      const [old, stored] = [before, after].map((bytes) =>
        bytes.subarray(Number(start - range.start), Number(end - range.start)),
      );
      if (old.every((byte, index) => byte === stored[index])) continue;
      const victim = addressOf(piece, start);
      this.record({
        rule: "clobbered",
        message: `VA ${hex(victim, 8)} of ${label(piece.blessed)} was changed by a store to VA ${hex(through, 8)}`,
        va: victim,
        pa: start,
        expected: valueText(old),
        actual: valueText(stored),
      });
    }
  }

  private judgeDescriptors({ pa, before, after }: Change): void {
    const { walkerBits = 0 } = this.machine.scope.space();
    for (const { lookup, blessed } of this.pieces) {
      for (const { start, end } of lookup.trace) {
        if (end <= pa || start >= pa + BigInt(after.length)) continue;
        const differs = (byte: number, index: number): boolean => {
          const at = pa + BigInt(index);
          return at >= start && at < end && ((byte ^ before[index]) & ~(at === start ? walkerBits : 0)) !== 0;
        };
        if (!after.some(differs)) continue;
        return this.record({
          rule: "changed",
          message: `the descriptor at PA ${hex(start, 8)} has changed, and it maps VA ${rangeText(lookup)} of ${label(blessed)}`,
          va: lookup.start,
          pa: start,
          expected: valueText(before),
          actual: valueText(after),
          walk: lookup.explain(),
        });
      }
    }
  }

  private judgeReach(range: Range, access: Access): void {
    const va = (access === Access.Write ? this.writable : this.blessed).outside(range).at(0)?.start;
    if (va === undefined) return;
    const [verb, set] = access === Access.Write ? ["write", "rw"] : ["read", "ro or rw"];
    this.record({
      rule: "outside",
      severity: "warning",
      message: `a ${verb} of VA ${hex(va, 8)}, which is not ${set}`,
      va,
    });
  }

  /** What has changed since the last look is the last instruction's doing. */
  private judgeSetting(): void {
    const { machine, setting, last } = this;
    const [mode, { root }] = [machine.scope.mode(), machine.scope.space()];
    if (mode !== setting.mode) {
      const [expected, actual] = [setting.mode, mode].map(modeText);
      this.record({ rule: "changed", message: "the privilege has changed", expected, actual }, last);
    }
    if (root !== setting.root)
      this.record({ rule: "changed", message: "the root has changed", expected: setting.root, actual: root }, last);
    this.setting = { mode, root };
    this.last = machine.place();
  }

  private record(failure: Failure, place = this.machine.place()): void {
    const key = `${failure.rule} ${place.pc}`;
    const room = failure.severity === "warning" ? MOST_FAILURES : 2 * MOST_FAILURES;
    if (!this.found.has(key) && this.found.size < room) this.found.set(key, { ...failure, kind: "plain", place });
  }
}
