import { InputError } from "../../common/errors.js";
import { listPages, runs } from "./pages.js";
import { PAGE_BITS } from "./step.js";
import type { Page, Stats } from "./tree.js";

export interface ConventionalStats extends Omit<Stats, "alphaBytes"> {
  /** Bytes of the tables that serve a single page, per page: what Liedtke counts. */
  privateBytesPerPage: number;
  /** Pages too small for the last level, which such a tree can only round up. */
  rounded: number;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * Counts an ordinary tree without allocating it. `bitsPerLevel` lists the levels from the root; by default they
 * decode all but the 4 bits of a 16-byte page. A page ends at the first level whose slots it fills.
 */
export function conventional(
  mappings: readonly Page[],
  bitsPerLevel: readonly number[],
  entryBytes: number,
  width = sum(bitsPerLevel) + PAGE_BITS,
): ConventionalStats {
  if (!bitsPerLevel.every((bits) => Number.isInteger(bits) && bits > 0) || sum(bitsPerLevel) > width) {
    throw new InputError(`the levels must each decode at least one bit, and at most ${width} in all`);
  }
  const list = listPages(mappings, width);
  const pages = mappings.length;
  let [left, entries, tables, privateEntries, greatestDepth, totalDepth] = [width, 0, 0, 0, 0, 0];
  for (const bits of bitsPerLevel) {
    for (const [first, end] of runs(list, 0, pages, left)) {
      if (list.sizeBits[first] >= left && left < width) continue;
      tables++;
      entries += 2 ** bits;
      totalDepth += end - first;
      if (end - first === 1) privateEntries += 2 ** bits;
    }
    if (list.sizeBits.some((size) => size < left || left === width)) greatestDepth++;
    left -= bits;
  }
  return {
    pages,
    entries,
    tables,
    bytes: entries * entryBytes,
    greatestDepth,
    meanDepth: pages && totalDepth / pages,
    privateBytesPerPage: pages && (privateEntries * entryBytes) / pages,
    rounded: list.sizeBits.filter((size) => size < left).length,
  };
}
