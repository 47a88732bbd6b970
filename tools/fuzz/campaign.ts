import { InputError, UnsupportedError } from "../../src/common/errors.js";
import { Random } from "../../src/common/random.js";

/** Makes one input from `random`, shows it to `keep`, and gives it to Lookaside. */
export type Trial = (random: Random, keep: <Input extends string | Uint8Array>(input: Input) => Input) => unknown;

export interface Target {
  readonly name: string;
  /** How many inputs a full campaign gives it. */
  readonly inputs: number;
  prepare(): Trial | Promise<Trial>;
}

export interface Failure {
  readonly index: number;
  readonly problem: string;
  readonly input: string | Uint8Array;
}

export interface Tally {
  /** How many inputs were not refused. */
  accepted: number;
  /** The first of each kind. */
  readonly failures: Failure[];
}

export interface Campaign {
  readonly seed: number;
  readonly first?: number;
  readonly count: number;
  /** An input that takes more seconds of processor time is a failure. */
  readonly patience?: number;
  /** Called before Lookaside sees the input. */
  onInput?(index: number, input: Failure["input"]): void;
}

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Each input follows from the seed and its index alone, so that it can be tried again by itself. */
export async function fuzz(target: Target, campaign: Campaign): Promise<Tally> {
  const { seed, first = 0, count, patience = Infinity } = campaign;
  const trial = await target.prepare();
  const tally: Tally = { accepted: 0, failures: [] };
  const kinds = new Set<string>();
  for (let index = first; index < first + count; index++) {
    let input: Failure["input"] = "";
    const fail = (kind: string, problem: string): void => {
      if (!kinds.has(kind)) tally.failures.push({ index, problem, input });
      kinds.add(kind);
    };
    const keep: Parameters<Trial>[1] = (made) => {
      input = made;
      campaign.onInput?.(index, made);
      return made;
    };
    const began = processorSeconds();
    try {
      await trial(new Random(new Random(index).word() ^ new Random(~seed).word()), keep);
      tally.accepted++;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof UnsupportedError)) {
        const [message, ...stack] = String((error as Error).stack ?? error).split("\n");
        fail(stack.slice(0, 2).join(), [message.slice(0, 500), ...stack.slice(0, 5)].join("\n"));
      }
    }
    const seconds = processorSeconds() - began;
    if (seconds > patience) fail(`slow ${index}`, `it took ${seconds.toFixed(1)} s`);
  }
  return tally;
}
