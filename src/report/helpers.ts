// Tells a helper that every descriptor goes through, such as set_pte, from a function that is itself to blame.
import type { CallFrame } from "../common/findings.js";
import type { Names } from "../image/names.js";
import type { CodePlace } from "../machines/code-view.js";
import type { Machine } from "../machines/machine.js";
import { peek } from "../machines/peek.js";
import type { Frame } from "../machines/unwind/frame.js";

/** In instructions. Each call of the shortest is a mistake of its own; of the others, each calling function's calls. */
const SHORTEST = 10;
const LONGEST = 200;
const SETTER = /(set|write|store).*(pte|pde|pmd|pud|pgd|entry|desc)|^_*(aeabi_)?mem(set|cpy|move|clr|zero)/i;

/**
 * What tells this run of an origin from those that are other mistakes: its caller if it lies in a helper, which leaves
 * the invalidation to others and calls nothing. The machine stands before it.
 */
export function blamedCaller(
  machine: Machine,
  names: Names,
  [origin, caller]: readonly Frame[],
  stack: readonly CallFrame[],
  isFlush: (pc: bigint) => boolean,
): string {
  if (caller?.kind !== "caller") return "";
  const depth = stack.findIndex(({ inlined }) => !inlined);
  const isSetter = SETTER.test(stack[depth]?.function ?? "");
  // The helper was inlined, so the origin's own address tells its callers apart.
  if (depth !== 0 && !isSetter) return "";
  const symbol = names.functionAt(origin.pc);
  const entry = symbol?.isSized ? symbol.address : (caller.call?.target?.pc ?? symbol?.address);
  const body = entry === undefined ? undefined : survey(machine, { pc: entry, mode: origin.mode }, origin.pc, isFlush);
  if (body?.invalidates || !(isSetter || (body && !body.calls))) return "";
  const { pc, function: name } = stack[depth + 1] ?? {};
  return (body && body.length <= SHORTEST) || name === undefined ? `${pc}` : name;
}

interface Body {
  readonly length: number;
  readonly calls: boolean;
  readonly invalidates: boolean;
}

/** The code from a function's entry to the first return past an address. Undefined if that is long. */
function survey(machine: Machine, entry: CodePlace, past: bigint, isFlush: (pc: bigint) => boolean): Body | undefined {
  const { code } = machine.cpu;
  let [pc, mode, calls, invalidates] = [entry.pc, code.steadyMode(entry.mode), false, false];
  for (let length = 1; length <= LONGEST && entry.pc <= past; length++) {
    const instruction = code.decode(peek(machine, pc, code.longestInstruction), pc, mode);
    if (instruction === undefined) break;
    const { flow, condition, target } = instruction;
    const isLast = pc >= past && condition === undefined && flow !== "next" && flow !== "call" && flow !== "trap";
    const isTailCall =
      flow === "jump" && (target === undefined || target.pc < entry.pc || target.pc > pc + BigInt(4 * LONGEST));
    calls ||= flow === "call" || isTailCall;
    invalidates ||= isFlush(pc);
    if (isLast) return { length, calls, invalidates };
    [pc, mode] = [pc + BigInt(instruction.length), instruction.nextMode];
  }
  return undefined;
}
