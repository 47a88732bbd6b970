import type { EepromChip } from "./chip.js";
import { itemSize, LARGEST_RECORD, PAGE_HEADER_SIZE } from "./geometry.js";
import {
  COMMITTED,
  dropSet,
  IN_USE,
  inOrder,
  nextIndex,
  nextVersion,
  type PageSet,
  readSets,
  sizeOfTag,
} from "./layout.js";

/** Why an operation was refused. A refused operation writes nothing. */
export type Refusal = "tag not in use" | "no free tag" | "bad size" | "no such generation" | "no room";

export interface RecordInfo {
  /** Items in each generation. */
  size: number;
  generations: number;
  committed: boolean;
}

/**
 * Hartel, Butler, de Jong and Longley's transacted memory. It never overwrites data: it stores a whole new copy,
 * then retires the old one. Run `tidy` on the chip after every power-on, before the first operation.
 */
export class TransactedMemory {
  /** The chip's write count at which the latest operation that wrote anything takes effect. */
  takesEffectAt = 0;

  constructor(readonly chip: EepromChip) {}

  /** Claims the lowest unused tag for a record of `size` items. */
  create(size: number): number | Refusal {
    let tag = 0;
    while (sizeOfTag(this.chip, tag)) tag++;
    if (tag === this.chip.geometry.tags) return "no free tag";
    if (!Number.isInteger(size) || size < 1 || size > LARGEST_RECORD) return "bad size";
    this.takesEffectAfter(1);
    this.chip.writePage(tag, [IN_USE, size]);
    return tag;
  }

  info(tag: number): RecordInfo | Refusal {
    const size = sizeOfTag(this.chip, tag);
    if (!size) return "tag not in use";
    const generations = this.generations(tag);
    return { size, generations: generations.length, committed: generations[0]?.committed ?? false };
  }

  /** The items of a generation, end to end. Generation 0 is the newest, and may be a draft. */
  read(tag: number, generation: number): Uint8Array | Refusal {
    if (!sizeOfTag(this.chip, tag)) return "tag not in use";
    const set = this.generations(tag)[generation];
    if (!set) return "no such generation";
    const bytes = itemSize(this.chip.geometry);
    const data = new Uint8Array(set.pages.length * bytes);
    set.pages.forEach((page, number) => data.set(this.chip.page(page).subarray(PAGE_HEADER_SIZE), number * bytes));
    return data;
  }

  /** Makes `data` the tag's draft: in place of the draft if there is one, else in front of the newest generation. */
  write(tag: number, data: Uint8Array): Refusal | undefined {
    const size = sizeOfTag(this.chip, tag);
    if (!size) return "tag not in use";
    if (data.length !== size * itemSize(this.chip.geometry)) return "bad size";
    const generations = this.generations(tag);
    const newest: PageSet | undefined = generations[0];
    const free = this.freePages(newest?.pages[0], size);
    if (free.length < size) return "no room";

    this.takesEffectAfter(size);
    if (newest && !newest.committed) {
      this.store(free, tag, newest.index, nextVersion(newest.version), data);
      dropSet(this.chip, newest);
    } else {
      this.store(free, tag, newest ? nextIndex(newest.index) : 0, 0, data);
      for (const oldest of generations.slice(this.chip.geometry.generations - 1)) dropSet(this.chip, oldest);
    }
    return undefined;
  }

  commit(tag: number): Refusal | undefined {
    if (!sizeOfTag(this.chip, tag)) return "tag not in use";
    const [newest] = this.generations(tag);
    if (!newest) return "no such generation";
    if (newest.committed) return undefined;
    const [flags, ...rest] = this.chip.page(newest.pages[0]);
    this.takesEffectAfter(1);
    this.chip.writePage(newest.pages[0], [flags | COMMITTED, ...rest]);
    return undefined;
  }

  release(tag: number): Refusal | undefined {
    if (!sizeOfTag(this.chip, tag)) return "tag not in use";
    this.takesEffectAfter(1);
    this.chip.writePage(tag, []);
    for (const set of readSets(this.chip, tag)) dropSet(this.chip, set);
    return undefined;
  }

  countFreePages(): number {
    return this.freePages(undefined, Infinity).length;
  }

  private takesEffectAfter(writes: number): void {
    this.takesEffectAt = this.chip.writes + writes;
  }

  private generations(tag: number): PageSet[] {
    return inOrder(readSets(this.chip, tag));
  }

  /** Free data pages in rising order, wrapping, from just after `after`: that spreads wear with no stored cursor. */
  private freePages(after: number | undefined, wanted: number): number[] {
    const { tags, dataPages, pageSize } = this.chip.geometry;
    const start = after === undefined ? 0 : after - tags + 1;
    const free: number[] = [];
    for (let step = 0; step < dataPages && free.length < wanted; step++) {
      const page = tags + ((start + step) % dataPages);
      if (!(this.chip.bytes[page * pageSize] & IN_USE)) free.push(page);
    }
    return free;
  }

  /** Writes the highest page first and page 0, which makes the set count, last. */
  private store(pages: number[], tag: number, index: number, version: number, data: Uint8Array): void {
    const bytes = itemSize(this.chip.geometry);
    pages.forEach((page, written) => {
      const number = pages.length - 1 - written;
      const item = data.subarray(number * bytes, (number + 1) * bytes);
      this.chip.writePage(page, [IN_USE | (version << 1), tag, index, number, ...item]);
    });
  }
}
