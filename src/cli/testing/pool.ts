import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import type { Candidate } from "../../testing/discover.js";
import type { Arguments, Outcome } from "./file-runner.js";
import { type Job, runShare } from "./share.js";

const MANY_FILES = 500;

/** Runs files on up to `jobs` threads, and tells of each outcome as it comes. */
export async function runFiles(
  files: readonly Candidate[],
  args: Arguments,
  jobs: number,
  onOutcome: (file: Candidate, outcome: Outcome) => void,
): Promise<void> {
  if (files.length === 0) return;
  // Left alone, V8 lets the garbage of a long run grow to several times what is alive.
  if (files.length > MANY_FILES) setFlagsFromString("--heap-growing-percent=30");
  const job: Job = { files, args, next: new Int32Array(new SharedArrayBuffer(4)) };
  // This thread works too, since starting a worker takes longer than most files do.
  const workers = Array.from(
    { length: Math.min(jobs, files.length) - 1 },
    () => new Worker(new URL("./test-worker.js", import.meta.url), { workerData: job }),
  );
  try {
    await new Promise<void>((resolve, reject) => {
      let left = files.length;
      const accept = (index: number, outcome: Outcome): void => {
        onOutcome(files[index], outcome);
        if (--left === 0) resolve();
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
