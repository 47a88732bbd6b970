// A table that is filled and linked with no DSB in between may be walked as it was before. Until the link it is ordinary
// memory, so its old contents are known only if every frame is copied at its first store after a DSB. That is too slow
// to do all the time. It is done at the start of a run, and again after some of the links that each instruction makes.
import type { Stateful } from "../../engine/contracts.js";
import { alignDown, EntryKind } from "../../mmu/entry.js";
import type { Contents } from "./contents.js";
import { Change, momentOf } from "./history.js";
import type { Moment } from "./rules.js";
import { admitReplaced } from "./switches.js";
import { FRAME } from "./table-index.js";
import type { TableNode } from "./table-node.js";

/** In frames copied. */
const FIRST_ALLOWANCE = 1024;
const ALLOWANCE_AFTER_LINK = 128;
const MAX_PAGES = 32;
const MAX_LINKING_INSTRUCTIONS = 64;
/** How many of the stores that were watched are looked at again for a link. */
const MAX_WATCHED = 64;

interface Copy {
  readonly words: Int32Array;
  /** The first store to the frame since. */
  readonly store: Moment;
}

interface SavedStores {
  readonly allowance: number;
  readonly copies: ReadonlyMap<number, Copy>;
  readonly links: ReadonlyMap<number, number>;
}

export class UnwatchedStores implements Stateful<SavedStores> {
  private allowance: number;
  /** By physical address: the frames that have been written since the last DSB, as they were before. */
  private copies = new Map<number, Copy>();
  /** How many tables each instruction has linked. */
  private links = new Map<number, number>();
  /** The virtual addresses by which the fast TLB may reach the copied frames, unless they are too many to list. */
  private pages: number[] | undefined = [];

  constructor(
    private readonly contents: Contents,
    private readonly applies: boolean,
  ) {
    this.allowance = applies ? FIRST_ALLOWANCE : 0;
  }

  /** While this holds, the MMU must call `beforeWrite` before it lets a page into the fast TLB for stores. */
  get isCopying(): boolean {
    return this.allowance > 0 && this.contents.context.enabled;
  }

  beforeWrite(va: number, pa: number): void {
    const { core, barriers } = this.contents;
    const frame = alignDown(pa, FRAME);
    if (this.pages !== undefined && this.pages.at(-1) !== va && this.pages.push(va) > MAX_PAGES) this.pages = undefined;
    if (this.copies.has(frame) || core.memory.readWord(frame) < 0) return;
    this.copies.set(frame, { words: new Int32Array(core.memory.read(frame, FRAME).buffer), store: momentOf(core) });
    this.allowance--;
    barriers.wantDrain();
  }

  /** Comes with a DSB. */
  drain(): void {
    if (this.copies.size === 0) return;
    this.copies.clear();
    const { tlb } = this.contents.core;
    if (this.pages !== undefined) for (const va of this.pages) tlb.flushPage(va);
    else if (this.allowance > 0) tlb.flush();
    this.pages = [];
  }

  /** Comes once a store has linked a table where walks reach it. */
  admitAtLink(table: TableNode | undefined): void {
    if (!this.applies || table === undefined) return;
    const { core, barriers } = this.contents;
    const moved = barriers.latest(MAX_WATCHED).filter(({ address }) => table.lies(address));
    this.admit([...moved.map((change) => changeAt(table, change)), ...this.recall()], momentOf(core));

    const count = (this.links.get(core.pc) ?? 0) + 1;
    if (count === 1 && this.links.size === MAX_LINKING_INSTRUCTIONS) return;
    this.links.set(core.pc, count);
    // The 1st, 4th, 16th and so on.
    if ((count & (count - 1)) !== 0 || (count & 0x55555555) === 0) return;
    if (this.allowance === 0) core.tlb.flush();
    this.allowance += ALLOWANCE_AFTER_LINK;
  }

  /** Comes once a register write has brought other tables in. */
  admitAtSwitch(): void {
    if (this.copies.size === 0) return;
    this.pages = undefined;
    this.admit(this.recall());
    // Looking through the copies costs as much as making one.
    if (this.allowance > 0) this.allowance--;
    else this.copies.clear();
  }

  save(): SavedStores {
    return { allowance: this.allowance, copies: new Map(this.copies), links: new Map(this.links) };
  }

  restore(saved: SavedStores): void {
    this.allowance = saved.allowance;
    this.copies = new Map(saved.copies);
    this.links = new Map(saved.links);
  }

  private admit(changes: readonly Change[], link?: Moment): void {
    if (changes.length === 0) return;
    const { contents } = this;
    for (const change of changes) contents.barriers.noteStore(change);
    admitReplaced(contents, changes, link);
    contents.core.tlb.flush();
  }

  /** The valid descriptors that the copies have, and that their tables were never seen to lose. */
  private recall(): Change[] {
    const { core, index, barriers } = this.contents;
    const changes: Change[] = [];
    for (const [frame, { words, store }] of this.copies) {
      for (const node of index.nodesIn(frame)) {
        const { format, table } = node;
        const bytes = format.descriptorBytes;
        const last = Math.min(node.last, (frame + FRAME - table.pa) / bytes - 1);
        for (let slot = Math.max(node.first, (frame - table.pa) / bytes); slot <= last; slot++) {
          const address = table.pa + slot * bytes;
          const word = (address - frame) >> 2;
          if (words[word] === 0) continue;
          const [oldLow, oldHigh] = [words[word], bytes === 8 ? words[word + 1] : 0];
          const [low, high] = [
            core.memory.readWord(address) | 0,
            bytes === 8 ? core.memory.readWord(address + 4) | 0 : 0,
          ];
          if (low === oldLow && high === oldHigh) continue;
          const isSame = (seen: Change): boolean =>
            seen.oldLow === oldLow && seen.oldHigh === oldHigh && seen.table.equals(table);
          if (barriers.storesTo(address).some(isSame)) continue;
          const change = new Change(store, format, table, slot, oldLow, oldHigh, low, high, barriers.drains);
          if (change.before.kind !== EntryKind.Invalid) changes.push(change);
        }
      }
    }
    return changes;
  }
}

/** The same store, as a change to a table at the place where it is now linked. */
function changeAt({ format, table }: TableNode, change: Change): Change {
  const { address, oldLow, oldHigh, newLow, newHigh, drains } = change;
  const index = Math.floor((address - table.pa) / format.descriptorBytes);
  return new Change(change, format, table, index, oldLow, oldHigh, newLow, newHigh, drains);
}
