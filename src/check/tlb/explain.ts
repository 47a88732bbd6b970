// Writes the findings.
import type { Finding, Note } from "../../common/findings.js";
import { formatSize } from "../../common/format.js";
import { addressToBigInt } from "../../engine/address.js";
import { Access, ACCESS_NAMES } from "../../engine/contracts.js";
import { describeEntry } from "../../mmu/describe.js";
import { alignDown, type Entry, EntryKind, GLOBAL, REPLICATED, UNTRANSLATED } from "../../mmu/entry.js";
import type { TableFormat } from "../../mmu/format.js";
import type { Walk } from "../../mmu/walk.js";
import type { Blame } from "./blame.js";
import { type Candidate, Source } from "./candidates.js";
import type { Contents } from "./contents.js";
import { describeChange, describeContext, describeTag, describeUse, physicalText, virtualText } from "./describe.js";
import { type Change, type Invalidation, type InvalidationLog, placeOf } from "./history.js";
import { missedBarrier, nearMiss } from "./near-miss.js";
import { NO_TAG, type Possible } from "./possible.js";
import type { Cause, Moment, Rules, TlbSetup } from "./rules.js";
import { isGlobalLeaf } from "./table-node.js";
import { BARRIER, Difference, type Kind } from "./verdict.js";

export interface Use {
  readonly at: Moment;
  readonly access: Access;
  readonly va: number;
}

/** A possible entry that differs from the tables at `walk.va`. */
export interface Case {
  readonly candidate: Candidate;
  readonly walk: Walk;
  readonly blame: Blame;
  /** The use which shows that ordinary hardware is likely to hold the entry. */
  readonly loaded: Moment | undefined;
}

const RULES: Partial<Record<Cause, string>> = {
  unpublished: "new-mapping",
  "early-enable": "mmu-enable",
  "early-link": "new-table",
};
/** With these, no invalidation would have helped. */
const NOT_HELD: readonly Cause[] = ["unpublished", "unsynchronised", "early-enable"];
/** An invalidation so few instructions after the MMU came on is part of starting it. */
const START_UP = 32;
/** In bytes: how far straight-line code may run on from a register write before its barrier. */
const NEXT_INSTRUCTIONS = 32;
const BEFORE_ORIGIN = 64;

export class Explainer {
  constructor(
    private readonly contents: Contents,
    private readonly log: InvalidationLog,
    private readonly rules: Rules,
    private readonly nameAt: TlbSetup["nameAt"],
  ) {}

  access(use: Use, { kind, severity }: Kind, difference: Difference, found: Case): Finding {
    const { notes, ...advice } = this.story(
      found,
      difference === Difference.Shape || difference === Difference.MemoryType,
      use,
    );
    return {
      kind,
      rule: difference === Difference.Dirty ? "dirty-bit" : RULES[found.blame.cause],
      severity,
      evidence: found.loaded ? "loaded" : "possible",
      message: `${describeUse(use, this.nameAt?.(use.va))} ${this.predicate(difference, found)}`,
      access: accessOf(use),
      origin: placeOf(found.blame.origin),
      notes: [...notes, { label: "used", place: placeOf(use.at) }],
      ...advice,
    };
  }

  /** The access is judged by a register whose last write may not have taken effect. */
  unsettled(use: Use, write: Moment, allowed: boolean): Finding {
    const { enabledAt } = this.contents;
    const isEarly = write.instructions < enabledAt;
    const problem = {
      va: use.va,
      tag: this.contents.context.tag,
      global: false,
      wholeTable: false,
      breakBeforeMake: false,
    };
    return {
      kind: BARRIER.kind,
      severity: BARRIER.severity,
      evidence: "possible",
      message: `${describeUse(use)} may still ${allowed ? "fault" : "be allowed"}: a register write may not have taken effect`,
      access: accessOf(use),
      origin: placeOf(write),
      notes: [
        { label: "changed", place: placeOf(write) },
        { label: "used", place: placeOf(use.at) },
      ],
      fix: this.rules.fix({
        ...problem,
        cause: isEarly ? "early-enable" : "unsynchronised",
        runningCode: isFetchNear(use, write),
      }),
      ...(isEarly && { rule: RULES["early-enable"], sharedBlame: `enable ${enabledAt}` }),
    };
  }

