import type { Stateful } from "../../engine/contracts.js";
import type { Context } from "./rules.js";

/** How much there was to check. */
export interface Checked {
  /** Whether the MMU was ever on. */
  readonly mmu: boolean;
  /** Stores that changed a descriptor of the tables in use. */
  readonly tableStores: number;
  readonly invalidations: number;
  /** Different root tables that were in use. */
  readonly addressSpaces: number;
}

interface SavedTally {
  readonly tableStores: number;
  readonly invalidations: number;
  readonly roots: ReadonlySet<number>;
}

const MAX_ROOTS = 1 << 16;

export class Tally implements Stateful<SavedTally> {
  tableStores = 0;
  invalidations = 0;
  private roots = new Set<number>();

  get checked(): Checked {
    const { tableStores, invalidations, roots } = this;
    return { mmu: roots.size > 0, tableStores, invalidations, addressSpaces: roots.size };
  }

  noteContext({ enabled, space }: Context): void {
    if (enabled && this.roots.size < MAX_ROOTS) this.roots.add(space.length > 0 ? space[0].table.pa : -1);
  }

  save(): SavedTally {
    return { tableStores: this.tableStores, invalidations: this.invalidations, roots: new Set(this.roots) };
  }

  restore(saved: SavedTally): void {
    this.tableStores = saved.tableStores;
    this.invalidations = saved.invalidations;
    this.roots = new Set(saved.roots);
  }
}
