import { addressHigh, foldAddress } from "../address.js";
import { Access } from "../contracts.js";
import { FRAME_BITS, FRAME_SIZE } from "../ir/packing.js";
import { FAST_TLB } from "../layout.js";
import {
  DEVICE,
  DEVICE_PAGE_SHIFT,
  ENTRY_SHIFT,
  FAST_TLB_END,
  GUARDED,
  INDEX_BITS,
  INDEX_MASK,
  TAG_SPREAD,
  TAG_WORD,
  type TlbShape,
  USABLE,
} from "./tlb-shape.js";

const MAX_FILLED = 1 << 17;
/** In the read word: the entry is on the list of filled entries, though nothing may be read through it. */
const LISTED = 4;
const KNOWN = USABLE | GUARDED;
/** Up to this many pages are dropped one by one; more by a pass over the filled entries. */
const FEW_PAGES = 16;
/** So many of a frame's latest writers are searched, so as not to list one again. */
const FEW_WRITERS = 4;
const SAMPLE = 32;
const [FIRST_WORD, WORDS_SHIFT] = [FAST_TLB / 4, ENTRY_SHIFT - 2];

/**
 * The TLB that translated code consults inline. It is invisible to the guest and holds only pages whose accesses need no
 * check: one that could draw a finding, fault or hit a watchpoint is absent. The engine fills it; an MMU only drops entries.
 */
export class FastTlb {
  private readonly words: Int32Array;
  /** Word indexes of the entries in use, so that dropping everything costs no more than filling did. */
  private readonly filled = new Int32Array(MAX_FILLED);
  private filledCount = 0;
  /** Those of them that a switch of address space drops. One may be there twice, or have been refilled since. */
  private readonly local = new Int32Array(MAX_FILLED);
  private localCount = 0;
  /** A bit for each view that has entries. */
  private views = 0;
  /**
   * For each frame of host memory, a list of the entries that have let stores reach it. A link is two words: an entry,
   * and the next link or 0. `frameOfLink` is for emptying the lists.
   */
  private readonly firstWriter: Int32Array;
  private readonly writers = new Int32Array(2 * MAX_FILLED);
  private readonly frameOfLink = new Int32Array(MAX_FILLED);
  private links = 1;
  private readonly pageBits: number;

  constructor(
    buffer: ArrayBuffer,
    readonly shape: TlbShape,
  ) {
    this.words = new Int32Array(buffer, 0, FAST_TLB_END / 4);
    this.firstWriter = new Int32Array(buffer.byteLength / FRAME_SIZE);
    this.pageBits = shape.pageBits;
  }