  unflushed(size: number, found: Case): Finding {
    const { notes, fix } = this.story(found, false);
    return {
      kind: "tlb-unflushed",
      severity: "error",
      evidence: found.loaded ? "loaded" : "possible",
      message: `the run ends while a TLB may disagree with the tables on the ${formatSize(size)} at ${virtualText(found.walk.va)}`,
      origin: placeOf(found.blame.origin),
      notes,
      fix,
      fields: { va: addressToBigInt(found.walk.va), size: BigInt(size) },
    };
  }

  private predicate(difference: Difference, { candidate, walk, blame }: Case): string {
    const { entry } = candidate;
    const { va, result } = walk;
    const format = this.formatOf(candidate, walk);
    const fresh = walk.root?.format ?? format;
    const reaches = (): string =>
      `${result.attributes & UNTRANSLATED ? "with the MMU off it reaches" : "the tables say"} ${physicalText(walk.pa)}`;
    switch (difference) {
      case Difference.Address:
        return `may still reach ${physicalText(entry.translate(va))}; ${reaches()}`;
      case Difference.Allows:
        return `may still reach ${physicalText(entry.translate(va))}; the tables ${walk.mapped ? "deny it" : "leave it unmapped"}`;
      case Difference.Denies:
        return `may ${blame.cause === "unpublished" ? "miss its new mapping and" : "still"} fault; ${reaches()}`;
      case Difference.MemoryType:
        return `may still use ${format.memoryTypeName(entry)} memory; the tables say ${fresh.memoryTypeName(result)}`;
      case Difference.Dirty:
        return "may leave the dirty bit clear, since the TLB may hold it as set";
      default: {
        const scope = ({ attributes }: Entry): string => {
          if (((entry.attributes ^ result.attributes) & GLOBAL) === 0) return "";
          return attributes & GLOBAL ? "global " : "non-global ";
        };
        return `may match two entries: the old ${scope(entry)}${format.leafName(entry)} and the new ${scope(result)}${fresh.leafName(result)}`;
      }
    }
  }

  private story(
    found: Case,
    breakBeforeMake: boolean,
    use?: Use,
  ): Pick<Finding, "fix" | "sharedBlame"> & { notes: Note[] } {
    const { contents, rules } = this;
    const { candidate, walk, blame, loaded } = found;
    const { entry, possible } = candidate;
    const { tag } = contents.context;
    const notes = [this.originNote(found)];
    const isHeld = !NOT_HELD.includes(blame.cause);
    if (loaded !== undefined) {
      const place = placeOf(loaded);
      notes.push({ label: "cached", place, text: "the program used the old translation here" });
    } else if (possible !== undefined && isHeld) {
      notes.push(this.speculationNote(possible, blame));
    }

    const global = isGlobalLeaf(entry);
    const target = entry.kind === EntryKind.Invalid && possible !== undefined ? possible.entry : entry;
    const owner = global && candidate.source !== Source.WalkEntry ? NO_TAG : tag;
    const began = blame.change === undefined ? -1 : contents.pairingAt(walk.va).began.instructions;
    const since = Math.max(contents.enabledAt + START_UP, began + 1, blame.change && loaded ? loaded.instructions : 0);
    const miss = isHeld
      ? (missedBarrier(contents, possible, blame) ??
        nearMiss(rules, this.invalidationsSince(blame.origin), { entry: target, tag: owner, blame, since }))
      : undefined;
    if (miss !== undefined) notes.push({ label: "missed", place: placeOf(miss.invalidation), text: miss.text });

    const wholeTable = blame.change?.before.kind === EntryKind.Table;
    const anyGlobal = global || (wholeTable && possible?.node?.hasGlobals === true);
    const cause = miss?.cause ?? blame.cause;
    const fix = rules.fix({
      cause,
      va: walk.va,
      tag,
      global: anyGlobal,
      wholeTable,
      breakBeforeMake,
      inRun: (entry.attributes & REPLICATED) !== 0 && this.formatOf(candidate, walk).unhinted !== undefined,
      runningCode: use && isFetchNear(use, miss?.invalidation ?? blame.origin),
      togglesMmu: ((entry.attributes | walk.result.attributes) & UNTRANSLATED) !== 0,
    });
    const isFlawed = miss !== undefined && (miss.invalidation.dropped || miss.cause !== undefined);
    if (isFlawed) return { notes, fix, sharedBlame: `flush ${miss.invalidation.pc}` };
    return { notes, fix, ...(cause === "early-enable" && { sharedBlame: `enable ${contents.enabledAt}` }) };
  }

