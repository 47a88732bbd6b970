import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { addressFromBigInt, addressToBigInt, NON_CANONICAL } from "../../engine/address.js";
import { describeStep, describeWalk, descriptorText } from "../../mmu/describe.js";
import { alignDown, DIRTY, type Entry, EntryKind, GLOBAL, REPLICATED, rightsText } from "../../mmu/entry.js";
import { descriptors, type Reached } from "../../mmu/enumerate.js";
import type { AddressSpace, Root, TableFormat } from "../../mmu/format.js";
import { Step, type Walk, walk } from "../../mmu/walk.js";
import type { MemoryState } from "./memory-state.js";
import { EVERYTHING, type Range, rangeAt } from "./ranges.js";
import {
  type Change,
  type Failure,
  type FrozenSpace,
  type Lookup,
  MOST_PAGES,
  type Page,
  tooManyPages,
} from "./space.js";

/** The lowest canonical address of x86-64's upper half. */
const UPPER_HALF = 0xffff800000000000n;

/** The space of any MMU whose tables lie in memory. */
export class TableSpace implements FrozenSpace {
  constructor(
    private readonly memory: MemoryState,
    /** Undefined while translation is off. */
    private readonly roots: AddressSpace | undefined,
    readonly walkerBits = 0,
  ) {}

  get root(): string {
    const names = this.roots?.map(({ name, table }) => `${name} at PA ${hex(table.pa, 8)}`);
    return names ? [...new Set(names)].join(", ") || "no table" : "no translation";
  }

  lookUp(start: bigint): Lookup {
    if (!this.roots) return { start, end: EVERYTHING.end, pa: start, trace: [], explain: () => ["the MMU is off"] };
    const va = addressFromBigInt(start);
    const done = walk(this.memory, this.roots, va);
    const { root, result, mapped } = done;
    const nextRoot = (limit: bigint): bigint =>
      (this.roots ?? [])
        .map((each) => addressToBigInt(each.start))
        .reduce((least, first) => (first > start && first < least ? first : least), limit);
    if (va >= NON_CANONICAL && !root) {
      return { start, end: nextRoot(UPPER_HALF), trace: [], explain: () => ["the address is not canonical"] };
    }
    return {
      start,
      end: root ? start + BigInt(Math.min(this.reach(done, root), root.end) - va) : nextRoot(EVERYTHING.end),
      pa: mapped ? BigInt(done.pa) : undefined,
      page: mapped && root ? pageOf(root.format, result) : undefined,
      trace: done.path.map(({ address }) => rangeAt(address, root?.format.descriptorBytes ?? 0)),
      explain: () => describeWalk(done),
    };
  }

  read(range: Range): Uint8Array | undefined {
    return this.memory.read(range);
  }

  exists(range: Range): boolean {
    return this.memory.exists(range);
  }

  mappedRanges(): Range[] {
    return this.roots ? this.select(({ entry }) => entry.kind === EntryKind.Leaf).map(rangeOf) : [EVERYTHING];
  }

  brokenReplicas(): Failure[] {
    const seen = new Set<number>();
    return this.select(({ entry }) => (entry.attributes & REPLICATED) !== 0).flatMap(({ root, path }) => {
      const { format } = root;
      const [model, table] = [path[path.length - 1], path.at(-2)?.entry ?? root.table];
      const first = alignDown((model.address - table.pa) / format.descriptorBytes, format.replicas);
      if (seen.size === seen.add(table.pa + first * format.descriptorBytes).size) return [];
      const group = Array.from({ length: format.replicas }, (_, way) =>
        new Step().read(this.memory, format, table, first + way),
      );
      // Short descriptors repeat one word. A run of long ones counts up, and so decodes to one entry.
      const odd = group.find((step) =>
        format.descriptorBytes === 4 ? step.low !== model.low : !step.entry.equals(model.entry),
      );
      if (!odd) return [];
      return {
        rule: "replica",
        message: `the descriptor at PA ${hex(odd.address, 8)} is unlike the first of its ${format.leafName(model.entry)}`,
        pa: BigInt(odd.address),
        expected: descriptorText(format, model.low, model.high),
        actual: descriptorText(format, odd.low, odd.high),
        walk: [model, odd].map((step) => describeStep(format, step)),
      };
    });
  }

