// What an assertion owns. Every physical byte is cut into slices, one for each virtual address (Kolanski, section 5.2).
import { byStart, EVERYTHING, firstEndingAfter, greatest, least, type Range, RangeSet } from "./ranges.js";

/** Some slices of each byte of a physical range. */
export interface Share extends Range {
  readonly slices: RangeSet;
  /** Byte `pa` also has slice `pa + offset`: what a read-only view of a range owns. */
  readonly offsets: readonly bigint[];
}

const ALL_SLICES = new RangeSet([EVERYTHING]);
const NO_SLICES = new RangeSet();

export const whole = ({ start, end }: Range): Share => ({ start, end, slices: ALL_SLICES, offsets: [] });
export const sliced = ({ start, end }: Range, slices: Range[]): Share => {
  return { start, end, slices: new RangeSet(slices), offsets: [] };
};
export const viewed = ({ start, end }: Range, va: bigint): Share => {
  return { start, end, slices: NO_SLICES, offsets: [va - start] };
};

const shifted = ({ start, end }: Range, by: bigint): Range => ({ start: start + by, end: end + by });

export class Claim {
  /** Sorted and disjoint. */
  readonly shares: readonly Share[];

  /** The union of the shares. */
  constructor(shares: readonly Share[] = []) {
    const waiting = shares.toSorted(byStart).reverse();
    const joined: Share[] = [];
    let active: Share[] = [];
    for (let start = 0n; waiting.length + active.length > 0;) {
      if (active.length === 0) start = waiting[waiting.length - 1].start;
      while (waiting.at(-1)?.start === start) active.push(...waiting.splice(-1));
      const end = active.reduce((soonest, share) => least(soonest, share.end), waiting.at(-1)?.start ?? active[0].end);
      const slices =
        active.length === 1 ? active[0].slices : new RangeSet(active.flatMap((each) => each.slices.ranges));
      joined.push({ start, end, slices, offsets: [...new Set(active.flatMap(({ offsets }) => offsets))] });
      active = active.filter((share) => share.end > end);
      start = end;
    }
    this.shares = joined;
  }

  static union(claims: readonly Claim[]): Claim {
    return new Claim(claims.flatMap(({ shares }) => shares));
  }

  /** The bytes of which it owns every slice. */
  footprint(): Range[] {
    return this.shares.filter(({ slices }) => slices.covers(EVERYTHING));
  }

  /** The lowest byte of which both own a slice. */
  collision(other: Claim): bigint | undefined {
    for (const theirs of other.shares) {
      for (const mine of this.meeting(theirs)) {
        const slicesMeet = theirs.slices.ranges.some((range) => mine.slices.within(range).length > 0);
        if (slicesMeet || mine.offsets.some((offset) => theirs.offsets.includes(offset))) return mine.start;
        const crossing = (offsets: readonly bigint[], slices: RangeSet): bigint[] =>
          offsets.flatMap((offset) => slices.within(shifted(mine, offset)).map(({ start }) => start - offset));
        const bytes = [...crossing(mine.offsets, theirs.slices), ...crossing(theirs.offsets, mine.slices)];
        if (bytes.length > 0) return bytes.reduce(least);
      }
    }
    return undefined;
  }

  /** The lowest byte of which `wanted` has a slice that this claim lacks. */
  lacks(wanted: readonly Share[]): bigint | undefined {
    for (const share of wanted) {
      let next = share.start;
      for (const mine of this.meeting(share)) {
        const hasSlices = share.slices.ranges.every((range) => mine.slices.covers(range));
        const hasView = (offset: bigint): boolean =>
          mine.offsets.includes(offset) || mine.slices.covers(shifted(mine, offset));
        if (mine.start > next || !hasSlices || !share.offsets.every(hasView)) break;
        next = mine.end;
      }
      if (next < share.end) return next;
    }
    return undefined;
  }

  /** Its shares of a range, cut to that range. */
  private *meeting(range: Range): Generator<Share> {
    for (let index = firstEndingAfter(this.shares, range.start); index < this.shares.length; index++) {
      const share = this.shares[index];
      if (share.start >= range.end) return;
      yield { ...share, start: greatest(share.start, range.start), end: least(share.end, range.end) };
    }
  }
}