  /** Those around and after an origin, the oldest first. During a replay they reach back beyond the recent ones. */
  private invalidationsSince({ instructions }: Moment): Invalidation[] {
    const { archive = [], recent } = this.log;
    const [oldest] = recent;
    if (oldest === undefined || oldest.instructions < instructions) return recent;
    const end = archive.findLastIndex((each) => each.instructions < oldest.instructions) + 1;
    const start = archive.findLastIndex((each) => each.instructions < instructions);
    return [...archive.slice(Math.max(start - BEFORE_ORIGIN, 0), end), ...recent];
  }

  private originNote({ candidate, walk, blame }: Case): Note {
    const { contents, rules } = this;
    const { entry, possible, source } = candidate;
    const { origin, change, cause } = blame;
    const format = this.formatOf(candidate, walk);
    const scope = isGlobalLeaf(entry) ? "global" : describeTag(rules, possible?.holder?.tag ?? contents.context.tag);
    const held = entry.attributes & UNTRANSLATED ? "untranslated" : describeEntry(format, entry);
    const details: string[] = [];
    if (change !== undefined) {
      const { before } = change;
      const what = [before.kind === EntryKind.Leaf ? change.format.leafName(before) : "", scope]
        .filter(Boolean)
        .join(", ");
      details.push(describeChange(change) + (what && ` (${what})`));
      details.push(`was: ${describeEntry(change.format, before)}`);
      details.push(describeNow(change, walk));
      if (source === Source.WalkEntry)
        details.push(`a cached walk still leads to that table, which now gives: ${held}`);
      else if (source === Source.Replica) details.push(`another descriptor of its group gives: ${held}`);
      else if (before.kind === EntryKind.Table) details.push(`that table gave: ${held}`);
      return { label: "changed", place: placeOf(origin), details };
    }
    details.push(`now ${describeContext(rules, contents.context)}`);
    if (cause === "unsynchronised") details.push(`until the next ISB or exception, the old value may give: ${held}`);
    else if (cause === "early-enable")
      details.push(
        `the registers' earlier values may give: ${held}`,
        "an ISB after this write is fetched too soon to help",
      );
    else if (possible === undefined) details.push(`another descriptor of its group gives: ${held}`);
    else {
      const { name, table } = possible.pairing.root;
      const tables = cause === "controls" ? "before it, the tables" : `${name} at ${physicalText(table.pa)}`;
      const isReused = cause === "switch" && scope !== "" && scope !== "global";
      if (isReused) details.push(`${scope} is reused, and may still have the entries of its earlier address space`);
      details.push(`${tables} gave${scope === "global" ? ", for all" : scope && `, under ${scope}`}: ${held}`);
    }
    return {
      label: cause === "switch" || cause === "polluted" ? "switched" : "changed",
      place: placeOf(origin),
      details,
    };
  }

  private speculationNote({ pairing }: Possible, { cause }: Blame): Note {
    if (cause === "store")
      return { label: "cached", text: "not used before, but a speculative walk may have fetched it" };
    const text = "from here on, a speculative walk could fetch it";
    return { label: pairing.beganByLink ? "linked" : "cached", place: placeOf(pairing.began), text };
  }

  private formatOf({ possible }: Candidate, walk: Walk): TableFormat {
    const { alternatives, context } = this.contents;
    const root = possible?.pairing.root ?? walk.root ?? [context, ...alternatives].flatMap(({ space }) => space)[0];
    return root?.format;
  }
}

/** What the store left, unless another has changed the translation since. */
function describeNow({ format, after }: Change, walk: Walk): string {
  const { root, result } = walk;
  const isLatest = walk.passes(after) || (after.kind === EntryKind.Invalid && result.kind === EntryKind.Invalid);
  if (isLatest || root === undefined) return `now: ${describeEntry(format, after)}`;
  return `now, after a later change: ${describeEntry(root.format, result)}`;
}

/** Whether the access is the fetch of an instruction that follows another closely, or shares its page. */
function isFetchNear({ access, va }: Use, { pc }: Moment): boolean {
  return (
    access === Access.Fetch &&
    (alignDown(va, 0x1000) === alignDown(pc, 0x1000) || (va > pc && va - pc <= NEXT_INSTRUCTIONS))
  );
}

function accessOf({ at, access, va }: Use): Finding["access"] {
  return { ...placeOf(at), type: ACCESS_NAMES[access], va: addressToBigInt(va) };
}
