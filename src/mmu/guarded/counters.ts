/** The two TLB levels of Liedtke's MMU, as a model of their cost. They never decide what the guest sees. */
import type { Stateful } from "../../engine/contracts.js";
import { alignDown } from "../entry.js";
import { isLocked } from "./format.js";
import { blockSize, type Hop, type Resolution } from "./resolve.js";
import { countProbes, refillCycles, resumeStep, type Shape } from "./step.js";

const TLB0_ENTRIES = 32;
const TLB1_ENTRIES = 16;
export const TLB1_REGION_BITS = 20;
/** Past this many tables the hints start afresh, so that their memory is bounded. */
const MOST_HINTED_TABLES = 1 << 16;

export interface Control extends Shape {
  readonly hints: boolean;
  readonly tlb1: boolean;
}

export interface Counts {
  /** Look-ups in TLB0. */
  hits: number;
  misses: number;
  /** Look-ups in TLB1: one for each descent after a miss. */
  tlb1Hits: number;
  tlb1Misses: number;
  /** The work of the misses. */
  steps: number;
  probes: number;
  aliases: number;
  calls: number;
}

interface Range {
  readonly asid: number;
  readonly base: number;
  readonly size: number;
}

interface Tlb0Entry extends Range {
  readonly aliased: boolean;
}

interface Tlb1Entry extends Range {
  /** The physical address of the entry at which walks resume. */
  readonly address: number | undefined;
}

interface State {
  counts: Counts;
  /** The most recently used first. */
  tlb0: Tlb0Entry[];
  tlb1: (Tlb1Entry | undefined)[];
  /** By the address of the entry that points at the table. */
  hints: Map<number | undefined, number[]>;
}

export class TlbCounters implements Stateful<State> {
  private state: State = {
    counts: { hits: 0, misses: 0, tlb1Hits: 0, tlb1Misses: 0, steps: 0, probes: 0, aliases: 0, calls: 0 },
    tlb0: [],
    tlb1: new Array<undefined>(TLB1_ENTRIES).fill(undefined),
    hints: new Map(),
  };

  get counts(): Counts & { refillCycles: number } {
    const { counts } = this.state;
    return { ...counts, refillCycles: refillCycles(counts.steps, counts.misses) };
  }

  /** Counts a look-up if it hits. The rest of an access that has had one is free while it stays in the same entry. */
  hits(asid: number, va: number, continues = false): boolean {
    const { counts, tlb0 } = this.state;
    for (let position = 0; position < tlb0.length; position++) {
      const entry = tlb0[position];
      if (entry.asid !== asid || va < entry.base || va >= entry.base + entry.size) continue;
      if (position > 0 || !continues) counts.hits++;
      for (let index = position; index > 0; index--) tlb0[index] = tlb0[index - 1];
      tlb0[0] = entry;
      return true;
    }
    return false;
  }

  /** Counts one look-up. */
  count(asid: number, resolution: Resolution, control: Control): void {
    const { counts, tlb0 } = this.state;
    const { hops, outcome } = resolution;
    const { va } = hops[0];
    if (this.hits(asid, va)) return;
    if (outcome === "call") counts.calls++;
    counts.misses++;
    counts.aliases += hops.length - 1;
    for (const hop of hops) this.countDescent(asid, hop, control);
    if (outcome !== "page") return;
    const size = blockSize(resolution);
    if (tlb0.unshift({ asid, base: alignDown(va, size), size, aliased: hops.length > 1 }) > TLB0_ENTRIES) tlb0.pop();
  }

  /** Drops what overlaps a range, of one ASID or of all, and whatever was made through an alias. */
  invalidate(asid: number | undefined, start: number, size: number): void {
    const { state } = this;
    const stays = (entry: Range): boolean =>
      (asid !== undefined && entry.asid !== asid) || entry.base >= start + size || entry.base + entry.size <= start;
    state.tlb0 = state.tlb0.filter((entry) => !entry.aliased && stays(entry));
    state.tlb1 = state.tlb1.map((entry) => (entry && stays(entry) ? entry : undefined));
  }

  save(): State {
    return structuredClone(this.state);
  }

  restore(saved: State): void {
    this.state = structuredClone(saved);
  }

  private countDescent(asid: number, hop: Hop, control: Control): void {
    const { counts, hints } = this.state;
    const resumed = control.tlb1 ? this.resume(asid, hop) : 0;
    // The entry at which a walk resumes is read as a table of one.
    counts.steps += hop.steps - resumed + Math.min(resumed, 1);
    counts.probes += Math.min(resumed, 1);
    for (let step = resumed; step < hop.steps; step++) {
      const { address } = hop.path[step];
      if (control.hints && !hints.has(address)) {
        if (hints.size === MOST_HINTED_TABLES) hints.clear();
        hints.set(address, []);
      }
      counts.probes += countProbes(control, hop.selections[step], control.hints ? hints.get(address) : undefined);
    }
  }

  /** The position in the path at which TLB1 lets the walk begin. */
  private resume(asid: number, { va, path }: Hop): number {
    const { counts, tlb1 } = this.state;
    const size = 2 ** TLB1_REGION_BITS;
    const [base, slot] = [alignDown(va, size), (va >>> TLB1_REGION_BITS) % TLB1_ENTRIES];
    const known = tlb1[slot];
    const position =
      known?.asid === asid && known.base === base ? path.findIndex(({ address }) => address === known.address) : -1;
    if (position > 0) {
      counts.tlb1Hits++;
      return position;
    }
    counts.tlb1Misses++;
    const cacheable = path.filter(({ type }) => type !== "call" && !isLocked(type));
    const deepest = resumeStep(cacheable, TLB1_REGION_BITS);
    if (deepest > 0) tlb1[slot] = { asid, base, size, address: path[deepest].address };
    return 0;
  }
}
