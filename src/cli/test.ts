import { availableParallelism } from "node:os";
import { InputError } from "../common/errors.js";
import type { OptionValues } from "../common/options.js";
import { jsonText } from "../report/json.js";
import { painter } from "../report/style.js";
import { checkOutput, writeOutput } from "../system/output-file.js";
import { standardError, standardOutput } from "../system/streams.js";
import { type Candidate, discover, readShard } from "../testing/discover.js";
import { junitText } from "../testing/junit.js";
import { countTests, fileStatus } from "../testing/results.js";
import { fileText, summaryText } from "../testing/text.js";
import type { Command } from "./command.js";
import { readMachineOptions } from "./machine-options.js";
import { readLoadOptions } from "./source.js";
import { type Outcome, readTests, readTestSettings, TEST_OPTIONS } from "./testing/file-runner.js";
import { runFiles } from "./testing/pool.js";
import { Watcher } from "./testing/watch.js";

const MOST_JOBS = 256;
const REPORTS = ["junit", "json"] as const;

export const command: Command = {
  operands: "[path..]",
  options: {
    Tests: {
      name: { short: "t", value: "TEXT", help: "only the tests whose file or name holds this text" },
      watch: { short: "w", help: "run again when a file that a test read changes" },
      shard: { value: "I/N", help: "only the I-th of N shares of the files" },
      jobs: { short: "j", value: "N", help: "threads; default: one for each core" },
      junit: { value: "FILE", help: "also write the results as JUnit XML; - for standard output" },
      json: { value: "FILE", help: "also write the results as JSON; - for standard output" },
      verbose: { short: "v", help: "list the tests that pass too" },
    },
    ...TEST_OPTIONS,
  },
  examples: [
    ["test", "every test file below this folder"],
    ["test mm -t unmap --watch", "some of them, again at each change"],
    ["test --shard 2/4 --junit results.xml", "a share of a CI matrix"],
  ],
  async run(operands, options) {
    // A mistake in the command line is said once, and not for each test.
    for (const read of [readMachineOptions, readLoadOptions, readTestSettings]) read(options);
    if (REPORTS.every((report) => options.has(report)) && options.text("junit") === options.text("json")) {
      throw new InputError("--junit and --json need different files");
    }
    const suite = new Suite(operands.length > 0 ? operands : ["."], options);
    return options.has("watch") ? suite.watch() : suite.run(suite.find().files);
  },
};

/** Every shard must see the same list, so a file that cannot be read counts. */
function holdsTests({ path, required }: Candidate): boolean {
  try {
    return required || readTests(path).length > 0;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

class Suite {
  /** By path. */
  private readonly outcomes = new Map<string, Outcome>();
  /** By their counts of tests. */
  private readonly quiet = new Map<string, Outcome>();
  private readonly stream;

  constructor(
    private readonly paths: readonly string[],
    private readonly options: OptionValues,
  ) {
    this.stream = REPORTS.some((report) => options.text(report) === "-") ? standardError : standardOutput;
  }

  find(): ReturnType<typeof discover> {
    const { files, folders } = discover(this.paths);
    const shard = this.options.text("shard");
    return { files: shard === undefined ? files : files.filter(holdsTests).filter(readShard(shard)), folders };
  }

  /** Runs those of the files that have no outcome yet, and reports on them all. */
  async run(files: readonly Candidate[]): Promise<number> {
    const { options, stream, outcomes } = this;
    const start = performance.now();
    const paint = painter(stream.hasColour);
    const checkReports = (inputs: string[]): void => {
      for (const path of REPORTS.flatMap((report) => options.text(report) ?? []))
        if (path !== "-") checkOutput(path, inputs);
    };
    checkReports(files.map(({ path }) => path));
    const jobs = options.count("jobs", MOST_JOBS) ?? availableParallelism();
    const args = options.names.map((name) => [name, options.list(name)] as const);
    const due = files.filter(({ path }) => !outcomes.has(path));
    const keepsAll = [...REPORTS, "watch"].some((name) => options.has(name));
    await runFiles(due, args, jobs, ({ path }, outcome) => {
      const { result } = outcome;
      if (result && fileStatus(result) !== "skipped") stream.write(fileText(result, paint, options.has("verbose")));
      outcomes.set(path, (keepsAll ? undefined : this.counted(outcome)) ?? outcome);
    });

    const results = files.flatMap(({ path }) => outcomes.get(path)?.result ?? []);
    const counts = countTests(results);
    const milliseconds = performance.now() - start;
    checkReports(due.flatMap(({ path }) => outcomes.get(path)?.inputs ?? []));
    for (const report of REPORTS) {
      const path = options.text(report);
      if (path === undefined) continue;
      const text =
        report === "junit"
          ? junitText(results, milliseconds)
          : jsonText({ schema: 1, ...counts, milliseconds, files: results });
      if (path === "-") standardOutput.write(text);
      else writeOutput(path, text);
    }
    if (counts.passed + counts.failed + counts.error === 0) {
      const narrowed = options.has("shard") ? ` in shard ${options.text("shard")}` : "";
      throw new InputError(
        counts.skipped > 0
          ? `no test's name holds "${options.list("name").join('" or "')}"`
          : `there is no test${narrowed} in ${this.paths.join(", ")}`,
      );
    }
    stream.write(summaryText(results, files.length - results.length, milliseconds, paint));
    return counts.error > 0 ? 2 : counts.failed > 0 ? 1 : 0;
  }

  /** Files that the summary will only count share one outcome, so that passing tests take no memory. */
  private counted({ result }: Outcome): Outcome | undefined {
    if (!result || result.error !== undefined) return undefined;
    if (result.tests.some(({ problems, warnings }) => problems.length + warnings.length > 0)) return undefined;
    const key = JSON.stringify(countTests([result]));
    if (!this.quiet.has(key)) this.quiet.set(key, { result, inputs: [] });
    return this.quiet.get(key);
  }

  /** It ends only by a signal, or when nobody reads its output. */
  async watch(): Promise<number> {
    const { stream, outcomes } = this;
    const paint = painter(stream.hasColour);
    const watcher = new Watcher();
    let known = this.find().files.length + 1;
    while (!stream.failure) {
      const since = Date.now();
      let isNews = true;
      try {
        const { files, folders } = this.find();
        watcher.add(folders, since);
        isNews = files.length !== known || files.some(({ path }) => !outcomes.has(path));
        known = files.length;
        if (isNews) await this.run(files);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        stream.write(`${paint("error", error.message)}\n`);
      }
      for (const { inputs } of outcomes.values()) watcher.add(inputs, since);
      if (isNews) stream.write(`\n${paint("dim", "Waiting for a change; Ctrl-C ends.")}\n\n`);
      const changed = await watcher.changes();
      for (const [path, { inputs }] of outcomes) if (inputs.some((input) => changed.has(input))) outcomes.delete(path);
    }
    return 0;
  }
}
