// What may follow `expect:`. The vitest matchers share it.
import { readAssertion } from "../check/assertions/assertion.js";
import { parseAll, type Scanner, SyntaxMistake } from "../check/assertions/scanner.js";
import { readValueText } from "../check/assertions/values.js";
import { FINDING_KINDS } from "../common/findings.js";
import { checkKeys } from "../common/keys.js";
import { didYouMean } from "../common/suggest.js";
import type { Emulator } from "../library/emulator.js";
import { findingText } from "../report/finding-text.js";
import type { FindingReport } from "../report/json.js";
import { painter } from "../report/style.js";

/** A finding's fields, and `at`, `origin`, `va`, `pa` and `text`. A list stands for any one of its values. */
export type Fields = Readonly<Record<string, string | number | bigint | readonly string[]>>;

export type Expectation =
  | { readonly kind: "assertion"; readonly text: string }
  | { readonly kind: "clean" | "no-fault" }
  | { readonly kind: "finding"; readonly fields: Fields }
  | { readonly kind: "fault"; readonly name: string; readonly fields: Fields }
  | { readonly kind: "console"; readonly relation: "holds" | "lacks" | "is"; readonly text: string }
  | { readonly kind: "exit"; readonly code: string }
  | { readonly kind: "stop"; readonly reason: string };

/** An expectation that was not met. */
export interface Mismatch {
  readonly message: string;
  readonly expected?: string;
  readonly actual?: string;
}

const WORDS = ["clean", "fault", "console", "exit", "stop", "kind"];
const ADDRESS_FIELDS = ["at", "origin", "va", "pa"];
const FAULT_FIELDS = ["at", "va", "count"];
/** All that any finding of the JSON report has. */
const FINDING_FIELDS = [
  ...["kind", "rule", "severity", "evidence", "cause", "count", "uncounted", "suppressed", "message", "fix", "text"],
  ...["size", "stage", "expected", "actual", "assertion", "boundary"],
  ...["trap", "sourcePackage", "targetPackage", "ear", "pasl", "tear", "command"],
  ...ADDRESS_FIELDS,
];
const STOP_REASONS = ["exit", "halt", "fault", "alarm", "limit", "unsupported"];
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  kind: FINDING_KINDS,
  severity: ["error", "warning"],
  evidence: ["loaded", "possible"],
};
const SHOWN_OUTPUT = 2000;

function readChoice(scanner: Scanner, what: string, choices: readonly string[]): string {
  const { position } = scanner;
  const word = scanner.require(/[\w-]+/y, what);
  if (choices.includes(word)) return word;
  throw new SyntaxMistake(
    `there is no ${what} "${word.slice(0, 40)}"${didYouMean(word, choices) || `; use one of ${choices.join(", ")}`}`,
    position,
  );
}

