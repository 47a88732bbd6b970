/** One step through a guarded page table (Liedtke), whatever the address width and wherever the entries lie. */

/** The smallest page has 16 bytes. */
export const PAGE_BITS = 4;

export const USER = 1;
export const WRITE = 2;
export const EXECUTE = 4;
export const ALL_RIGHTS = USER | WRITE | EXECUTE;

/** Tables whose clusters hold `k` entries, probed as `j` subclusters in turn. Simple tables have k = 1. */
export interface Shape {
  k: number;
  j: number;
}

/** What a step needs to know of an address and a table. `skip` counts the index bits that come before. */
export interface StepView {
  /** The next `count` unused address bits. Bits past the address's end read as 0. */
  bits(skip: number, count: number): number;
  guardMatches(slot: number, skip: number): boolean;
}

export interface Selection {
  indexBits: number;
  /** The cluster's first slot, and its length. */
  cluster: number;
  clusterSize: number;
  /** The slots whose guards match. Only exactly one lets the walk go on. */
  matches: number[];
  /** The address bits after the index that choose the first probe. */
  selector: number;
}

export const log2 = (power: number): number => 31 - Math.clz32(power);

export function select({ k }: Shape, entryCount: number, view: StepView): Selection {
  const clusterSize = Math.min(k, entryCount);
  const indexBits = log2(entryCount / clusterSize);
  const cluster = view.bits(0, indexBits) * clusterSize;
  const matches: number[] = [];
  for (let slot = cluster; slot < cluster + clusterSize; slot++)
    if (view.guardMatches(slot, indexBits)) matches.push(slot);
  return { indexBits, cluster, clusterSize, matches, selector: view.bits(indexBits, log2(k)) };
}

export const subclusterCount = ({ k, j }: Shape, clusterSize: number): number => Math.ceil(clusterSize / (k / j));

/** Where the plain form starts. Liedtke writes h/j, which is out of range for 8/2. */
export function firstSubcluster(shape: Shape, clusterSize: number, selector: number): number {
  return Math.floor(selector / (shape.k / shape.j)) % subclusterCount(shape, clusterSize);
}

/** How many subclusters the hardware probes. With `hints`, the table's own, it starts at one and corrects it. */
export function countProbes(
  shape: Shape,
  { cluster, clusterSize, matches, selector }: Selection,
  hints?: number[],
): number {
  const count = subclusterCount(shape, clusterSize);
  if (matches.length !== 1) return count;
  const first = (hints?.[selector] ?? firstSubcluster(shape, clusterSize, selector)) % count;
  const found = Math.floor((matches[0] - cluster) / (shape.k / shape.j));
  if (hints) hints[selector] = found;
  return ((found - first + count) % count) + 1;
}

/**
 * The step at which TLB1 lets later walks in the same region resume, or -1: the deepest whose guard ends within the
 * region's prefix. Were the guard to reach further, its siblings in the cluster would fault wrongly.
 */
export function resumeStep(path: readonly { bitsLeft: number }[], regionBits: number): number {
  return path.findLastIndex(({ bitsLeft }) => bitsLeft >= regionBits);
}

/** Schönberg's refill on the Alpha 21064: 26 cycles to save and restore, 18 to enter and leave, 13 for each step. */
export function refillCycles(steps: number, misses = 1): number {
  return 44 * misses + 13 * steps;
}
