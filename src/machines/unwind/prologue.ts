// Works out what the registers held when a function or a handler was entered. The code from its entry to the frame's
// place is followed with every register unknown. That shows where each value went, and the frame then gives the values.
import { type CodePlace, isKnown } from "../code-view.js";
import type { Explorer } from "./explorer.js";
import { type Frame, registerOf, type Registers } from "./frame.js";
import { originOf, Path, PathStart } from "./path.js";

export interface EntryState {
  readonly registers: Registers;
  /** How many constants that the path stored are not in memory. A path that was really taken has few. */
  readonly mismatches: number;
}

export function startUnknown(explorer: Explorer, entry: CodePlace): Path {
  return new Path(new PathStart(explorer.loadStack, () => undefined), entry);
}

/** Undefined if no path leads from the entry to the frame. With `isItsFunction`, a jump through a table may lead there. */
export function pathTo(explorer: Explorer, entry: CodePlace, frame: Frame, isItsFunction = false): Path | undefined {
  const { code } = explorer;
  const isThere = ({ pc, mode }: Path, wanted: bigint): boolean =>
    pc === wanted && code.convention(mode).stackPointer === code.convention(frame.mode).stackPointer;
  const call = frame.kind === "caller" ? frame.call : undefined;
  let atTable: Path | undefined;
  for (const { event, path } of explorer.explore(startUnknown(explorer, entry))) {
    if (event === "unknown-jump" && isItsFunction) atTable ??= path;
    if (event !== "instruction") continue;
    if (isThere(path, call?.pc ?? frame.pc)) return afterCall(explorer, path, frame);
  }
  return atTable && afterCall(explorer, atTable, frame);
}

function afterCall({ code }: Explorer, path: Path, frame: Frame): Path {
  if (frame.kind === "caller") for (const name of code.convention(frame.mode).scratch) path.set(name, path.unknown());
  return path;
}

/** The states on entry that would explain the frame, the likelier first. */
export function* entryStates(explorer: Explorer, path: Path, frame: Frame): Generator<EntryState> {
  const { stackPointer, framePointer } = explorer.code.convention(frame.mode);
  // A path that passes by an `alloca` has the wrong stack pointer. A register that counts in a loop misleads too.
  const [stack, base] = [path.get(stackPointer), path.get(framePointer)];
  if (!isKnown(base) && originOf(base) === originOf(stack)) yield solve(explorer, path, frame, framePointer);
  yield solve(explorer, path, frame, stackPointer);
}

function solve({ code, loadStack }: Explorer, path: Path, frame: Frame, trusted: string): EntryState {
  const { stackPointer, framePointer, pointerBytes } = code.convention(frame.mode);
  const solved = new Map<bigint, bigint>();
  const valueOf = (value: bigint): bigint | undefined => {
    const origin = isKnown(value) ? 0n : solved.get(originOf(value));
    return origin === undefined ? undefined : BigInt.asUintN(8 * pointerBytes, origin + value - originOf(value));
  };
  const learn = (value: bigint, actual: bigint | undefined): boolean => {
    if (actual === undefined || valueOf(value) !== undefined) return false;
    solved.set(originOf(value), actual - (value - originOf(value)));
    return true;
  };
  const stack = path.get(stackPointer);
  const slots = [...path.stored].filter(
    ([address]) => isKnown(address) || originOf(address) !== originOf(stack) || address >= stack,
  );
  const inSlot = (address: bigint): bigint | undefined => {
    const actual = valueOf(address);
    return actual === undefined ? undefined : loadStack(actual, pointerBytes);
  };

  // A saved copy is better than a register, which a loop that the path did not take may have changed.
  const names = new Set([trusted, stackPointer, framePointer, ...path.written.keys(), ...path.start.registers.keys()]);
  for (const name of names) {
    learn(path.get(name), registerOf(code, frame, name));
    for (let learnt = true; learnt;) {
      learnt = false;
      for (const [address, value] of slots)
        if (valueOf(value) === undefined && learn(value, inSlot(address))) learnt = true;
    }
  }
  const registers = new Map(frame.registers);
  for (const name of names) registers.set(name, valueOf(path.start.register(name)));
  const mismatches = slots.filter(([address, value]) => isKnown(value) && inSlot(address) !== value).length;
  return { registers, mismatches };
}
