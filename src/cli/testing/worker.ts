// A worker thread's entry.
import { parentPort, workerData } from "node:worker_threads";
import { type Job, runShare } from "./share.js";

await runShare(workerData as Job, (index, outcome) => parentPort?.postMessage([index, outcome]));
