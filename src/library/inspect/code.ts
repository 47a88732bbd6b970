// Instructions as text.
import { hex } from "../../common/format.js";
import type { Flow } from "../../machines/code-view.js";
import { peek, peekValue } from "../../machines/peek.js";
import type { Emulator } from "../emulator.js";

export interface Instruction {
  readonly address: bigint;
  /** The address of the instruction after it. */
  readonly next: bigint;
  /** With a branch's target named, large numbers in hexadecimal, and the value of a literal. */
  readonly text: string;
  readonly flow: Flow;
  /** Where a direct call or jump leads. */
  readonly target?: bigint;
}

/** A function that starts no further back is disassembled from its start. */
const NEAR_START = 2048n;

/** Up to `count` instructions that are in memory, and none that starts at `end` or beyond. */
export function instructionsFrom(
  emulator: Emulator,
  start: bigint,
  count: number,
  end = 1n << 64n,
  startMode = modeAt(emulator, start),
): Instruction[] {
  const { board, names } = emulator;
  const { cpu } = board;
  const nameOf = (value: bigint): string => names.symbolAt(value) ?? hex(value);
  const all: Instruction[] = [];
  for (let [address, mode] = [start, startMode]; all.length < count && address < end;) {
    const bytes = peek(board, address, cpu.code.longestInstruction);
    if (bytes.length === 0) break;
    const { length, text: spaced, nextMode = mode } = cpu.disassemble(bytes, address, mode);
    if (length > bytes.length || length === 0) break;
    const { flow = "stop", target, literal } = cpu.code.decode(bytes, address, mode) ?? {};
    const loaded = literal === undefined ? undefined : peekValue(board, literal, 4);
    let text = spaced.replace(/\s+/g, " ");
    if (target && (flow === "call" || flow === "jump")) text = text.replace(hex(target.pc), () => nameOf(target.pc));
    else if (loaded === undefined) text = text.replace(/#(\d{4,})/, (_, digits: string) => `#${hex(BigInt(digits))}`);
    else text = text.replace(/\[.*/, () => `=${nameOf(loaded).includes("+") ? hex(loaded) : nameOf(loaded)}`);
    all.push({ address, next: address + BigInt(length), text, flow, target: target?.pc });
    [address, mode] = [address + BigInt(length), nextMode];
  }
  return all;
}

/** Up to `count` instructions that lead to an address. Where lengths vary, the start has to be guessed. */
export function instructionsBefore(emulator: Emulator, end: bigint, count: number): Instruction[] {
  if (count <= 0) return [];
  const { code } = emulator.board.cpu;
  const mode = code.steadyMode(modeAt(emulator, end));
  const { alignment, fixedLength } = code.convention(mode);
  const starts = [];
  let symbol = end;
  for (let back = 0; !fixedLength && back < 8 && end - symbol < 8 * count; back++) {
    const start = emulator.names.rangeAt(symbol - 1n)?.address;
    if (start === undefined || end - start > NEAR_START) break;
    starts.unshift((symbol = start));
  }
  for (let bytes = Math.min(code.longestInstruction, 8) * count; bytes > 0; bytes -= alignment)
    starts.push(end - BigInt(bytes));
  for (const start of starts) {
    const run = instructionsFrom(emulator, start, Infinity, end, mode);
    if (run.at(-1)?.next === end) return run.slice(-count);
  }
  return [];
}

/** The mode word for the code at an address. A function's symbol may say what it is, as for Thumb. */
function modeAt({ board, names }: Emulator, address: bigint): number {
  const { pc, mode } = board.place();
  const { code } = board.cpu;
  if (address === pc) return mode;
  const symbol = names.symbolNamed(names.rangeAt(address)?.name ?? "");
  return symbol?.kind === "function" ? code.placeOf(symbol.value, mode).mode : code.steadyMode(mode);
}
