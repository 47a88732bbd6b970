// Turns a file's directives into tests, each a list of steps.
import { Diagnostics } from "../asm/diagnostics.js";
import { splitLines } from "../asm/source.js";
import { readAssertion } from "../check/assertions/assertion.js";
import { readFrameClause } from "../check/assertions/frame.js";
import { parseAll, type Scanner, SyntaxMistake } from "../check/assertions/scanner.js";
import { NAME, readValueText } from "../check/assertions/values.js";
import { InputError } from "../common/errors.js";
import { readGiven } from "../library/snippet/given.js";
import { type Directive, findDirectives, type Head, reportAt } from "./directives.js";
import { type Expectation, readExpectation } from "./expectations.js";

export type Action =
  | { readonly routine: string; readonly args: readonly string[] }
  | { readonly from?: string; readonly until?: string; readonly count?: string };

export interface RunStep {
  readonly kind: "run";
  /** Absent for the run that a test with no `run:` or `call:` makes. */
  readonly directive?: Directive;
  readonly action: Action;
  readonly contract: Directive[];
}

export type Step =
  | { readonly kind: "given"; readonly directive: Directive }
  | { readonly kind: "expect"; readonly directive: Directive; readonly expectation: Expectation }
  | RunStep;

export interface Test {
  /** Empty for the one test of a file with no `test:` line. */
  readonly name: string;
  readonly line: number;
  readonly options: readonly Directive[];
  /** Those of them that all tests of the file have. The test's own outrank them. */
  readonly sharedOptions?: readonly Directive[];
  /** Options that no directive gave. */
  readonly extraOptions?: readonly string[];
  readonly steps: readonly Step[];
  /** Whether its findings must be at the labels `victim` and `culprit`, if the image has them. */
  readonly followsLabels?: boolean;
}

/** Gives a file that `given: from` names, beside the file that names it. */
export type FixtureReader = (name: string, from: string) => { path: string; bytes: Uint8Array };