  freeze(): TableSpace {
    return new TableSpace(this.memory.freeze(), this.roots, this.walkerBits);
  }

  thawed(): TableSpace {
    return new TableSpace(this.memory.thawed(), this.roots, this.walkerBits);
  }

  /** Where two walks part, a descriptor differs that is valid in one of them. */
  suspectRanges(): Range[] {
    const now = this.thawed();
    const unlike = (one: TableSpace, { memory }: TableSpace): Reached[] =>
      one.select(({ root, path }) => {
        const { address, low, high } = path[path.length - 1];
        return (
          memory.readWord(address) !== low ||
          (root.format.descriptorBytes === 8 && memory.readWord(address + 4) !== high)
        );
      });
    return [...unlike(this, now), ...unlike(now, this)].map(rangeOf);
  }

  *changes(): Generator<Change> {
    let walked: Set<number> | undefined;
    for (const change of this.memory.changes()) {
      const { pa, before, after } = change;
      if (after.length === 1 && (before[0] | (after[0] & this.walkerBits)) === after[0]) {
        walked ??= new Set(
          [this, this.thawed()].flatMap((space) =>
            space.select(() => true).map(({ path }) => path[path.length - 1].address),
          ),
        );
        if (walked.has(Number(pa))) continue;
      }
      yield change;
    }
  }

  private select(wanted: (reached: Reached) => boolean): Reached[] {
    const selected: Reached[] = [];
    let count = 0;
    for (const reached of descriptors(this.memory, this.roots ?? [])) {
      if (++count > MOST_PAGES) throw tooManyPages();
      if (wanted(reached)) selected.push(reached);
    }
    return selected;
  }

  /** Where the addresses end that take the same path as the walk's. */
  private reach({ va, result, path }: Walk, { format, table: top }: Root): number {
    const slot = result.attributes & REPLICATED ? result.size / format.replicas : result.size;
    if (slot > 1) return alignDown(va, slot) + slot;
    // No guard matches. Widen the range for as long as it stays in one cluster and clear of its entries.
    const table = path.at(-2)?.entry ?? top;
    const cluster = (address: number): number => alignDown(format.index(table, address), format.ways);
    const entries = Array.from({ length: Math.min(format.ways, table.count) }, (_, way) => {
      return new Step().read(this.memory, format, table, cluster(va) + way).entry;
    }).filter(({ kind }) => kind !== EntryKind.Invalid);
    const isClear = (start: number, end: number): boolean =>
      cluster(start) === cluster(end - 1) &&
      entries.every((entry) => (entry.covers(va) ? entry.size >= end - start : !entry.overlaps(start, end)));
    let size = 1;
    while (size < table.size && isClear(alignDown(va, 2 * size), alignDown(va, 2 * size) + 2 * size)) size *= 2;
    return alignDown(va, size) + size;
  }
}

function rangeOf({ start, end }: Reached): Range {
  return rangeAt(addressToBigInt(start), end - start);
}

function pageOf(format: TableFormat, leaf: Entry): Page {
  const { size, attributes } = leaf;
  return {
    size,
    name: format.leafName(leaf),
    attributes: attributes & ~DIRTY,
    global: (attributes & GLOBAL) !== 0,
    get device(): boolean {
      return /device|strongly|uncach/i.test(format.memoryTypeName(leaf));
    },
    rights(mode: string): string {
      if (mode !== "kernel" && mode !== "user") throw new InputError(`the mode must be kernel or user, not ${mode}`);
      return rightsText(attributes, mode === "user");
    },
  };
}
