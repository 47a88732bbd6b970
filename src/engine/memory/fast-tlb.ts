import { addressHigh, foldAddress } from "../address.js";
import { type Access, VIEW_COUNT } from "../contracts.js";
import { FRAME_BITS } from "../ir/packing.js";
import { FAST_TLB, FAST_TLB_VIEW_BYTES } from "../layout.js";

/**
 * An entry is a tag for each kind of access and then an addend: host address = low word of the guest address + addend.
 * A tag is the address of the page's last byte, so that zeroed memory is an empty TLB.
 */
export class TlbShape {
  readonly wide: boolean;
  readonly tagBytes: number;
  readonly entryShift: number;
  readonly indexBits: number;
  /** Whether the page number is too long to be the index, so that its upper bits are folded in. */
  readonly hashed: boolean;
  readonly foldShift: number;

  constructor(
    addressBits: 32 | 64,
    readonly pageBits: number,
  ) {
    this.wide = addressBits === 64;
    this.tagBytes = this.wide ? 8 : 4;
    this.entryShift = this.wide ? 5 : 4;
    this.indexBits = Math.log2(FAST_TLB_VIEW_BYTES) - this.entryShift;
    const usedBits = this.wide ? 48 : 32;
    this.hashed = usedBits - pageBits > this.indexBits;
    this.foldShift = usedBits - this.indexBits;
  }

  tagOffset(view: number, access: Access): number {
    return FAST_TLB + view * FAST_TLB_VIEW_BYTES + access * this.tagBytes;
  }

  addendOffset(view: number): number {
    return FAST_TLB + view * FAST_TLB_VIEW_BYTES + 3 * this.tagBytes;
  }
}

const MAX_FILLED = 1 << 17;
/** In the first tag: the entry is empty, but on the list of filled entries. No address matches it. */
const LISTED = 1;
/** Cleared in a write tag, it keeps the translation for the slow path but fails the inline comparison. */
const INLINE = 0x20;
/** Up to this many pages are dropped one by one; more by a pass over the filled entries. */
const FEW_PAGES = 16;

/**
 * The TLB that translated code consults inline. It is invisible to the guest and holds only what is unremarkable:
 * whatever is special about a page is expressed by its absence. The engine fills it; an MMU only drops entries.
 */
export class FastTlb {
  private readonly words: Int32Array;
  /** Word indexes of the entries in use, so that dropping everything costs no more than filling did. */
  private readonly filled = new Int32Array(MAX_FILLED);
  private filledCount = 0;
  /** A bit for each view that has entries. */
  private views = 0;
  private readonly tagWords: number;
  private readonly pageMask: number;
  private readonly indexMask: number;
  private readonly foldScale: number;

  constructor(
    buffer: ArrayBuffer,
    readonly shape: TlbShape,
  ) {
    this.words = new Int32Array(buffer, 0, (FAST_TLB + VIEW_COUNT * FAST_TLB_VIEW_BYTES) / 4);
    this.tagWords = shape.tagBytes / 4;
    this.pageMask = (1 << shape.pageBits) - 1;
    this.indexMask = (1 << shape.indexBits) - 1;
    this.foldScale = shape.hashed ? 2 ** -shape.foldShift : 0;
  }

  /** Drops every entry. */
  flush(): void {
    const { words, filled, tagWords } = this;
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      words[entry] = words[entry + tagWords] = words[entry + 2 * tagWords] = 0;
    }
    this.filledCount = this.views = 0;
  }

  /** Drops, in every view, the pages that overlap a virtual range. */
  flushRange(address: number, bytes: number): void {
    const pageSize = this.pageMask + 1;
    const end = address + bytes;
    if (bytes <= FEW_PAGES * pageSize) {
      for (let page = address - (address & this.pageMask); page < end; page += pageSize) this.flushPage(page);
      return;
    }
    const { words, filled, tagWords } = this;
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      for (let tag = entry; tag < entry + 3 * tagWords; tag += tagWords) {
        const last = foldAddress(words[tag] | INLINE, this.shape.wide ? words[tag + 1] : 0);
        if (words[tag] >>> 1 !== 0 && last >= address && last - this.pageMask < end) this.empty(entry);
      }
    }
  }

  /** Drops, in every view, the page that holds an address. */
  flushPage(address: number): void {
    for (let view = 0, views = this.views; views !== 0; view++, views >>= 1) {
      if ((views & 1) === 0) continue;
      const entry = this.entryOf(address, view);
      if (this.isListed(entry)) this.empty(entry);
    }
  }

  /** Stops stores from reaching a frame of host memory inline. */
  protect(frame: number): void {
    const { words, filled, tagWords } = this;
    for (let position = 0; position < this.filledCount; position++) {
      const entry = filled[position];
      const tag = words[entry + tagWords];
      if (tag !== 0 && (tag + words[entry + 3 * tagWords]) >>> FRAME_BITS === frame) {
        words[entry + tagWords] = tag & ~INLINE;
      }
    }
  }

  /** The host address, or 0 for a miss. A store must still heed the frame's flags. */
  find(address: number, access: Access, view: number): number {
    const { words, tagWords } = this;
    const entry = this.entryOf(address, view);
    const tag = entry + access * tagWords;
    if ((words[tag] | INLINE) !== (address | this.pageMask)) return 0;
    if (this.shape.wide && words[tag + 1] !== addressHigh(address)) return 0;
    return ((address | 0) + words[entry + 3 * tagWords]) >>> 0;
  }

  fill(address: number, access: Access, view: number, host: number, inline: boolean): void {
    const { words, tagWords } = this;
    const entry = this.entryOf(address, view);
    const addend = ((host | 0) - (address | 0)) | 0;
    if (!this.isListed(entry)) {
      if (this.filledCount === MAX_FILLED) this.flush();
      this.filled[this.filledCount++] = entry;
      this.views |= 1 << view;
    } else if (words[entry + 3 * tagWords] !== addend) this.empty(entry);
    words[entry + 3 * tagWords] = addend;
    const tag = entry + access * tagWords;
    words[tag] = (address | this.pageMask) ^ (inline ? 0 : INLINE);
    if (this.shape.wide) words[tag + 1] = addressHigh(address);
  }

  private entryOf(address: number, view: number): number {
    const index = ((address >>> this.shape.pageBits) ^ (address * this.foldScale)) & this.indexMask;
    return (FAST_TLB + view * FAST_TLB_VIEW_BYTES + (index << this.shape.entryShift)) >> 2;
  }

  private isListed(entry: number): boolean {
    const { words, tagWords } = this;
    return (words[entry] | words[entry + tagWords] | words[entry + 2 * tagWords]) !== 0;
  }

  private empty(entry: number): void {
    this.words[entry] = LISTED;
    this.words[entry + this.tagWords] = this.words[entry + 2 * this.tagWords] = 0;
  }
}
