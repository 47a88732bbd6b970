// What an instruction does to the stack and to the flow of control, read from its disassembly.
import type { Machine } from "../../machines/machine.js";
import type { Instruction } from "./code.js";

/** Registers and memory on one path through a function. Undefined is a value that is not known. */
export interface PathState {
  readonly wordBytes: bigint;
  get(register: string): bigint | undefined;
  set(register: string, value: bigint | undefined): void;
  load(address: bigint | undefined): bigint | undefined;
  store(address: bigint | undefined, value: bigint | undefined): void;
}

/** How control goes on. A `return` is to the address that the state now holds as `pc`. */
export type Flow = "next" | "call" | "jump" | "branch" | "return" | "exception-return" | "lost";

const CONDITION = "(?:eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)";
const ARM_CALL = new RegExp(`^(?:blx?|svc|hvc|smc)${CONDITION}?(?:\\.w)? `);
const X86_CALL = /^(?:l?call|int |int3|syscall|sysenter|rep)/;

/** Whether `next` runs it to its end. */
export function isCall({ cpu }: Machine, { text }: Instruction): boolean {
  return (cpu.architecture === "arm" ? ARM_CALL : X86_CALL).test(text);
}

function plus(value: bigint | undefined, amount: bigint | number): bigint | undefined {
  return value === undefined ? undefined : value + BigInt(amount);
}

function push(state: PathState, stack: string, value: bigint | undefined): void {
  state.set(stack, plus(state.get(stack), -state.wordBytes));
  state.store(state.get(stack), value);
}

function pop(state: PathState, stack: string): bigint | undefined {
  const value = state.load(state.get(stack));
  state.set(stack, plus(state.get(stack), state.wordBytes));
  return value;
}

