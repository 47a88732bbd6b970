// What any legal cache of one core could hold (docs/caches.md).
import type { Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { Frame, type StoreTracker } from "../../engine/memory/physical-memory.js";
import type { Moment } from "../tlb/rules.js";
import * as Steps from "./frame.js";
import { CachedFrame, FRAME, LINE, type Maintenance, Needs, type Transition } from "./frame.js";

/** What the model asks of the MMU. Frames are numbered by host address throughout. */
export interface CacheOwner {
  /** Whether the instruction cache is on, and an address still maps that frame as executable. */
  isExecutable(va: number, frame: number): boolean;
  wantBarrier(): void;
  wantSynchronisation(): void;
}

/** The mappings through which the instruction cache may have filled, and how often it had been emptied by then. */
interface Executable {
  readonly pages: readonly number[];
  readonly emptied: number;
}

interface Saved {
  readonly frames: ReadonlyMap<number, CachedFrame>;
  readonly executable: ReadonlyMap<number, Executable>;
  readonly lists: readonly (readonly number[])[];
  readonly emptied: number;
}

/** What the fast TLB may hold for a frame. */
const enum Entries {
  WriteBack = 1,
  UncachedRead = 2,
  OtherStores = 4,
}

const MAX_MAPPINGS = 8;
const NO_PAGES: readonly number[] = [];
const DIRTY = Needs.CleanToUnification | Needs.CleanToCoherency;
const AWAITS_BARRIER = Needs.BarrierAfterUnification | Needs.BarrierAfterCoherency | Needs.BarrierAfterInvalidation;

/** Only the first store to a frame is seen. It keeps a copy, with which the frame is compared when that matters. */
export class CacheModel implements StoreTracker, Stateful<Saved> {
  /** The frames in which some byte may need something. */
  frames = new Map<number, CachedFrame>();
  /** The frames that have lost bytes. Every access to them has to be seen. */
  lossy = new Set<number>();
  private executable = new Map<number, Executable>();
  private emptied = 0;
  /** The frames that the next DSB, synchronisation and invalidation of the whole instruction cache would change. */
  private undrained = new Set<number>();
  private unsynchronised = new Set<number>();
  private invalidatable = new Set<number>();
  private generation = 0;
  private readonly files = new Map<number, Uint8Array>();
  private readonly entries: Uint8Array;
  private readonly words: Int32Array;

  constructor(
    private readonly engine: Core,
    private readonly owner: CacheOwner,
  ) {
    this.entries = new Uint8Array(engine.memory.frames.length);
    this.words = new Int32Array(engine.memory.bytes.buffer);
  }

  /** Whether stores to the frame are now taken to be of this sort. */
  takes(frame: number, writeBack: boolean): boolean {
    return (this.entries[frame] & (writeBack ? Entries.WriteBack : Entries.OtherStores)) !== 0;
  }

  /** Comes with a translation for a store. The fast TLB holds one sort of them for a frame at a time. */
  noteWrite(frame: number, writeBack: boolean): void {
    if (this.takes(frame, writeBack)) return;
    if (this.takes(frame, !writeBack)) this.engine.tlb.flush();
    this.entries[frame] &= Entries.UncachedRead;
    this.entries[frame] |= writeBack ? Entries.WriteBack : Entries.OtherStores;
    this.engine.memory.protect(frame);
  }

  /** Comes with a non-cacheable read or walk, which must be judged again after a write-back store. */
  noteUncachedRead(frame: number): void {
    this.entries[frame] |= Entries.UncachedRead;
  }

  /** Comes with any access through an executable mapping while the instruction cache is on. */
  noteExecutable(frame: number, va: number): void {
    const pages = this.executable.get(frame)?.pages ?? NO_PAGES;
    if (pages.length === MAX_MAPPINGS || pages.includes(va >>> 12)) return;
    this.executable.set(frame, { pages: [...pages, va >>> 12], emptied: this.emptied });
    if (pages.length > 0) return;
    this.engine.memory.protect(frame);
    const cached = this.edit(frame);
    if (cached === undefined) return;
    cached.close();
    cached.apply(Steps.BECOME_EXECUTABLE);
    this.release(frame, cached);
  }

  guestStores(frame: number): void {
    const { engine, entries } = this;
    if (entries[frame] === (Entries.WriteBack | Entries.UncachedRead)) {
      entries[frame] = Entries.WriteBack;
      engine.tlb.flush();
    }
    const dirties = this.takes(frame, true) ? DIRTY : 0;
    const known = this.frames.get(frame);
    if (known?.copy !== undefined && (known.storeNeeds & DIRTY) === dirties) return;
    if ((engine.memory.frames[frame] & Frame.ReadOnly) !== 0) return;
    const needs = dirties | (this.mayBeFetched(frame) ? Needs.Invalidation : 0);
    if (needs === 0 && known === undefined) return;
    const cached = this.edit(frame) ?? new CachedFrame(this.words, frame * (FRAME / 4), this.now(), this.generation);
    this.frames.set(frame, cached);
    cached.open(needs, engine.memory.isZero(frame) ? Steps.ZEROS : this.asLoaded(frame));
    if (needs === Needs.Invalidation) this.invalidatable.add(frame);
  }

  hostStores(host: number, data: Uint8Array): void {
    this.edit(host >>> 12)?.adopt(host & (FRAME - 1), data);
  }

  loads(host: number, file: Uint8Array): void {
    this.files.set(host, file);
  }

  /** The first byte of a range within one frame that has one of these needs, or 0. */
  find(host: number, bytes: number, needs: number): number {
    const cached = this.frames.get(host >>> 12);
    if (cached === undefined) return 0;
    const offset = host & (FRAME - 1);
    for (let at = 0; at < bytes && offset + at < FRAME; at++) {
      if ((cached.needsAt(offset + at) & needs) !== 0) return host + at;
    }
    return 0;
  }

  /** An operation on the line that holds a host address. */
  maintainLine(host: number, transition: Transition, operation: Maintenance): void {
    const frame = host >>> 12;
    const cached = this.edit(frame);
    if (cached === undefined) return;
    if (transition === Steps.INVALIDATE) cached.lastInvalidation = operation;
    else cached.lastClean = operation;
    const start = host & (FRAME - LINE);
    if (!operation.dropped) this.maintain(frame, cached, transition, start, start + LINE);
  }

  /** A complete sweep of one level. */
  maintainAll(transition: Transition): void {
    for (const frame of this.frames.keys()) this.maintain(frame, this.edit(frame) as CachedFrame, transition, 0, FRAME);
  }

  invalidateInstructions(): void {
    this.emptied++;
    if (this.invalidatable.size === 0) return;
    for (const frame of this.invalidatable) {
      const cached = this.edit(frame);
      if (cached !== undefined) this.maintain(frame, cached, Steps.INVALIDATE, 0, FRAME);
    }
    this.invalidatable.clear();
  }

  barrier(): void {
    if (this.undrained.size === 0) return;
    for (const frame of this.undrained) {
      const cached = this.edit(frame);
      if (cached === undefined) continue;
      const left = cached.apply(Steps.BARRIER, cached.start, cached.end);
      [cached.start, cached.end] = [FRAME, 0];
      if (left & Needs.Invalidation) this.invalidatable.add(frame);
      if (left & Needs.Synchronisation) this.unsynchronised.add(frame);
      this.release(frame, cached);
    }
    this.undrained.clear();
    if (this.unsynchronised.size > 0) this.owner.wantSynchronisation();
  }

  synchronise(): void {
    if (this.unsynchronised.size === 0) return;
    for (const frame of this.unsynchronised) {
      const cached = this.edit(frame);
      cached?.apply(Steps.SYNCHRONISE);
      if (cached !== undefined) this.release(frame, cached);
    }
    this.unsynchronised.clear();
  }

  /** Takes needs to be met for a range within one frame. */
  meet(host: number, bytes: number, needs: number): void {
    const [frame, offset] = [host >>> 12, host & (FRAME - 1)];
    const cached = this.edit(frame);
    cached?.compare(offset & -4, (offset + bytes + 3) & -4);
    cached?.meet(needs, offset, offset + bytes);
    if (this.lossy.has(frame) && cached?.mayNeed(Needs.Rewrite) !== true) this.lossy.delete(frame);
  }

  /** Takes needs to be met in a whole frame, so that one mistake is reported once and the run goes on at speed. */
  forgive(frame: number, needs: number): void {
    const cached = this.edit(frame);
    if (cached === undefined) return;
    this.close(frame, cached);
    cached.apply(Steps.without(needs));
    if (needs & Needs.Rewrite) this.lossy.delete(frame);
    this.release(frame, cached);
  }

  save(): Saved {
    this.generation++;
    const lists = [this.undrained, this.unsynchronised, this.invalidatable, this.lossy].map((list) => [...list]);
    return { frames: new Map(this.frames), executable: new Map(this.executable), lists, emptied: this.emptied };
  }

  /** Comes after memory's, which has flushed the fast TLB. */
  restore({ frames, executable, lists, emptied }: Saved): void {
    const { memory } = this.engine;
    this.frames = new Map(frames);
    this.executable = new Map(executable);
    [this.undrained, this.unsynchronised, this.invalidatable, this.lossy] = lists.map((list) => new Set(list));
    this.emptied = emptied;
    // No block may hold stale bytes, and one may have been made later, when they no longer were.
    for (const frame of frames.keys()) {
      if ((memory.frames[frame] & Frame.HoldsCode) !== 0) memory.code?.invalidate(frame * FRAME, FRAME);
    }
  }

  /** The words of a loaded file, if the frame still equals them. That spares a copy of a whole initrd. */
  private asLoaded(frame: number): Int32Array | undefined {
    for (const [host, { buffer, byteOffset, length }] of this.files) {
      const offset = frame * FRAME - host;
      if (offset < 0 || offset + FRAME > length || (byteOffset + offset) % 4 !== 0) continue;
      const words = new Int32Array(buffer, byteOffset + offset, FRAME / 4);
      let index = 0;
      while (index < words.length && words[index] === this.words[frame * (FRAME / 4) + index]) index++;
      if (index === words.length) return words;
    }
    return undefined;
  }

  private now(): Moment {
    const { pc, instructions, mode } = this.engine;
    return { pc, instructions, mode };
  }

  private maintain(frame: number, cached: CachedFrame, transition: Transition, start: number, end: number): void {
    // A range that has come to the end of a frame has usually covered it, and then the copy can go.
    if (end === FRAME) this.close(frame, cached);
    else cached.compare(start, end);
    const left = cached.apply(transition, start, end);
    if (left & AWAITS_BARRIER) {
      if (cached.end === 0) this.undrained.add(frame);
      cached.start = Math.min(cached.start, start);
      cached.end = Math.max(cached.end, end);
      this.owner.wantBarrier();
    }
    if (left & Needs.Rewrite && !this.lossy.has(frame)) {
      this.lossy.add(frame);
      this.engine.tlb.flush();
    }
    this.release(frame, cached);
  }

  private close(frame: number, cached: CachedFrame): void {
    cached.close();
    this.engine.memory.protect(frame);
  }

  private release(frame: number, cached: CachedFrame): void {
    if (cached.isIdle) this.frames.delete(frame);
  }

  private mayBeFetched(frame: number): boolean {
    const mapping = this.executable.get(frame);
    if (mapping === undefined) return false;
    if (mapping.emptied === this.emptied || mapping.pages.some((page) => this.owner.isExecutable(page * FRAME, frame)))
      return true;
    this.executable.delete(frame);
    // A mapping that was not listed has to show itself again.
    if (mapping.pages.length === MAX_MAPPINGS) this.engine.tlb.flush();
    return false;
  }

  private edit(frame: number): CachedFrame | undefined {
    let cached = this.frames.get(frame);
    if (cached !== undefined && cached.generation !== this.generation) {
      this.frames.set(frame, (cached = cached.clone(this.generation)));
    }
    return cached;
  }
}
