import { type Access, VIEW_COUNT } from "../contracts.js";
import { FAST_TLB, FAST_TLB_VIEW_BYTES } from "../layout.js";

/**
 * An entry of the fast TLB is a word for each kind of access, and then a tag. The word is an addend with `USABLE` or
 * `GUARDED` added: host address = low word of the guest address + addend. So zeroed memory is an empty TLB.
 */
export const ENTRY_SHIFT = 4;
export const TAG_WORD = 3;
export const USABLE = 1;
/** The translation is known, but a store must take the slow path. */
export const GUARDED = 2;
/** The page is no memory. The bits above this one are its physical page number. */
export const DEVICE = 32;
export const DEVICE_PAGE_SHIFT = 6;

export const INDEX_BITS = Math.log2(FAST_TLB_VIEW_BYTES) - ENTRY_SHIFT;
export const INDEX_MASK = (1 << INDEX_BITS) - 1;
/** The tag times this moves the index, so that ranges that differ only in their tags do not meet. */
export const TAG_SPREAD = 0x9e377;
export const FAST_TLB_END = FAST_TLB + VIEW_COUNT * FAST_TLB_VIEW_BYTES;

export class TlbShape {
  readonly wide: boolean;
  /** The tag is the address from this bit up. With 32 bits and 4K pages every page has its own entry, and no tag. */
  readonly tagShift: number;
  readonly tagged: boolean;

  constructor(
    addressBits: 32 | 64,
    readonly pageBits: number,
  ) {
    this.wide = addressBits === 64;
    this.tagShift = pageBits + INDEX_BITS;
    this.tagged = addressBits > this.tagShift;
    if (this.wide && this.tagShift !== 32) throw new RangeError("64-bit addresses need 4K pages");
  }
}

/** Where a word of a view's first entry lies. */
export function wordOffset(view: number, word: Access | typeof TAG_WORD): number {
  return FAST_TLB + view * FAST_TLB_VIEW_BYTES + 4 * word;
}
