// Times a system that has to be typed at, or that never ends by itself.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Measurement } from "./measure.js";

export interface Script {
  /** Each answer is typed once its prompt has appeared. */
  readonly dialogue?: readonly (readonly [prompt: string, answer: string])[];
  /** The clock stops, and the program is ended, when this appears. */
  readonly until?: string;
}

const SAMPLE_MILLISECONDS = 50;

export function converse(
  [program, ...words]: readonly string[],
  { dialogue = [], until }: Script,
): Promise<Measurement> {
  const began = performance.now();
  const child = spawn(program, words, { stdio: ["pipe", "pipe", "ignore"] });
  const pending = [...dialogue];
  let [output, answered, peakMegabytes] = ["", 0, 0];
  let ended: number | undefined;
  const sampler = setInterval(() => (peakMegabytes = peakOf(child.pid) ?? peakMegabytes), SAMPLE_MILLISECONDS);
  child.stdin.on("error", () => undefined);
  child.stdout.setEncoding("latin1").on("data", (text: string) => {
    output += text;
    for (let seen; pending.length > 0 && (seen = output.indexOf(pending[0][0], answered)) >= 0;) {
      answered = seen + pending[0][0].length;
      child.stdin.write(pending.shift()?.[1]);
    }
    if (until === undefined || ended !== undefined || !output.includes(until)) return;
    ended = performance.now();
    child.kill("SIGKILL");
  });
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      clearInterval(sampler);
      resolve({ seconds: ((ended ?? performance.now()) - began) / 1000, peakMegabytes, status, output });
    });
  });
}

/** Linux's high-water mark of resident memory, unless the process has gone. */
function peakOf(pid: number | undefined): number | undefined {
  try {
    const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1];
    return kilobytes === undefined ? undefined : Number(kilobytes) / 1024;
  } catch {
    return undefined;
  }
}
