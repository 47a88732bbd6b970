import type { Names, NamedFunction } from "../../image/names.js";
import type { Machine } from "../machine.js";
import { addressWithin, type Frame } from "./frame.js";
import { frames } from "./unwinder.js";

/** A function of a call stack. One that is `inlined` has the `pc` of the next, which it was inlined into. */
export interface StackFrame extends NamedFunction {
  /** In a caller, the address of the call. */
  readonly pc: bigint;
  /** An exception was taken at an `interrupted` one. A `guess` lies on the stack, and may be left from an earlier call. */
  readonly kind: Frame["kind"];
  /** What interrupted it, where that is known. */
  readonly exception?: string;
}

/** The call stack of a machine that is stopped before an instruction, innermost first. It has no effect on the guest. */
export function callStack(machine: Machine, names: Names, most = 32): StackFrame[] {
  const stack: StackFrame[] = [];
  for (const frame of frames(machine, names)) if (stack.push(...describeFrame(names, frame)) >= most) break;
  return stack.slice(0, most);
}

/** The functions of one activation, innermost first. */
export function describeFrame(names: Names, frame: Frame): StackFrame[] {
  const pc = frame.call?.pc ?? frame.pc;
  return names.functionsAt(pc, addressWithin(frame)).map((named, index) => {
    const isInnermost = index === 0;
    const kind = isInnermost || frame.kind === "guess" ? frame.kind : "caller";
    return { pc, ...named, kind, ...(isInnermost && frame.exception && { exception: frame.exception }) };
  });
}
