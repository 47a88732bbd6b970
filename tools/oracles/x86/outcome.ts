/** What a case left behind, on an oracle or in the emulator, reduced to what the architecture defines. */
import { hex } from "../../../src/common/format.js";
import { disassembleX86 } from "../../../src/encoding/x86/disassemble.js";
import { generalName } from "../../../src/encoding/x86/register-names.js";
import type { Case } from "./cases.js";
import { CODE_OFFSET, CODE_SIZE, type Environment, POOL, WINDOW_SIZE } from "./environments.js";
import type { FloatCase } from "./float-cases.js";
import { describeFloats, summariseFloats } from "./float-outcome.js";

/** The vector of the single-step trap, which says that the case ran to its end. */
export const COMPLETED = 1;
const [STACK_FAULT, GENERAL_PROTECTION] = [12, 13];

export interface Outcome {
  readonly registers: readonly bigint[];
  readonly rip: bigint;
  readonly flags: number;
  readonly vector: number;
  readonly memoryHash: number;
  /** Empty unless the case has `floats`. Then the patched bytes are given here, and left out of the hash. */
  readonly floats: Uint8Array;
  readonly patch: Uint8Array;
}

export function initialMemory({ poolOffset, patch, patchOffset, code }: Case): Uint8Array {
  const memory = POOL.slice(poolOffset, poolOffset + WINDOW_SIZE);
  memory.set(patch, patchOffset);
  memory.fill(0, CODE_OFFSET, CODE_OFFSET + CODE_SIZE).set(code, CODE_OFFSET);
  return memory;
}

/** As in runner.h. */
export function hashWords(words: ArrayLike<number>): number {
  let hash = 0;
  for (let index = 0; index < words.length; index++)
    hash = Math.imul(((hash << 5) | (hash >>> 27)) ^ words[index], 0x01000193);
  return hash >>> 0;
}

/** The code is left out, since a twin's differs. */
export function hashWindow(window: Uint8Array): number {
  return hashWords(new Int32Array(window.slice().fill(0, CODE_OFFSET, CODE_OFFSET + CODE_SIZE).buffer));
}

function describeRegisters(registers: readonly bigint[], { codeSize }: Environment): string[] {
  const size = Math.max(codeSize, 32);
  return registers
    .slice(0, size / 4)
    .map((value, index) => `${generalName(index, size)}=${hex(BigInt.asUintN(size, value))}`);
}

/** Two outcomes agree if they give the same words. */
export function summarise(outcome: Outcome, start: Case, environment: Environment): string[] {
  // Which of the two a non-canonical address raises is the MMU's business.
  const vector = environment.codeSize === 64 && outcome.vector === STACK_FAULT ? GENERAL_PROTECTION : outcome.vector;
  return [
    vector === COMPLETED ? "completed" : `vector=${vector}`,
    `rip=${hex(BigInt.asUintN(Math.max(environment.codeSize, 32), outcome.rip))}`,
    `flags=${hex(outcome.flags & start.definedFlags)}`,
    `memory=${hex(outcome.memoryHash)}`,
    ...describeRegisters(outcome.registers, environment),
    ...(start.floats ? summariseFloats(outcome, start as FloatCase) : []),
  ];
}

export function describeCase({ code, registers, flags, patch, floats }: Case, environment: Environment): string {
  const texts: string[] = [];
  for (let offset = 0; offset < code.length;) {
    const { text, length } = disassembleX86(code.subarray(offset), 0n, environment.codeSize);
    texts.push(text);
    offset += length;
  }
  const bytes = (data: Uint8Array): string => Buffer.from(data).toString("hex");
  const start = [...describeRegisters(registers, environment), `flags=${hex(flags)}`, `patch=${bytes(patch)}`];
  if (floats) start.push(...describeFloats(floats));
  return `${environment.name}: ${texts.join("; ")} (${bytes(code)})\n  from ${start.join(" ")}`;
}
