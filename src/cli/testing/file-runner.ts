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
import { debugCommand } from "../../testing/debug-command.js";
import { type Candidate, isBareTest } from "../../testing/discover.js";
import { type FileResult, fullName, type TestResult } from "../../testing/results.js";
import { runTest, type TestSettings, type Verdict } from "../../testing/run-test.js";
import { parseTestFile, readWords, type Test } from "../../testing/test-file.js";
import { readCommandLine, takesValue } from "../command.js";
import { inputFiles, MACHINE_OPTIONS, readBoardOptions, readMachineOptions } from "../machine-options.js";
import { readLoadOptions } from "../source.js";
import { combineImages } from "./images.js";

/** What a test may have from the command line or from its `options:` lines. */
export const TEST_OPTIONS: Readonly<Record<string, OptionSpecs>> = {
  "Each test": {
    image: { value: "FILE", help: "the program to load, if not the test file itself; may be repeated" },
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
  /** The images of the last test, which the next one of its file is likely to want too. */
  private loaded: { key: string; images: Image[] } | undefined;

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
        verdict = await this.withMachine(path, test, (machine, options) =>
          runTest(machine, test, readTestSettings(options)),
        );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      verdict = {
        ...verdict,
        status: "error",
        problems: [error instanceof DirectiveError ? error.problem : { message: error.message }],
      };
    }
    const debug =
      verdict.status === "failed" ? debugCommand(path, test, verdict.problems, this.debugOptions()) : undefined;
    return {
      name: test.name,
      line: test.line,
      milliseconds: performance.now() - start,
      ...verdict,
      ...(debug && { debug }),
    };
  }

  /** What the command line gave to every test. */
  private debugOptions(): string[] {
    const specs: OptionSpecs = Object.assign({}, ...Object.values(TEST_OPTIONS));
    return this.args
      .filter(([name]) => name !== "sweep" && Object.hasOwn(specs, name))
      .flatMap(([name, values]) =>
        values.map((value) => (takesValue(specs[name]) ? `--${name}=${value}` : `--${name}`)),
      );
  }

  /** Lends a machine with the test's options and its image loaded. */
  async withMachine<Result>(
    path: string,
    test: Test,
    use: (machine: Emulator, options: OptionValues) => Promise<Result> | Result,
  ): Promise<Result> {
    const options = this.optionsOf(test);
    for (const input of inputFiles(options)) this.inputs.add(input);
    const settings = readMachineOptions(options);
    const images = await this.imagesOf(path, options);
    const image = images.length > 0 ? combineImages(images) : undefined;
    const symbols = [...(settings.symbols ?? []), ...images.slice(0, -1)];
    const { name } = chooseBoard(settings.machine, image, settings);
    const releases: (() => void)[] = [];
    try {
      const own = await readBoardOptions(name, options, (release) => releases.unshift(release));
      const reuse = this.machines.get(name);
      this.machines.delete(name);
      const machine = await createMachine({ ...settings, ...own, machine: name, image, symbols, reuse });
      this.machines.set(name, machine);
      return await use(machine, options);
    } finally {
      for (const release of releases) release();
    }
  }

  private optionsOf({ options, sharedOptions = [], extraOptions = [] }: Test): OptionValues {
    const values = new Map(this.args);
    /** Images add up only among the lines of one rank. */
    let imageRank = "command line";
    const add = (words: string[], file: string, rank = imageRank): void => {
      const given = readCommandLine("test", { operands: "", options: TEST_OPTIONS }, words).options;
      if (given.has("image") && rank !== imageRank) {
        values.delete("image");
        imageRank = rank;
      }
      for (const name of given.names) {
        const list = given.list(name).map((value) => (PATH_OPTIONS.includes(name) ? beside(file, value) : value));
        values.set(name, [...(values.get(name) ?? []), ...list]);
      }
    };
    for (const directive of options) {
      const rank = sharedOptions.includes(directive) ? "file" : "test";
      onBehalfOf(directive, () => add(parseAll(directive.text, readWords), directive.pieces[0].line.file, rank));
    }
    if (extraOptions.length > 0) add([...extraOptions], "");
    return new OptionValues(values);
  }

  private async imagesOf(testPath: string, options: OptionValues): Promise<Image[]> {
    const paths = options.has("image") || isBareTest(testPath) ? [...new Set(options.list("image"))] : [testPath];
    if (paths.length === 0) {
      if (options.has("bios") || options.has("machine")) return [];
      throw new InputError('name the program to test with "options: --image FILE"');
    }
    const key = JSON.stringify([paths, options.names.map((name) => [name, options.list(name)])]);
    const readFile = (included: string): Uint8Array | undefined => {
      this.inputs.add(included);
      return readIfPresent(included);
    };
    for (const path of paths) this.inputs.add(path);
    if (this.loaded?.key !== key) {
      const images = await Promise.all(paths.map((path) => loadImage(path, { ...readLoadOptions(options), readFile })));
      this.loaded = { key, images };
    }
    return this.loaded.images;
  }
}
