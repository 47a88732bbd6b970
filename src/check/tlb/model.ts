import type { Finding } from "../../common/findings.js";
import { addressToBigInt } from "../../engine/address.js";
import type { Access, Stateful } from "../../engine/contracts.js";
import { Count } from "../../engine/statistics.js";
import { type Entry, EntryKind } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Walk } from "../../mmu/walk.js";
import { Barriers } from "./barriers.js";
import { blame } from "./blame.js";
import { Candidate, Source } from "./candidates.js";
import { Contents } from "./contents.js";
import { describeContext, describeInvalidation } from "./describe.js";
import { Disagreements } from "./disagreements.js";
import { firstUseOf } from "./evidence.js";
import { type Case, Explainer } from "./explain.js";
import { Invalidation, InvalidationLog, type SavedInvalidations } from "./history.js";
import { Invalidator } from "./invalidations.js";
import { Judge } from "./judge.js";
import { NotedStore } from "./noted-store.js";
import type { Possible } from "./possible.js";
import type { Repeats } from "./repeats.js";
import type { Context, Moment, Operation, TlbSetup } from "./rules.js";
import { restoreContents, saveContents, type SavedContents } from "./snapshot.js";
import { TableWatcher } from "./stores.js";
import { type HeldEntry, heldEntries, inconsistentRanges, type Range } from "./survey.js";
import { admitAlternatives, admitUndrained, keepsGlobals, switchTo } from "./switches.js";
import { isGlobalLeaf } from "./table-node.js";
import { type Checked, Tally } from "./tally.js";
import { UnwatchedStores } from "./unwatched-stores.js";

export interface TlbReport {
  readonly inconsistent: { readonly va: bigint; readonly size: bigint }[];
  readonly flushes: { readonly pc: bigint; readonly executed: number; readonly needed: number }[];
  /** Absent with checking off. */
  readonly checked?: Checked;
  /** Present if the guest exceeded a limit of the model, so that findings may have been missed. */
  readonly tlbLimitReached?: true;
  readonly [field: string]: unknown;
}

interface SavedModel {
  readonly contents: SavedContents;
  readonly log: SavedInvalidations;
  readonly repeats: ReturnType<Repeats["save"]>;
  readonly tally: ReturnType<Tally["save"]>;
  readonly unwatched: ReturnType<UnwatchedStores["save"]>;
}

const NO_ALTERNATIVES: readonly Context[] = [];
const SUPPOSED: Moment = { pc: 0, instructions: -1, mode: 0 };

/**
 * Everything that any legal TLB of one core could hold (docs/tlb-model.md). An MMU tells it of register writes,
 * invalidations and barriers, and has it judge each access that misses the fast TLB. It watches the tables itself, and
 * drops from the fast TLB whatever they and the context make doubtful.
 */
export class TlbModel implements Stateful<SavedModel> {
  readonly log = new InvalidationLog();
  readonly unwatched: UnwatchedStores;
  private readonly contents: Contents;
  private readonly tally = new Tally();
  private readonly disagreements: Disagreements;
  private readonly invalidator: Invalidator;
  private readonly noted: NotedStore;
  private readonly explainer: Explainer;
  private readonly accesses: Judge;
  private readonly checking: boolean;
  /** The global pages in the fast TLB lie within these addresses. */
  private globalsStart = Infinity;
  private globalsEnd = 0;

  constructor(private readonly setup: TlbSetup) {
    const { core, rules, options } = setup;
    this.checking = options.tlb !== "off";
    this.contents = new Contents(core, new Barriers(core.system.shortcuts, setup.barrierWords));
    this.disagreements = new Disagreements(this.contents, rules);
    this.invalidator = new Invalidator(this.contents, this.disagreements, rules);
    this.noted = new NotedStore(this.contents, rules);
    this.explainer = new Explainer(this.contents, this.log, rules, setup.nameAt);
    this.accesses = new Judge(this.contents, this.explainer, setup);
    this.unwatched = new UnwatchedStores(this.contents, this.checking && rules.barriers);
    core.memory.watcher = new TableWatcher(this.contents, this.noted, this.unwatched, this.tally, setup);
  }

