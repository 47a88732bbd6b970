// Times whole processes, ours and a peer's in turn, so that a busy or slow machine affects both alike.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const LOOKASIDE = [process.execPath, fileURLToPath(new URL("../../dist/lookaside.js", import.meta.url))];

export interface Measurement {
  readonly seconds: number;
  readonly peakMegabytes: number;
  readonly status: number | null;
  readonly output: string;
}

/** It needs GNU time, for the peak of resident memory. */
export function measure(command: readonly string[]): Measurement {
  const began = performance.now();
  const done = spawnSync("/usr/bin/time", ["--quiet", "--format=\n%M", ...command], {
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "latin1",
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - began) / 1000;
  if (done.error) throw done.error;
  const kilobytes = Number(done.stderr.trimEnd().split("\n").at(-1));
  return { seconds, peakMegabytes: kilobytes / 1024, status: done.status, output: done.stdout };
}

export interface Race {
  readonly ours: Measurement;
  readonly theirs: Measurement;
  readonly ratio: number;
}

/** The pair of runs with the median ratio. Ours must succeed, and `resultOf` must find the same in both outputs. */
export function race(
  ours: readonly string[],
  theirs: readonly string[],
  runs: number,
  resultOf = (output: string): string => output.trim(),
): Race {
  const pairs = Array.from({ length: runs }, (): Race => {
    const [expected, got] = [measure(theirs), measure(ours)];
    const result = resultOf(expected.output);
    if (got.status !== 0 || result === "" || resultOf(got.output) !== result) {
      throw new Error(`${ours.join(" ")}: status ${got.status}, result "${resultOf(got.output)}", not "${result}"`);
    }
    return { ours: got, theirs: expected, ratio: got.seconds / expected.seconds };
  });
  return pairs.sort((first, second) => first.ratio - second.ratio)[(runs - 1) >> 1];
}
