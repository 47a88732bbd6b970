// What the caches may hold of one frame, byte by byte.
import type { Moment } from "../tlb/rules.js";

export const LINE = 64;
export const FRAME = 4096;

/** The steps that a changed byte still needs. */
export const enum Needs {
  CleanToUnification = 1,
  BarrierAfterUnification = 2,
  Invalidation = 4,
  BarrierAfterInvalidation = 8,
  Synchronisation = 16,
  CleanToCoherency = 32,
  BarrierAfterCoherency = 64,
  /** Its dirty line was invalidated, so only a new store gives it a known value. */
  Rewrite = 128,

  Unification = 3,
  Fetch = 31,
  Coherency = 96,
}

/** A maintenance operation, as a near miss would name it. */
export interface Maintenance extends Moment {
  readonly name: string;
  /** That of the line, if the operation is by address. */
  readonly pa: number | undefined;
  readonly dropped: boolean;
}

/** Changes the needs of four bytes at once. */
export type Transition = (needs: number) => number;

const EACH = 0x01010101;
const move = (from: Needs): Transition => {
  const mask = from * EACH;
  return (needs) => (needs & ~mask) | ((needs & mask) << 1);
};
export const without = (met: number): Transition => {
  const mask = ~(met * EACH);
  return (needs) => needs & mask;
};
/** 1 in each byte that has yet to reach the point of unification. */
const aboveUnification = (needs: number): number => (needs | (needs >>> 1)) & EACH;
const discard = (needs: number, lost: number): number => (needs & ~(lost * 33)) | (lost << 7);

export const CLEAN_TO_UNIFICATION = move(Needs.CleanToUnification);
export const CLEAN_TO_COHERENCY = move(Needs.CleanToUnification | Needs.CleanToCoherency);
/** What level 1 still holds is out of level 2's reach. */
export const CLEAN_LEVEL_2: Transition = (needs) => {
  const cleaned = (needs >>> 5) & ~needs & EACH;
  return (needs & ~(cleaned << 5)) | (cleaned << 6);
};
export const DISCARD: Transition = (needs) => discard(needs, (needs >>> 5) & EACH);
export const DISCARD_LEVEL_1: Transition = (needs) => discard(needs, needs & EACH);
export const DISCARD_LEVEL_2: Transition = (needs) => discard(needs, (needs >>> 5) & ~needs & EACH);
/** An instruction cache may fetch the old bytes again until their clean is complete. */
export const INVALIDATE: Transition = (needs) => {
  const invalidated = (needs >>> 2) & ~aboveUnification(needs) & EACH;
  return (needs & ~(invalidated << 2)) | (invalidated << 3);
};
export const BECOME_EXECUTABLE: Transition = (needs) => needs | (aboveUnification(needs) << 2);
export const BARRIER: Transition = (needs) => (needs & 0xb5b5b5b5) | ((needs & 0x08080808) << 1);
export const SYNCHRONISE = without(Needs.Synchronisation);

export const ZEROS: Int32Array = new Int32Array(FRAME / 4);
/** Arrays come and go faster than the garbage collector frees them. */
const spare: Int32Array[] = [];
const MAX_SPARE = 8192;

function copyOf(words: Int32Array): Int32Array {
  const copy = spare.pop() ?? new Int32Array(FRAME / 4);
  copy.set(words);
  return copy;
}

function recycle(words: Int32Array | undefined): void {
  if (words !== undefined && spare.length < MAX_SPARE) spare.push(words);
}

export class CachedFrame {
  /** While stores may reach the frame unseen: its words as they were when `needs` was last brought up to date. */
  copy: Int32Array | undefined = undefined;
  /** Whether `copy` belongs to someone else, and must not be changed. */
  private isShared = false;
  /** What those stores need. */
  storeNeeds = 0;
  lastClean: Maintenance | undefined = undefined;
  lastInvalidation: Maintenance | undefined = undefined;
  /** The bytes from `start` to `end` may wait for a barrier. */
  start = FRAME;
  end = 0;
  /** `Needs`, four bytes to a word. */
  private needs: Int32Array | undefined = undefined;
  /** How many of those words are not 0. */
  private count = 0;

  constructor(
    /** All of memory, and the index there of the frame's first word. */
    private readonly words: Int32Array,
    private readonly base: number,
    /** The first store since the frame needed nothing. */
    readonly firstStore: Moment,
    /** A frame of an earlier generation belongs to a snapshot, and is not changed. */
    readonly generation: number,
  ) {}

