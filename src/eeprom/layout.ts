/**
 * What the pages say. Nothing is kept in RAM between operations: each one reads the page headers afresh.
 *
 * A data page starts with flags, tag, generation index and page number; a tag page with flags and the record's size.
 */
import type { EepromChip } from "./chip.js";

export const IN_USE = 1;
export const COMMITTED = 8;
export const VERSIONS = 3;
const INDEXES = 256;

/** The data pages that share a tag, a generation index and a version. */
export interface PageSet {
  tag: number;
  index: number;
  version: number;
  /** Where each page of the set lies, by page number. Page 0 vouches for the set; torn sets have holes. */
  pages: number[];
  committed: boolean;
}

export const nextIndex = (index: number): number => (index + 1) % INDEXES;
export const nextVersion = (version: number): number => (version + 1) % VERSIONS;
export const isVouched = (set: PageSet): boolean => set.pages[0] !== undefined;

/** A tag's size in items, or 0 if it is not in use. */
export function sizeOfTag(chip: EepromChip, tag: number): number {
  const { tags, pageSize } = chip.geometry;
  return tag < tags && chip.bytes[tag * pageSize] & IN_USE ? chip.bytes[tag * pageSize + 1] : 0;
}

/** The sets of one tag, or of all. */
export function readSets({ bytes, geometry }: EepromChip, onlyTag?: number): PageSet[] {
  const sets = new Map<number, PageSet>();
  for (let page = geometry.tags; page < geometry.tags + geometry.dataPages; page++) {
    const start = page * geometry.pageSize;
    const flags = bytes[start];
    if (!(flags & IN_USE) || (onlyTag !== undefined && bytes[start + 1] !== onlyTag)) continue;
    const [tag, index, version] = [bytes[start + 1], bytes[start + 2], (flags >> 1) & 3];
    const key = (tag << 10) | (index << 2) | version;
    const set = sets.get(key) ?? { tag, index, version, pages: [], committed: false };
    sets.set(key, set);
    set.pages[bytes[start + 3]] = page;
    if (flags & COMMITTED) set.committed = true;
  }
  return [...sets.values()];
}

export function groupByTag(sets: PageSet[]): Map<number, PageSet[]> {
  const groups = new Map<number, PageSet[]>(sets.map((set) => [set.tag, []]));
  for (const set of sets) groups.get(set.tag)?.push(set);
  return groups;
}

/** Whether another of one tag's sets is the next version of this one. */
export function isSuperseded(set: PageSet, sets: PageSet[]): boolean {
  return sets.some((other) => other.index === set.index && other.version === nextVersion(set.version));
}

/** One tag's sets, one per index, newest first. Indexes wrap, so the newest is the one whose successor is absent. */
export function inOrder(sets: PageSet[]): PageSet[] {
  const bySuccessor = new Map(sets.map((set) => [nextIndex(set.index), set]));
  const indexes = new Set(sets.map((set) => set.index));
  const ordered: PageSet[] = [];
  for (let set = sets.find(({ index }) => !indexes.has(nextIndex(index))); set; set = bySuccessor.get(set.index)) {
    ordered.push(set);
  }
  return ordered;
}

/** Frees page 0 first, so that the set stops counting with the first write. */
export function dropSet(chip: EepromChip, set: PageSet): void {
  set.pages.forEach((page) => chip.writePage(page, []));
}