  /** Drops every entry. */
  flush(): void {
    const { words, filled } = this;
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      words[entry] = words[entry + Access.Write] = words[entry + Access.Fetch] = 0;
    }
    this.filledCount = this.localCount = this.views = 0;
    for (let link = 1; link < this.links; link++) this.firstWriter[this.frameOfLink[link]] = 0;
    this.links = 1;
  }

  /** Drops every entry that was not filled as global. */
  flushLocal(): void {
    for (let position = 0; position < this.localCount; position++) this.empty(this.local[position]);
    this.localCount = 0;
  }

  /** Drops, in every view, the pages that overlap a virtual range. */
  flushRange(address: number, bytes: number): void {
    const pageSize = 1 << this.pageBits;
    if (bytes === pageSize && (address & (pageSize - 1)) === 0) return this.flushPage(address);
    if (bytes === Infinity) return this.flush();
    const end = address + bytes;
    if (bytes <= FEW_PAGES * pageSize) {
      for (let page = address - (address & (pageSize - 1)); page < end; page += pageSize) this.flushPage(page);
      return;
    }
    for (let position = 0; position < this.filledCount; position++) {
      const entry = this.filled[position];
      const page = this.pageOf(entry);
      if (page + pageSize > address && page < end) this.empty(entry);
    }
  }

  /** Drops, in every view, the page that holds an address. */
  flushPage(address: number): void {
    let entry = this.entryOf(address, this.tagOf(address), 0);
    for (let views = this.views; views !== 0; views >>= 1, entry += 1 << (INDEX_BITS + WORDS_SHIFT)) {
      if ((views & 1) !== 0 && this.words[entry] !== 0) this.empty(entry);
    }
  }

  /** Stops stores from reaching a frame of host memory inline. */
  protect(frame: number): void {
    const { words, writers } = this;
    for (let link = this.firstWriter[frame]; link !== 0; link = writers[2 * link + 1]) {
      const entry = writers[2 * link];
      const word = words[entry + Access.Write];
      const reaches = (word & USABLE) !== 0 && (this.lowWordOf(entry) + word) >>> FRAME_BITS === frame;
      if (reaches) words[entry + Access.Write] = word ^ KNOWN;
    }
    this.firstWriter[frame] = 0;
  }

  /** The host address, or 0 for a miss. A store must still heed the frame's flags. */
  find(address: number, access: Access, view: number): number {
    const tag = this.tagOf(address);
    const entry = this.entryOf(address, tag, view);
    const word = this.words[entry + access];
    if ((word & KNOWN) === 0 || this.words[entry + TAG_WORD] !== tag) return 0;
    return ((address | 0) + (word & ~KNOWN)) >>> 0;
  }

  /** For the two words of an address: its page's word, if that is known to be no memory; else 0. */
  findDevice(low: number, high: number, access: Access, view: number): number {
    const { tagged, wide, tagShift } = this.shape;
    const tag = wide ? high : tagged ? low >>> tagShift : 0;
    const entry = this.entryOf(low, tag, view);
    const word = this.words[entry + access];
    return (word & DEVICE) !== 0 && this.words[entry + TAG_WORD] === tag ? word : 0;
  }

  fillDevice(address: number, access: Access, view: number, physical: number, global: boolean): void {
    const page = Math.floor(physical / (1 << this.pageBits));
    if (page < 2 ** (32 - DEVICE_PAGE_SHIFT))
      this.enter(address, access, view, (page << DEVICE_PAGE_SHIFT) | DEVICE, global);
  }

  /** What translated code would find for the two words of a 64-bit address: the host address, or 0. */
  findUsable(low: number, high: number, access: Access, view: number): number {
    const entry = this.entryOf(low, high, view);
    const word = this.words[entry + access];
    return (word & USABLE) === 0 || this.words[entry + TAG_WORD] !== high ? 0 : (low + word - USABLE) >>> 0;
  }

  /** `state` is `USABLE` or `GUARDED`. */
  fill(address: number, access: Access, view: number, host: number, state: number, global: boolean): void {
    const entry = this.enter(address, access, view, (host | 0) - (address | 0) + state, global);
    if (access === Access.Write && state === USABLE) this.noteWriter(host >>> FRAME_BITS, entry);
  }

  private noteWriter(frame: number, entry: number): void {
    const { writers, firstWriter } = this;
    let link = firstWriter[frame];
    for (let seen = 0; link !== 0 && seen < FEW_WRITERS; link = writers[2 * link + 1], seen++) {
      if (writers[2 * link] === entry) return;
    }
    link = this.links++;
    writers[2 * link] = entry;
    writers[2 * link + 1] = firstWriter[frame];
    this.frameOfLink[link] = frame;
    firstWriter[frame] = link;
  }

  private enter(address: number, access: Access, view: number, word: number, global: boolean): number {
    const { words } = this;
    const tag = this.tagOf(address);
    const entry = this.entryOf(address, tag, view);
    const isFull = this.filledCount === MAX_FILLED || this.localCount === MAX_FILLED || this.links === MAX_FILLED;
    if (isFull) this.flush();
    if (words[entry] === 0) {
      words[entry] = LISTED;
      this.filled[this.filledCount++] = entry;
      this.views |= 1 << view;
    } else if (words[entry + TAG_WORD] !== tag) this.empty(entry);
    // A caller who has found the entry says `global` so as not to list it twice, but a flush has emptied that list.
    if ((!global || isFull) && (this.localCount === 0 || this.local[this.localCount - 1] !== entry)) {
      this.local[this.localCount++] = entry;
    }
    words[entry + TAG_WORD] = tag;
    words[entry + access] = word;
    return entry;
  }

  /** The addend that most of a view's latest pages of data have, if there is one, as under a linear mapping. */
  usualAddend(view: number): number | undefined {
    const { words } = this;
    const addends = [...this.filled.subarray(Math.max(this.filledCount - SAMPLE, 0), this.filledCount)]
      .filter((entry) => (entry - FIRST_WORD) >>> (INDEX_BITS + WORDS_SHIFT) === view)
      .map((entry) => words[(words[entry] & KNOWN) === 0 ? entry + Access.Write : entry])
      .filter((word) => (word & KNOWN) !== 0)
      .map((word) => word & ~KNOWN)
      .sort((first, second) => first - second);
    // A majority takes in the middle.
    const middle = addends[addends.length >> 1];
    return 2 * addends.filter((addend) => addend === middle).length > addends.length ? middle : undefined;
  }

  private tagOf(address: number): number {
    const { tagged, wide, tagShift } = this.shape;
    if (!tagged) return 0;
    return wide ? (address <= 0xffffffff ? 0 : addressHigh(address)) : address >>> tagShift;
  }

  private entryOf(address: number, tag: number, view: number): number {
    const index = ((address >>> this.pageBits) + Math.imul(tag, TAG_SPREAD)) & INDEX_MASK;
    return FIRST_WORD + (((view << INDEX_BITS) + index) << WORDS_SHIFT);
  }

  private pageOf(entry: number): number {
    return foldAddress(this.lowWordOf(entry), this.shape.wide ? this.words[entry + TAG_WORD] : 0);
  }

  /** The low word of the address of an entry's page. */
  private lowWordOf(entry: number): number {
    const tag = this.words[entry + TAG_WORD];
    const page = (((entry - FIRST_WORD) >> WORDS_SHIFT) - Math.imul(tag, TAG_SPREAD)) & INDEX_MASK;
    return (page << this.pageBits) | (this.shape.wide ? 0 : tag << this.shape.tagShift);
  }

  private empty(entry: number): void {
    this.words[entry] = LISTED;
    this.words[entry + Access.Write] = this.words[entry + Access.Fetch] = 0;
  }
}
