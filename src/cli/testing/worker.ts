// A worker thread's entry: it answers each file that it is sent with the outcome.
import { parentPort, workerData } from "node:worker_threads";
import type { Candidate } from "../../testing/discover.js";
import { type Arguments, FileRunner } from "./file-runner.js";

const runner = new FileRunner(workerData as Arguments);
parentPort?.on("message", async (file: Candidate) => parentPort?.postMessage(await runner.run(file)));
