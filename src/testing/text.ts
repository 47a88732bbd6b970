// Results for people, laid out as vitest's are.
import { findingText, noteLines } from "../report/finding-text.js";
import { counted, type Painter, type Tone } from "../report/style.js";
import {
  type Counts,
  countTests,
  type FileResult,
  fileStatus,
  fullName,
  type Problem,
  type TestResult,
} from "./results.js";

const MARKS: Readonly<Record<TestResult["status"], readonly [Tone, string]>> = {
  passed: ["good", "✓"],
  failed: ["error", "×"],
  error: ["error", "×"],
  skipped: ["dim", "↓"],
};
const RULE = "⎯".repeat(7);
const SHOWN_LINES = 12;

const isBad = ({ status }: TestResult): boolean => status === "failed" || status === "error";
const duration = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.round(milliseconds)}ms` : `${(milliseconds / 1000).toFixed(2)}s`;
const indented = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** A line for the file, and one for each test that is worth it. */
export function fileText(file: FileResult, paint: Painter, verbose: boolean): string {
  const { failed, error, skipped } = countTests([file]);
  const status = fileStatus(file);
  const mark = failed + error > 0 ? paint("error", "❯") : paint(...MARKS[status]);
  const counts = [
    counted(file.tests.length, "test"),
    failed + error > 0 && `${failed + error} failed`,
    skipped > 0 && `${skipped} skipped`,
  ];
  const summary = file.error === undefined ? counts.filter(Boolean).join(" | ") : "could not be read";
  const listed = file.tests.filter((test) => test.name && (verbose || isBad(test)));
  return [
    ` ${mark} ${paint("plain", file.path)} ${paint("dim", `(${summary}) ${duration(file.milliseconds)}`)}\n`,
    ...listed.map(
      ({ status, name, milliseconds }) =>
        `   ${paint(...MARKS[status])} ${paint("plain", name)} ${paint("dim", duration(milliseconds))}\n`,
    ),
  ].join("");
}

function lines(text: string, paint: Painter, tone: Tone = "plain"): string {
  return text
    .split("\n")
    .map((line) => paint(tone, line))
    .join("\n");
}

export function problemText(problem: Problem, paint: Painter): string {
  const { finding, message, expected, actual, file, line, directive } = problem;
  const rows = Object.entries({ expected, actual }).flatMap(([label, text]) =>
    text === undefined ? [] : [{ label, text }],
  );
  const [first, ...rest] = message.split("\n");
  const body = finding
    ? [findingText(finding, paint)]
    : [
        [paint("error", first), ...rest.map((each) => paint("plain", each))].join("\n"),
        noteLines(rows, paint).join("\n"),
      ];
  const source = directive && ` ${paint("name", `❯ ${file}:${line}`)}  ${paint("dim", directive.replace(/\s+/g, " "))}`;
  return [...body, source].filter(Boolean).join("\n\n");
}

/** Why a test did not pass. */
export function failureText({ problems, output, debug }: TestResult, paint: Painter): string {
  const tail = output?.trimEnd().split(/\r?\n/).slice(-SHOWN_LINES).join("\n");
  return [
    ...problems.map((problem) => problemText(problem, paint)),
    ...(tail ? [`${paint("label", "console:")}\n${indented(lines(tail, paint))}`] : []),
    ...(debug ? [` ${paint("dim", "to debug it:")} ${paint("plain", debug)}`] : []),
  ].join("\n\n");
}

function tally({ passed, failed, error, skipped }: Counts, paint: Painter): string {
  const parts = [
    error > 0 && paint("error", `${error} with ${error === 1 ? "an error" : "errors"}`),
    failed > 0 && paint("error", `${failed} failed`),
    passed > 0 && paint("good", `${passed} passed`),
    skipped > 0 && paint("warning", `${skipped} skipped`),
  ];
  return `${parts.filter(Boolean).join(" | ") || "none"} ${paint("dim", `(${passed + failed + error + skipped})`)}`;
}

/** Every warning and failure in full, and the totals. `passedOver` counts the source files with no directives. */
export function summaryText(
  files: readonly FileResult[],
  passedOver: number,
  milliseconds: number,
  paint: Painter,
): string {
  const heading = (tone: Tone, tag: string, name: string): string => ` ${paint(tone, tag)}  ${paint("bold", name)}`;
  const warnings = files.flatMap(({ path, tests }) =>
    tests.flatMap(({ name, warnings }) =>
      warnings.map((finding) => `${heading("warning", "WARN", fullName(path, name))}\n${findingText(finding, paint)}`),
    ),
  );
  const failures = files.flatMap(({ path, error, tests }) => [
    ...(error === undefined ? [] : [`${heading("error", "ERROR", path)}\n${lines(error, paint)}`]),
    ...tests
      .filter(isBad)
      .map(
        (test) =>
          `${heading("error", test.status === "error" ? "ERROR" : "FAIL", fullName(path, test.name))}\n${failureText(test, paint)}`,
      ),
  ]);
  const byFile = { passed: 0, failed: 0, error: 0, skipped: 0 };
  for (const file of files) byFile[fileStatus(file)]++;
  const rows = [
    [
      "Test Files",
      tally(byFile, paint) +
        (passedOver > 0 ? paint("dim", `, and ${counted(passedOver, "source file")} with no directives`) : ""),
    ],
    ["Tests", tally(countTests(files), paint)],
    ["Duration", duration(milliseconds)],
  ];
  return `\n${[
    ...warnings,
    ...(failures.length > 0 ? [paint("error", `${RULE} Failed Tests ${failures.length} ${RULE}`)] : []),
    ...failures,
    rows.map(([label, text]) => `${paint("dim", label.padStart(11))}  ${text}`).join("\n"),
  ].join("\n\n")}\n`;
}
