import { addressHigh, foldAddress } from "../address.js";
import { Access } from "../contracts.js";
import { FRAME_BITS } from "../ir/packing.js";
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
/** A suspended word keeps its state this far up, where nothing heeds it. */
const SUSPENDED_SHIFT = 3;
const SUSPENDED = KNOWN << SUSPENDED_SHIFT;
/** Entries wake in aligned ranges of this size. */
export const WAKING_BYTES = 1 << 20;
/** A real flush comes after so many, or pages that are no longer used would be suspended and woken for ever. */
const MAX_SUSPENSIONS = 15;
/** Up to this many pages are dropped one by one; more by a pass over the filled entries. */
const FEW_PAGES = 16;
const SAMPLE = 32;
/** More entries cost too much to put back, if only a few of them are then used. */
const MAX_COPIED = 256;
const [FIRST_WORD, WORDS_SHIFT] = [FAST_TLB / 4, ENTRY_SHIFT - 2];

/** A copy of the entries that a switch of address space drops. They lie within `start` and `end`. */
export interface LocalPages {
  /** For each, its word index and then its four words. */
  readonly words: readonly number[];
  readonly start: number;
  readonly end: number;
}

/**
 * The TLB that translated code consults inline. It is invisible to the guest and holds only what is unremarkable:
 * whatever is special about a page is expressed by its absence. The engine fills it; an MMU only drops entries,
 * or sets them aside and brings them back.
 */
export class FastTlb {
  /** These count the calls that add an entry, and those that take one away for another reason than a switch. */
  fills = 0;
  drops = 0;
  private readonly words: Int32Array;
  /** Word indexes of the entries in use, so that dropping everything costs no more than filling did. */
  private readonly filled = new Int32Array(MAX_FILLED);
  private filledCount = 0;
  /** Those of them that a switch of address space drops. One may be there twice, or have been refilled since. */
  private readonly local = new Int32Array(MAX_FILLED);
  private localCount = 0;
  /** A bit for each view that has entries. */
  private views = 0;
  /** The suspended entries, by their page over `WAKING_BYTES`. */
  private readonly suspended = new Map<number, number[]>();
  private suspensions = 0;
  private readonly pageBits: number;

  constructor(
    buffer: ArrayBuffer,
    readonly shape: TlbShape,
  ) {
    this.words = new Int32Array(buffer, 0, FAST_TLB_END / 4);
    this.pageBits = shape.pageBits;
  }

  /** Drops every entry. */
  flush(): void {
    const { words, filled } = this;
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      words[entry] = words[entry + Access.Write] = words[entry + Access.Fetch] = 0;
    }
    this.filledCount = this.localCount = this.views = this.suspensions = 0;
    this.drops++;
  }

  /** Drops every entry that was not filled as global. */
  flushLocal(): void {
    for (let position = 0; position < this.localCount; position++) this.empty(this.local[position]);
    this.localCount = 0;
  }

  /** As `flush`, but `wake` can bring global entries back. Until then, whatever would drop them still does. */
  suspend(): void {
    const { words, filled, suspended } = this;
    if (this.suspensions++ === MAX_SUSPENSIONS) return this.flush();
    this.flushLocal();
    this.drops++;
    suspended.clear();
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      let states = 0;
      for (let word = entry; word < entry + TAG_WORD; word++) {
        if ((words[word] & DEVICE) !== 0) words[word] = word === entry ? LISTED : 0;
        const state = words[word] & KNOWN;
        words[word] += (state << SUSPENDED_SHIFT) - state;
        states |= words[word];
      }
      if ((states & SUSPENDED) === 0) continue;
      const range = Math.floor(this.pageOf(entry) / WAKING_BYTES);
      const entries = suspended.get(range);
      if (entries === undefined) suspended.set(range, [entry]);
      else entries.push(entry);
    }
  }

  /** Brings back the suspended entries of a virtual range, whose bounds are multiples of `WAKING_BYTES`. */
  wake(start: number, end: number): void {
    const { words, suspended } = this;
    if (this.suspensions === 0 || suspended.size === 0) return;
    this.fills++;
    for (let range = start / WAKING_BYTES; range < end / WAKING_BYTES; range++) {
      for (const entry of suspended.get(range) ?? []) {
        for (let word = entry; word < entry + TAG_WORD; word++) {
          const state = words[word] & SUSPENDED;
          words[word] += (state >> SUSPENDED_SHIFT) - state;
        }
      }
    }
  }

  /** What `flushLocal` would drop; undefined if that is nothing, or a lot. */
  copyLocal(): LocalPages | undefined {
    if (this.localCount === 0 || this.localCount > MAX_COPIED) return undefined;
    const { words } = this;
    const copy = { words: [] as number[], start: Infinity, end: 0 };
    for (let position = 0; position < this.localCount; position++) {
      const entry = this.local[position];
      const page = this.pageOf(entry);
      copy.words.push(entry, words[entry], words[entry + 1], words[entry + 2], words[entry + TAG_WORD]);
      copy.start = Math.min(copy.start, page);
      copy.end = Math.max(copy.end, page + (1 << this.pageBits));
    }
    return copy;
  }

  /** Puts a copy back. `drops` must be as it was then, so that the entries are still on the list of filled ones. */
  refill({ words: copy }: LocalPages): void {
    const { words } = this;
    if (this.localCount + MAX_COPIED > MAX_FILLED) return;
    this.fills++;
    for (let position = 0; position < copy.length; position += 5) {
      const entry = (this.local[this.localCount++] = copy[position]);
      for (let word = 0; word <= TAG_WORD; word++) words[entry + word] = copy[position + 1 + word];
    }
  }

  /** Drops, in every view, the pages that overlap a virtual range. */
  flushRange(address: number, bytes: number): void {
    const pageSize = 1 << this.pageBits;
    if (bytes === pageSize && (address & (pageSize - 1)) === 0) return this.flushPage(address);
    const end = address + bytes;
    this.drops++;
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
    this.drops++;
    for (let views = this.views; views !== 0; views >>= 1, entry += 1 << (INDEX_BITS + WORDS_SHIFT)) {
      if ((views & 1) !== 0 && this.words[entry] !== 0) this.empty(entry);
    }
  }

  /** Stops stores from reaching a frame of host memory inline. */
  protect(frame: number): void {
    const { words, filled } = this;
    this.drops++;
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      const word = words[entry + Access.Write];
      const state = word & (USABLE | (USABLE << SUSPENDED_SHIFT));
      if (state !== 0 && (this.lowWordOf(entry) + word) >>> FRAME_BITS === frame) {
        words[entry + Access.Write] = word ^ (state === USABLE ? KNOWN : SUSPENDED);
      }
    }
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
    this.enter(address, access, view, (host | 0) - (address | 0) + state, global);
  }

  private enter(address: number, access: Access, view: number, word: number, global: boolean): void {
    const { words } = this;
    const tag = this.tagOf(address);
    const entry = this.entryOf(address, tag, view);
    const isFull = this.filledCount === MAX_FILLED || this.localCount === MAX_FILLED;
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
    this.fills++;
    words[entry + TAG_WORD] = tag;
    words[entry + access] = word;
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