const FIXTURE = /^from\s+"([^"]+)"$/;
const MOST_FIXTURES = 100;
const TESTS_FIXED = /^\s*(?:\.if|#\s*if|if\b|const\b).*\bFIXED\b/i;

function readCall(scanner: Scanner): Action {
  const routine =
    scanner.match(NAME) ?? (scanner.sees(/[\d(]/y) ? readValueText(scanner) : scanner.require(NAME, "a routine"));
  if (!scanner.accept("(")) return { routine, args: [] };
  const args = scanner.sees(/\)/y) ? [] : scanner.list(() => readValueText(scanner));
  scanner.expect(")");
  return { routine, args };
}

function readRun(scanner: Scanner): Action {
  const from = scanner.atEnd || scanner.sees(/(?:until|for)\b/y) ? undefined : readValueText(scanner);
  if (scanner.accept("until")) return { from, until: readValueText(scanner) };
  return scanner.accept("for") ? { from, count: readValueText(scanner) } : { from };
}

/** Splits options as a shell would, but expands nothing. */
export function readWords(scanner: Scanner): string[] {
  const words = [];
  if (!scanner.sees(/-/y)) throw scanner.expected("an option");
  while (!scanner.atEnd) {
    const word = scanner.require(/(?:[^\s"']|"[^"]*"|'[^']*')+/y, "a closing quote");
    words.push(word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  }
  return words;
}

const READERS: Partial<Record<Head, (scanner: Scanner) => unknown>> = {
  options: readWords,
  given: readGiven,
  pre: readAssertion,
  post: readAssertion,
  frame: readFrameClause,
  run: readRun,
  call: readCall,
  expect: readExpectation,
};

function isValid(head: Head, text: string): boolean {
  const read = READERS[head];
  try {
    // Any one word would pass for a routine.
    const isVague = (head === "run" && !/\b(until|for)\b/.test(text)) || (head === "call" && !text.includes("("));
    return read !== undefined && !isVague && parseAll(text, read) !== undefined;
  } catch (error) {
    if (error instanceof SyntaxMistake) return false;
    throw error;
  }
}

/** A file's tests: none if it has no directives. It throws an `InputError` that lists the mistakes. */
export function parseTestFile(path: string, source: string | Uint8Array, readFixture: FixtureReader): Test[] {
  const diagnostics = new Diagnostics();
  let fixtures = 0;
  const collect = (file: string, contents: string | Uint8Array): Directive[] =>
    findDirectives(splitLines(file, contents), /\.test$/i.test(file), diagnostics, isValid).flatMap((directive) => {
      try {
        const name = directive.head === "given" ? FIXTURE.exec(directive.text)?.[1] : undefined;
        if (name === undefined) {
          const read = READERS[directive.head];
          if (read) parseAll(directive.text, read);
          return directive;
        }
        if (++fixtures > MOST_FIXTURES) throw new InputError(`a file may read at most ${MOST_FIXTURES} others`);
        const fixture = readFixture(name, file);
        const found = collect(fixture.path, fixture.bytes);
        if (found.length > 0 && found.every(({ head }) => head === "given" || head === "options")) return found;
        throw new InputError(`${name} must hold given: or options: lines, and no other directives`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        reportAt(diagnostics, directive, error.message, error instanceof SyntaxMistake ? error.position : 0);
        return [];
      }
    });
  const directives = collect(path, source);
  diagnostics.stopIfFailed();
  const tests = directives.length === 0 ? [] : group(directives, diagnostics);
  diagnostics.stopIfFailed();
  const testsFixed = splitLines(path, source).some(({ text }) => TESTS_FIXED.test(text.slice(0, 200)));
  return tests.length === 1 && tests[0].name === "" ? withConventions(tests[0], testsFixed) : tests;
}

function group(directives: readonly Directive[], diagnostics: Diagnostics): Test[] {
  const starts = directives.flatMap(({ head }, index) => (head === "test" ? [index] : []));
  if (starts.length === 0) return [build("", directives[0], directives, diagnostics)];
  const shared = directives.slice(0, starts[0]);
  const names = new Set<string>();
  return starts.map((start, index) => {
    const title = directives[start];
    if (title.text === "" || names.has(title.text)) reportAt(diagnostics, title, "each test needs a name of its own");
    names.add(title.text);
    const [sharedSetUp, sharedRest] = splitSetUp(shared);
    const [setUp, rest] = splitSetUp(directives.slice(start + 1, starts.at(index + 1)));
    const test = build(title.text, title, [...sharedSetUp, ...setUp, ...sharedRest, ...rest], diagnostics);
    return { ...test, sharedOptions: shared.filter(({ head }) => head === "options") };
  });
}

/** The opening set-up, and the rest. */
function splitSetUp(directives: readonly Directive[]): [Directive[], Directive[]] {
  const end = directives.findIndex(({ head }) => head !== "given" && head !== "options" && head !== "needs");
  return end < 0 ? [[...directives], []] : [directives.slice(0, end), directives.slice(end)];
}

function build(name: string, first: Directive, directives: readonly Directive[], diagnostics: Diagnostics): Test {
  const steps: Step[] = [];
  const runs: RunStep[] = [];
  let waiting: Directive[] = [];
  const addRun = (directive: Directive | undefined, action: Action): void => {
    runs.push({ kind: "run", directive, action, contract: waiting });
    steps.push(runs[runs.length - 1]);
    waiting = [];
  };
  for (const directive of directives) {
    const { head, text } = directive;
    if (head === "given") steps.push({ kind: "given", directive });
    else if (head === "expect") steps.push({ kind: "expect", directive, expectation: parseAll(text, readExpectation) });
    else if (head === "run" || head === "call") addRun(directive, parseAll(text, head === "run" ? readRun : readCall));
    else if (head === "pre" || head === "frame") waiting.push(directive);
    else if (head === "post") (runs.at(-1)?.contract ?? waiting).push(directive);
  }
  if (runs.length === 0) {
    addRun(undefined, {});
    const order = ["given", "run", "expect"];
    steps.sort((one, other) => order.indexOf(one.kind) - order.indexOf(other.kind));
  }
  for (const directive of waiting) {
    if (directive.head === "pre") reportAt(diagnostics, directive, "no run: or call: follows this precondition");
    else runs[runs.length - 1].contract.push(directive);
  }
  if (!directives.some(({ head }) => head === "expect" || head === "post" || head === "frame" || head === "pre")) {
    reportAt(diagnostics, first, 'this test expects nothing; add "expect: clean" if it need only run with no finding');
  }
  return {
    name,
    line: first.pieces[0].line.number,
    options: directives.filter(({ head }) => head === "options"),
    steps,
  };
}

/** For a file that holds a bug and its fix. */
function withConventions(test: Test, testsFixed: boolean): Test[] {
  const expectations = test.steps.flatMap((step) => (step.kind === "expect" ? [step.expectation] : []));
  if (expectations.length === 0 || expectations.some(({ kind }) => kind !== "finding")) return [test];
  const broken = { ...test, followsLabels: true };
  if (!testsFixed || test.options.some(({ text }) => /\bFIXED\b/.test(text))) return [broken];
  const steps = test.steps.map((step): Step =>
    step.kind === "expect" ? { ...step, expectation: { kind: "clean" } } : step,
  );
  return [broken, { ...test, name: "with FIXED", steps, extraOptions: ["--defsym", "FIXED=1", "-D", "FIXED"] }];
}
