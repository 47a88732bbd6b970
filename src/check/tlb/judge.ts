// The verdict on an access.
import { Access } from "../../engine/contracts.js";
import { WAKING_BYTES } from "../../engine/memory/fast-tlb.js";
import { type Entry, EntryKind, REPLICATED, UNTRANSLATED } from "../../mmu/entry.js";
import type { Root } from "../../mmu/format.js";
import { blame } from "./blame.js";
import { type Candidate, Candidates, Source } from "./candidates.js";
import type { Contents } from "./contents.js";
import type { Case, Explainer, Use } from "./explain.js";
import { Grade, type Possible } from "./possible.js";
import { Repeats } from "./repeats.js";
import type { Replacement } from "./replacement.js";
import type { Moment, TlbSetup } from "./rules.js";
import { isGlobalLeaf } from "./table-node.js";
import { allows, BARRIER, compare, Difference, type Kind, kindOf } from "./verdict.js";

export class Judge {
  readonly candidates: Candidates;
  /** Whether the last answer holds for that kind of access to the whole page, with nothing to report. */
  cacheable = false;
  readonly repeats = new Repeats();
  private readonly checking: boolean;

  constructor(
    private readonly contents: Contents,
    private readonly explainer: Explainer,
    private readonly setup: TlbSetup,
  ) {
    this.candidates = new Candidates(contents, 2 ** setup.core.tlb.shape.pageBits);
    this.checking = setup.options.tlb !== "off";
  }

  probe(va: number, access: Access, view: number): Entry | undefined {
    const fresh = this.look(va);
    if (!allows(this.setup.permissions, fresh, access, view) || !this.isQuiet(access, view)) return undefined;
    this.use(va, access);
    return fresh;
  }

  /** The same, where a replacement has just left no other entry to meet. */
  probeCleared(va: number, access: Access, view: number, replacement: Replacement): Entry | undefined {
    const { candidates } = this;
    const fresh = replacement.placeWalk(candidates.walk) ? candidates.lookAgain(va) : candidates.look(va);
    if (!allows(this.setup.permissions, fresh, access, view) || this.unsettled(access, view) !== undefined)
      return undefined;
    candidates.same = replacement.renewed(fresh);
    this.use(va, access);
    return fresh;
  }

  allowsWrite(view: number): boolean {
    return (
      allows(this.setup.permissions, this.candidates.walk.result, Access.Write, view) &&
      this.isQuiet(Access.Write, view)
    );
  }

  judge(va: number, access: Access, view: number, reportedVa: number): Entry {
    let fresh = this.look(va);
    while (this.evictRepeated(access, view)) fresh = this.look(va);
    const quiet = this.isQuiet(access, view);
    if (!quiet) {
      const { pc, instructions, mode } = this.setup.core;
      this.report(
        { at: { pc: access === Access.Fetch ? reportedVa : pc, instructions, mode }, access, va: reportedVa },
        view,
      );
      const oldest = this.setup.options.tlb === "sticky" ? this.oldestLoaded() : undefined;
      this.cacheable = false;
      if (oldest !== undefined) return oldest.entry;
    }
    if (allows(this.setup.permissions, fresh, access, view)) this.use(va, access);
    this.cacheable &&= quiet;
    return fresh;
  }

  /** The leaf whose use shows that a candidate is likely to be in a real TLB. */
  evidenceFor({ entry, possible }: Candidate, others: readonly Candidate[]): Possible | undefined {
    if (entry.kind === EntryKind.Leaf) {
      const isAlike = (other: Candidate): boolean => other.entry.equals(entry) && isLoaded(other.possible);
      return others.find(isAlike)?.possible;
    }
    // A walk entry was loaded along with any leaf in its range that was used while it was still in the tables.
    const until = possible?.node && (possible.change?.instructions ?? possible.session.ended);
    if (possible === undefined || until === undefined) return undefined;
    const leaves: Possible[] = [];
    possible.holder?.leavesIn(possible.entry.va, possible.entry.va + possible.entry.size, leaves);
    return leaves.find((leaf) => isLoaded(leaf) && leaf.loadedAt <= until && leaf.entry.size < possible.entry.size);
  }

  private look(va: number): Entry {
    return this.checking ? this.candidates.gather(va) : this.candidates.look(va);
  }

  private isQuiet(access: Access, view: number): boolean {
    const { all, count, walk } = this.candidates;
    for (let position = 0; position < count; position++) {
      if (compare(this.setup, all[position].entry, walk.result, walk.va, access, view) !== Difference.None)
        return false;
    }
    return !this.checking || this.unsettled(access, view) === undefined;
  }

