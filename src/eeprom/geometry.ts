import { InputError } from "../common/errors.js";

export interface Geometry {
  /** Bytes in a page, its header included: 8, 16 or 32. */
  pageSize: number;
  /** Tag pages, which come first. */
  tags: number;
  /** Data pages, each of which holds one item. */
  dataPages: number;
  /** Generations kept of each tag. */
  generations: number;
}

/** 64 KiB, the high-end card of Hartel, Butler, de Jong and Longley. */
export const DEFAULT_GEOMETRY: Geometry = { pageSize: 32, tags: 16, dataPages: 2032, generations: 3 };

export const PAGE_HEADER_SIZE = 4;
/** The most items in one record. */
export const LARGEST_RECORD = 255;

export function itemSize(geometry: Geometry): number {
  return geometry.pageSize - PAGE_HEADER_SIZE;
}

export function byteCount(geometry: Geometry): number {
  return (geometry.tags + geometry.dataPages) * geometry.pageSize;
}

export function checkGeometry({ pageSize, tags, dataPages, generations }: Geometry): void {
  if (![8, 16, 32].includes(pageSize)) throw new InputError(`the page size is ${pageSize}; it must be 8, 16 or 32`);
  for (const [name, count, least, most] of [
    ["tags", tags, 1, 256],
    ["data pages", dataPages, 1, 65535],
    // One generation would let a draft push out the only committed value; indexes must not close into a circle.
    ["generations", generations, 2, 254],
  ] as const) {
    if (Number.isInteger(count) && count >= least && count <= most) continue;
    throw new InputError(`the number of ${name} is ${count}; it must be from ${least} to ${most}`);
  }
}
