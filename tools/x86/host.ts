/** Runs cases on the host CPU, which must be x86-64 under Linux, with host-runner.c. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ByteWriter } from "../../src/asm/bytes.js";
import type { Case } from "./cases.js";
import { CODE_OFFSET, type Environment, POOL, WINDOW, WINDOW_SIZE } from "./environments.js";
import type { Outcome } from "./outcome.js";

const RESULT_BYTES = 152;
/** The `contents` and `read_exec_only` fields of Linux's `struct user_desc`. */
const TYPE_BITS = { data: 0, "expand-down": 2, code: 4, "read-only": 8 };

/** Builds the runner in a folder, and gives its path. */
export function buildRunner(folder: string): string {
  const program = join(folder, "host-runner");
  const constants = Object.entries({ WINDOW, WINDOW_SIZE, CODE_OFFSET }).map(([name, value]) => `-D${name}=${value}L`);
  const source = fileURLToPath(new URL("host-runner.c", import.meta.url));
  // Being position independent puts it at a high address, where no case can reach it.
  execFileSync("gcc", ["-O1", "-nostdlib", "-static-pie", "-fno-stack-protector", ...constants, "-o", program, source]);
  return program;
}

function encodeInput(cases: readonly Case[], { codeSize, segments }: Environment): Uint8Array {
  const input = new ByteWriter();
  const words = (...values: number[]): void => values.forEach((value) => input.integer(value, 4));
  words(cases.length, Number(codeSize === 64));
  segments.forEach(({ base, limit, type }, index) => {
    const inPages = limit > 0xfffff;
    words(index, base, inPages ? limit >>> 12 : limit, Number(codeSize !== 16) | TYPE_BITS[type] | (inPages ? 16 : 0));
  });
  input.bytes(POOL);
  for (const { registers, rip, flags, instances, poolOffset, patchOffset, patch, code } of cases) {
    input.bytes(new Uint8Array(BigUint64Array.from([...registers, rip]).buffer));
    words(
      flags,
      instances.length,
      instances[instances.length - 1].instruction.repeat,
      poolOffset,
      patchOffset,
      code.length,
    );
    input
      .bytes(patch)
      .bytes(code)
      .bytes(new Uint8Array(48 - code.length));
  }
  return input.finish();
}

export function runOnHost(runner: string, cases: readonly Case[], environment: Environment): Outcome[] {
  const output = execFileSync(runner, { input: encodeInput(cases, environment), maxBuffer: 2 ** 30 });
  return cases.map((_, index) => {
    const start = index * RESULT_BYTES;
    const [flags, vector, memoryHash] = [136, 140, 144].map((offset) => output.readUInt32LE(start + offset));
    const registers = Array.from({ length: 16 }, (_, register) => output.readBigUInt64LE(start + 8 * register));
    return { registers, rip: output.readBigUInt64LE(start + 128), flags, vector, memoryHash };
  });
}
