import type { Change } from "./history.js";

/** After so many table stores with no DSB, the oldest are taken to have become visible. */
const MAX_UNDRAINED = 1 << 16;
const MAX_FOR_ONE_DESCRIPTOR = 8;

/** The words that translated code shares with the model, so that a barrier with nothing to do calls no helper. */
export const enum BarrierWord {
  /** Goes up at each DSB. */
  Drains,
  /** Goes up at each that covers loads and stores. */
  FullDrains,
  /** What `FullDrains` was at the last context synchronisation. */
  Synchronised,
  /** Non-zero if the model has to be told of the next DSB, and of the next synchronisation. */
  DrainWanted,
  SynchronisationWanted,
  Count,
}

export interface SavedBarriers {
  readonly words: Int32Array;
  readonly undrained: readonly Change[];
}

/** Counts DSBs, and knows the descriptor values that a walk may still fetch because none has come since the store. */
export class Barriers {
  /** The first `count` are meaningful. */
  private undrained: Change[] = [];
  count = 0;
  /** Made only when an invalidation asks: the first `indexed` of them, by address. */
  private readonly byAddress = new Map<number, Change[]>();
  private indexed = 0;

  /** @param inline Whether a barrier for which nothing waits may go untold. */
  constructor(
    private readonly inline: boolean,
    private readonly words: Int32Array = new Int32Array(BarrierWord.Count),
  ) {
    words[BarrierWord.DrainWanted] = words[BarrierWord.SynchronisationWanted] = Number(!inline);
  }

  get drains(): number {
    return this.words[BarrierWord.Drains];
  }

  get fullDrains(): number {
    return this.words[BarrierWord.FullDrains];
  }

  /** Whether an invalidation made when `fullDrains` had this value still lacks its DSB or its synchronisation. */
  readonly isPending = (fullDrains: number): boolean => ((this.words[BarrierWord.Synchronised] - fullDrains) | 0) <= 0;

  wantDrain(): void {
    this.words[BarrierWord.DrainWanted] = 1;
  }

  wantSynchronisation(): void {
    this.words[BarrierWord.SynchronisationWanted] = 1;
  }

  noteStore(change: Change): void {
    this.wantDrain();
    if (this.count === MAX_UNDRAINED) this.reset(this.undrained.slice(MAX_UNDRAINED / 2, MAX_UNDRAINED));
    this.undrained[this.count++] = change;
  }

  drain(full: boolean): void {
    const { words } = this;
    words[BarrierWord.Drains]++;
    if (full) words[BarrierWord.FullDrains]++;
    words[BarrierWord.DrainWanted] = Number(!this.inline);
    this.count = 0;
    if (this.indexed > 0) this.reset([]);
  }

  synchronise(): void {
    this.words[BarrierWord.Synchronised] = this.fullDrains;
    this.words[BarrierWord.SynchronisationWanted] = Number(!this.inline);
  }

  /** The last so many stores since the last DSB. */
  latest(count: number): Change[] {
    return this.undrained.slice(Math.max(this.count - count, 0), this.count);
  }

  /** The stores to a descriptor since the last DSB. */
  storesTo(address: number): readonly Change[] {
    for (; this.indexed < this.count; this.indexed++) {
      const change = this.undrained[this.indexed];
      const earlier = this.byAddress.get(change.address) ?? [];
      const isNew = !earlier.some(({ oldLow, oldHigh }) => oldLow === change.oldLow && oldHigh === change.oldHigh);
      if (isNew) this.byAddress.set(change.address, [...earlier.slice(1 - MAX_FOR_ONE_DESCRIPTOR), change]);
    }
    return this.byAddress.get(address) ?? [];
  }

  save(): SavedBarriers {
    return { words: this.words.slice(), undrained: this.undrained.slice(0, this.count) };
  }

  restore(saved: SavedBarriers): void {
    this.words.set(saved.words);
    this.reset([...saved.undrained]);
  }

  private reset(undrained: Change[]): void {
    this.undrained = undrained;
    this.count = undrained.length;
    this.indexed = 0;
    this.byAddress.clear();
  }
}
