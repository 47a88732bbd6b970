import type { LoggedFinding, Note, Place, Severity } from "../common/findings.js";
import { hex } from "../common/format.js";
import type { Stop } from "../common/host.js";
import type { Machine } from "../machines/machine.js";
import type { Location, Locator, StackEntry } from "./locator.js";
import { stopOf } from "./status.js";
import type { Verdict } from "./verdict.js";
import type { Checked } from "../check/tlb/tally.js";

/** One row of a finding's text. */
export interface NoteReport extends Partial<Location> {
  readonly label: string;
  /** Its words, or else the instruction, disassembled. */
  readonly text?: string;
  readonly details?: readonly string[];
  /** For an instruction that is neither the access nor the origin, if a replay has found it. */
  readonly stack?: readonly StackEntry[];
}

/** Addresses are `0x` strings. Some kinds have further fields, such as an alarm's `trap`. */
export interface FindingReport {
  readonly kind: string;
  readonly rule?: string;
  readonly severity: Severity;
  readonly evidence?: "loaded" | "possible";
  /** The findings of one mistake share it. The worst is 1. A `finding` event has none yet. */
  readonly cause?: number;
  readonly count: number;
  /** Present if it occurred so often that not all occurrences were counted. */
  readonly uncounted?: true;
  /** Present if it does not fail the run, being a known one. */
  readonly suppressed?: true;
  readonly message: string;
  readonly fix?: string;
  readonly access?: Location & { readonly type?: string; readonly va?: string; readonly stack?: readonly StackEntry[] };
  readonly origin?: Location & { readonly stack?: readonly StackEntry[] };
  readonly notes: readonly NoteReport[];
  readonly [field: string]: unknown;
}

/** Some machines have further fields. */
export interface Report {
  readonly schema: 1;
  readonly machine: string;
  readonly stop: Stop;
  readonly instructions: number;
  readonly registers: Readonly<Record<string, string>>;
  readonly findings: readonly FindingReport[];
  /** Occurrences of findings past the limit on distinct ones. Absent if there were none. */
  readonly omittedFindings?: number;
  /** Absent on a machine with no TLB, and with checking off. */
  readonly checked?: Checked;
  /** The lines of the suppressions that covered nothing. Absent if there are none. */
  readonly unusedSuppressions?: readonly string[];
  /** What the loop reads in which a limit was reached, if it does nothing but wait for that to change. */
  readonly polling?: readonly string[];
  readonly inconsistent: readonly { readonly va: string; readonly size: string }[];
  readonly flushes: readonly (Location & { readonly executed: number; readonly needed: number })[];
  readonly faults: readonly (Location & { readonly name: string; readonly va?: string; readonly count: number })[];
  readonly [field: string]: unknown;
}

/** The value as JSON would keep it, with bigints as `0x` strings. */
function plain<Result>(value: unknown): Result {
  return JSON.parse(JSON.stringify(value, (_, field: unknown) => (typeof field === "bigint" ? hex(field) : field)));
}

function notesOf({ notes = [], access, origin }: LoggedFinding): readonly Note[] {
  if (notes.length > 0) return notes;
  return [
    { label: "at", place: access },
    { label: "origin", place: origin },
  ].filter(({ place }) => place);
}

export function findingReport(finding: LoggedFinding, locator: Locator, cause?: number): FindingReport {
  const { kind, rule, severity, evidence, count, message, fix, access, origin } = finding;
  return plain({
    kind,
    rule,
    ...finding.fields,
    severity,
    evidence,
    cause,
    count,
    uncounted: finding.uncounted,
    suppressed: finding.suppressed || undefined,
    message,
    fix,
    access: access && {
      type: access.type,
      va: access.va,
      ...locator.locate(access.pc),
      stack: locator.stackAt(access),
    },
    origin: origin && { ...locator.locate(origin.pc), stack: locator.stackAt(origin) },
    notes: notesOf(finding).map(({ label, place, text, details }) => {
      return {
        label,
        ...(place && locator.locate(place.pc)),
        text: text ?? (place && locator.instructionAt(place)),
        details,
        stack: place?.stack && place !== access && place !== origin ? locator.stackAt(place) : undefined,
      };
    }),
  });
}

export function findingReports({ findings, causes }: Verdict, locator: Locator): FindingReport[] {
  const numbers = new Map(causes.flatMap((members, index) => members.map((finding) => [finding, index + 1] as const)));
  return findings.map((finding) => findingReport(finding, locator, numbers.get(finding)));
}

export function faultReports({ faults }: Machine, locator: Locator): Report["faults"] {
  return plain(faults.all.map(({ name, pc, va, count }) => ({ name, ...locator.locate(pc), va, count })));
}

/** All that a report is made from. */
export interface Outcome {
  readonly machine: Machine;
  readonly locator: Locator;
  readonly verdict: Verdict;
  readonly polling: readonly string[];
  /** Where the machine stands, with its call stack. */
  place(): Place;
}

export function jsonReport({ machine, locator, verdict, polling }: Outcome): Report {
  const unused = machine.findings.suppresses.unused?.(verdict.findings) ?? [];
  const { cpu, findings } = machine;
  const { inconsistent = [], flushes = [], ...fields } = machine.reportFields();
  const registers = cpu.registers.filter(({ group }) => group !== "float");
  return plain({
    schema: 1,
    machine: machine.name,
    stop: stopOf(machine),
    instructions: machine.engine.instructions,
    registers: Object.fromEntries(registers.map(({ name }) => [name, cpu.readRegister(name)])),
    findings: findingReports(verdict, locator),
    omittedFindings: findings.omitted || undefined,
    unusedSuppressions: unused.length > 0 ? unused : undefined,
    polling: polling.length > 0 ? polling : undefined,
    inconsistent,
    flushes: flushes.map(({ pc, ...counts }) => ({ ...locator.locate(pc), ...counts })),
    faults: faultReports(machine, locator),
    ...fields,
  });
}

/** JSON escapes only the first 32 control characters, and the others could command a terminal too. */
export function jsonText(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escape)}\n`;
}
