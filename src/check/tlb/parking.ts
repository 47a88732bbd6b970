// A context that comes back to find nothing changed gets its pages of the fast TLB back, as from a tagged TLB.
import type { LocalPages } from "../../engine/memory/fast-tlb.js";
import type { AddressSpace } from "../../mmu/format.js";
import type { Contents } from "./contents.js";

const MAX_SPACES = 64;

interface Parked {
  readonly tag: number;
  readonly pages: LocalPages;
  /** The sum that `changes` gave when they were last known to be unremarkable. */
  readonly changes: number;
}

export class Parking {
  private readonly parked = new Map<AddressSpace, Parked>();
  /** What the current context got back, and how many fills the fast TLB had seen by then. */
  private returned: Parked | undefined = undefined;
  private returnedAt = 0;
  private changesAtSwitch = 0;

  constructor(private readonly contents: Contents) {}

  /** Comes just before a switch. */
  park(): void {
    const { parked, returned, changes } = this;
    const { context, core, index } = this.contents;
    this.returned = undefined;
    if (returned?.changes === changes && this.returnedAt === core.tlb.fills) return;
    // While something changes in every turn, no copy would last until the next.
    const wasQuiet = this.changesAtSwitch === core.tlb.drops + index.changes;
    this.changesAtSwitch = core.tlb.drops + index.changes;
    const pages = wasQuiet && context.enabled ? core.tlb.copyLocal() : undefined;
    if (pages === undefined) return;
    if (parked.size === MAX_SPACES) parked.clear();
    parked.set(context.space, { tag: context.tag, pages, changes });
  }

  /** Comes once a switch has taken effect. */
  unpark(): void {
    const { context, core, own, globals, index } = this.contents;
    const parked = this.parked.get(context.space);
    if (parked?.tag !== context.tag || parked.changes !== this.changes || !context.enabled || index.overflowed) return;
    const { start, end } = parked.pages;
    if (own.touchesTables(start, end) || globals.touchesTables(start, end)) return;
    // Then the next use has to be seen, to say which tables the tag's entries belong with.
    if (own.space.length > 0 && own.space !== context.space) return;
    core.tlb.refill(parked.pages);
    this.returned = parked;
    this.returnedAt = core.tlb.fills;
  }

  clear(): void {
    this.parked.clear();
    this.returned = undefined;
  }

  /** Counts all that could make a page of the current context remarkable, but for its held tables. */
  private get changes(): number {
    const { core, index, own, globals } = this.contents;
    return core.tlb.drops + index.changes + own.leafChanges + globals.leafChanges;
  }
}
