import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { bitLength } from "../../common/bit-length.js";
import { ALL_RIGHTS, PAGE_BITS } from "./step.js";
import type { Page } from "./tree.js";

export const PAGE_LIMIT = 2 ** 20;
const SMALLEST = 1n << BigInt(PAGE_BITS);

/** Pages that have been checked, in rising order, with what the builders need to know of them. */
export interface PageList {
  pages: Page[];
  /** log2 of each page's size. */
  sizeBits: number[];
  /** How many low bits it takes to tell each page's address from the next one's. */
  partings: number[];
}

export function listPages(mappings: readonly Page[], width: number): PageList {
  if (!Number.isInteger(width) || width < PAGE_BITS || width > 64)
    throw new InputError(`the width must be from ${PAGE_BITS} to 64 bits`);
  if (mappings.length > PAGE_LIMIT) throw new InputError(`there are more than ${PAGE_LIMIT} pages`);
  const pages = [...mappings].sort((left, right) => Number(left.address - right.address));
  pages.forEach(({ address, size, physical, rights = 0 }, index) => {
    const refuse = (problem: string): InputError => new InputError(`the page at VA ${hex(address)} ${problem}`);
    if (size < SMALLEST || size & (size - 1n)) throw refuse(`has ${size} bytes; it needs a power of two, at least 16`);
    if (address % size) throw refuse(`is not aligned to its size, ${hex(size)}`);
    if (address < 0n || address + size > 1n << BigInt(width)) throw refuse(`lies outside a ${width}-bit address space`);
    if (physical < 0n || physical % SMALLEST) throw refuse(`has PA ${hex(physical)}, which is not a multiple of 16`);
    if (rights & ~ALL_RIGHTS) throw refuse("has unknown rights");
    const next = pages[index + 1];
    if (next && next.address < address + size) throw refuse(`overlaps the one at VA ${hex(next.address)}`);
  });
  return {
    pages,
    sizeBits: pages.map(({ size }) => bitLength(size) - 1),
    partings: pages.slice(1).map(({ address }, index) => bitLength(address ^ pages[index].address)),
  };
}

/** The fewest pages that cover a range whose ends are multiples of 16. */
export function pagesOfRange(range: Page): Page[] {
  if (range.size <= 0n || (range.address | range.size) % SMALLEST) {
    throw new InputError(
      `the range at VA ${hex(range.address)} must start at a multiple of 16 and hold one or more times 16 bytes`,
    );
  }
  const pages: Page[] = [];
  for (let done = 0n; done < range.size; done += pages[pages.length - 1].size) {
    const address = range.address + done;
    const fitting = 1n << BigInt(bitLength(range.size - done) - 1);
    const size = address % fitting ? address & -address : fitting;
    pages.push({ ...range, address, size, physical: range.physical + done });
  }
  return pages;
}

/** The stretches [first, end) of pages whose addresses agree above their `lowBits` lowest bits. */
export function runs({ partings }: PageList, first: number, end: number, lowBits: number): [number, number][] {
  const found: [number, number][] = [];
  for (let index = first, start = first; index < end; index++) {
    if (index < end - 1 && partings[index] <= lowBits) continue;
    found.push([start, index + 1]);
    start = index + 1;
  }
  return found;
}

/** The fewest pages that cover each range. It gives up early on an endless supply. */
export function pagesOfRanges(ranges: Iterable<Page>): Page[] {
  const pages: Page[] = [];
  for (const range of ranges) {
    if (pages.push(...pagesOfRange(range)) > PAGE_LIMIT)
      throw new InputError(`there are more than ${PAGE_LIMIT} pages`);
  }
  return pages;
}

/** Makes one range of those that follow each other both virtually and physically. */
export function joinNeighbours(ranges: readonly Page[]): Page[] {
  const joined: Page[] = [];
  for (const range of ranges.toSorted((left, right) => Number(left.address - right.address))) {
    const last = joined.at(-1);
    if (last && last.address + last.size === range.address && last.physical + last.size === range.physical)
      last.size += range.size;
    else joined.push({ ...range });
  }
  return joined;
}