function armData(state: PathState, mnemonic: string, operands: string): void {
  const [target, ...sources] = operands.split(", ");
  const list = /\{(.*)\}/.exec(operands)?.[1].split(", ") ?? [];
  const transfer = /^(\w+)(?:, (\w+))?, \[(\w+)(?:, #(-?\d+))?\](!|, #(-?\d+))?$/.exec(operands);
  if (/^(push|stmdb)/.test(mnemonic) && /^(\{|sp!)/.test(operands)) {
    for (const register of list.toReversed()) push(state, "sp", state.get(register));
  } else if (/^(pop|ldm(?!d|ib))/.test(mnemonic) && /^(\{|sp!)/.test(operands)) {
    for (const register of list) state.set(register, pop(state, "sp"));
  } else if (/^v(push|pop)/.test(mnemonic)) {
    const [, size, first, last = first] = /([sd])(\d+)(?:-\w(\d+))?/.exec(operands) ?? [];
    const bytes = (size === "d" ? 8 : 4) * (Number(last) - Number(first) + 1) || 0;
    state.set("sp", plus(state.get("sp"), mnemonic.startsWith("vpush") ? -bytes : bytes));
  } else if (transfer && new RegExp(`^(ldr|str)d?${CONDITION}?$`).test(mnemonic)) {
    const [, first, second, base, offset = "0", writeBack, after = "0"] = transfer;
    const address = plus(state.get(base), Number(offset));
    (second ? [first, second] : [first]).forEach((register, index) => {
      if (mnemonic.startsWith("ldr")) state.set(register, state.load(plus(address, 4 * index)));
      else state.store(plus(address, 4 * index), state.get(register));
    });
    if (writeBack) state.set(base, plus(address, Number(after)));
  } else if (/^(add|sub)/.test(mnemonic) && /^(\w+, ){1,2}#\d+$/.test(operands)) {
    const amount = BigInt((sources.at(-1) as string).slice(1));
    state.set(target, plus(state.get(sources.at(-2) ?? target), mnemonic.startsWith("add") ? amount : -amount));
  } else if (/^mov(?![wt])/.test(mnemonic) && sources.length === 1) state.set(target, state.get(sources[0]));
  else if (mnemonic.startsWith("ldm")) for (const register of list) state.set(register, undefined);
  else if (!/^(st|cm|tst|teq|v|mcr|msr)/.test(mnemonic)) state.set(target, undefined);
}

export function armEffect(state: PathState, { text, target }: Instruction): Flow {
  const [, mnemonic = "", operands = ""] = /^([a-z\d]+)\S* ?([^@]*?) *(?:@.*)?$/.exec(text) ?? [];
  if (ARM_CALL.test(text)) {
    if (mnemonic.startsWith("b")) for (const register of ["r0", "r1", "r2", "r3", "lr"]) state.set(register, undefined);
    return "call";
  }
  if (target !== undefined) return mnemonic === "b" ? "jump" : "branch";
  if (/^(udf|tb[bh]|rfe|$)/.test(mnemonic)) return "lost";
  if (mnemonic.startsWith("bx")) state.set("pc", state.get(operands));
  else armData(state, mnemonic, operands);
  if (!mnemonic.startsWith("bx") && !(/^pc,|pc\}/.test(operands) && !/^(st|push)/.test(mnemonic))) return "next";
  return /^(subs|movs)/.test(mnemonic) || operands.endsWith("^") ? "exception-return" : "return";
}

/** `%ebp` and `%rbp` are one register. */
function x86Register(operand: string): string {
  return operand.replace(/^%e/, "%r").slice(1);
}

export function x86Effect(state: PathState, { text, target }: Instruction): Flow {
  const [, mnemonic = "", operands = ""] = /^(?:repz |bnd |notrack )?([a-z\d]+) ?(\S*)/.exec(text) ?? [];
  const [, source = "", destination = operands] = /^(.*),(%\w+)$/.exec(operands) ?? [];
  const register = /^%\w+$/.test(destination) ? x86Register(destination) : undefined;
  const signed = (digits: string): bigint =>
    digits.startsWith("-") ? -BigInt(digits.slice(1)) : BigInt.asIntN(32, BigInt(digits || "0"));
  const [, displacement, base] = /^(-?0x[\da-f]+|)\((%\w+)\)$/.exec(source) ?? [];
  const address = base ? plus(state.get(x86Register(base)), signed(displacement)) : undefined;

  if (mnemonic.startsWith("call")) return "call";
  if (target !== undefined) return mnemonic.startsWith("jmp") ? "jump" : "branch";
  if (/^(l?jmp|lret|ud2|sysret|sysexit|$)/.test(mnemonic)) return "lost";
  if (/^i?ret/.test(mnemonic)) {
    state.set("pc", pop(state, "rsp"));
    return mnemonic.startsWith("iret") ? "exception-return" : "return";
  }
  if (mnemonic.startsWith("leave")) {
    state.set("rsp", state.get("rbp"));
    state.set("rbp", pop(state, "rsp"));
  } else if (/^(push|pop)a/.test(mnemonic)) state.set("rsp", plus(state.get("rsp"), mnemonic[1] === "u" ? -32 : 32));
  else if (mnemonic.startsWith("push")) push(state, "rsp", register ? state.get(register) : undefined);
  else if (/^pop(?!cnt)/.test(mnemonic)) state.set(register ?? "", pop(state, "rsp"));
  else if (register && /^(add|sub|and)$/.test(mnemonic) && /^\$0x[\da-f]+$/.test(source)) {
    const [value, amount] = [state.get(register), signed(source.slice(1))];
    state.set(
      register,
      mnemonic === "and" ? value && value & amount : plus(value, mnemonic === "add" ? amount : -amount),
    );
  } else if (register && mnemonic === "lea") state.set(register, address);
  else if (register && mnemonic === "mov") {
    state.set(register, /^%\w+$/.test(source) ? state.get(x86Register(source)) : state.load(address));
  } else if (register && !/^(cmp|test)/.test(mnemonic)) state.set(register, undefined);
  return "next";
}
