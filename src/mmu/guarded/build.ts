/** Builders that meet Liedtke's bounds: 2 entries a page, and n/2 steps (simple) or n/4 (8-associative) for n bits. */
import { checkKeys } from "../../common/keys.js";
import { OPTION_KEYS } from "./option-keys.js";
import { InputError } from "../../common/errors.js";
import { listPages, type PageList, runs } from "./pages.js";
import { ALL_RIGHTS, firstSubcluster, log2, PAGE_BITS, type Shape, subclusterCount } from "./step.js";
import { type Entry, field, type Page, type Tree } from "./tree.js";

export interface BuildOptions extends Partial<Shape> {
  width: number;
  hints?: boolean;
  /**
   * Whether a simple table may spread a page over several slots; it may by default. Entries that `map` or `lock`
   * must address cannot be split, and may then cost a step for each bit.
   */
  split?: boolean;
}

type Entries = (Entry | undefined)[];

class Builder {
  constructor(
    private readonly list: PageList,
    private readonly options: Required<BuildOptions>,
  ) {}

  /** The entry for pages [first, end), reached with `top` address bits unused. */
  entry(first: number, end: number, top: number): Entry {
    const { pages, sizeBits, partings } = this.list;
    const { address, physical, rights = ALL_RIGHTS } = pages[first];
    const guarding = (left: number): Pick<Entry, "guard" | "guardLength"> => ({
      guard: field(address, top, top - left),
      guardLength: top - left,
    });
    if (end - first === 1) return { ...guarding(sizeBits[first]), rights, physical, piece: 0 };
    const left = partings.slice(first, end - 1).reduce((most, bits) => Math.max(most, bits));
    const entries = this.options.k === 1 ? this.simple(first, end, left) : this.associative(first, end, left);
    return { ...guarding(left), rights: ALL_RIGHTS, table: { entries, hints: this.options.hints ? [] : undefined } };
  }

  /** The widest index that costs at most 2(c - 1) slots for c different continuations. */
  private indexWidth(first: number, end: number, left: number): number {
    const { sizeBits, partings } = this.list;
    const partingAt = new Array<number>(left + 1).fill(0);
    for (let index = first; index < end - 1; index++) partingAt[partings[index]]++;
    const kept = this.options.split
      ? PAGE_BITS
      : sizeBits.slice(first, end).reduce((most, bits) => Math.max(most, bits));
    let widest = 1;
    for (let width = 1, continuations = 1; width <= left - kept; width++) {
      continuations += partingAt[left - width + 1];
      if (2 ** width <= 2 * (continuations - 1)) widest = width;
    }
    return widest;
  }

  private simple(first: number, end: number, left: number): Entries {
    const width = this.indexWidth(first, end, left);
    const below = left - width;
    const entries: Entries = new Array(2 ** width).fill(undefined);
    for (const [start, stop] of runs(this.list, first, end, below)) {
      const { address, physical, rights = ALL_RIGHTS } = this.list.pages[start];
      const slot = Number(field(address, left, width));
      const pieces = 2 ** (this.list.sizeBits[start] - below);
      if (pieces < 1) entries[slot] = this.entry(start, stop, below);
      for (let piece = 0; piece + 1 <= pieces; piece++) {
        entries[slot + piece] = {
          guard: 0n,
          guardLength: 0,
          rights,
          physical: physical + (BigInt(piece) << BigInt(below)),
          piece,
        };
      }
    }
    return entries;
  }

  /** One entry for each continuation of log2(k) + 1 bits, in one cluster or two. */
  private associative(first: number, end: number, left: number): Entries {
    const { k } = this.options;
    const children = runs(this.list, first, end, left - log2(k) - 1);
    const indexBits = children.length > k ? 1 : 0;
    const clusterSize = Math.min(k, 2 ** Math.ceil(Math.log2(children.length)));
    const clusters = Array.from({ length: 2 ** indexBits }, () => new Map<number, Entry[]>());
    for (const [start, stop] of children) {
      const { address } = this.list.pages[start];
      const cluster = clusters[Number(field(address, left, indexBits))];
      const selector = Number(field(address, left - indexBits, log2(k)));
      cluster.set(selector, [...(cluster.get(selector) ?? []), this.entry(start, stop, left - indexBits)]);
    }
    return clusters.flatMap((cluster) => this.arrange(cluster, clusterSize));
  }

  /** Puts entries where the first probe looks, if there is room, and those that share a hint in one subcluster. */
  private arrange(bySelector: Map<number, Entry[]>, clusterSize: number): Entries {
    const subclusterSize = clusterSize / subclusterCount(this.options, clusterSize);
    const slots: Entries = new Array(clusterSize).fill(undefined);
    // At most two entries share a selector. Pairs go first, so that each starts at an even slot.
    for (const [selector, entries] of [...bySelector].sort(([, one], [, other]) => other.length - one.length)) {
      let slot = firstSubcluster(this.options, clusterSize, selector) * subclusterSize;
      for (const entry of entries) {
        while (slots[slot]) slot = (slot + 1) % clusterSize;
        slots[slot] = entry;
      }
    }
    return slots;
  }
}

export function build(mappings: readonly Page[], options: BuildOptions): Tree {
  checkKeys("build", options, OPTION_KEYS);
  const { width, k = 1, j = 1, hints = false, split = true } = options;
  if (![k, j].every((ways) => [1, 2, 4, 8].includes(ways)) || j > k) {
    throw new InputError("k and j must each be 1, 2, 4 or 8, and j at most k");
  }
  const builder = new Builder(listPages(mappings, width), { width, k, j, hints, split });
  return { width, k, j, root: mappings.length > 0 ? builder.entry(0, mappings.length, width) : undefined };
}
