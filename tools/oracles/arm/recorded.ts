/** A small slice of both comparisons, whose results from QEMU are kept for tests that have no QEMU. */
import { createHash } from "node:crypto";
import { type CaseBatch, makeBatch, masked } from "./compare.js";
import type { Outcome } from "./harness.js";
import { SIMD_ROWS } from "./simd.js";
import { makeTableBatch, type TableBatch } from "./tables/worlds.js";

export const RECORDED_FILE = new URL("../../../test/cpu/arm/recorded-results.json", import.meta.url);

export interface Recorded {
  /** A digest for each case, or `-` for one that was left out. */
  readonly instructions: string;
  /** The same for Advanced SIMD. */
  readonly simd: string;
  /** What the table harness printed, as words in base 16. */
  readonly tables: string;
}

export function recordedCases(): CaseBatch {
  return makeBatch({ seed: 7, perRow: 2, sequences: 200 });
}

/** The two instruction sets differ only in the top byte, so Thumb has every fourth row. */
export function recordedSimdCases(): CaseBatch {
  const rows = SIMD_ROWS.filter(({ thumb }, index) => !thumb || index % 4 === 0);
  return makeBatch({ seed: 7, perRow: 1, sequences: 200, simd: true, rows });
}

export function recordedTables(): TableBatch {
  return makeTableBatch(7, 6);
}

export function digests({ cases }: CaseBatch, outcomes: readonly Outcome[]): string[] {
  return outcomes.map((outcome, index) => {
    if (typeof outcome === "string") return "-";
    return createHash("sha256").update(masked(outcome, cases[index]).words).digest("hex").slice(0, 6);
  });
}