  /** What the architecture calls a tag: `ASID`, `PCID`. */
  get tagName(): string {
    return this.setup.rules.tagName;
  }

  get context(): Context {
    return this.contents.context;
  }

  /** The last register write that changed the context, and whether it turned the MMU on. */
  get lastSwitch(): Moment & { readonly enables: boolean } {
    const { written, enabledAt } = this.contents;
    return { ...written, enables: written.instructions === enabledAt };
  }

  /** The walk of the tables for the last access. */
  get walk(): Walk {
    return this.accesses.candidates.walk;
  }

  /** Whether the answer for the last access holds for its whole page of the fast TLB, with nothing to report. */
  get cacheable(): boolean {
    return this.accesses.cacheable;
  }

  /** Lets the last access's page stay in the fast TLB across switches, if it is global, and says whether it did. */
  keepIfGlobal(): boolean {
    const { result } = this.walk;
    if (!isGlobalLeaf(result) || !this.setup.core.system.shortcuts) return false;
    this.globalsStart = Math.min(this.globalsStart, result.va);
    this.globalsEnd = Math.max(this.globalsEnd, result.va + result.size);
    return true;
  }

  /** Whether the last probe, which was for a read, would have answered the same for a write. */
  allowsWrite(view: number): boolean {
    return this.accesses.allowsWrite(view);
  }

  /** The leaf that the access follows, or undefined if it would fault or draw a finding. */
  probe(va: number, access: Access, view: number): Entry | undefined {
    this.noted.settleAt(va);
    return this.accesses.probe(va, access, view);
  }

  /** Records any finding, and gives the entry to follow. If that is invalid, or denies the access, the MMU faults. */
  judge(va: number, access: Access, view: number, reportedVa = va): Entry {
    this.noted.settle();
    return this.accesses.judge(va, access, view, reportedVa);
  }

  /**
   * `alternatives` are the other contexts that old and new register values may make up until `synchronise`.
   * `flushes` says that the same instruction goes on to invalidate the new tag.
   */
  setContext(context: Context, alternatives = NO_ALTERNATIVES, flushes = false): void {
    const { contents, checking } = this;
    const { core, host, rules } = this.setup;
    const former = contents.context;
    const { roots } = contents;
    const changes = !isSameContext(context, former);
    if (!changes && alternatives.length === 0) return;
    this.noted.settle();
    if (changes) {
      host.trace?.({ topic: "mmu", kind: "switch", text: describeContext(rules, context) });
      switchTo(contents, context, checking, flushes);
      this.tally.noteContext(context);
    }
    const isOrdinary = alternatives.length === 0 || (alternatives.length === 1 && alternatives[0] === former);
    if (checking) {
      contents.alternatives = alternatives;
      if (!isOrdinary) admitAlternatives(contents);
      if (contents.barriers.count > 0) admitUndrained(contents);
      this.unwatched.admitAtSwitch();
      contents.trim();
    }
    const isQuiet = isOrdinary && former.enabled && context.enabled && contents.barriers.count === 0;
    if (
      this.globalsEnd === 0 ||
      (isQuiet && keepsGlobals(contents, roots, this.globalsStart, this.globalsEnd, this.setup.accessed?.bit))
    ) {
      if (this.globalsEnd !== 0) core.system.statistics.counts[Count.KeptGlobals]++;
      core.tlb.flushLocal();
    } else {
      core.tlb.flush();
      [this.globalsStart, this.globalsEnd] = [Infinity, 0];
    }
  }

