// `lookaside debug FILE -t NAME`: a test's machine, with its set-up done.
import { InputError } from "../../common/errors.js";
import type { OptionValues } from "../../common/options.js";
import type { Emulator } from "../../library/emulator.js";
import { Attempt } from "../../testing/attempt.js";
import { fullName } from "../../testing/results.js";
import type { Test } from "../../testing/test-file.js";
import { FileRunner, readTests, readTestSettings } from "./file-runner.js";

/** `end` is where the call or the run is over, if it has such an address. */
export async function withTest<Result>(
  path: string | undefined,
  given: OptionValues,
  use: (emulator: Emulator, options: OptionValues, end: bigint | undefined) => Promise<Result>,
): Promise<Result> {
  if (path === undefined) throw new InputError("give the test's file");
  const test = chooseTest(path, given.text("name") ?? "");
  const runner = new FileRunner(given.names.map((name) => [name, given.list(name)]));
  return runner.withMachine(path, test, (emulator, options) => {
    const { maxInstructions, timeout } = readTestSettings(options);
    const end = new Attempt(emulator, test, { maxInstructions, timeout }).open(given.count("call") ?? 1);
    return use(emulator, options, end);
  });
}

function chooseTest(path: string, text: string): Test {
  const tests = readTests(path);
  if (tests.length === 0) throw new InputError(`${path} has no test`);
  const matching = tests.filter(({ name }) => fullName(path, name).toLowerCase().includes(text.toLowerCase()));
  const chosen = tests.find(({ name }) => name === text) ?? (matching.length === 1 ? matching[0] : undefined);
  if (chosen) return chosen;
  const names = (matching.length > 0 ? matching : tests).slice(0, 10).map(({ name }) => `"${name}"`);
  const problem = matching.length > 0 ? "several tests" : `no test whose name holds "${text}"`;
  throw new InputError(`${path} has ${problem}; give -t one of ${names.join(", ")}`);
}
