import type { Candidate } from "../../testing/discover.js";
import { type Arguments, FileRunner, type Outcome } from "./file-runner.js";

export interface Job {
  readonly files: readonly Candidate[];
  readonly args: Arguments;
  /** The index of the first file that no thread has taken, in memory that all of them share. */
  readonly next: Int32Array;
}

/** One thread's work: it takes files until none is left. */
export async function runShare(
  { files, args, next }: Job,
  deliver: (index: number, outcome: Outcome) => Promise<void> | void,
): Promise<void> {
  const runner = new FileRunner(args);
  for (let index; (index = Atomics.add(next, 0, 1)) < files.length;)
    await deliver(index, await runner.run(files[index]));
}