  invalidate(operation: Operation, tag: number, va = 0, bytes = 1, operandLow = 0, operandHigh = 0): void {
    const { core, host, rules } = this.setup;
    const { drains, fullDrains } = this.contents.barriers;
    const dropped = !operation.implicit && this.ignoresInvalidation();
    const invalidation = new Invalidation(
      core,
      operation,
      tag,
      va,
      bytes,
      drains,
      fullDrains,
      dropped,
      operandLow,
      operandHigh,
    );
    const needed = this.checking && !dropped && this.invalidator.run(invalidation, this.noted.invalidate(invalidation));
    if (operation.implicit) return;
    this.log.record(invalidation, needed);
    this.tally.invalidations++;
    host.trace?.({
      topic: "mmu",
      kind: "invalidation",
      text: describeInvalidation(rules, invalidation) + (dropped ? ", ignored" : needed ? ", needed" : ""),
    });
  }

  /** Has `onWatchedStore` called for a range within one frame, in place of any earlier range. */
  watchRange(pa: number, bytes: number): void {
    this.contents.index.pin(pa, bytes);
  }

  /** Whether `--drop-flush` names the current instruction. */
  ignoresInvalidation(): boolean {
    const { options, core } = this.setup;
    return options.dropsFlush?.(addressToBigInt(core.pc)) === true;
  }

  /** Applies an invalidation to all that a descriptor gave before this instruction changed it, wherever it is linked. */
  invalidateChanged(operation: Operation, address: number): void {
    const { instructions } = this.setup.core;
    this.noted.settle();
    for (const { tag, leaves, tables } of [...this.contents.holderList]) {
      const ranges = [...leaves, ...tables]
        .filter(({ change }) => change?.instructions === instructions && change.address === address)
        .map(({ entry }) => [entry.va, entry.size]);
      for (const [va, size] of ranges) this.invalidate(operation, tag, va, size);
    }
  }

  /** A DSB; `full` unless it covers stores only. */
  barrier(full: boolean): void {
    const { barriers, leaving } = this.contents;
    const { host } = this.setup;
    if (host.trace !== undefined) {
      this.noted.settle();
      const text = full ? "DSB" : "DSB for stores only";
      if (barriers.count > 0 || leaving.length > 0) host.trace({ topic: "mmu", kind: "barrier", text });
    }
    barriers.drain(full);
    this.unwatched.drain();
    if (leaving.length === 0) return;
    barriers.wantDrain();
    barriers.wantSynchronisation();
  }

  /** An ISB, an exception or an exception return. */
  synchronise(): void {
    this.setup.host.trace?.({ topic: "mmu", kind: "barrier", text: "context synchronisation" });
    const { contents } = this;
    contents.alternatives = NO_ALTERNATIVES;
    contents.barriers.synchronise();
    if (contents.leaving.length > 0) this.invalidator.complete();
  }

  /** Empties the TLB and settles every store, as no guest could: for tables that the host has set up. */
  forget(): void {
    const { contents } = this;
    this.noted.settle();
    contents.barriers.drain(true);
    contents.lastInvalidation = undefined;
    this.unwatched.drain();
    contents.alternatives = NO_ALTERNATIVES;
    for (const { tag, leaves, tables } of contents.holderList) {
      for (const possible of [...leaves, ...tables]) contents.remove(possible);
      contents.uses.clear(tag);
    }
    this.invalidator.complete();
    contents.core.tlb.flush();
  }

  /** Where an entry of the current tag, or a global one, disagrees with the tables. None means a consistent TLB. */
  inconsistent(): Range[] {
    this.noted.settle();
    return inconsistentRanges(this.disagreements);
  }

  /** Why an address is inconsistent, as a finding that is not logged. */
  explainStale(va: number): Finding | undefined {
    let finding: Finding | undefined;
    this.noted.settle();
    this.disagreements.survey((start, end, entry, possible) => {
      if (start > va || va >= end) return false;
      const found = this.caseOf(start, entry, possible);
      // No instruction made a supposed switch, so the one that let the entry in is to blame.
      const origin = found.blame.origin === SUPPOSED ? possible.pairing.began : found.blame.origin;
      finding = this.explainer.unflushed(end - start, { ...found, blame: { ...found.blame, origin } });
      return true;
    });
    return finding;
  }

