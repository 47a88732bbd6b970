import type { Names } from "../../image/names.js";
import { type CodePlace, isKnown } from "../code-view.js";
import type { Machine } from "../machine.js";
import { unwindByRules } from "./call-frame-information.js";
import { ExceptionFrames, interruptedFrame } from "./exceptions.js";
import { Explorer } from "./explorer.js";
import { addressWithin, type Frame, registerOf, type Registers, stackPointerOf } from "./frame.js";
import { Path, PathStart } from "./path.js";
import { entryStates, pathTo } from "./prologue.js";

const SCANNED_WORDS = 256;
const MOST_CANDIDATES = 12;
const MOST_PROLOGUES = 3;
/** How far back a function's first instructions are looked for, in bytes. */
const LONGEST_FUNCTION = 8192;

/** The current frame and those that wait for it, innermost first, each found when it is asked for. */
export function* frames(machine: Machine, names: Names): Generator<Frame, void> {
  const { pc, mode } = machine.place();
  const unwinder = new Unwinder(new Explorer(machine, names));
  const seen = new Set<string>();
  for (let frame: Frame = { kind: "current", pc, mode, registers: new Map() }; ;) {
    const key = `${frame.pc} ${stackPointerOf(machine.cpu.code, frame)}`;
    if (seen.has(key)) return;
    seen.add(key);
    yield frame;
    const caller = unwinder.callerOf(frame);
    if (caller === undefined) yield* unwinder.guesses(frame);
    if (typeof caller !== "object") return;
    // A kernel thread starts on the way out to user mode, with saved registers that are all zero.
    if (caller.pc === 0n && frame.kind === "caller" && !frame.call) return;
    frame = caller;
  }
}

/** Each way of finding a caller may be misled, so a return address counts only if a call lies just before it. */
class Unwinder {
  private exceptions: ExceptionFrames | undefined;

  constructor(private readonly explorer: Explorer) {}

  /** Tries each way, the surest first. Undefined if nothing is known of the frame's function. */
  callerOf(frame: Frame, mayLookAhead = true): Frame | "outermost" | undefined {
    const { explorer } = this;
    const rules = unwindByRules(explorer, frame);
    const described = typeof rules === "object" ? this.caller(frame, rules.pointer, rules.registers) : undefined;
    if (described?.call && (frame.call || !explorer.code.convention(frame.mode).linkRegister)) return described;

    const symbol = explorer.names.functionAt(addressWithin(frame));
    const entry = symbol && { pc: symbol.address, mode: explorer.code.steadyMode(frame.mode) };
    const path = entry && pathTo(explorer, entry, frame, symbol.isSized);
    const analysed = path && this.fromEntry(frame, path);
    // Where GCC saves or restores registers by several instructions, it describes them all at the first.
    if (described?.call) return analysed?.call && analysed.pc !== described.pc ? analysed : described;
    if (analysed?.call?.target?.pc === symbol?.address && analysed) return analysed;

    const unchecked = [described, analysed].flatMap((each) => (each && !each.call ? each : []));
    const found =
      (this.exceptions ??= new ExceptionFrames(explorer)).interruptedBy(frame) ??
      (symbol?.isSized && analysed?.call ? analysed : undefined) ??
      this.byReturning(frame, unchecked) ??
      (analysed?.call ? this.confirmed(frame, analysed) : undefined) ??
      (path && symbol.isSized ? undefined : (this.byPrologue(frame, unchecked) ?? this.byScanning(frame))) ??
      (path ? undefined : this.byFramePointer(frame)) ??
      (analysed?.call && !analysed.call.target ? analysed : undefined);
    if (found) return found;

    // Code that starts a thread or a system call makes up a return address. It counts if it leads somewhere.
    const leadsOn = (each: Frame): boolean =>
      explorer.decode(each) !== undefined && typeof this.callerOf(each, false) === "object";
    const madeUp = mayLookAhead ? unchecked.find(leadsOn) : undefined;
    if (madeUp) return madeUp;
    return rules || path ? "outermost" : undefined;
  }

  /** Whatever in the link register and on the stack could be a return address. */
  guesses(frame: Frame): Frame[] {
    const { code, loadStack } = this.explorer;
    const { linkRegister, pointerBytes, stackPointer } = code.convention(frame.mode);
    const stack = stackPointerOf(code, frame);
    const words = Array.from({ length: stack === undefined ? 0 : SCANNED_WORDS }, (_, index) =>
      loadStack((stack as bigint) + BigInt(index * pointerBytes), pointerBytes),
    );
    const lost = new Map([[stackPointer, undefined]]);
    return [linkRegister === undefined ? undefined : registerOf(code, frame, linkRegister), ...words]
      .flatMap((word): Frame[] => (word ? [{ ...this.caller(frame, word, lost), kind: "guess" }] : []))
      .filter(({ call }) => call)
      .filter(({ pc }, index, all) => pc !== (all[index - 1] ?? frame).pc);
  }

  private caller(callee: Frame, pointer: bigint, registers: Registers): Frame {
    const { code } = this.explorer;
    const place = code.placeOf(pointer, callee.mode);
    const { linkRegister } = code.convention(callee.mode);
    return {
      kind: "caller",
      ...place,
      call: this.explorer.instructionBefore(place, "call"),
      registers: linkRegister ? new Map(registers).set(linkRegister, undefined) : registers,
    };
  }

