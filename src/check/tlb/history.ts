// The events that findings blame and quote. None is changed once it has happened.
import type { Place } from "../../common/findings.js";
import { addressToBigInt } from "../../engine/address.js";
import { Entry } from "../../mmu/entry.js";
import type { Root, TableFormat } from "../../mmu/format.js";
import type { Moment, Operation } from "./rules.js";

export function momentOf({ pc, instructions, mode }: Moment): Moment {
  return { pc, instructions, mode };
}

export function placeOf({ pc, instructions, mode }: Moment): Place {
  return { pc: addressToBigInt(pc), instructions, mode };
}

/** A store that changed what a descriptor says. The words are signed, which spares boxing them. */
export class Change implements Moment {
  readonly pc: number;
  readonly instructions: number;
  readonly mode: number;

  constructor(
    now: Moment,
    readonly format: TableFormat,
    readonly table: Entry,
    readonly index: number,
    readonly oldLow: number,
    readonly oldHigh: number,
    readonly newLow: number,
    readonly newHigh: number,
    /** How many DSBs came before it. */
    readonly drains: number,
  ) {
    this.pc = now.pc;
    this.instructions = now.instructions;
    this.mode = now.mode;
  }

  get address(): number {
    return this.table.pa + this.index * this.format.descriptorBytes;
  }

  get before(): Entry {
    return this.decode(this.oldLow, this.oldHigh);
  }

  get after(): Entry {
    return this.decode(this.newLow, this.newHigh);
  }

  private decode(low: number, high: number): Entry {
    const entry = new Entry();
    this.format.decode(this.table, this.index, low >>> 0, high >>> 0, entry);
    return entry;
  }
}

/** A root in use under a tag. */
export interface Pairing {
  readonly root: Root;
  /** The register write that brought the two together. */
  readonly began: Moment;
  /** The instruction count at which they parted, if they have. */
  readonly ended: number;
  /** They met only because the MMU came on before earlier register writes had taken effect. */
  readonly whileEnabling?: boolean;
  /** `began` is no register write, but the store that linked the entry's table. */
  readonly beganByLink?: boolean;
}

export class Invalidation implements Moment {
  /** Whether it removed an entry that disagreed with the tables. Set as it is logged. */
  needed = false;
  readonly pc: number;
  readonly instructions: number;
  readonly mode: number;

  constructor(
    now: Moment,
    readonly operation: Operation,
    readonly tag: number,
    /** The range, if the operation goes by address. */
    readonly va: number,
    readonly bytes: number,
    /** How many DSBs came before it, and how many of them covered loads and stores. */
    readonly drains: number,
    readonly fullDrains: number,
    /** The user had it ignored. */
    readonly dropped: boolean,
    /** The register that it was given, where the rules can tell mistakes in that. */
    private readonly operandLow = 0,
    private readonly operandHigh = 0,
  ) {
    this.pc = now.pc;
    this.instructions = now.instructions;
    this.mode = now.mode;
  }

  get operand(): bigint {
    return (BigInt(this.operandHigh >>> 0) << 32n) | BigInt(this.operandLow >>> 0);
  }
}

export interface FlushCount {
  executed: number;
  needed: number;
}

const RECENT = 256;
const MAX_ARCHIVED = 1 << 18;
/** Further invalidation instructions are not listed. */
const MAX_FLUSH_SITES = 10_000;

export interface SavedInvalidations {
  readonly recent: readonly Invalidation[];
  readonly counts: readonly (readonly [number, Readonly<FlushCount>])[];
}

/** The latest invalidations, for near misses, and the counts of all, by instruction. */
export class InvalidationLog {
  counts = new Map<number, FlushCount>();
  private ring: Invalidation[] = [];
  private next = 0;
  /** While a run is replayed to explain it, all its invalidations are kept here too. It is in no snapshot. */
  archive: Invalidation[] | undefined = undefined;
  /** Spares a loop the look-up. */
  private lastPc = -1;
  private lastCount: FlushCount | undefined = undefined;

  /** The oldest first. */
  get recent(): Invalidation[] {
    return [...this.ring.slice(this.next), ...this.ring.slice(0, this.next)];
  }

  /** The same, reaching further back during a replay. */
  get known(): Invalidation[] {
    const { archive = [], recent } = this;
    return [...archive.filter(({ instructions }) => instructions < recent[0]?.instructions), ...recent];
  }

  record(invalidation: Invalidation, needed: boolean): void {
    invalidation.needed = needed;
    if (this.archive !== undefined && this.archive.push(invalidation) > MAX_ARCHIVED)
      this.archive.splice(0, MAX_ARCHIVED / 2);
    this.ring[this.next] = invalidation;
    this.next = this.next + 1 === RECENT ? 0 : this.next + 1;
    if (this.lastPc !== invalidation.pc || this.lastCount === undefined) {
      this.lastPc = invalidation.pc;
      this.lastCount = this.counts.get(invalidation.pc);
    }
    const count = this.lastCount;
    if (count !== undefined) {
      count.executed++;
      if (needed) count.needed++;
    } else if (this.counts.size < MAX_FLUSH_SITES) {
      this.counts.set(invalidation.pc, { executed: 1, needed: Number(needed) });
    }
  }

  save(): SavedInvalidations {
    return { recent: this.recent, counts: [...this.counts].map(([pc, count]) => [pc, { ...count }]) };
  }

  restore({ recent, counts }: SavedInvalidations): void {
    this.ring = [...recent];
    this.next = recent.length % RECENT;
    this.lastCount = undefined;
    this.counts = new Map(counts.map(([pc, count]) => [pc, { ...count }]));
  }
}