  /** The tags other than the current one that hold entries, each with the tables of its last access, if it made one. */
  otherTags(): { tag: number; lastUsedWith: AddressSpace }[] {
    this.noted.settle();
    const { holderList, own, globals } = this.contents;
    return holderList
      .filter((holder) => holder !== own && holder !== globals && holder.leaves.length + holder.tables.length > 0)
      .map(({ tag, space }) => ({ tag, lastUsedWith: space }));
  }

  /** Switches as flawless code would, to see what that context would meet. Restore the machine afterwards. */
  suppose(context: Context): void {
    const { contents } = this;
    switchTo(contents, context, true, false);
    contents.pairings = contents.pairings.map((pairing) => ({ ...pairing, began: SUPPOSED }));
  }

  /** The entries of all tags that have been used, or that the current tables may no longer give. */
  entries(): HeldEntry[] {
    this.noted.settle();
    return heldEntries(this.contents, this.disagreements);
  }

  reportFields(): TlbReport {
    const { index, overflowed } = this.contents;
    return {
      inconsistent: this.inconsistent().map(({ va, size }) => ({ va: addressToBigInt(va), size: BigInt(size) })),
      flushes: [...this.log.counts].map(([pc, counts]) => ({ pc: addressToBigInt(pc), ...counts })),
      ...(this.checking && { checked: this.tally.checked }),
      ...(this.checking && (overflowed || index.overflowed) ? { tlbLimitReached: true } : {}),
    };
  }

  /** Under `strict`, each origin of what is still inconsistent is a finding. */
  conclude(): void {
    const { options, host } = this.setup;
    if (!options.strict) return;
    const seen = new Set<number>();
    this.noted.settle();
    this.disagreements.survey((start, end, entry, possible) => {
      if (seen.has(start)) return false;
      seen.add(start);
      const found = this.caseOf(start, entry, possible);
      host.findings.report(`tlb-unflushed ${found.blame.origin.pc}`, () =>
        this.explainer.unflushed(end - start, found),
      );
      return seen.size >= 100_000;
    });
  }

  save(): SavedModel {
    this.noted.settle();
    return {
      contents: saveContents(this.contents),
      log: this.log.save(),
      repeats: this.accesses.repeats.save(),
      tally: this.tally.save(),
      unwatched: this.unwatched.save(),
    };
  }

  restore(saved: SavedModel): void {
    this.noted.discard();
    restoreContents(this.contents, saved.contents);
    this.log.restore(saved.log);
    this.accesses.repeats.restore(saved.repeats);
    this.tally.restore(saved.tally);
    this.unwatched.restore(saved.unwatched);
  }

  private caseOf(start: number, entry: Entry, possible: Possible): Case {
    const { contents } = this;
    const { core } = this.setup;
    const [candidate, walk] = [new Candidate(), new Walk()];
    candidate.entry.copy(entry);
    candidate.source = possible.live || entry.kind === EntryKind.Table ? Source.WalkEntry : Source.Held;
    candidate.possible = possible;
    walk.run(core.memory, contents.context.space, start);
    const loaded = entry.kind === EntryKind.Leaf ? firstUseOf(contents, candidate) : undefined;
    return { candidate, walk, blame: blame(contents, candidate, walk), loaded };
  }
}

function isSameContext(a: Context, b: Context): boolean {
  if (a.enabled !== b.enabled || a.tag !== b.tag || a.space.length !== b.space.length) return false;
  return a.space.every(({ format, table, start, end }, position) => {
    const other = b.space[position];
    return format === other.format && start === other.start && end === other.end && table.equals(other.table);
  });
}
