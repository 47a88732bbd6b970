import { hex } from "../../common/format.js";

/** The addresses from `start` up to, but not including, `end`. */
export interface Range {
  readonly start: bigint;
  readonly end: bigint;
}

export const EVERYTHING: Range = { start: 0n, end: 1n << 64n };

export const least = (first: bigint, second: bigint): bigint => (first < second ? first : second);
export const greatest = (first: bigint, second: bigint): bigint => (first > second ? first : second);

export function rangeAt(start: bigint | number, size: bigint | number): Range {
  return { start: BigInt(start), end: BigInt(start) + BigInt(size) };
}

export function byStart(first: Range, second: Range): number {
  return first.start < second.start ? -1 : first.start > second.start ? 1 : 0;
}

/** As a test would write it. */
export function rangeText({ start, end }: Range): string {
  return `${hex(start, 8)}..+${hex(end - start)}`;
}

/** A set of addresses, as sorted ranges that do not touch. */
export class RangeSet {
  readonly ranges: readonly Range[];

  constructor(ranges: Iterable<Range> = []) {
    const merged: Range[] = [];
    for (const { start, end } of [...ranges].sort(byStart)) {
      const last = merged.at(-1);
      if (last && start <= last.end) merged[merged.length - 1] = { start: last.start, end: greatest(last.end, end) };
      else if (start < end) merged.push({ start, end });
    }
    this.ranges = merged;
  }

  /** The parts of a range that are in the set. */
  within(range: Range): Range[] {
    const parts: Range[] = [];
    for (let index = firstEndingAfter(this.ranges, range.start); index < this.ranges.length; index++) {
      const { start, end } = this.ranges[index];
      if (start >= range.end) break;
      parts.push({ start: greatest(start, range.start), end: least(end, range.end) });
    }
    return parts;
  }

  /** The parts of a range that are not in the set. */
  outside(range: Range): Range[] {
    const parts: Range[] = [];
    let next = range.start;
    for (const { start, end } of [...this.within(range), { start: range.end, end: range.end }]) {
      if (start > next) parts.push({ start: next, end: start });
      next = end;
    }
    return parts;
  }

  covers(range: Range): boolean {
    return this.outside(range).length === 0;
  }
}

/** An index into sorted, disjoint ranges. */
export function firstEndingAfter(ranges: readonly Range[], address: bigint): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].end <= address) low = middle + 1;
    else high = middle;
  }
  return low;
}
