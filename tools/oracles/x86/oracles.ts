/** Runs cases on the host CPU, which must be x86-64 under Linux, or on QEMU. runner.h has the records' layout. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ByteWriter } from "../../../src/asm/bytes.js";
import type { Case } from "./cases.js";
import { CODE_OFFSET, CODE_SIZE, type Environment, KERNEL_STACK, POOL, WINDOW, WINDOW_SIZE } from "./environments.js";
import { runsTwins } from "./exclusions.js";
import { longTwin } from "./long-twin.js";
import type { Outcome } from "./outcome.js";

const OUTCOME_BYTES = 152;
const MEBIBYTE = 2 ** 20;
/** Where the records lie in QEMU's RAM. */
const RECORDS = 4 * MEBIBYTE;

/** The sizes of the records' parts that differ between the integer cases and those that have `floats`. */
interface Sizes {
  readonly PATCH_SIZE: number;
  readonly FLOATS_SIZE: number;
}

function build(folder: string, name: string, sizes: Sizes, flags: string): string {
  const program = join(folder, name);
  const constants = Object.entries({ WINDOW, WINDOW_SIZE, CODE_OFFSET, CODE_SIZE, RECORDS, KERNEL_STACK, ...sizes });
  const source = fileURLToPath(new URL(`${name}.c`, import.meta.url));
  const options = `-O1 -nostdlib -fno-stack-protector -fcf-protection=none ${flags}`.split(" ");
  execFileSync("gcc", [...options, ...constants.map(([key, value]) => `-D${key}=${value}`), "-o", program, source]);
  return program;
}

function encodeInput(cases: readonly Case[], environment: Environment): Uint8Array {
  const input = new ByteWriter();
  const words = (...values: number[]): void => values.forEach((value) => input.integer(value, 4));
  words(cases.length, environment.codeSize, ...environment.bases);
  input.bytes(POOL);
  for (const { registers, rip, flags, poolOffset, patchOffset, patch, code, floats } of cases) {
    input.bytes(new Uint8Array(BigUint64Array.from([...registers, rip]).buffer));
    words(flags, poolOffset, patchOffset, code.length);
    input.bytes(patch).bytes(runsTwins(environment) ? longTwin(code) : code);
    input.padTo(input.length + CODE_SIZE - code.length);
    if (floats) input.bytes(floats);
  }
  return input.finish();
}

function runOnHost(folder: string, sizes: Sizes, input: Uint8Array): Buffer {
  // Being position independent puts it at a high address, where no case can reach it.
  return execFileSync(build(folder, "host-runner", sizes, "-static-pie"), { input, maxBuffer: 2 ** 30 });
}

function runOnQemu(folder: string, sizes: Sizes, input: Uint8Array): Buffer {
  const linking = "-static -no-pie -Wl,-n,-Ttext=0x100000,--build-id=none,--no-warn-rwx-segments";
  const kernel = build(folder, "qemu-runner", sizes, `-m32 -ffreestanding -fno-pic -mgeneral-regs-only ${linking}`);
  const ram = join(folder, "ram");
  // The firmware keeps its tables at the top of RAM.
  const mebibytes = Math.ceil((RECORDS + input.length) / MEBIBYTE) + 24;
  writeFileSync(ram, Buffer.concat([new Uint8Array(RECORDS), input]));
  truncateSync(ram, mebibytes * MEBIBYTE);
  const options = "-M pc,memory-backend=ram -cpu max -nodefaults -display none -no-reboot";
  const { status, stderr, error } = spawnSync("qemu-system-x86_64", [
    ...`${options} -device isa-debug-exit,iobase=0xf4`.split(" "),
    ...["-object", `memory-backend-file,id=ram,mem-path=${ram},size=${mebibytes}M,share=on`, "-kernel", kernel],
  ]);
  // The exit port gives an odd status.
  if (status === null || status % 2 === 0 || stderr.length > 0) throw error ?? new Error(`QEMU failed: ${stderr}`);
  return readFileSync(ram).subarray(RECORDS);
}

export function runOnOracle(cases: readonly Case[], environment: Environment): Outcome[] {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-"));
  try {
    const sizes = { PATCH_SIZE: cases[0].patch.length, FLOATS_SIZE: cases[0].floats?.length ?? 0 };
    const recordBytes = OUTCOME_BYTES + (sizes.FLOATS_SIZE && sizes.FLOATS_SIZE + sizes.PATCH_SIZE);
    const run = environment.oracle === "host" ? runOnHost : runOnQemu;
    const output = run(folder, sizes, encodeInput(cases, environment));
    return cases.map((_, index) => {
      const start = index * recordBytes;
      const [flags, vector, memoryHash] = [136, 140, 144].map((offset) => output.readUInt32LE(start + offset));
      const registers = Array.from({ length: 16 }, (_, register) => output.readBigUInt64LE(start + 8 * register));
      const rest = output.subarray(start + OUTCOME_BYTES, start + recordBytes);
      const [floats, patch] = [rest.subarray(0, sizes.FLOATS_SIZE), rest.subarray(sizes.FLOATS_SIZE)];
      return { registers, rip: output.readBigUInt64LE(start + 128), flags, vector, memoryHash, floats, patch };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
