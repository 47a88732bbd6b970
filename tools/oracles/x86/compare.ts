/** Compares the emulator's engines with an oracle, and condenses results so that they can be recorded. */
import type { Case } from "./cases.js";
import { EmulatedCore, ENGINES } from "./emulated.js";
import type { Environment } from "./environments.js";
import { withinTolerance } from "./float-outcome.js";
import { runOnOracle } from "./oracles.js";
import { COMPLETED, describeCase, hashWords, type Outcome, summarise } from "./outcome.js";

/** The cases whose results test/cpu/x86/recorded-results.json holds. */
export const RECORDED = { perRow: 6, seed: 1 };

export interface Comparison {
  /** How many cases ran to their end; the others faulted, and are compared too. */
  readonly completed: number;
  readonly differences: readonly { readonly operation: string; readonly text: string }[];
}

export function compareWithOracle(
  cases: readonly Case[],
  environment: Environment,
  engines: readonly string[] = Object.keys(ENGINES),
): Comparison {
  const outcomes = runOnOracle(cases, environment);
  const cores = engines.map((engine) => new EmulatedCore(environment, ENGINES[engine]));
  const differences = cases.flatMap((start, index) => {
    const theirs = summarise(outcomes[index], start, environment);
    return cores.flatMap((core, position) => {
      const ours = summarise(withinTolerance(core.run(start), outcomes[index], start), start, environment);
      const unlike = (words: string[]): string => words.filter((_, at) => theirs[at] !== ours[at]).join(" ");
      if (unlike(theirs) === "") return [];
      const lines = [`${environment.oracle}: ${unlike(theirs)}`, `${engines[position]}: ${unlike(ours)}`];
      return [{ operation: start.operation, text: [describeCase(start, environment), ...lines].join("\n  ") }];
    });
  });
  return { completed: outcomes.filter(({ vector }) => vector === COMPLETED).length, differences };
}

/** One hash for each operation, over the outcomes of all its cases. */
export function digests(
  cases: readonly Case[],
  outcomes: readonly Outcome[],
  environment: Environment,
): Record<string, string> {
  const texts: Record<string, string> = {};
  cases.forEach((start, index) => {
    texts[start.operation] = (texts[start.operation] ?? "") + summarise(outcomes[index], start, environment).join();
  });
  return Object.fromEntries(
    Object.entries(texts).map(([name, text]) => [name, hashWords(Buffer.from(text)).toString(16)]),
  );
}
