// The verdict on an access.
import { Access } from "../../engine/contracts.js";
import { type Entry, EntryKind, UNTRANSLATED, USER_READ } from "../../mmu/entry.js";
import type { Root } from "../../mmu/format.js";
import { blame } from "./blame.js";
import { type Candidate, Candidates, Source } from "./candidates.js";
import type { Contents } from "./contents.js";
import { evidenceFor, firstUseOf } from "./evidence.js";
import type { Case, Explainer, Use } from "./explain.js";
import { momentOf } from "./history.js";
import { NO_TAG, type Possible } from "./possible.js";
import { Repeats } from "./repeats.js";
import type { Cause, Moment, TlbSetup } from "./rules.js";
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

  allowsWrite(view: number): boolean {
    return (
      allows(this.setup.permissions, this.candidates.walk.result, Access.Write, view) &&
      this.isQuiet(Access.Write, view)
    );
  }

  judge(va: number, access: Access, view: number, reportedVa: number): Entry {
    const fresh = this.look(va);
    const quiet = this.isQuiet(access, view);
    if (!quiet) {
      const { pc, instructions, mode } = this.setup.core;
      const cause = this.report(
        { at: { pc: access === Access.Fetch ? reportedVa : pc, instructions, mode }, access, va: reportedVa },
        view,
      );
      const oldest = this.setup.options.tlb === "sticky" ? this.oldestLoaded() : undefined;
      if (cause === "early-enable") this.forgetEarlierRegisters();
      this.cacheable = false;
      if (oldest !== undefined) return oldest;
    }
    if (allows(this.setup.permissions, fresh, access, view)) this.use(va, access);
    this.cacheable &&= quiet;
    return fresh;
  }

  private look(va: number): Entry {
    return this.checking ? this.candidates.gather(va) : this.candidates.look(va);
  }

  private isQuiet(access: Access, view: number): boolean {
    const { all, count } = this.candidates;
    for (let position = 0; position < count; position++) {
      if (this.differenceOf(all[position], access, view) !== Difference.None) return false;
    }
    return !this.checking || this.unsettled(access, view) === undefined;
  }

  /** How a candidate differs from the tables, if that is to be reported. */
  private differenceOf(candidate: Candidate, access: Access, view: number): Difference {
    const { setup } = this;
    const { walk } = this.candidates;
    const difference = compare(setup, candidate.entry, walk.result, walk.va, access, view);
    if (difference === Difference.None) return difference;
    if (candidate.isUnpublished && !setup.options.strict) {
      // Working kernels cope with a spurious fault on a user page, and leave out the ISB after the DSB.
      const isDrained = candidate.possible?.change?.drains !== this.contents.barriers.drains;
      if (isDrained || walk.result.attributes & USER_READ) return Difference.None;
    }
    const isMuted = isHeld(candidate)
      ? (candidate.possible.muted & (1 << difference)) !== 0
      : this.repeats.isMuted(blame(this.contents, candidate, walk).origin, difference);
    return isMuted ? Difference.None : difference;
  }

  /** Whatever the registers held before they were set up, one finding says all that there is to say. */
  private forgetEarlierRegisters(): void {
    const { contents } = this;
    if (contents.isEnabling) contents.alternatives = contents.alternatives.filter(({ enabled }) => !enabled);
    for (const { leaves, tables } of contents.holderList) {
      for (const possible of [...leaves, ...tables]) if (possible.pairing.whileEnabling) contents.remove(possible);
    }
  }

  private unsettled(access: Access, view: number): Moment | undefined {
    const { kind, attributes } = this.candidates.walk.result;
    if (kind !== EntryKind.Leaf || attributes & UNTRANSLATED) return undefined;
    const write = this.setup.permissions.unsettled?.(attributes, access, view);
    return write === undefined || this.repeats.isMuted(write, Difference.None) ? undefined : write;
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
    const isGlobal = isGlobalLeaf(fresh);
    if (!isGlobal) own.space = context.space;
    const pc = access === Access.Fetch ? va : core.pc;
    contents.uses.note(isGlobal ? NO_TAG : own.tag, fresh, (candidates.walk.root as Root).format, pc, core);
    if (candidates.same !== undefined) candidates.same.firstUse ??= { ...momentOf(core), pc };
  }

  /** One access makes one finding: the gravest, and of those the likeliest, and of those the oldest. */
  private report(use: Use, view: number): Cause | undefined {
    const { setup, explainer } = this;
    const { list, walk } = this.candidates;
    let worst: { kind: Kind; difference: Difference; found: Case; weight: number } | undefined;
    for (const candidate of list.toSorted(
      (a, b) => (a.possible?.serial ?? Infinity) - (b.possible?.serial ?? Infinity),
    )) {
      const difference = this.differenceOf(candidate, use.access, view);
      if (difference === Difference.None) continue;
      const kind = kindOf(setup.rules, difference, candidate);
      const loaded = evidenceFor(this.contents, candidate, list);
      const found = { candidate, walk, blame: blame(this.contents, candidate, walk), loaded };
      const isExplained = found.blame.change !== undefined || candidate.source === Source.OldRegisters;
      const weight =
        8 * kind.rank + (found.loaded ? 4 : 0) + (isExplained ? 2 : 0) + Number(difference !== Difference.Denies);
      if (worst === undefined || weight > worst.weight) worst = { kind, difference, found, weight };
    }
    const write = this.unsettled(use.access, view);
    if (write !== undefined && (worst === undefined || worst.kind.rank < BARRIER.rank)) {
      const allowed = allows(setup.permissions, walk.result, use.access, view);
      const key = keyOf(BARRIER, write, use);
      const logged = setup.host.findings.report(key, () => explainer.unsettled(use, write, allowed), write, use.at);
      if (logged.suppressedByAccess || !this.repeats.note(BARRIER, write, logged.count === 1)) return undefined;
      setup.host.findings.stopCounting(key);
      if (this.repeats.mute(write, Difference.None)) setup.core.tlb.flush();
      return undefined;
    }
    if (worst === undefined) return undefined;
    const { kind, difference, found } = worst;
    const { origin, cause } = found.blame;
    const { findings } = setup.host;
    const key = keyOf(kind, origin, use);
    const logged = findings.report(key, () => explainer.access(use, kind, difference, found), origin, use.at);
    // Another instruction's use of the entry may not be suppressed, and must still be seen.
    if (logged.suppressedByAccess || !this.repeats.note(kind, origin, logged.count === 1)) return cause;
    findings.stopCounting(key);
    if (isHeld(found.candidate)) found.candidate.possible.muted |= 1 << difference;
    else if (this.repeats.mute(origin, difference)) setup.core.tlb.flush();
    return cause;
  }

  /** The entry that was used first, unless that is what the tables say. */
  private oldestLoaded(): Entry | undefined {
    const { contents } = this;
    const { list, same, walk } = this.candidates;
    const freshTag = isGlobalLeaf(walk.result) ? NO_TAG : contents.own.tag;
    let first = (same?.firstUse ?? contents.uses.firstUse(freshTag, walk.result, false))?.instructions ?? Infinity;
    let oldest: Entry | undefined;
    for (const candidate of list) {
      const use = candidate.entry.kind === EntryKind.Leaf ? firstUseOf(contents, candidate) : undefined;
      if (use !== undefined && use.instructions < first) [first, oldest] = [use.instructions, candidate.entry];
    }
    return oldest;
  }
}

function isHeld(candidate: Candidate): candidate is Candidate & { possible: Possible } {
  return candidate.possible !== undefined && candidate.source !== Source.OldRegisters;
}

/** One origin and one access instruction make one finding, and so do all fetches from one page. */
function keyOf({ kind, severity }: Kind, origin: Moment, { at, access }: Use): string {
  return `${kind} ${severity} ${origin.pc} ${access === Access.Fetch ? `page ${Math.floor(at.pc / 0x1000)}` : at.pc}`;
}
