// The leaves that accesses have used since they were last invalidated: what a real TLB that never evicted would hold.
// They decide no finding. They are its evidence, and what `--tlb sticky` follows. A kernel uses far more pages than it
// ever leaves stale, so they are rows of numbers, and invalidating a whole tag only moves a mark.
import type { Stateful } from "../../engine/contracts.js";
import { alignDown, DIRTY, Entry, EntryKind } from "../../mmu/entry.js";
import type { TableFormat } from "../../mmu/format.js";
import { NO_TAG } from "./possible.js";
import type { Moment } from "./rules.js";

const enum Field {
  Va,
  Size,
  Pa,
  Attributes,
  Level,
  Format,
  Tag,
  /** Orders the rows by age. Once an invalidation by address has removed the row, -1 less its `stamp`. */
  Serial,
  Instructions,
  Pc,
  Mode,
  /** The next row of its hash chain, or 0. */
  Next,
  Count,
}

const FIRST_ROW_BITS = 6;
/** With more rows than this, the older half goes. */
const MAX_ROW_BITS = 18;
/** A larger range is invalidated by a pass over all rows. */
const FEW_LEAVES = 64;

export interface UsedLeaf {
  readonly entry: Entry;
  readonly format: TableFormat;
  readonly tag: number;
  readonly serial: number;
  readonly first: Moment;
}

/** For one tag, or for the global entries. */
export class UseMarks {
  /** Rows up to this serial have been invalidated. */
  cleared = 0;
  /** The same before the latest invalidation, whose barriers may be missing. */
  clearedBefore = 0;
  stamp = 0;

  constructor(readonly tag: number) {}
}

export interface SavedUses {
  readonly rows: Float64Array;
  readonly bits: number;
  readonly serial: number;
  readonly sizes: readonly number[];
  readonly marks: readonly Readonly<UseMarks>[];
  readonly taggedRange: readonly [number, number];
}

export class Uses implements Stateful<SavedUses> {
  /** An unsigned number that `clear` and `remove` leave on what they take away. Set it before them. */
  stamp = 0;
  /** Row 0 is not used, so that 0 can end a chain. A row is named by the index of its first field. */
  private rows = new Float64Array(Field.Count << FIRST_ROW_BITS);
  private buckets = new Int32Array(1 << FIRST_ROW_BITS);
  private bits = FIRST_ROW_BITS;
  private end: number = Field.Count;
  private serial = 0;
  /** The sizes that leaves have had. */
  private sizes: number[] = [];
  /** It only grows, so that a snapshot's rows stay meaningful. */
  private readonly formats: TableFormat[] = [];
  private lastFormat = 0;
  /** By tag, from `NO_TAG` up. */
  private marks: (UseMarks | undefined)[] = [];
  /** No leaf that has a tag has lain outside these addresses. */
  private lowestTagged = Infinity;
  private highestTagged = 0;

  /** @param drop Told the range of each leaf of the current tag, or global one, that an invalidation by address removes. */
  constructor(private readonly drop: (va: number, size: number) => void) {}

  /** Records a use, unless there was an earlier one. */
  note(tag: number, leaf: Entry, format: TableFormat, pc: number, { instructions, mode }: Moment): void {
    const { cleared } = this.marksOf(tag);
    const { va, size } = leaf;
    let { rows } = this;
    let free = 0;
    for (let row = this.buckets[this.bucketOf(tag, va)]; row !== 0; row = rows[row + Field.Next] | 0) {
      if (rows[row + Field.Va] !== va || rows[row + Field.Tag] !== tag) continue;
      if (rows[row + Field.Serial] <= cleared) free = row;
      else if (this.holds(row, leaf)) return;
    }
    if (free === 0) {
      free = this.append(tag, va);
      ({ rows } = this);
    }
    if (rows[free + Field.Size] !== size && !this.sizes.includes(size)) this.sizes.push(size);
    if (this.formats[this.lastFormat] !== format) {
      const known = this.formats.indexOf(format);
      this.lastFormat = known < 0 ? this.formats.push(format) - 1 : known;
    }
    rows[free + Field.Format] = this.lastFormat;
    rows[free + Field.Size] = size;
    rows[free + Field.Pa] = leaf.pa;
    rows[free + Field.Attributes] = leaf.attributes;
    rows[free + Field.Level] = leaf.level;
    rows[free + Field.Serial] = ++this.serial;
    rows[free + Field.Instructions] = instructions;
    rows[free + Field.Pc] = pc;
    rows[free + Field.Mode] = mode;
    if (tag === NO_TAG) return;
    if (va < this.lowestTagged) this.lowestTagged = va;
    if (va + size > this.highestTagged) this.highestTagged = va + size;
  }

