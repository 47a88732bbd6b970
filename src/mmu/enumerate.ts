import { alignDown, type Entry, EntryKind, REPLICATED } from "./entry.js";
import type { AddressSpace, Root, TableFormat, TableMemory } from "./format.js";
import { Step } from "./walk.js";

/** A valid descriptor, with the addresses that a walk would use it for: `start` up to, but not including, `end`. */
export interface Reached {
  readonly root: Root;
  readonly start: number;
  readonly end: number;
  /** The descriptors from the root down to this one, which is the last. */
  readonly path: readonly Step[];
  readonly entry: Entry;
}

export interface Selection {
  readonly start?: number;
  readonly end?: number;
  /** Whether to go into a table; the default is always. */
  readonly enter?: (table: Reached) => boolean;
}

/**
 * Every valid descriptor that serves part of a range, each table descriptor before what lies behind it. The order is
 * by address, except within an associative cluster. Tables that point at each other can give 2^36 mappings, so a
 * caller must be ready to stop early.
 */
export function* descriptors(memory: TableMemory, space: AddressSpace, selection: Selection = {}): Generator<Reached> {
  function* below(root: Root, table: Entry, start: number, end: number, above: Step[]): Generator<Reached> {
    if (start >= end) return;
    const { format } = root;
    const last = lastIndex(format, table, end);
    let step = new Step();
    for (let index = format.index(table, start); index <= last; index++) {
      const { entry } = step.read(memory, format, table, index);
      if (entry.kind === EntryKind.Invalid) continue;
      const slot = entry.attributes & REPLICATED ? entry.size / format.replicas : entry.size;
      const first = slot === entry.size ? entry.va : entry.va + (index % format.replicas) * slot;
      const path = [...above, step];
      const reached = { root, start: Math.max(start, first), end: Math.min(end, first + slot), path, entry };
      step = new Step();
      if (reached.start >= reached.end) continue;
      yield reached;
      if (entry.kind === EntryKind.Table && (selection.enter?.(reached) ?? true)) {
        yield* below(root, entry, reached.start, reached.end, path);
      }
    }
  }

  const { start = 0, end = Infinity } = selection;
  for (const root of space) yield* below(root, root.table, Math.max(start, root.start), Math.min(end, root.end), []);
}

/** The leaves among `descriptors`. A replicated leaf comes once for each of its descriptors. */
export function* mappings(memory: TableMemory, space: AddressSpace, selection: Selection = {}): Generator<Reached> {
  for (const reached of descriptors(memory, space, selection)) if (reached.entry.kind === EntryKind.Leaf) yield reached;
}

/** The index of the last descriptor of `table` that may serve an address below `end`. */
export function lastIndex(format: TableFormat, table: Entry, end: number): number {
  return Math.min(alignDown(format.index(table, end - 1), format.ways) + format.ways, table.count) - 1;
}
