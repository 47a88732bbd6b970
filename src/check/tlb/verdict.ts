// How the outcome of an access by a possible entry compares with its outcome by the tables.
import { Access } from "../../engine/contracts.js";
import { DIRTY, type Entry, EntryKind, GLOBAL, MEMORY_TYPE, UNTRANSLATED } from "../../mmu/entry.js";
import type { Candidate } from "./candidates.js";
import type { Permissions, Rules, TlbSetup } from "./rules.js";

export const enum Difference {
  None,
  /** Both allow it, and the entries differ in size or in the global bit. */
  Shape,
  MemoryType,
  /** The entry has the dirty bit, which the descriptor has lost. */
  Dirty,
  /** The tables allow it, and the entry denies it. */
  Denies,
  /** The tables fault, and the entry allows it. */
  Allows,
  Address,
}

export interface Kind {
  readonly kind: string;
  readonly severity: "error" | "warning";
  /** Of several candidates, the one with the highest rank is reported. */
  readonly rank: number;
}

const STALE: Kind = { kind: "tlb-stale", severity: "error", rank: 5 };
export const BARRIER: Kind = { kind: "tlb-barrier", severity: "error", rank: 4 };
const NEW_MAPPING: Kind = { kind: "tlb-barrier", severity: "warning", rank: 0 };
const SPURIOUS_FAULT: Kind = { kind: "tlb-spurious-fault", severity: "warning", rank: 3 };
const ATTRIBUTES: Kind = { kind: "tlb-attributes", severity: "warning", rank: 2 };
const CONFLICT: Kind = { kind: "tlb-conflict", severity: "warning", rank: 1 };

export function allows(permissions: Permissions, entry: Entry, access: Access, view: number): boolean {
  if (entry.kind !== EntryKind.Leaf) return false;
  return (entry.attributes & UNTRANSLATED) !== 0 || permissions.permits(entry.attributes, access, view);
}

export function compare(
  setup: TlbSetup,
  held: Entry,
  fresh: Entry,
  va: number,
  access: Access,
  view: number,
): Difference {
  const allowed = allows(setup.permissions, fresh, access, view);
  if (allowed !== allows(setup.permissions, held, access, view)) return allowed ? Difference.Denies : Difference.Allows;
  if (!allowed) return Difference.None;
  if (held.translate(va) !== fresh.translate(va)) return Difference.Address;
  const differing = held.attributes ^ fresh.attributes;
  if (differing & UNTRANSLATED) return Difference.None;
  if (differing & MEMORY_TYPE) return Difference.MemoryType;
  if (setup.rules.conflicts && (differing & GLOBAL || !held.hasSizeOf(fresh))) return Difference.Shape;
  const losesDirty = access === Access.Write && differing & held.attributes & DIRTY;
  return losesDirty && setup.options.strict ? Difference.Dirty : Difference.None;
}

export function kindOf(rules: Rules, difference: Difference, candidate: Candidate): Kind {
  if (difference === Difference.Shape) return CONFLICT;
  if (difference === Difference.MemoryType) return ATTRIBUTES;
  if (difference === Difference.Denies && rules.spuriousFaults) return SPURIOUS_FAULT;
  if (candidate.isUnpublished) return NEW_MAPPING;
  return candidate.forWantOfBarrier ? BARRIER : STALE;
}
