// docs/tlb-model.md, taken literally: an explicit set of entries, refilled by every possible walk after every event.
// The world is tiny: two levels of tables, two slots in each, and so four pages.

export const PAGES = [0, 1, 2, 3];
export const ROOTS = ["A", "B"];
export const LOWER_TABLES = ["T", "U", "V"];

export interface Leaf {
  frame: number;
  global: boolean;
  writable: boolean;
  cached: boolean;
  /** Long descriptors, in a lower table: the hint that its pages are one run. */
  contiguous?: boolean;
  /** x86: it has NX set, which is a reserved bit while EFER.NXE is clear. */
  noExecute?: boolean;
}
/** Invalid, a lower table's name, or a leaf. */
export type Descriptor = undefined | string | Leaf;

export interface Scope {
  page?: number;
  /** Absent for all tags. */
  tag?: number;
  globals: boolean;
  allWalks?: boolean;
  /** AArch64: it removes no walk entry. */
  lastLevel?: boolean;
}

export type Event =
  /** With `swap`, by an x86 `xchg` whose result the guest looks at. A descriptor is stored with its accessed bit clear. */
  | { type: "store"; table: string; slot: number; descriptor: Descriptor; swap?: boolean }
  /** x86: software clears a descriptor's accessed bit. */
  | { type: "age"; table: string; slot: number }
  | { type: "nxe"; enabled: boolean }
  | { type: "root"; root: string }
  | { type: "tag"; tag: number }
  /** x86 changes both at once. */
  | { type: "switch"; root: string; tag: number; flush: boolean }
  | ({ type: "invalidate" } & Scope)
  | { type: "dsb"; full: boolean }
  | { type: "isb" }
  | { type: "access"; page: number; write: boolean };

interface Entry {
  tag: number | "global";
  pages: number[];
  leaf?: Leaf;
  /** For a walk entry. */
  table?: string;
  /** What its invalidation still waits for. */
  waits?: "dsb" | "isb";
  /** For a leaf: the store whose descriptor gave it. */
  source?: Descriptor;
}

type Outcome = (Leaf & { source: Leaf; size: number | "run"; target: number }) | undefined;
const GRAVEST_FIRST = ["tlb-stale", "tlb-spurious-fault", "tlb-attributes", "tlb-conflict"];

class Tlb {
  private entries = new Map<string, Entry>();
  /** The value last written comes first, and then those that a walk may still see. */
  private descriptors = new Map<string, Descriptor[]>();
  private roots = ["A"];
  private tags = [1];
  private hasNoExecute = true;
  /** The leaves whose accessed bit is set. */
  private readonly accessed = new Set<Descriptor>();
  private readonly serials = new Map<Descriptor, number>();

  constructor(
    private readonly isArm: boolean,
    private readonly hasBarriers: boolean,
  ) {
    this.refill();
  }

  run(event: Event): string | undefined {
    let verdict;
    if (event.type === "store") {
      const earlier = this.visible(event.table, event.slot);
      // The bit that the guest saw clear shows that no walk has taken the old descriptor.
      if (event.swap && typeof earlier[0] === "object" && !this.accessed.has(earlier[0])) {
        this.update((entry) => (entry.source === earlier[0] ? undefined : entry));
      }
      const descriptor = typeof event.descriptor === "object" ? { ...event.descriptor } : event.descriptor;
      this.serials.set(descriptor, this.serials.size);
      this.descriptors.set(event.table + event.slot, [descriptor, ...earlier]);
    } else if (event.type === "age") {
      // Whatever it has given so far stays possible, whatever a swap sees later.
      const [descriptor] = this.visible(event.table, event.slot);
      if (this.accessed.has(descriptor)) this.run({ ...event, type: "store", descriptor });
    } else if (event.type === "nxe") this.hasNoExecute = event.enabled;
    else if (event.type === "root") this.roots.unshift(event.root);
    else if (event.type === "tag") this.tags.unshift(event.tag);
    else if (event.type === "switch") {
      [this.roots, this.tags] = [[event.root], [event.tag]];
      if (event.flush) this.invalidate({ tag: event.tag, globals: false });
    } else if (event.type === "invalidate") this.invalidate(event);
    else if (event.type === "dsb") this.drain(event.full);
    else if (event.type === "isb") this.synchronise();
    else verdict = this.access(event.page, event.write);
    if (!this.hasBarriers) {
      this.drain(true);
      this.synchronise();
    }
    this.refill();
    return verdict;
  }

  private visible(table: string, slot: number): Descriptor[] {
    return this.descriptors.get(table + slot) ?? [undefined];
  }

