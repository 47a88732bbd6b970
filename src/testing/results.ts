// What `--json` writes. docs/testing.md describes it.
import type { FindingReport } from "../report/json.js";
import type { Mismatch } from "./expectations.js";

export interface Problem extends Mismatch {
  /** The directive at fault, if one is. */
  readonly file?: string;
  readonly line?: number;
  readonly directive?: string;
  /** Present if the problem is a finding that the test did not expect. */
  readonly finding?: FindingReport;
}

export interface TestResult {
  readonly name: string;
  readonly line: number;
  /** `error` means that it could not be set up or judged. */
  readonly status: "passed" | "failed" | "error" | "skipped";
  readonly milliseconds: number;
  readonly instructions: number;
  readonly problems: readonly Problem[];
  /** Those that it did not expect. */
  readonly warnings: readonly FindingReport[];
  /** The end of the console's text, unless it passed. */
  readonly output?: string;
  /** If it failed, the command that opens it in the debugger. */
  readonly debug?: string;
}

export interface FileResult {
  readonly path: string;
  readonly milliseconds: number;
  /** Why it could not be read. */
  readonly error?: string;
  readonly tests: readonly TestResult[];
}

export type Counts = Record<TestResult["status"], number>;

/** A file that could not be read counts as one test. */
export function countTests(files: readonly FileResult[]): Counts {
  const counts = { passed: 0, failed: 0, error: 0, skipped: 0 };
  for (const { error, tests } of files) {
    if (error !== undefined) counts.error++;
    for (const { status } of tests) counts[status]++;
  }
  return counts;
}

export function fileStatus(file: FileResult): TestResult["status"] {
  const counts = countTests([file]);
  return (["error", "failed", "passed"] as const).find((status) => counts[status] > 0) ?? "skipped";
}

export function fullName(path: string, name: string): string {
  return name ? `${path} > ${name}` : path;
}