  get isIdle(): boolean {
    return this.copy === undefined && this.count === 0;
  }

  clone(generation: number): CachedFrame {
    const copy = this.isShared ? this.copy : this.copy?.slice();
    const frame = new CachedFrame(this.words, this.base, this.firstStore, generation);
    return Object.assign(frame, this, { generation, copy, needs: this.needs?.slice() });
  }

  /** Lets stores go unseen. `shared` has the frame's present words, if they are to be had without a copy. */
  open(storeNeeds: number, shared: Int32Array | undefined): void {
    this.close();
    this.isShared = shared !== undefined;
    this.copy = shared ?? copyOf(this.words.subarray(this.base, this.base + FRAME / 4));
    this.storeNeeds = storeNeeds;
  }

  close(): void {
    this.compare(0, FRAME, false);
    if (!this.isShared) recycle(this.copy);
    this.copy = undefined;
    this.storeNeeds = 0;
  }

  /** It changes nothing, so no result depends on when it is asked. */
  needsAt(offset: number): number {
    const [index, shift] = [offset >> 2, 8 * (offset & 3)];
    const known = this.needs === undefined ? 0 : (this.needs[index] >>> shift) & 0xff;
    const changed = this.copy === undefined ? 0 : ((this.copy[index] ^ this.words[this.base + index]) >>> shift) & 0xff;
    return changed === 0 ? known : known | this.storeNeeds;
  }

  /** What a word was before the stores that have gone unseen. Undefined if an earlier store left it with these needs. */
  formerWord(offset: number, needs: number): number | undefined {
    const index = offset >> 2;
    if (((this.needs?.[index] ?? 0) & (needs * EACH)) !== 0) return undefined;
    return (this.copy === undefined ? this.words[this.base + index] : this.copy[index]) >>> 0;
  }

  /** Whether some byte has one of these needs, or may get it unseen. */
  mayNeed(needs: number): boolean {
    if ((this.storeNeeds & needs) !== 0) return true;
    const mask = needs * EACH;
    return this.count > 0 && this.needs?.some((word) => (word & mask) !== 0) === true;
  }

  /** Takes in the stores to a range of whole words. */
  compare(start: number, end: number, updatesCopy = true): void {
    const { words, base, storeNeeds } = this;
    let { copy } = this;
    if (copy === undefined) return;
    for (let index = start >> 2; index < end >> 2; index++) {
      const changed = copy[index] ^ words[base + index];
      if (changed === 0) continue;
      if (updatesCopy) {
        if (this.isShared) copy = this.own(copy);
        copy[index] = words[base + index];
      }
      const bytes = ((((changed & 0x7f7f7f7f) + 0x7f7f7f7f) | changed) >>> 7) & EACH;
      const needs = (this.needs ??= copyOf(ZEROS));
      if (needs[index] === 0 && storeNeeds !== 0) this.count++;
      needs[index] |= Math.imul(bytes, storeNeeds);
    }
  }

  /** For a range of whole words. It gives all the needs that are left there. */
  apply(transition: Transition, start = 0, end = FRAME): number {
    const { needs } = this;
    if (needs === undefined) return 0;
    let left = 0;
    // Neighbouring words nearly always have the same needs.
    let before = 0;
    let word = 0;
    for (let index = start >> 2; index < end >> 2; index++) {
      if (needs[index] === 0) continue;
      if (needs[index] !== before) word = transition((before = needs[index]));
      needs[index] = word;
      if (word === 0) this.count--;
      left |= word;
    }
    if (this.count === 0) {
      recycle(needs);
      this.needs = undefined;
    }
    return (left | (left >>> 8) | (left >>> 16) | (left >>> 24)) & 0xff;
  }

  /** Takes needs away from any range of bytes. */
  meet(met: number, start: number, end: number): void {
    for (let offset = start; offset < end && this.count > 0; offset++) {
      const mask = ~(met << (8 * (offset & 3)));
      this.apply((needs) => needs & mask, offset & -4, (offset & -4) + 4);
    }
  }

  /** Has bytes that the host is about to write count as unchanged. */
  adopt(offset: number, data: Uint8Array): void {
    this.meet(0xff, offset, offset + data.length);
    if (this.copy !== undefined) new Uint8Array(this.own(this.copy).buffer).set(data, offset);
  }

  private own(copy: Int32Array): Int32Array {
    this.copy = this.isShared ? copyOf(copy) : copy;
    this.isShared = false;
    return this.copy;
  }
}