  private add(entry: Entry): void {
    const tag = entry.leaf?.global ? "global" : entry.tag;
    const { pages, leaf, table, waits, source } = entry;
    this.entries.set(JSON.stringify([tag, pages, leaf, table, waits, this.serials.get(source)]), { ...entry, tag });
  }

  /** Iteration reaches the walk entries that it adds. */
  private refill(): void {
    for (const tag of this.tags) {
      for (const table of this.roots) {
        // On x86 the two levels above are always cached on the way.
        if (this.isArm) this.walkFrom({ tag, pages: PAGES, table });
        else this.add({ tag, pages: PAGES, table });
      }
    }
    for (const entry of this.entries.values()) {
      if (entry.table && this.tags.includes(entry.tag as number)) this.walkFrom(entry);
    }
  }

  private walkFrom({ tag, pages: all, table, waits }: Entry): void {
    for (const slot of [0, 1]) {
      const pages = all.slice((slot * all.length) / 2, ((slot + 1) * all.length) / 2);
      for (const next of this.visible(table!, slot)) {
        if (typeof next === "string") this.add({ tag, pages, waits, table: next });
        else if (this.isValid(next)) {
          this.add({ tag, pages, waits, leaf: next, source: next });
          // A TLB may take the hint, or ignore it.
          if (next.contiguous) this.add({ tag, pages: all, waits, leaf: next, source: next });
        }
      }
    }
  }

  private isValid(leaf: Leaf | undefined): leaf is Leaf {
    return leaf !== undefined && (this.hasNoExecute || !leaf.noExecute);
  }

  private invalidate({ page, tag, globals, allWalks, lastLevel }: Scope): void {
    this.update((entry) => {
      const named = entry.tag === "global" ? globals : tag === undefined || entry.tag === tag;
      const covered = page === undefined || entry.pages.includes(page) || (allWalks && entry.table);
      return named && covered && !(lastLevel && entry.table) ? { ...entry, waits: entry.waits ?? "dsb" } : entry;
    });
  }

  private drain(full: boolean): void {
    for (const values of this.descriptors.values()) values.length = 1;
    if (full) this.update((entry) => (entry.waits ? { ...entry, waits: "isb" } : entry));
  }

  private synchronise(): void {
    this.roots.length = this.tags.length = 1;
    this.update((entry) => (entry.waits === "isb" ? undefined : entry));
  }

  private update(change: (entry: Entry) => Entry | undefined): void {
    const changed = [...this.entries.values()].map(change);
    this.entries.clear();
    for (const entry of changed) if (entry) this.add(entry);
  }

  private resolve(from: Descriptor, pages: number, page: number, write: boolean): Outcome {
    if (typeof from === "string") {
      const [next] = this.visible(from, Math.floor((2 * page) / pages) % 2);
      return typeof next === "string" || this.isValid(next) ? this.resolve(next, pages / 2, page, write) : undefined;
    }
    if (!from || (write && !from.writable)) return undefined;
    return { ...from, source: from, size: from.contiguous ? "run" : pages, target: 2 * from.frame + (page % 2) };
  }

  private access(page: number, write: boolean): string | undefined {
    const [fresh, ...others] = this.roots.map((root) => this.resolve(root, 4, page, write));
    for (const { tag, pages, leaf, table } of this.entries.values()) {
      if (pages.includes(page) && (tag === "global" || this.tags.includes(tag))) {
        others.push(this.resolve(leaf ?? table, pages.length, page, write));
      }
    }
    const kinds = others.map((other) => {
      if (fresh && !other && !this.isArm) return "tlb-spurious-fault";
      if (other?.target !== fresh?.target) return "tlb-stale";
      if (other?.cached !== fresh?.cached) return "tlb-attributes";
      return this.isArm && (other?.size !== fresh?.size || other?.global !== fresh?.global) ? "tlb-conflict" : "";
    });
    if (fresh) this.accessed.add(fresh.source);
    else if (this.isArm) this.synchronise();
    else this.invalidate({ page, tag: this.tags[0], globals: true });
    return GRAVEST_FIRST.find((kind) => kinds.includes(kind as "tlb-stale"));
  }
}

/** The kind of finding that each event draws, if any. */
export function expectedFindings(events: readonly Event[], isArm: boolean): (string | undefined)[] {
  const [real, fenced] = [new Tlb(isArm, isArm), new Tlb(isArm, false)];
  return events.map((event) => {
    const [kind, withBarriers] = [real.run(event), fenced.run(event)];
    return kind === "tlb-stale" && withBarriers !== "tlb-stale" ? "tlb-barrier" : kind;
  });
}