  /** Forgets an entry whose origin has drawn enough findings, as a real TLB would in time. True if it did. */
  private evictRepeated(access: Access, view: number): boolean {
    const { contents, setup } = this;
    const { all, count, walk } = this.candidates;
    for (let position = 0; position < count; position++) {
      const candidate = all[position];
      if (compare(setup, candidate.entry, walk.result, walk.va, access, view) === Difference.None) continue;
      const { origin, cause } = blame(contents, candidate, walk);
      // Whatever the registers held before they were set up, one finding says all that there is to say.
      if (!this.repeats.isExhausted(origin.pc, cause === "early-enable" ? 1 : undefined)) continue;
      if (candidate.possible !== undefined) contents.remove(candidate.possible);
      else if (candidate.source === Source.OldRegisters) contents.alternatives = [];
      else continue;
      contents.overflowed ||= cause !== "early-enable";
      return true;
    }
    return false;
  }

  private unsettled(access: Access, view: number): Moment | undefined {
    const { kind, attributes } = this.candidates.walk.result;
    if (kind !== EntryKind.Leaf || attributes & UNTRANSLATED) return undefined;
    return this.setup.permissions.unsettled?.(attributes, access, view);
  }

  /** The tables allow the access, and it follows them. */
  private use(va: number, access: Access): void {
    const { contents, candidates } = this;
    const { context, core, own } = contents;
    // Without its table in the index, nothing would take the page out of the fast TLB again.
    const isWatched = !contents.index.overflowed || !context.enabled || candidates.nodeAt(va) !== undefined;
    this.cacheable = candidates.uniform && isWatched;
    if (!this.checking || !context.enabled) return;
    const fresh = candidates.walk.result;
    if (!isGlobalLeaf(fresh)) own.space = context.space;
    let leaf = candidates.same;
    if (leaf !== undefined && leaf.loadedAt >= 0) return;
    leaf ??= contents.holdLeaf(own, fresh, {
      grade: Grade.Firm,
      session: contents.sessionAt(va),
      change: undefined,
      invalidation: undefined,
    });
    leaf.loadedAt = core.instructions;
    leaf.loadedPc = access === Access.Fetch ? va : core.pc;
    leaf.loadedMode = core.mode;
    if (fresh.size >= WAKING_BYTES && isGlobalLeaf(fresh)) this.wakePagesOf(fresh);
    contents.trim();
  }

  /** An invalidation suspended them only so that the leaf's next use would be seen. */
  private wakePagesOf({ va, size, attributes }: Entry): void {
    const { start, end } = this.candidates.walk.root as Root;
    if ((attributes & REPLICATED) === 0 && va >= start && va + size <= end) this.setup.core.tlb.wake(va, va + size);
  }

  /** One access makes one finding: the gravest, and of those the likeliest, and of those the oldest. */
  private report(use: Use, view: number): void {
    const { setup, explainer } = this;
    const { list, walk } = this.candidates;
    let worst: { kind: Kind; difference: Difference; found: Case; weight: number } | undefined;
    for (const candidate of list.toSorted(
      (a, b) => (a.possible?.serial ?? Infinity) - (b.possible?.serial ?? Infinity),
    )) {
      const difference = compare(setup, candidate.entry, walk.result, walk.va, use.access, view);
      if (difference === Difference.None) continue;
      const kind = kindOf(setup.rules, difference, candidate);
      const found = {
        candidate,
        walk,
        blame: blame(this.contents, candidate, walk),
        loaded: this.evidenceFor(candidate, list),
      };
      const isExplained = found.blame.change !== undefined || candidate.source === Source.OldRegisters;
      const weight =
        8 * kind.rank + (found.loaded ? 4 : 0) + (isExplained ? 2 : 0) + Number(difference !== Difference.Denies);
      if (worst === undefined || weight > worst.weight) worst = { kind, difference, found, weight };
    }
    const write = this.unsettled(use.access, view);
    if (write !== undefined && (worst === undefined || worst.kind.rank < BARRIER.rank)) {
      const allowed = allows(setup.permissions, walk.result, use.access, view);
      setup.host.findings.report(keyOf(BARRIER, write, use), () => explainer.unsettled(use, write, allowed));
    } else if (worst !== undefined) {
      const { kind, difference, found } = worst;
      let isNew = false;
      setup.host.findings.report(keyOf(kind, found.blame.origin, use), () => {
        isNew = true;
        return explainer.access(use, kind, difference, found);
      });
      this.repeats.note(found.blame.origin.pc, isNew);
    }
  }

  private oldestLoaded(): Possible | undefined {
    const { list, same } = this.candidates;
    let oldest = isLoaded(same) ? same : undefined;
    for (const { possible } of list) {
      if (isLoaded(possible) && (oldest === undefined || possible.loadedAt < oldest.loadedAt)) oldest = possible;
    }
    return oldest === same ? undefined : oldest;
  }
}

function isLoaded(possible: Possible | undefined): possible is Possible {
  return possible !== undefined && possible.loadedAt >= 0;
}

/** One origin and one access instruction make one finding, and so do all fetches from one page. */
function keyOf({ severity }: Kind, origin: Moment, { at, access }: Use): string {
  return `tlb ${severity} ${origin.pc} ${access === Access.Fetch ? `page ${Math.floor(at.pc / 0x1000)}` : at.pc}`;
}
