import type { Entry } from "./entry.js";

/**
 * A page-table format, as a pure function from a descriptor to an entry. Walks, enumeration and the TLB model are
 * written once over it.
 *
 * A format is immutable and includes every control that changes how a descriptor is cached (SCTLR.AFE, PRRR,
 * EFER.NXE, CR4.PGE). Formats are compared by identity, so equal controls must give the same object.
 */
export interface TableFormat {
  readonly descriptorBytes: 4 | 8;
  /** The size of the aligned group of descriptors that a `REPLICATED` leaf fills; 1 if there are none. */
  readonly replicas: number;
  /** The size of the aligned cluster of descriptors that one look-up compares; 1 unless tables are associative. */
  readonly ways: number;

  /** The index of the descriptor that serves `va`, or of the first in its cluster. `table` covers `va`. */
  index(table: Entry, va: number): number;

  /**
   * Decodes the descriptor at `index` of `table` from its unsigned words; `high` is 0 for 4-byte descriptors.
   * A descriptor of all zeros must be invalid. Whether the result is a table, and its `pa`, `level` and `count`, may
   * depend on the table's `level` and `count` but not on its `va` or `attributes`. Levels must not repeat on a path.
   */
  decode(table: Entry, index: number, low: number, high: number, into: Entry): void;

  /** What the manual calls a descriptor in a table of this level: `level-2 entry`, `PDE`. */
  descriptorName(level: number): string;
  /** What the manual calls this leaf, with its size: `4K page`, `1M section`. */
  leafName(leaf: Entry): string;
  /** The memory type in words. */
  memoryTypeName(leaf: Entry): string;
  /** Anything else that a valid entry says, such as its domain. */
  remarks?(entry: Entry): string[];
  /** The whole entry in words, where the usual description does not fit. */
  describe?(entry: Entry): string | undefined;
  /** For a `REPLICATED` leaf that is only a hint: the entry of a TLB that ignores it, for the descriptor at `index`. */
  unhinted?(leaf: Entry, index: number): Entry;
  /** Whether this table descriptor can become a walk entry. The default is that all can. */
  caches?(table: Entry): boolean;
}

/** Where walks begin for the addresses from `start` up to, but not including, `end`. */
export interface Root {
  /** The register that names it, for reports: `TTBR0`, `CR3`. */
  readonly name: string;
  readonly format: TableFormat;
  /** The top table, or one leaf. A table's `attributes` are the rights that lower levels narrow. */
  readonly table: Entry;
  readonly start: number;
  readonly end: number;
}

/** Roots with disjoint ranges, in rising order. An address that none of them serves faults. */
export type AddressSpace = readonly Root[];

/** Physical memory as a walker sees it. Reading has no side effect and never reaches a device. */
export interface TableMemory {
  /** The unsigned little-endian word at an aligned physical address, or -1 if no memory is there. */
  readWord(pa: number): number;
}
