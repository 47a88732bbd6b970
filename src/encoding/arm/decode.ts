import type { Encoding } from "./encoding.js";
import type { Instruction } from "./instruction.js";
import { findSimdEncoding } from "./simd-tables.js";
import { encodings } from "./tables.js";

/** Finds a word's encoding among the few that agree with it on some bits. Each such list is made on first use. */
class Decoder {
  private rows: readonly Encoding[] | undefined;
  private readonly candidates: (readonly Encoding[] | undefined)[] = new Array(1 << 10).fill(undefined);

  constructor(
    private readonly thumb: boolean,
    private readonly size: number,
    private readonly keyMask: number,
  ) {}

  /** `key` is the word's bits under `keyMask`, packed together. */
  decode(word: number, key: number): Instruction | undefined {
    const candidates = (this.candidates[key] ??= this.select(word));
    for (let index = 0; index < candidates.length; index++) {
      if (candidates[index].matches(word)) return candidates[index].decode(word);
    }
    return undefined;
  }

  private select(word: number): Encoding[] {
    this.rows ??= encodings(this.thumb).filter((row) => row.size === this.size);
    return this.rows.filter((row) => ((row.value ^ word) & row.mask & this.keyMask) === 0);
  }
}

const a32 = new Decoder(false, 4, 0x0ff00090);
const thumb16 = new Decoder(true, 2, 0xffc0);
const thumb32 = new Decoder(true, 4, 0x1ff08000);

/** Whether it is in the space of moves to and from a scalar, and is not one of VFP's, whose size is 32. */
const movesScalar = (word: number): boolean => (word & 0x0f000f10) === 0x0e000b10 && (word & 0x00c00060) !== 0;

/** The instruction, or nothing if the word is UNDEFINED. */
export function decodeArm(word: number): Instruction | undefined {
  const mayBeSimd = word >>> 25 === 0x79 || (word & 0xff100000) >>> 20 === 0xf40 || movesScalar(word);
  const simd = mayBeSimd ? findSimdEncoding(false, word | 0) : undefined;
  if (simd) return simd.decode(word | 0);
  return a32.decode(word | 0, ((word >>> 18) & 0x3fc) | ((word >>> 6) & 2) | ((word >>> 4) & 1));
}

/** Whether a halfword starts a 32-bit Thumb instruction. */
export function isWideThumb(halfword: number): boolean {
  return halfword >= 0xe800;
}

/** `word` is one halfword, or two with the first on top. */
export function decodeThumb(word: number): Instruction | undefined {
  if (word >>> 16 === 0) return thumb16.decode(word, word >>> 6);
  const mayBeSimd = ((word >>> 24) & 0xef) === 0xef || (word & 0xff100000) >>> 20 === 0xf90 || movesScalar(word);
  const simd = mayBeSimd ? findSimdEncoding(true, word | 0) : undefined;
  if (simd) return simd.decode(word | 0);
  return thumb32.decode(word | 0, ((word >>> 19) & 0x3fe) | ((word >>> 15) & 1));
}

/** ITSTATE after one more instruction of the block: the manual's ITAdvance. */
export function advanceIt(it: number): number {
  return (it & 7) === 0 ? 0 : (it & 0xe0) | ((it << 1) & 0x1f);
}
