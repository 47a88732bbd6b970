import { hex } from "../../common/format.js";
import { MODE_IT, MODE_THUMB } from "../../cpu/arm/state.js";
import type { Names } from "../../image/names.js";
import type { Emulator } from "../../library/emulator.js";
import type { Machine } from "../../machines/machine.js";
import { peek, peekValue } from "./machine.js";

export interface Instruction {
  readonly address: bigint;
  readonly text: string;
  /** The address and the mode word of the instruction after it. */
  readonly next: bigint;
  readonly nextMode: number;
  /** Where a direct branch leads. */
  readonly target?: bigint;
}

const LONGEST = { arm: 4, x86: 15 };
const DIRECT_BRANCH = /^(?:b\S*|cbn?z \w+,|j\w+|call\w*|loop\w*) (0x[\da-f]+)$/;
/** A function that starts no further back is disassembled from its start. */
const NEAR_START = 2048n;

/** Undefined if it is not in memory. */
export function instructionAt(board: Machine, address: bigint, mode: number): Instruction | undefined {
  const bytes = peek(board, address, LONGEST[board.cpu.architecture]);
  if (bytes.length === 0) return undefined;
  const { length, text: spaced, nextMode = mode } = board.cpu.disassemble(bytes, address, mode);
  if (length > bytes.length || length === 0) return undefined;
  const text = spaced.replace(/\s+/g, " ");
  const target = DIRECT_BRANCH.exec(text)?.[1];
  return { address, text, next: address + BigInt(length), nextMode, target: target ? BigInt(target) : undefined };
}

/** Up to `count` instructions, and none that starts at `end` or beyond. */
export function instructionsFrom(
  board: Machine,
  start: bigint,
  mode: number,
  count: number,
  end = 1n << 64n,
): Instruction[] {
  const all: Instruction[] = [];
  for (let address = start; all.length < count && address < end;) {
    const instruction = instructionAt(board, address, mode);
    if (!instruction) break;
    all.push(instruction);
    [address, mode] = [instruction.next, instruction.nextMode];
  }
  return all;
}

/** Up to `count` instructions that lead to an address. Where lengths vary, the start has to be guessed. */
export function instructionsBefore(
  board: Machine,
  names: Names,
  end: bigint,
  mode: number,
  count: number,
): Instruction[] {
  if (count <= 0) return [];
  const isArm = board.cpu.architecture === "arm";
  const unit = !isArm ? 1 : mode & MODE_THUMB ? 2 : 4;
  const starts = [];
  let symbol = end;
  for (let back = 0; unit < 4 && back < 8 && end - symbol < 8 * count; back++) {
    const start = names.rangeAt(symbol - 1n)?.address;
    if (start === undefined || end - start > NEAR_START) break;
    starts.unshift((symbol = start));
  }
  for (let bytes = (isArm ? 4 : 8) * count; bytes > 0; bytes -= unit) starts.push(end - BigInt(bytes));
  for (const start of starts) {
    const run = instructionsFrom(board, start, isArm ? mode & ~MODE_IT : mode, Infinity, end);
    if (run.at(-1)?.next === end) return run.slice(-count);
  }
  return [];
}

/** The mode word for the code at an address: on ARM its function says if it is Thumb. */
export function modeAt(board: Machine, names: Names, address: bigint): number {
  const { pc, mode } = board.place();
  if (address === pc || board.cpu.architecture !== "arm") return mode;
  const symbol = names.symbolNamed(names.rangeAt(address)?.name ?? "");
  if (symbol?.kind !== "function") return mode & ~MODE_IT;
  return (mode & ~(MODE_IT | MODE_THUMB)) | (symbol.value & 1n ? MODE_THUMB : 0);
}

/** With a branch's target named, large numbers in hexadecimal, and the value of an ARM literal. */
export function instructionText({ board, names }: Emulator, { address, text, target, nextMode }: Instruction): string {
  const nameOf = (value: bigint): string => names.symbolAt(value) ?? hex(value);
  if (target !== undefined) return text.replace(hex(target), () => nameOf(target));
  const [, load, offset] = /^(ldr(?:\w\w)?(?:\.w)? \w+, )\[pc, #(-?\d+)\]/.exec(text) ?? [];
  const base = nextMode & MODE_THUMB ? (address + 4n) & ~3n : address + 8n;
  const literal = load && !/^ldrs[bh] /.test(load) ? peekValue(board, base + BigInt(offset), 4) : undefined;
  if (literal === undefined) return text.replace(/#(\d{4,})/, (_, digits: string) => `#${hex(BigInt(digits))}`);
  return `${load}=${nameOf(literal).includes("+") ? hex(literal) : nameOf(literal)}`;
}
