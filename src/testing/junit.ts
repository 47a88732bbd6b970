import { printable } from "../common/printable.js";
import { findingText } from "../report/finding-text.js";
import { painter } from "../report/style.js";
import { countTests, type FileResult, type TestResult } from "./results.js";
import { failureText } from "./text.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

/** XML has no way at all to write most control characters, lone surrogates, U+FFFE and U+FFFF. */
function escape(text: string, keepLineEnds = true): string {
  return printable(text, keepLineEnds).replace(
    /[&<>"'\ufffe\uffff\p{Cs}]/gu,
    (character) => ENTITIES[character] ?? "\ufffd",
  );
}

function element(name: string, attributes: Record<string, string | number>, content: string | string[] = []): string {
  const start = [
    name,
    ...Object.entries(attributes).map(([key, value]) => `${key}="${escape(String(value), false)}"`),
  ].join(" ");
  if (content.length === 0) return `<${start}/>`;
  return `<${start}>${typeof content === "string" ? escape(content) : `\n${content.join("\n")}\n`}</${name}>`;
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function totals(files: readonly FileResult[]): Record<string, number> {
  const { passed, failed, error, skipped } = countTests(files);
  return { tests: passed + failed + error + skipped, failures: failed, errors: error, skipped };
}

function testCase(path: string, test: TestResult): string {
  const { name, status, milliseconds, problems, warnings, output } = test;
  const [first] = problems;
  const plain = painter(false);
  const children = status === "skipped" ? [element("skipped", {})] : [];
  if (first) {
    const attributes = { message: first.message.split("\n")[0], type: first.finding?.kind ?? "expectation" };
    children.push(
      element(status === "error" ? "error" : "failure", attributes, failureText({ ...test, output: undefined }, plain)),
    );
  }
  if (output) children.push(element("system-out", {}, output));
  if (warnings.length > 0)
    children.push(element("system-err", {}, warnings.map((finding) => findingText(finding, plain)).join("\n\n")));
  return element("testcase", { classname: path, name: name || path, time: seconds(milliseconds) }, children);
}

export function junitText(files: readonly FileResult[], milliseconds: number): string {
  const suites = files.map((file) => {
    const { path, error, tests } = file;
    const unread: TestResult[] =
      error === undefined
        ? []
        : [
            {
              name: "",
              line: 1,
              status: "error",
              milliseconds: 0,
              instructions: 0,
              problems: [{ message: error }],
              warnings: [],
            },
          ];
    const cases = [...unread, ...tests].map((test) => testCase(path, test));
    return element("testsuite", { name: path, file: path, ...totals([file]), time: seconds(file.milliseconds) }, cases);
  });
  // The schema, Jenkins's junit-10.xsd, has no count of skipped tests here.
  const { tests, failures, errors } = totals(files);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", { name: "lookaside", tests, failures, errors, time: seconds(milliseconds) }, suites)}\n`;
}
