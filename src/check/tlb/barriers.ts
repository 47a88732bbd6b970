import type { Change } from "./history.js";

/** After so many table stores with no DSB, the oldest are taken to have become visible. */
const MAX_UNDRAINED = 1 << 16;
const MAX_FOR_ONE_DESCRIPTOR = 8;

export interface SavedBarriers {
  readonly drains: number;
  readonly fullDrains: number;
  readonly undrained: readonly Change[];
}

/** Counts DSBs, and knows the descriptor values that a walk may still fetch because none has come since the store. */
export class Barriers {
  drains = 0;
  /** Those that covered loads and stores. */
  fullDrains = 0;
  /** The first `count` are meaningful. */
  private undrained: Change[] = [];
  count = 0;
  /** Made only when an invalidation asks: the first `indexed` of them, by address. */
  private readonly byAddress = new Map<number, Change[]>();
  private indexed = 0;

  noteStore(change: Change): void {
    if (this.count === MAX_UNDRAINED) this.reset(this.undrained.slice(MAX_UNDRAINED / 2, MAX_UNDRAINED));
    this.undrained[this.count++] = change;
  }

  drain(full: boolean): void {
    this.drains++;
    if (full) this.fullDrains++;
    this.count = 0;
    if (this.indexed > 0) this.reset([]);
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
    return { drains: this.drains, fullDrains: this.fullDrains, undrained: this.undrained.slice(0, this.count) };
  }

  restore(saved: SavedBarriers): void {
    this.drains = saved.drains;
    this.fullDrains = saved.fullDrains;
    this.reset([...saved.undrained]);
  }

  private reset(undrained: Change[]): void {
    this.undrained = undrained;
    this.count = undrained.length;
    this.indexed = 0;
    this.byAddress.clear();
  }
}
