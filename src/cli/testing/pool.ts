import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import type { Candidate } from "../../testing/discover.js";
import type { Arguments, Outcome } from "./file-runner.js";
import { type Job, runShare } from "./share.js";

const MANY_FILES = 500;

/** Runs files on up to `jobs` threads, and tells of each outcome as it comes. The result is in the files' order. */
export async function runFiles(
  files: readonly Candidate[],
  args: Arguments,
  jobs: number,
  onOutcome: (outcome: Outcome) => void,
): Promise<Outcome[]> {
  if (files.length === 0) return [];
  // Left alone, V8 lets the garbage of a long run grow to several times what is alive.
  if (files.length > MANY_FILES) setFlagsFromString("--heap-growing-percent=30");
  const job: Job = { files, args, next: new Int32Array(new SharedArrayBuffer(4)) };
  const outcomes: Outcome[] = [];
  // This thread works too, since starting a worker takes longer than most files do.
  const workers = Array.from(
    { length: Math.min(jobs, files.length) - 1 },
    () => new Worker(new URL("./test-worker.js", import.meta.url), { workerData: job }),
  );
  try {
    return await new Promise((resolve, reject) => {
      let left = files.length;
      const accept = (index: number, outcome: Outcome): void => {
        onOutcome((outcomes[index] = outcome));
        if (--left === 0) resolve(outcomes);
      };
      for (const worker of workers)
        worker.on("message", ([index, outcome]) => accept(index, outcome)).on("error", reject);
      runShare(job, (index, outcome) => {
        accept(index, outcome);
        return setImmediate();
      }).catch(reject);
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
