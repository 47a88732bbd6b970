/** Compares the emulator's engines with the host CPU, and condenses results so that they can be recorded. */
import { type Case, randomCases, unprivilegedRows } from "./cases.js";
import { EmulatedCore, ENGINES } from "./emulated.js";
import type { Environment } from "./environments.js";
import { runOnHost } from "./host.js";
import { COMPLETED, describeCase, hashWords, type Outcome, summarise } from "./outcome.js";

/** The cases whose results test/cpu/x86/host-results.json holds. */
export const RECORDED = { perRow: 8, seed: 1 };

export function casesFor(environment: Environment, perRow: number, seed: number): Case[] {
  return unprivilegedRows(environment).flatMap((row) => randomCases(row, environment, perRow, seed));
}

export function operationOf({ instances }: Case): string {
  return instances[instances.length - 1].instruction.row.operation;
}

export interface Comparison {
  /** How many cases ran to their end; the others faulted, and are compared too. */
  readonly completed: number;
  readonly differences: readonly { readonly operation: string; readonly text: string }[];
}

export function compareWithHost(
  runner: string,
  cases: readonly Case[],
  environment: Environment,
  engines: readonly string[],
): Comparison {
  const expected = runOnHost(runner, cases, environment);
  const differences = engines.flatMap((engine) => {
    const core = new EmulatedCore(environment, ENGINES[engine]);
    return cases.flatMap((start, index) => {
      const [host, ours] = [expected[index], core.run(start)].map((outcome) => summarise(outcome, start, environment));
      const unlike = (words: string[]): string => words.filter((_, at) => host[at] !== ours[at]).join(" ");
      if (unlike(host) === "") return [];
      const text = `${describeCase(start, environment)}\n  host: ${unlike(host)}\n  ${engine}: ${unlike(ours)}`;
      return [{ operation: operationOf(start), text }];
    });
  });
  return { completed: expected.filter(({ vector }) => vector === COMPLETED).length, differences };
}

/** One hash for each operation, over the outcomes of all its cases. */
export function digests(
  cases: readonly Case[],
  outcomes: readonly Outcome[],
  environment: Environment,
): Record<string, string> {
  const texts: Record<string, string> = {};
  cases.forEach((start, index) => {
    texts[operationOf(start)] =
      (texts[operationOf(start)] ?? "") + summarise(outcomes[index], start, environment).join();
  });
  return Object.fromEntries(
    Object.entries(texts).map(([name, text]) => [name, hashWords(Buffer.from(text)).toString(16)]),
  );
}
