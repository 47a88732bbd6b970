/** Makes batches of cases, and compares their outcomes. */
import { hex } from "../../../src/common/format.js";
import { Random } from "../../../src/common/random.js";
import { disassembleWord } from "../../../src/encoding/arm/disassemble.js";
import type { Encoding } from "../../../src/encoding/arm/encoding.js";
import { encodings } from "../../../src/encoding/arm/tables.js";
import type { EngineSettings } from "../../../src/engine/settings.js";
import { type Case, caseOfRow, Mix, sequenceCase, undefinedSimdCase } from "./cases.js";
import { isPcAlignmentFault, MASKS } from "./exclusions.js";
import { type Batch, type Outcome, runOnLookaside, runOnQemu } from "./harness.js";
import { OUTCOME, OUTCOME_FIELDS, START, START_FIELDS } from "./records.js";
import { SIMD_ROWS } from "./simd.js";
import { randomData } from "./values.js";

export const ENGINES: Readonly<Record<string, EngineSettings>> = {
  interpreter: { engine: "interpreter" },
  compiler: { hotRuns: 0 },
};

export const ROWS = [...encodings(false), ...encodings(true)];

export interface Plan {
  readonly seed: number;
  readonly perRow: number;
  readonly sequences: number;
  /** Advanced SIMD in place of the other instructions. It has as many UNDEFINED words as sequences. */
  readonly simd?: boolean;
  readonly rows?: readonly Encoding[];
}

export interface CaseBatch extends Batch {
  readonly cases: readonly Case[];
}

export function makeBatch({ seed, perRow, sequences, simd, rows = simd ? SIMD_ROWS : ROWS }: Plan): CaseBatch {
  // Neighbouring seeds must not give overlapping streams.
  const random = new Random(new Random(seed).word());
  const data = randomData(random);
  const mixOf = (index: number): Mix => {
    if (simd) return index % 8 >= 4 ? Mix.SimdFloatingPoint : Mix.Simd;
    return index % 8 >= 6 ? Mix.FloatingPoint : Mix.Integer;
  };
  const cases = [
    ...rows.flatMap((row) => Array.from({ length: perRow }, () => caseOfRow(random, row) ?? []).flat()),
    ...Array.from({ length: sequences }, (_, index) => sequenceCase(random, index % 2 === 1, mixOf(index))),
    ...Array.from({ length: simd ? sequences : 0 }, (_, index) => undefinedSimdCase(random, index % 2 === 1)),
  ];
  return { data, cases, starts: cases.map(({ start }) => start) };
}

/** A copy without what may differ, and the reason for each part that is gone. */
export function masked(outcome: Uint32Array, start: Case): { words: Uint32Array; reasons: string[] } {
  const words = outcome.slice(0, OUTCOME_FIELDS.length);
  return { words, reasons: MASKS.filter(({ apply }) => apply(words, start)).map(({ reason }) => reason) };
}

export function listing({ instructions, it: firstIt, start }: Case): string {
  let [address, it] = [start[START.r14_abt], firstIt];
  const lines = instructions.map(({ word, encoding }) => {
    const { text, size, nextIt } = disassembleWord(word >>> 0, address, { thumb: encoding.thumb, it });
    [address, it] = [address + size, nextIt];
    return `${text} @ ${hex(word, 2 * size)}`;
  });
  return `${instructions[0].encoding.thumb ? "Thumb" : "A32"}: ${lines.join("\n    ")}`;
}

function describe(start: Case, other: string, ours: Outcome, theirs: Outcome): string {
  if (typeof ours === "string" || typeof theirs === "string") return `${listing(start)}\n  only one engine ends it`;
  const floating = start.instructions.some(({ encoding }) => encoding.operation[0] === "v");
  const shown = START_FIELDS.filter((name) => name !== "code" && (floating || !/^[sd]\d/.test(name)));
  const differing = OUTCOME_FIELDS.filter((name) => ours[OUTCOME[name]] !== theirs[OUTCOME[name]]);
  return [
    listing(start),
    `  from ${shown.map((name) => `${name}=${start.start[START[name]].toString(16)}`).join(" ")}`,
    ...differing.map(
      (name) => `  ${name}: interpreter ${hex(ours[OUTCOME[name]])}, ${other} ${hex(theirs[OUTCOME[name]])}`,
    ),
  ].join("\n");
}

/** What one or more batches came to. */
export class Tally {
  readonly counts = new Map<string, number>();
  readonly differences: { readonly start: Case; readonly text: string }[] = [];
  readonly rowsRun = new Set<Encoding>();

  count(what: string, amount = 1): void {
    this.counts.set(what, (this.counts.get(what) ?? 0) + amount);
  }
}

const ENDINGS: Record<number, string> = { 4: "UDF or Undefined", 8: "SVC", 12: "Prefetch Abort", 16: "Data Abort" };

/** Lookaside goes first, since only it can be stopped in a case that loops. Its engines must agree in full. */
export async function compareWithQemu(batch: CaseBatch, tally = new Tally()): Promise<Tally> {
  const interpreted = await runOnLookaside(batch, ENGINES.interpreter);
  const compiled = await runOnLookaside(batch, ENGINES.compiler);
  const expected = runOnQemu({
    ...batch,
    starts: batch.starts.filter((_, index) => typeof interpreted[index] !== "string"),
  });
  let next = 0;
  batch.cases.forEach((start, index) => {
    const [first, second] = [interpreted[index], compiled[index]];
    if (String(first) !== String(second))
      tally.differences.push({ start, text: describe(start, "compiler", first, second) });
    if (typeof first === "string") return tally.count(`left out: ${first}`);
    const theirs = masked(expected[next++], start);
    if (isPcAlignmentFault(theirs.words)) return tally.count("left out: a branch to a misaligned address in A32 code");
    const ours = masked(first, start).words;
    if (String(ours) !== String(theirs.words))
      tally.differences.push({ start, text: describe(start, "QEMU", ours, theirs.words) });
    if (start.row) tally.rowsRun.add(start.row);
    const isSequence = !start.row && start.instructions.length > 1;
    tally.count(start.row ? "instances of rows" : isSequence ? "sequences" : "UNDEFINED words");
    if (isSequence) tally.count("instructions in sequences", start.instructions.length);
    tally.count(`ended by ${ENDINGS[first[OUTCOME.vector]]}`);
    for (const reason of theirs.reasons) tally.count(`compared in part: ${reason}`);
  });
  return tally;
}