  /** @param survivor Whether the leaf has outlived the latest invalidation of its whole tag. */
  firstUse(tag: number, leaf: Entry, survivor: boolean): Moment | undefined {
    const { rows } = this;
    const marks = this.marksOf(tag);
    const since = survivor ? marks.clearedBefore : marks.cleared;
    for (let row = this.buckets[this.bucketOf(tag, leaf.va)]; row !== 0; row = rows[row + Field.Next] | 0) {
      const isSame = rows[row + Field.Va] === leaf.va && rows[row + Field.Tag] === tag && this.holds(row, leaf);
      if (isSame && rows[row + Field.Serial] > since) return this.momentOf(row);
    }
    return undefined;
  }

  /** The earliest use, up to an instruction count, of a smaller leaf in a table's range. */
  firstUseWithin(tag: number, table: Entry, until: number, survivor: boolean): Moment | undefined {
    const { rows } = this;
    const marks = this.marksOf(tag);
    const since = survivor ? marks.clearedBefore : marks.cleared;
    let first = 0;
    for (let row: number = Field.Count; row < this.end; row += Field.Count) {
      if (rows[row + Field.Tag] !== tag || !table.covers(rows[row + Field.Va]) || rows[row + Field.Size] >= table.size)
        continue;
      if (rows[row + Field.Serial] <= since || rows[row + Field.Instructions] > until) continue;
      if (first === 0 || rows[row + Field.Serial] < rows[first + Field.Serial]) first = row;
    }
    return first === 0 ? undefined : this.momentOf(first);
  }

  /** The first use of a leaf whose invalidation `isPending` by the stamp that it was given. */
  leavingUse(tag: number, leaf: Entry, isPending: (stamp: number) => boolean): Moment | undefined {
    const { rows } = this;
    const { clearedBefore, stamp } = this.marksOf(tag);
    for (let row = this.buckets[this.bucketOf(tag, leaf.va)]; row !== 0; row = rows[row + Field.Next] | 0) {
      if (rows[row + Field.Va] !== leaf.va || rows[row + Field.Tag] !== tag || !this.holds(row, leaf)) continue;
      const serial = rows[row + Field.Serial];
      if (serial < 0 ? isPending(-1 - serial) : serial > clearedBefore && isPending(stamp)) return this.momentOf(row);
    }
    return undefined;
  }

  clear(tag: number): void {
    const marks = this.marksOf(tag);
    marks.stamp = this.stamp;
    marks.clearedBefore = marks.cleared;
    marks.cleared = this.serial;
  }

  /** Whether a leaf with a tag may overlap a range. */
  mayBeTaggedIn(start: number, end: number): boolean {
    return start < this.highestTagged && end > this.lowestTagged;
  }

  /** Removes a tag's leaves that overlap a range and have one of the bits of `only`. */
  remove(tag: number, start: number, end: number, only: number, isCurrent: boolean): void {
    const { rows, sizes } = this;
    const { cleared } = this.marksOf(tag);
    for (let index = 0; index < sizes.length; index++) {
      const size = sizes[index];
      if (end - start > FEW_LEAVES * size) return this.removeInRange(tag, start, end, only, isCurrent);
      for (let va = alignDown(start, size); va < end; va += size) {
        for (let row = this.buckets[this.bucketOf(tag, va)]; row !== 0; row = rows[row + Field.Next] | 0) {
          if (rows[row + Field.Va] !== va || rows[row + Field.Size] !== size || rows[row + Field.Tag] !== tag) continue;
          this.removeRow(row, cleared, only, isCurrent);
        }
      }
    }
  }

  list(): UsedLeaf[] {
    const { rows } = this;
    return this.rowsAfter(({ cleared }) => cleared).map((row) => {
      const field = (name: Field): number => rows[row + name];
      const entry = new Entry();
      entry.setLeaf(
        field(Field.Va),
        field(Field.Size),
        field(Field.Pa),
        field(Field.Attributes) | 0,
        field(Field.Level) | 0,
      );
      const format = this.formats[field(Field.Format)];
      return { entry, format, tag: field(Field.Tag), serial: field(Field.Serial), first: this.momentOf(row) };
    });
  }

  save(): SavedUses {
    const { bits, serial } = this;
    const marks = this.marks.flatMap((each) => (each ? { ...each } : []));
    const taggedRange = [this.lowestTagged, this.highestTagged] as const;
    return { rows: this.rows.slice(0, this.end), bits, serial, sizes: [...this.sizes], marks, taggedRange };
  }

