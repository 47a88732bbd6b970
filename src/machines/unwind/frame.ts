import type { CodePlace, CodeView } from "../code-view.js";

/** A frame's registers, where they differ from the CPU's. Undefined is a value that is lost. */
export type Registers = ReadonlyMap<string, bigint | undefined>;

/** One function's activation. An inlined call has none of its own. */
export interface Frame extends CodePlace {
  /** A `guess` is a return address that lies on the stack, and may be left over from an earlier call. */
  readonly kind: "current" | "caller" | "interrupted" | "guess";
  /** The call or trap that it waits in, where that is known. `pc` is where it will go on. */
  readonly call?: { readonly pc: bigint; readonly target?: CodePlace };
  /** What interrupted it, where that is known. */
  readonly exception?: string;
  readonly registers: Registers;
}

export function registerOf(code: CodeView, { registers }: Frame, name: string): bigint | undefined {
  return registers.has(name) ? registers.get(name) : code.read(name);
}

export function stackPointerOf(code: CodeView, frame: Frame): bigint | undefined {
  return registerOf(code, frame, code.convention(frame.mode).stackPointer);
}

/** An address within the instruction that the frame is at. A return address may belong to another line or function. */
export function addressWithin({ pc, call }: Frame): bigint {
  return call ? pc - 1n : pc;
}