  /** The caller, given a path from the function's entry. */
  private fromEntry(frame: Frame, path: Path): Frame | undefined {
    const { code, loadStack } = this.explorer;
    const { linkRegister, stackPointer, pointerBytes } = code.convention(frame.mode);
    const callers = [...entryStates(this.explorer, path, frame)].flatMap(({ registers }) => {
      const onEntry = { ...frame, registers };
      const stack = stackPointerOf(code, onEntry);
      if (linkRegister) {
        const link = registerOf(code, onEntry, linkRegister);
        return link === undefined ? [] : [this.caller(frame, link, registers)];
      }
      const pushed = stack === undefined ? undefined : loadStack(stack, pointerBytes);
      if (stack === undefined || pushed === undefined) return [];
      return [this.caller(frame, pushed, new Map(registers).set(stackPointer, stack + BigInt(pointerBytes)))];
    });
    return callers.find(({ call }) => call) ?? callers.at(-1);
  }

  private from(entry: CodePlace, frame: Frame): Frame | undefined {
    const path = pathTo(this.explorer, entry, frame);
    return path && this.fromEntry(frame, path);
  }

  /** A direct call says where the function starts. From there, the same caller must be found again. */
  private confirmed(frame: Frame, candidate: Frame): Frame | undefined {
    const again = candidate.call?.target && this.from(candidate.call.target, frame);
    return again?.pc === candidate.pc ? again : undefined;
  }

  /** Follows the code onwards, with the frame's registers, to where it returns. Returns to no call go to `unchecked`. */
  private byReturning(frame: Frame, unchecked: Frame[]): Frame | undefined {
    const { explorer } = this;
    const { code } = explorer;
    const isWaiting = frame.kind === "caller";
    if (isWaiting && frame.call && !explorer.comesBack(frame.call.target, frame.pc)) return undefined;
    const first = new Path(new PathStart(explorer.loadStack, (name) => registerOf(code, frame, name)), frame);
    if (isWaiting) for (const name of code.convention(frame.mode).scratch) first.set(name, first.unknown());
    for (const visit of explorer.explore(first)) {
      if (!("pointer" in visit)) continue;
      const { event, path, pointer } = visit;
      const registers = new Map(frame.registers);
      for (const [name, value] of path.written) registers.set(name, isKnown(value) ? value : undefined);
      if (event === "exception-return")
        return interruptedFrame(explorer, code.placeOf(pointer, path.mode), registers, true);
      const caller = this.caller({ ...frame, mode: path.mode }, pointer, registers);
      // A path that runs on past a call that never returns may come upon an old return address below the frame.
      const rise = (stackPointerOf(code, caller) ?? 0n) - (stackPointerOf(code, frame) ?? 0n);
      if (rise <= 0n && rise > -0x1000n && (isWaiting || !code.convention(frame.mode).linkRegister)) continue;
      if (caller.call && (event === "return" || explorer.comesBack(caller.call.target, caller.pc))) return caller;
      if (event === "return" && unchecked.length < MOST_PROLOGUES) unchecked.push(caller);
    }
    return undefined;
  }

  /** Takes the function to start at an instruction before it that saves a return address. A profiler's hook has one too. */
  private byPrologue(frame: Frame, unchecked: Frame[]): Frame | undefined {
    const { code } = this.explorer;
    const { alignment, linkRegister } = code.convention(frame.mode);
    for (
      let back = alignment, tries = 0;
      linkRegister && back < LONGEST_FUNCTION && tries < MOST_PROLOGUES;
      back += alignment
    ) {
      const entry = { pc: frame.pc - BigInt(back), mode: code.steadyMode(frame.mode) };
      if (!this.explorer.decode(entry)?.savesReturnAddress) continue;
      const caller = this.from(entry, frame);
      if (caller?.call) return this.confirmed(frame, caller) ?? caller;
      if (caller) unchecked.push(caller);
      tries++;
    }
    return undefined;
  }

  private byScanning(frame: Frame): Frame | undefined {
    for (const candidate of this.guesses(frame).slice(0, MOST_CANDIDATES)) {
      const caller = this.confirmed(frame, candidate);
      if (caller) return caller;
    }
    return undefined;
  }

  private byFramePointer(frame: Frame): Frame | undefined {
    const { code, loadStack } = this.explorer;
    const { framePointer, stackPointer, frameRecords, pointerBytes } = code.convention(frame.mode);
    const [base, stack] = [registerOf(code, frame, framePointer), stackPointerOf(code, frame)];
    if (base === undefined || stack === undefined || base < stack || base - stack > 0x10000n) return undefined;
    for (const { returnAddress, previous, callerStack } of frameRecords) {
      const [pointer, outer] = [returnAddress, previous].map((offset) =>
        loadStack(base + BigInt(offset), pointerBytes),
      );
      if (pointer === undefined) continue;
      const registers = new Map(frame.registers).set(framePointer, outer).set(stackPointer, base + BigInt(callerStack));
      const caller = this.caller(frame, pointer, registers);
      if (caller.call) return caller;
    }
    return undefined;
  }
}
