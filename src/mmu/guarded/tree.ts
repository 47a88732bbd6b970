/** Guarded page tables as host objects, for address spaces of up to 64 bits. */
import { checkKeys } from "../../common/keys.js";
import { OPTION_KEYS } from "./option-keys.js";
import { countProbes, log2, resumeStep, select, type Shape, ALL_RIGHTS } from "./step.js";

/** One page: a power of two of at least 16 bytes, virtually aligned to its size. */
export interface Page {
  address: bigint;
  size: bigint;
  physical: bigint;
  /** A sum of `USER`, `WRITE` and `EXECUTE`; all three by default. */
  rights?: number;
}

export interface Table {
  entries: (Entry | undefined)[];
  /** For each value of the selector bits, the subcluster to probe first. */
  hints?: number[];
}

export type Entry = { guard: bigint; guardLength: number; rights: number } & (
  | { table: Table }
  /** `piece` is 0, except in the further slots over which a page is split. */
  | { table?: undefined; physical: bigint; piece: number }
);

export interface Tree extends Shape {
  width: number;
  /** Held in registers: it counts neither as an entry nor as a step. */
  root: Entry | undefined;
}

export interface Step {
  entry: Entry;
  /** Unused address bits after its guard. */
  bitsLeft: number;
  /** The rights of the entries above it. */
  inherited: number;
}

export interface Translation {
  outcome: "page" | "invalid" | "guard" | "rights";
  physical?: bigint;
  rights?: number;
  /** The entries that matched. */
  path: Step[];
  /** Tables consulted, and subclusters probed in them. */
  steps: number;
  probes: number;
}

/** TLB1 (a): for each region, the entry at which a walk may resume. */
export class RegionCache {
  readonly steps = new Map<bigint, Step>();

  constructor(readonly regionBits = 24) {}
}

export interface TranslateOptions {
  /** The rights that the access needs; none by default. */
  needs?: number;
  tlb1?: RegionCache;
}

/** The `count` bits of an address that lie just below bit `top`. */
export function field(address: bigint, top: number, count: number): bigint {
  return BigInt.asUintN(count, address >> BigInt(top - count));
}

const matches = (entry: Entry, address: bigint, top: number): boolean =>
  field(address, top, entry.guardLength) === entry.guard;

export function translate(tree: Tree, address: bigint, options: TranslateOptions = {}): Translation {
  checkKeys("translate", options, OPTION_KEYS);
  const { needs = 0, tlb1 } = options;
  if (address < 0n || address >> BigInt(tree.width))
    throw new RangeError(`the address must have at most ${tree.width} bits`);
  const region = address >> BigInt(tlb1?.regionBits ?? 0);
  const resumed = tlb1?.steps.get(region);
  const path = resumed ? [resumed] : [];
  let [steps, probes] = [path.length, path.length];
  const end = (outcome: Translation["outcome"], found?: { physical: bigint; rights: number }): Translation => {
    const deepest = tlb1 && !resumed && path[resumeStep(path, tlb1.regionBits)];
    if (deepest) tlb1.steps.set(region, deepest);
    return { outcome, ...found, path, steps, probes };
  };

  if (!tree.root) return end("invalid");
  if (!resumed && !matches(tree.root, address, tree.width)) return end("guard");
  let current = resumed ?? { entry: tree.root, bitsLeft: tree.width - tree.root.guardLength, inherited: ALL_RIGHTS };
  for (;;) {
    const { entry, bitsLeft } = current;
    const rights = current.inherited & entry.rights;
    if (needs & ~rights) return end("rights");
    if (!entry.table) return end("page", { physical: entry.physical + BigInt.asUintN(bitsLeft, address), rights });

    const { entries, hints } = entry.table;
    const selection = select(tree, entries.length, {
      bits: (skip, count) => Number(field(address, bitsLeft - skip, count)),
      guardMatches: (slot, skip) => entries[slot] !== undefined && matches(entries[slot], address, bitsLeft - skip),
    });
    steps++;
    probes += countProbes(tree, selection, hints);
    const next = entries[selection.matches[0]];
    if (!next) {
      const occupied = entries.slice(selection.cluster, selection.cluster + selection.clusterSize).some(Boolean);
      return end(occupied ? "guard" : "invalid");
    }
    current = { entry: next, bitsLeft: bitsLeft - selection.indexBits - next.guardLength, inherited: rights };
    path.push(current);
  }
}

export interface Stats {
  pages: number;
  entries: number;
  tables: number;
  /** By Liedtke's rule: 8 for an entry, 8 more for a guard of over 30 bits, and the hints. */
  bytes: number;
  /** By Schönberg's: 16 for an entry, and the hints. */
  alphaBytes: number;
  greatestDepth: number;
  meanDepth: number;
}

export function stats(tree: Tree): Stats {
  let [pages, entries, tables, longGuards, hintBytes, greatestDepth, totalDepth] = [0, 0, 0, 0, 0, 0, 0];
  const visit = (entry: Entry | undefined, depth: number): void => {
    if (depth > 0 && entry && entry.guardLength > 30) longGuards++;
    if (entry?.table) {
      tables++;
      entries += entry.table.entries.length;
      if (entry.table.hints) hintBytes += Math.ceil((tree.k * log2(tree.j)) / 8);
      for (const child of entry.table.entries) visit(child, depth + 1);
    } else if (entry?.piece === 0) {
      pages++;
      totalDepth += depth;
      greatestDepth = Math.max(greatestDepth, depth);
    }
  };
  visit(tree.root, 0);
  const [bytes, alphaBytes] = [8 * (entries + longGuards) + hintBytes, 16 * entries + hintBytes];
  return { pages, entries, tables, bytes, alphaBytes, greatestDepth, meanDepth: pages && totalDepth / pages };
}
