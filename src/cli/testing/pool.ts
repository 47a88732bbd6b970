import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Candidate } from "../../testing/discover.js";
import { type Arguments, FileRunner, type Outcome } from "./file-runner.js";

/** Runs files on up to `jobs` threads, and tells of each outcome as it comes. The result is in the files' order. */
export async function runFiles(
  files: readonly Candidate[],
  args: Arguments,
  jobs: number,
  onOutcome: (outcome: Outcome) => void,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  let next = 0;
  const drain = async (run: (file: Candidate) => Promise<Outcome>): Promise<void> => {
    for (let index; (index = next++) < files.length;) onOutcome((outcomes[index] = await run(files[index])));
  };
  // Starting a worker takes longer than most files do.
  if (Math.min(jobs, files.length) <= 1) {
    const runner = new FileRunner(args);
    await drain((file) => runner.run(file));
    return outcomes;
  }
  const workers = Array.from(
    { length: Math.min(jobs, files.length) },
    () => new Worker(new URL("./test-worker.js", import.meta.url), { workerData: args }),
  );
  try {
    await Promise.all(
      workers.map((worker) =>
        drain(async (file) => {
          worker.postMessage(file);
          return (await once(worker, "message"))[0];
        }),
      ),
    );
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return outcomes;
}
