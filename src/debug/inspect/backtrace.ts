// Finds callers with no debug information, by following the code to where it returns.
import { MODE_IT, MODE_THUMB } from "../../cpu/arm/state.js";
import type { Machine } from "../../machines/machine.js";
import { instructionAt } from "./code.js";
import { armEffect, isCall, type PathState, x86Effect } from "./effects.js";
import { peekValue, stackPointer, wordBytes } from "./machine.js";

export interface Frame {
  readonly pc: bigint;
  /** The stack pointer in that frame. Unknown beyond an exception. */
  readonly sp?: bigint;
  /** A `guess` is a return address that lies on the stack, and may be left over from an earlier call. */
  readonly kind: "current" | "caller" | "interrupted" | "guess";
}

const MOST_INSTRUCTIONS = 3000;
const SCANNED_WORDS = 256;
/** Those that a way out of a function may depend on. */
const FOLLOWED = { arm: ["sp", "lr", "fp", "ip", "r7", "r4", "r3"], x86: ["rsp", "rbp", "rbx"] };

class Path implements PathState {
  readonly wordBytes: bigint;

  constructor(
    private readonly board: Machine,
    public pc: bigint,
    public mode: number,
    private readonly registers: Map<string, bigint | undefined>,
    private readonly stored = new Map<bigint | undefined, bigint | undefined>(),
  ) {
    this.wordBytes = BigInt(wordBytes(board));
  }

  get sp(): bigint | undefined {
    return this.get(FOLLOWED[this.board.cpu.architecture][0]);
  }

  get(register: string): bigint | undefined {
    return this.registers.get(register);
  }

  set(register: string, value: bigint | undefined): void {
    this.registers.set(register, value);
  }

  load(address: bigint | undefined): bigint | undefined {
    if (address === undefined) return undefined;
    return this.stored.has(address) ? this.stored.get(address) : peekValue(this.board, address, Number(this.wordBytes));
  }

  store(address: bigint | undefined, value: bigint | undefined): void {
    this.stored.set(address, value);
  }

  fork(pc: bigint, mode = this.mode): Path {
    return new Path(this.board, pc, mode, new Map(this.registers).set("pc", undefined), new Map(this.stored));
  }
}

/** The place that a return address means, if a call lies just before it. */
function afterCall(board: Machine, address: bigint, mode: number): { pc: bigint; mode: number } | undefined {
  const isArm = board.cpu.architecture === "arm";
  const pc = isArm ? address & ~1n : address;
  if (isArm) mode = (mode & ~(MODE_IT | MODE_THUMB)) | (address & 1n ? MODE_THUMB : 0);
  const lengths = !isArm ? [5n, 2n, 3n, 6n, 7n, 4n] : address & 1n ? [4n, 2n] : pc % 4n === 0n ? [4n] : [];
  const follows = lengths.some((length) => {
    const call = instructionAt(board, pc - length, mode);
    return call?.next === pc && isCall(board, call);
  });
  return follows ? { pc, mode } : undefined;
}

/** Tries the paths from `start` until one returns to a plausible place. */
function findCaller(board: Machine, start: Path): { path: Path; kind: Frame["kind"] } | undefined {
  const effect = board.cpu.architecture === "arm" ? armEffect : x86Effect;
  const pending = [start.fork(start.pc)];
  const seen = new Set<bigint>();
  for (let path; (path = pending.pop()) && seen.size < MOST_INSTRUCTIONS;) {
    const instruction = seen.has(path.pc) ? undefined : instructionAt(board, path.pc, path.mode);
    if (!instruction) continue;
    seen.add(path.pc);
    const flow = effect(path, instruction);
    const address = path.get("pc");
    if (flow === "exception-return" && address !== undefined) return { path: path.fork(address), kind: "interrupted" };
    const caller = flow === "return" && address !== undefined && afterCall(board, address, path.mode);
    if (caller) return { path: path.fork(caller.pc, caller.mode), kind: "caller" };
    if (flow.endsWith("return") || flow === "lost") continue;
    path.mode = instruction.nextMode;
    if (instruction.target !== undefined && flow !== "call") pending.push(path.fork(instruction.target));
    path.pc = instruction.next;
    if (flow !== "jump") pending.push(path);
  }
  return undefined;
}

/** The current frame and its callers. Where the code never returns, the rest are guesses from the stack. */
export function backtrace(board: Machine, most: number): Frame[] {
  const { cpu } = board;
  const { pc, mode } = board.place();
  const registers = FOLLOWED[cpu.architecture].map((name) => [name, cpu.readRegister(name)] as const);
  let path = new Path(board, pc, mode, new Map(registers));
  const frames: Frame[] = [{ pc, sp: stackPointer(board), kind: "current" }];
  for (let found; frames.length < most && (found = findCaller(board, path));) {
    if (found.kind === "interrupted") return [...frames, { pc: found.path.pc, kind: found.kind }];
    ({ path } = found);
    path.set("lr", undefined);
    frames.push({ pc: path.pc, sp: path.sp, kind: found.kind });
  }
  const { sp } = path;
  const onStack = Array.from({ length: sp === undefined ? 0 : SCANNED_WORDS }, (_, index) =>
    path.load((sp as bigint) + BigInt(index) * path.wordBytes),
  );
  for (const word of [path.get("lr"), ...onStack]) {
    const caller = word !== undefined && frames.length < most && afterCall(board, word, mode);
    if (caller && caller.pc !== frames.at(-1)?.pc) frames.push({ pc: caller.pc, kind: "guess" });
  }
  return frames;
}
