// Finds a caller by DWARF's call frame information.
import { evaluate, type ExpressionContext } from "../../image/dwarf/expression.js";
import type { FrameRules, RegisterRule } from "../../image/dwarf/frame-rules.js";
import type { Names } from "../../image/names.js";
import type { CodeView, Load } from "../code-view.js";
import { addressWithin, type Frame, registerOf, type Registers } from "./frame.js";

interface Reader {
  readonly code: CodeView;
  readonly names: Names;
  readonly loadStack: Load;
}

function rulesOf(names: Names, frame: Frame): FrameRules | undefined {
  const debug = names.debugInfoAt(addressWithin(frame));
  return debug?.info.callFrames.rulesAt(debug.address);
}

function contextOf({ code, loadStack }: Reader, frame: Frame, { addressSize }: FrameRules): ExpressionContext {
  const register = (number: number): bigint | undefined => {
    const name = code.dwarfRegister(number, frame.mode)?.name;
    return name === undefined ? undefined : registerOf(code, frame, name);
  };
  return { addressSize, register, load: loadStack };
}

/** The canonical frame address: the stack pointer before the call that made the frame. */
export function frameAddress(reader: Reader, frame: Frame, rules = rulesOf(reader.names, frame)): bigint | undefined {
  if (!rules) return undefined;
  const context = contextOf(reader, frame, rules);
  const { register, offset, expression } = rules.frame;
  if (expression) return evaluate(expression, context);
  const base = context.register(register);
  return base === undefined ? undefined : BigInt.asUintN(8 * rules.addressSize, base + BigInt(offset));
}

/** The return address and the caller's registers. It is `outermost` where the rules say that there is no caller. */
export function unwindByRules(
  reader: Reader,
  frame: Frame,
): { readonly pointer: bigint; readonly registers: Registers } | "outermost" | undefined {
  const { code, names, loadStack } = reader;
  const rules = rulesOf(names, frame);
  if (rules?.registers.get(rules.returnColumn)?.kind === "undefined") return "outermost";
  const base = frameAddress(reader, frame, rules);
  if (!rules || base === undefined) return undefined;
  const context = contextOf(reader, frame, rules);
  const follow = (rule: RegisterRule, bytes: number): bigint | undefined => {
    if (rule.kind === "undefined") return undefined;
    if (rule.kind === "register") return context.register(rule.register);
    const value = rule.kind === "offset" ? base + BigInt(rule.offset) : evaluate(rule.expression, context, base);
    return rule.saved && value !== undefined ? loadStack(value, bytes) : value;
  };
  const { stackPointer, pointerBytes } = code.convention(frame.mode);
  const registers = new Map(frame.registers).set(stackPointer, base);
  for (const [number, rule] of rules.registers) {
    const register = code.dwarfRegister(number, frame.mode);
    if (register) registers.set(register.name, follow(rule, register.bytes));
  }
  const returnRule = rules.registers.get(rules.returnColumn);
  const pointer = returnRule ? follow(returnRule, pointerBytes) : context.register(rules.returnColumn);
  return pointer === undefined ? undefined : { pointer, registers };
}
