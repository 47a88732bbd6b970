import { checkKeys } from "../../common/keys.js";
import { OPTION_KEYS } from "./option-keys.js";
import { formatSize } from "../../common/format.js";
import { build, type BuildOptions } from "./build.js";
import { conventional } from "./conventional.js";
import { listPages, type PageList, runs } from "./pages.js";
import { type Page, type Stats, stats, translate } from "./tree.js";

/** One kind of table on one address space. */
export interface Comparison extends Omit<Stats, "alphaBytes"> {
  kind: string;
  family: "guarded" | "conventional";
  alphaBytes?: number;
  /** Subclusters probed on the way to a page, once hints have settled. */
  meanProbes?: number;
  /** For TLB1 (b): the entries that it adds to one simple tree. */
  extraEntries?: number;
  /** Pages that are smaller than this kind's smallest. */
  rounded?: number;
}

export interface CompareOptions {
  width: number;
  /** log2 of the size of TLB1 (b)'s regions; Liedtke's 16 MiB by default. */
  regionBits?: number;
}

const GUARDED: [string, Omit<BuildOptions, "width">][] = [
  ["simple", {}],
  ["simple, pages not split", { split: false }],
  ["2-associative", { k: 2 }],
  ["4-associative", { k: 4 }],
  ["8-associative", { k: 8 }],
  ["8/2-associative", { k: 8, j: 2 }],
  ["8/2-associative with hints", { k: 8, j: 2, hints: true }],
];

const HARDWARE = [
  { kind: "ARM short descriptors", width: 32, levels: [12, 8], entryBytes: 4 },
  { kind: "x86 two-level", width: 32, levels: [10, 10], entryBytes: 4 },
  { kind: "ARM LPAE, x86 PAE", width: 32, levels: [2, 9, 9], entryBytes: 8 },
  { kind: "x86-64 four-level", width: 48, levels: [9, 9, 9, 9], entryBytes: 8 },
];

function guardedRow(pages: readonly Page[], kind: string, options: BuildOptions): Comparison {
  const tree = build(pages, options);
  const probeAll = (): number => pages.reduce((total, { address }) => total + translate(tree, address).probes, 0);
  if (options.hints) probeAll();
  const measured = stats(tree);
  return {
    kind,
    family: "guarded",
    ...measured,
    meanProbes: tree.j > 1 ? probeAll() / (pages.length || 1) : measured.meanDepth,
  };
}

/** TLB1 (b): each region in use has a simple tree of its own, whose root entry is read from an array in one step. */
function regionRow(list: PageList, regionBits: number, simple: Comparison): Comparison {
  const total = { entries: 0, tables: 0, bytes: 0, greatestDepth: 0, depth: 0 };
  for (const [first, end] of runs(list, 0, list.pages.length, regionBits)) {
    const roots = 2 ** Math.max(0, list.sizeBits[first] - regionBits);
    const local = list.pages
      .slice(first, end)
      .map((page) => ({ ...page, address: BigInt.asUintN(regionBits, page.address) }));
    const tree = stats(build(roots > 1 ? [] : local, { width: regionBits }));
    total.entries += tree.entries + roots;
    total.tables += tree.tables;
    total.bytes += tree.bytes + 8 * roots;
    total.greatestDepth = Math.max(total.greatestDepth, tree.greatestDepth + 1);
    total.depth += (tree.meanDepth + 1) * (end - first);
  }
  const { depth, ...counts } = total;
  const meanDepth = depth / (simple.pages || 1);
  return {
    ...simple,
    ...counts,
    kind: `simple, a tree per ${formatSize(2 ** regionBits)} region`,
    alphaBytes: 16 * total.entries,
    meanDepth,
    meanProbes: meanDepth,
    extraEntries: total.entries - simple.entries,
  };
}

/** Tabulates every kind of guarded table, even trees that reach the smallest page, and real hardware's trees. */
export function compare(mappings: readonly Page[], options: CompareOptions): Comparison[] {
  checkKeys("compare", options, OPTION_KEYS);
  const { width, regionBits = 24 } = options;
  const list = listPages(mappings, width);
  const guarded = GUARDED.map(([kind, options]) => guardedRow(list.pages, kind, { width, ...options }));
  const decoded = width - list.sizeBits.reduce((least, bits) => Math.min(least, bits), Math.min(12, width));
  const even = [1, 2, 4, 6, 10].map((bits) => {
    // The root takes the bits that are left over.
    const levels = Array.from({ length: Math.ceil(decoded / bits) }, (_, level) =>
      level ? bits : decoded % bits || bits,
    );
    return { kind: `${bits}-bit levels`, width, levels, entryBytes: width > 32 ? 8 : 4 };
  });
  const ordinary = [...even, ...HARDWARE.filter((tree) => tree.width === width)].map(
    ({ kind, levels, entryBytes }): Comparison => ({
      kind,
      family: "conventional",
      ...conventional(list.pages, levels, entryBytes, width),
    }),
  );
  return [...guarded, regionRow(list, Math.min(regionBits, width), guarded[0]), ...ordinary];
}