  restore(saved: SavedUses): void {
    this.serial = saved.serial;
    this.sizes = [...saved.sizes];
    [this.lowestTagged, this.highestTagged] = saved.taggedRange;
    this.marks = [];
    for (const marks of saved.marks) Object.assign(this.marksOf(marks.tag), marks);
    const all = Array.from({ length: saved.rows.length / Field.Count - 1 }, (_, index) => (index + 1) * Field.Count);
    this.rebuild(saved.rows, all, saved.bits);
  }

  private marksOf(tag: number): UseMarks {
    const { marks } = this;
    while (marks.length <= tag - NO_TAG) marks.push(undefined);
    return (marks[tag - NO_TAG] ??= new UseMarks(tag));
  }

  private holds(row: number, leaf: Entry): boolean {
    const { rows } = this;
    if (leaf.kind !== EntryKind.Leaf || rows[row + Field.Pa] !== leaf.pa || rows[row + Field.Size] !== leaf.size)
      return false;
    return ((rows[row + Field.Attributes] ^ leaf.attributes) & ~DIRTY) === 0;
  }

  private momentOf(row: number): Moment {
    const { rows } = this;
    return { pc: rows[row + Field.Pc], instructions: rows[row + Field.Instructions], mode: rows[row + Field.Mode] | 0 };
  }

  private removeInRange(tag: number, start: number, end: number, only: number, isCurrent: boolean): void {
    const { rows } = this;
    const { cleared } = this.marksOf(tag);
    for (let row: number = Field.Count; row < this.end; row += Field.Count) {
      const overlaps = rows[row + Field.Va] < end && rows[row + Field.Va] + rows[row + Field.Size] > start;
      if (overlaps && rows[row + Field.Tag] === tag) this.removeRow(row, cleared, only, isCurrent);
    }
  }

  private removeRow(row: number, cleared: number, only: number, isCurrent: boolean): void {
    const { rows } = this;
    if (only !== 0 && (rows[row + Field.Attributes] & only) === 0) return;
    if (rows[row + Field.Serial] <= cleared) return;
    if (isCurrent) this.drop(rows[row + Field.Va], rows[row + Field.Size]);
    rows[row + Field.Serial] = -1 - this.stamp;
  }

  private append(tag: number, va: number): number {
    if (this.end === this.rows.length) this.makeRoom();
    const row = this.end;
    this.end += Field.Count;
    this.rows[row + Field.Va] = va;
    this.rows[row + Field.Tag] = tag;
    this.link(row);
    return row;
  }

  private makeRoom(): void {
    const { rows, bits } = this;
    let kept = this.rowsAfter(({ clearedBefore }) => clearedBefore);
    const isCrowded = 2 * kept.length > 1 << bits;
    if (isCrowded && bits === MAX_ROW_BITS) {
      kept = kept.sort((a, b) => rows[a + Field.Serial] - rows[b + Field.Serial]).slice(-(1 << (bits - 1)));
      this.drop(0, Infinity);
    }
    this.rebuild(rows, kept, isCrowded ? Math.min(bits + 1, MAX_ROW_BITS) : bits);
  }

  private rowsAfter(markOf: (marks: UseMarks) => number): number[] {
    const { rows } = this;
    const found: number[] = [];
    for (let row: number = Field.Count; row < this.end; row += Field.Count) {
      if (rows[row + Field.Serial] > markOf(this.marksOf(rows[row + Field.Tag] | 0))) found.push(row);
    }
    return found;
  }

  private rebuild(from: Float64Array, kept: readonly number[], bits: number): void {
    const rows = (this.rows = new Float64Array(Field.Count << bits));
    this.buckets = new Int32Array(1 << bits);
    this.bits = bits;
    this.end = Field.Count;
    for (const row of kept) {
      for (let field = 0; field < Field.Count; field++) rows[this.end + field] = from[row + field];
      this.link(this.end);
      this.end += Field.Count;
    }
  }

  private link(row: number): void {
    const bucket = this.bucketOf(this.rows[row + Field.Tag] | 0, this.rows[row + Field.Va]);
    this.rows[row + Field.Next] = this.buckets[bucket];
    this.buckets[bucket] = row;
  }

  /** Neighbouring pages get neighbouring buckets, which suits the host's cache. */
  private bucketOf(tag: number, va: number): number {
    const coarse = Math.imul((va * 2 ** -21) ^ (tag << 20) ^ (va << 20), 0x9e3779b1) >>> (32 - this.bits);
    return (coarse + (va >>> 12)) & ((1 << this.bits) - 1);
  }
}
