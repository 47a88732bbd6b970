import type { LoggedFinding, Note, Severity } from "../common/findings.js";
import { hex } from "../common/format.js";
import type { Stop } from "../common/host.js";
import type { Machine } from "../machines/machine.js";
import type { Location, Locator } from "./locator.js";
import { stopOf } from "./status.js";

/** One row of a finding's text. */
export interface NoteReport extends Partial<Location> {
  readonly label: string;
  /** Its words, or else the instruction, disassembled. */
  readonly text?: string;
  readonly details?: readonly string[];
}

/** Addresses are `0x` strings. Some kinds have further fields, such as an alarm's `trap`. */
export interface FindingReport {
  readonly kind: string;
  readonly rule?: string;
  readonly severity: Severity;
  readonly evidence?: "loaded" | "possible";
  readonly count: number;
  /** Present if it does not fail the run, being a known one. */
  readonly suppressed?: true;
  readonly message: string;
  readonly fix?: string;
  readonly access?: Location & { readonly type?: string; readonly va?: string };
  readonly origin?: Location;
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

export function findingReport(finding: LoggedFinding, locator: Locator): FindingReport {
  const { kind, rule, severity, evidence, count, message, fix, access, origin } = finding;
  return plain({
    kind,
    rule,
    ...finding.fields,
    severity,
    evidence,
    count,
    suppressed: finding.suppressed || undefined,
    message,
    fix,
    access: access && { type: access.type, va: access.va, ...locator.locate(access.pc) },
    origin: origin && locator.locate(origin.pc),
    notes: notesOf(finding).map(({ label, place, text, details }) => {
      return {
        label,
        ...(place && locator.locate(place.pc)),
        text: text ?? (place && locator.instructionAt(place)),
        details,
      };
    }),
  });
}

export function faultReports({ faults }: Machine, locator: Locator): Report["faults"] {
  return plain(faults.all.map(({ name, pc, va, count }) => ({ name, ...locator.locate(pc), va, count })));
}

export function jsonReport(machine: Machine, locator: Locator): Report {
  const { cpu, findings } = machine;
  const { inconsistent = [], flushes = [], ...fields } = machine.reportFields();
  const registers = cpu.registers.filter(({ group }) => group !== "float");
  return plain({
    schema: 1,
    machine: machine.name,
    stop: stopOf(machine),
    instructions: machine.engine.instructions,
    registers: Object.fromEntries(registers.map(({ name }) => [name, cpu.readRegister(name)])),
    findings: findings.all.map((finding) => findingReport(finding, locator)),
    omittedFindings: findings.omitted || undefined,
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
