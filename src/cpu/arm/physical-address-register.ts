// The PAR, in which an address-translation operation answers (ARMv7-A manual, B4.1.112).
import { DEVICE, INNER_SHAREABLE, NON_SHAREABLE, OUTER_SHAREABLE } from "../../mmu/arm/attributes.js";
import { type Entry, memoryTypeOf, UNTRANSLATED } from "../../mmu/entry.js";

export interface TranslationResult {
  readonly low: number;
  readonly high: number;
}

const FAILED = 1;
const SUPERSECTION = 1 << 1;
const SHAREABLE = 1 << 7;
const NON_SECURE = 1 << 9;
const NOT_OUTER_SHAREABLE = 1 << 10;
const LONG_FORMAT = 1 << 11;

/** Non-cacheable, write-back write-allocate, write-through and write-back are 0 to 3. */
function cachePolicy(mairNibble: number): number {
  if (mairNibble === 4 || mairNibble === 0) return 0;
  return mairNibble & 4 ? (mairNibble & 1 ? 1 : 3) : 2;
}

export function successfulTranslation(leaf: Entry, va: number, longFormat: boolean): TranslationResult {
  const pa = leaf.translate(va);
  const [page, upper] = [pa & -0x1000, Math.floor(pa / 2 ** 32)];
  // With the MMU off, data is strongly-ordered.
  const type = leaf.attributes & UNTRANSLATED ? OUTER_SHAREABLE << 8 : memoryTypeOf(leaf.attributes);
  const shareability = type >> 8;
  if (longFormat) return { low: page | LONG_FORMAT | NON_SECURE | (shareability << 7), high: (type << 24) | upper };

  const outer = (type >> 4) & 0xf;
  const policy = cachePolicy(type & 0xf);
  const inner = outer === 0 ? ((type & 0xf) === DEVICE ? 3 : 1) : policy && 4 | policy;
  const sharing =
    (shareability === NON_SHAREABLE ? 0 : SHAREABLE) | (shareability === INNER_SHAREABLE ? NOT_OUTER_SHAREABLE : 0);
  const address = leaf.size === 1 << 24 ? (page & -leaf.size) | (upper << 16) | SUPERSECTION : page;
  return { low: address | NON_SECURE | sharing | (inner << 4) | (cachePolicy(outer) << 2), high: 0 };
}

/** `status` is what the DFSR would get. */
export function failedTranslation(status: number, longFormat: boolean): TranslationResult {
  return { low: FAILED | (longFormat ? LONG_FORMAT | ((status & 0x3f) << 1) : (status & 0xf) << 1), high: 0 };
}
