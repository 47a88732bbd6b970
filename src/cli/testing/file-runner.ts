// Runs the tests of one file after another, on the main thread or in a worker.
import { dirname, isAbsolute, join } from "node:path";
import { parseAll } from "../../check/assertions/scanner.js";
import { InputError } from "../../common/errors.js";
import { type OptionSpecs, OptionValues, parseInteger } from "../../common/options.js";
import type { Image } from "../../image/image.js";
import { chooseBoard, createMachine } from "../../library/create.js";
import type { Emulator } from "../../library/emulator.js";
import { loadImage } from "../../library/load.js";
import { readIfPresent, readInput } from "../../system/files.js";
import { DirectiveError, onBehalfOf } from "../../testing/attempt.js";
import { type Candidate, isBareTest } from "../../testing/discover.js";
import { type FileResult, fullName, type TestResult } from "../../testing/results.js";
import { runTest, type TestSettings, type Verdict } from "../../testing/run-test.js";
import { parseTestFile, readWords, type Test } from "../../testing/test-file.js";
import { readCommandLine } from "../command.js";
import { inputFiles, MACHINE_OPTIONS, readBoardOptions, readMachineOptions } from "../machine-options.js";
import { readLoadOptions } from "../source.js";

/** What a test may have from the command line or from its `options:` lines. */
export const TEST_OPTIONS: Readonly<Record<string, OptionSpecs>> = {
  "Each test": {
    image: { value: "FILE", help: "the program to load, if not the test file itself" },
    sweep: {
      value: "INTERRUPT",
      help: "run again with an interrupt at each instruction: irq, a GIC number or a vector",
    },
  },
  ...MACHINE_OPTIONS,
};

/** The command line, in a form that a worker can be sent. */
export type Arguments = readonly (readonly [name: string, values: readonly string[]])[];

export interface Outcome {
  /** Absent for a source file with no directives. */
  readonly result?: FileResult;
  /** Every file that it read or tried to. */
  readonly inputs: readonly string[];
}

const PATH_OPTIONS = Object.values(TEST_OPTIONS).flatMap((group) => {
  return Object.keys(group).filter((name) => /^(FILE|FOLDER)/.test(group[name].value ?? ""));
});

const beside = (file: string, path: string): string => (isAbsolute(path) ? path : join(dirname(file), path));

export function readTestSettings(options: OptionValues): TestSettings {
  const interrupt = options.text("sweep");
  const number = interrupt === undefined ? undefined : parseInteger(interrupt);
  if (interrupt !== undefined && interrupt !== "irq" && number === undefined) {
    throw new InputError(`--sweep takes irq or an interrupt's number, not "${interrupt}"`);
  }
  const sweep = interrupt === undefined ? undefined : { number: number === undefined ? undefined : Number(number) };
  return { maxInstructions: options.count("max-instructions"), timeout: options.seconds("timeout"), sweep };
}

/** Reads the tests of a file. What it reads is added to `inputs`. */
export function readTests(path: string, inputs = new Set<string>()): Test[] {
  return parseTestFile(path, readInput(path), (name, from) => {
    inputs.add(beside(from, name));
    return { path: beside(from, name), bytes: readInput(beside(from, name)) };
  });
}

export class FileRunner {
  /** The last machine of each kind, whose memory the next test takes over. */
  private readonly machines = new Map<string, Emulator>();
  private readonly filters: readonly string[];
  private inputs = new Set<string>();
  /** The image of the last test, which the next one of its file is likely to want too. */
  private loaded: { key: string; image: Image } | undefined;

  constructor(private readonly args: Arguments) {
    this.filters = new OptionValues(new Map(args)).list("name").map((text) => text.toLowerCase());
  }

  async run({ path, required }: Candidate): Promise<Outcome> {
    const start = performance.now();
    const tests: TestResult[] = [];
    let error: string | undefined;
    this.inputs = new Set([path]);
    this.loaded = undefined;
    try {
      const found = readTests(path, this.inputs);
      if (found.length === 0 && !required) return { inputs: [path] };
      if (found.length === 0)
        throw new InputError(
          `${path} expects nothing; add a line such as "expect: clean"${isBareTest(path) ? "" : " in a comment"}`,
        );
      for (const test of found) tests.push(await this.runOne(path, test));
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      error = thrown.message;
    }
    return { result: { path, milliseconds: performance.now() - start, error, tests }, inputs: [...this.inputs] };
  }

  private async runOne(path: string, test: Test): Promise<TestResult> {
    const start = performance.now();
    const title = fullName(path, test.name).toLowerCase();
    let verdict: Verdict = { status: "skipped", instructions: 0, problems: [], warnings: [] };
    try {
      if (this.filters.length === 0 || this.filters.some((text) => title.includes(text)))
        verdict = await this.judge(path, test);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      verdict = {
        ...verdict,
        status: "error",
        problems: [error instanceof DirectiveError ? error.problem : { message: error.message }],
      };
    }
    return { name: test.name, line: test.line, milliseconds: performance.now() - start, ...verdict };
  }

  private async judge(path: string, test: Test): Promise<Verdict> {
    const options = this.optionsOf(test);
    for (const input of inputFiles(options)) this.inputs.add(input);
    const settings = readMachineOptions(options);
    const image = await this.imageOf(path, options);
    const { name } = chooseBoard(settings.machine, image, settings);
    const releases: (() => void)[] = [];
    try {
      const own = await readBoardOptions(name, options, (release) => releases.unshift(release));
      const reuse = this.machines.get(name);
      this.machines.delete(name);
      const machine = await createMachine({ ...settings, ...own, machine: name, image, reuse });
      this.machines.set(name, machine);
      return runTest(machine, test, readTestSettings(options));
    } finally {
      for (const release of releases) release();
    }
  }

  private optionsOf({ options, extraOptions = [] }: Test): OptionValues {
    const values = new Map(this.args);
    const add = (words: string[], file: string): void => {
      const given = readCommandLine("test", { operands: "", options: TEST_OPTIONS }, words).options;
      for (const name of given.names) {
        const list = given.list(name).map((value) => (PATH_OPTIONS.includes(name) ? beside(file, value) : value));
        values.set(name, [...(values.get(name) ?? []), ...list]);
      }
    };
    for (const directive of options)
      onBehalfOf(directive, () => add(parseAll(directive.text, readWords), directive.pieces[0].line.file));
    if (extraOptions.length > 0) add([...extraOptions], "");
    return new OptionValues(values);
  }

  private async imageOf(testPath: string, options: OptionValues): Promise<Image | undefined> {
    const path = options.text("image") ?? (isBareTest(testPath) ? undefined : testPath);
    if (path === undefined) {
      if (options.has("bios") || options.has("machine")) return undefined;
      throw new InputError('name the program to test with "options: --image FILE"');
    }
    const key = JSON.stringify([path, options.names.map((name) => [name, options.list(name)])]);
    const readFile = (included: string): Uint8Array | undefined => {
      this.inputs.add(included);
      return readIfPresent(included);
    };
    this.inputs.add(path);
    if (this.loaded?.key !== key)
      this.loaded = { key, image: await loadImage(path, { ...readLoadOptions(options), readFile }) };
    return this.loaded.image;
  }
}
