/** One pass down the guarded tables in a guest's memory. It checks no rights and follows no alias. */
import { hex } from "../../common/format.js";
import { alignDown } from "../entry.js";
import type { TableMemory } from "../format.js";
import { defectOf, ENTRY_SIZE, type EntryType, guardLength, isTable, tableOf, typeOf, type Words } from "./format.js";
import { ALL_RIGHTS, select, type Selection, type Shape } from "./step.js";

/** What the registers say of the tables. */
export interface Tables extends Shape {
  readonly root: Words;
}

/** An entry whose guard matched. */
export interface Visit extends Words {
  /** Its physical address; undefined for the root, which is held in registers. */
  readonly address: number | undefined;
  readonly type: EntryType;
  /** The region that it covers has 2^bitsLeft bytes from `base`. */
  readonly base: number;
  readonly bitsLeft: number;
  /** Its own, narrowed by those of the entries above it. */
  readonly rights: number;
}

/** Why a descent reached no leaf. */
export interface Miss {
  readonly cause: "invalid" | "guard" | "malformed";
  readonly detail: string;
  /** The entries that were compared. */
  readonly candidates: readonly Candidate[];
}

export interface Candidate extends Words {
  readonly address: number | undefined;
}

export interface Descent {
  readonly va: number;
  /** From the root down. An entry's position is the number of steps that it took to reach it. */
  readonly path: readonly Visit[];
  /** One for each step. */
  readonly selections: readonly Selection[];
  readonly miss?: Miss;
}

/** The `count` bits of a word that follow its top `skip`. */
const bitsOf = (word: number, skip: number, count: number): number =>
  count === 0 ? 0 : (word << skip) >>> (32 - count);

export function descend(memory: TableMemory, tables: Tables, va: number): Descent {
  const path: Visit[] = [];
  const selections: Selection[] = [];
  let [used, rights] = [0, ALL_RIGHTS];
  let indexBits: number | undefined;
  const matches = (entry: Words, before: number, index?: number): boolean => {
    if (typeOf(entry.g) === "invalid" || defectOf(entry, before, index, tables.k)) return false;
    const length = guardLength(entry.g);
    return bitsOf(entry.g, 0, length) === bitsOf(va, before, length);
  };

  let candidates: Candidate[] = [{ ...tables.root, address: undefined }];
  let found = candidates.filter((root) => matches(root, 0));
  // Every step uses at least one address bit, so tables that point at each other cannot keep this going.
  while (found.length === 1) {
    const { g, p, address } = found[0];
    const type = typeOf(g);
    used += guardLength(g);
    rights &= p;
    path.push({ g, p, address, type, base: alignDown(va, 2 ** (32 - used)), bitsLeft: 32 - used, rights });
    if (!isTable(type)) return { va, path, selections };

    const { base, count } = tableOf(p);
    candidates = [];
    const selection = select(tables, count, {
      bits: (skip, width) => bitsOf(va, used + skip, width),
      guardMatches(slot, skip) {
        const at = base + slot * ENTRY_SIZE;
        const entry = { g: memory.readWord(at), p: memory.readWord(at + 4), address: at };
        candidates.push(entry);
        return matches(entry, used + skip, skip);
      },
    });
    selections.push(selection);
    indexBits = selection.indexBits;
    used += indexBits;
    found = selection.matches.map((slot) => candidates[slot - selection.cluster]);
  }
  const defect = (entry: Words): string | undefined => defectOf(entry, used, indexBits, tables.k);
  return { va, path, selections, miss: explainMiss(candidates, found, defect) };
}

function explainMiss(candidates: Candidate[], found: Candidate[], defect: (entry: Words) => string | undefined): Miss {
  if (found.length > 1) return { cause: "malformed", detail: "several guards match", candidates: found };
  const { address = 0, g } = candidates[0];
  if (g < 0) return { cause: "malformed", detail: `there is no memory at PA ${hex(address, 8)}`, candidates: [] };
  const valid = candidates.filter((entry) => typeOf(entry.g) !== "invalid");
  for (const entry of valid) {
    const detail = defect(entry);
    if (detail) return { cause: "malformed", detail: `the entry is malformed: ${detail}`, candidates: [entry] };
  }
  if (valid.length === 0)
    return { cause: "invalid", detail: "the entry is invalid", candidates: candidates.slice(0, 1) };
  return {
    cause: "guard",
    detail: valid.length > 1 ? "no guard matches" : "the guard does not match",
    candidates: valid,
  };
}