function readFields(scanner: Scanner, known: readonly string[]): Fields {
  const fields = new Map<string, string>();
  while (!scanner.atEnd) {
    const { position } = scanner;
    const name = readChoice(scanner, "field", known);
    if (fields.has(name)) throw new SyntaxMistake(`${name} is given twice`, position);
    scanner.expect("=");
    if (ADDRESS_FIELDS.includes(name)) fields.set(name, readValueText(scanner));
    else if (Object.hasOwn(CHOICES, name)) fields.set(name, readChoice(scanner, name, CHOICES[name]));
    else fields.set(name, scanner.sees(/"/y) ? scanner.string() : scanner.require(/\S+/y, "a value"));
  }
  return Object.fromEntries(fields);
}

export function readExpectation(scanner: Scanner): Expectation {
  if (scanner.accept("clean")) return { kind: "clean" };
  if (scanner.sees(/(?:kind|rule|severity|evidence|trap)\s*=/y))
    return { kind: "finding", fields: readFields(scanner, FINDING_FIELDS) };
  if (scanner.accept("fault")) {
    const name = scanner.require(/[\w-]+(?![\w=-])/y, 'a fault\'s name or "none"');
    return name === "none" ? { kind: "no-fault" } : { kind: "fault", name, fields: readFields(scanner, FAULT_FIELDS) };
  }
  if (scanner.accept("console")) {
    const relation = scanner.accept("lacks") ? "lacks" : scanner.match(/==?/y) ? "is" : "holds";
    return { kind: "console", relation, text: scanner.string() };
  }
  if (scanner.accept("exit")) return { kind: "exit", code: readValueText(scanner) };
  if (scanner.accept("stop")) return { kind: "stop", reason: readChoice(scanner, "reason", STOP_REASONS) };
  readAssertion(scanner, WORDS);
  return { kind: "assertion", text: scanner.text };
}

/** A misspelt field or kind matches nothing, and so would pass under `not`. */
export function checkFields(matcher: "toHaveFinding" | "toHaveFault", fields: Fields): void {
  const known = matcher === "toHaveFault" ? FAULT_FIELDS : FINDING_FIELDS;
  checkKeys(matcher, fields, Object.fromEntries(known.map((name) => [name, true])));
  for (const [name, choices] of Object.entries(CHOICES))
    for (const value of [fields[name] ?? []].flat())
      parseAll(String(value), (scanner) => readChoice(scanner, name, choices));
}

function hasFields(machine: Emulator, fields: Fields, valueOf: (name: string) => unknown): boolean {
  return Object.entries(fields).every(([name, wanted]) => {
    const actual = valueOf(name);
    return [wanted].flat().some((value) => {
      if (actual === undefined) return false;
      if (name === "text") return String(actual).includes(String(value));
      if (!ADDRESS_FIELDS.includes(name)) return String(actual) === String(value);
      return machine.names.withLoadAddress(machine.evaluate(value)).includes(BigInt(actual as string));
    });
  });
}

export function isFinding(machine: Emulator, finding: FindingReport, fields: Fields): boolean {
  return hasFields(machine, fields, (name) => {
    if (name === "text") return findingText(finding, painter(false));
    if (name === "at") return finding.access?.pc;
    if (name === "origin") return finding.origin?.pc;
    return name === "va"
      ? (finding.va ?? finding.access?.va)
      : Object.hasOwn(finding, name)
        ? finding[name]
        : undefined;
  });
}

export function fieldsText(fields: Fields): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name}=${[value].flat().join("|")}`)
    .join(" ");
}

/** Undefined if one of the findings has the fields. */
export function missingFinding(
  machine: Emulator,
  findings: readonly FindingReport[],
  fields: Fields,
): Mismatch | undefined {
  if (findings.some((finding) => isFinding(machine, finding, fields))) return undefined;
  const summaries = findings.slice(0, 5).map((finding) => {
    const { access, origin } = finding;
    const known: Record<string, unknown> = {
      ...finding,
      at: access?.symbol ?? access?.pc,
      origin: origin?.symbol ?? origin?.pc,
      va: finding.va ?? access?.va,
      text: undefined,
    };
    const names = [...new Set(["kind", ...Object.keys(fields), "rule"])].filter((name) => known[name] !== undefined);
    return names.map((name) => `${name}=${String(known[name])}`).join(" ");
  });
  return {
    message: "no finding is the expected one",
    expected: fieldsText(fields),
    actual: summaries.join("\n") || "no finding",
  };
}

/** The instructions that took such a fault. */
export function faultPlaces(machine: Emulator, name: string, fields: Fields): string[] {
  return machine.faults
    .filter(
      (fault) =>
        fault.name === name &&
        hasFields(machine, fields, (field) => fault[field === "at" ? "pc" : (field as "va" | "count")]),
    )
    .map(({ pc }) => pc);
}

export function missingFault(machine: Emulator, name: string, fields: Fields): Mismatch | undefined {
  if (faultPlaces(machine, name, fields).length > 0) return undefined;
  const taken = machine.faults.slice(0, 5).map((fault) => {
    return `${fault.name} at=${fault.symbol ?? fault.pc}${fault.va ? ` va=${fault.va}` : ""} count=${fault.count}`;
  });
  return {
    message: "the expected fault was not taken",
    expected: `${name} ${fieldsText(fields)}`.trim(),
    actual: taken.join("\n") || "no fault",
  };
}

export function wrongOutput(
  { output }: Emulator,
  { relation, text }: Expectation & { kind: "console" },
): Mismatch | undefined {
  if (relation === "is" ? output === text : output.includes(text) === (relation === "holds")) return undefined;
  const message = {
    holds: "the console lacks the text",
    lacks: "the console holds the text",
    is: "the console differs",
  }[relation];
  const actual = (output.length > SHOWN_OUTPUT ? "..." : "") + JSON.stringify(output.slice(-SHOWN_OUTPUT));
  return { message, expected: (relation === "lacks" ? "no " : "") + JSON.stringify(text), actual };
}
