// What an A64 instruction does to the flow of control, and to the registers and memory that lead to a caller.
import { bitmaskOf } from "../../encoding/arm64/constants.js";
import { decode, has, type Instruction, signedImmediate } from "../../encoding/arm64/rows.js";
import { addressOffset, pairOffset, pairSize, transferSize } from "../../encoding/arm64/shapes.js";
import { systemName } from "../../encoding/arm64/system-rows.js";
import { LINK, MODE_OWN_STACK, modeOfStatus, SPECIAL } from "../../cpu/arm64/state.js";
import { type DecodedInstruction, type Flow, isKnown, type PathState } from "../code-view.js";

/** The registers that the AAPCS64 lets a call change. */
export const SCRATCH = [...Array.from({ length: 19 }, (_, number) => `x${number}`), "x30"];

const FLOWS: readonly (readonly [RegExp, Flow])[] = [
  [/^blr?$/, "call"],
  [/^(br?|[ct]bn?z)$/, "jump"],
  [/^ret$/, "return"],
  [/^eret$/, "exception-return"],
  [/^(svc|hvc|smc|hlt)$/, "trap"],
  [/^(udf|brk)$/, "stop"],
];
const FOLLOWED_REGISTERS = /^(elr_el1|spsr_el1|sp_el0)$/;
/** The operations whose field `d` is a general register that they write. */
const WRITES_GENERAL =
  /^(add|logical|bitfield|extract|conditionalSelect|divide|shiftBy|crc|reverse|count|multiply|load|readSystem)|[tT]oGeneral$/;
const ALWAYS = 14;

export const stackName = (mode: number): string => (mode & MODE_OWN_STACK ? "sp_el1" : "sp_el0");

export function modeOfSaved(status: bigint, mode: number): number | undefined {
  return isKnown(status) ? modeOfStatus(Number(status & 0x1fn), mode) : undefined;
}

export function decodeEffects(word: number, address: bigint, mode: number): DecodedInstruction | undefined {
  // A word of zeros is UDF, but in practice it is memory that holds no code.
  const instruction = word === 0 ? undefined : decode(word);
  if (instruction === undefined) return undefined;
  const { row, c, s, n, d, a, v } = instruction;
  const { name, operation } = row;
  const flow = FLOWS.find(([names]) => names.test(name))?.[1] ?? "next";
  const relative = (): bigint => BigInt.asUintN(64, address + BigInt(4 * signedImmediate(instruction)));
  return {
    length: 4,
    nextMode: mode,
    flow,
    target: (flow === "jump" || flow === "call") && has(instruction, "i") ? { pc: relative(), mode } : undefined,
    literal: operation === "loadLiteral" ? relative() : undefined,
    condition: operation.endsWith("AndBranch") ? "other" : operation === "branchIf" && c < ALWAYS ? c : undefined,
    setsFlags: flow === "call" || (operation.startsWith("add") && s === 1) || /^(ands|bics|f?c?cm[np]|msr)/.test(name),
    savesReturnAddress: /^st[rp]$/.test(name) && v === 0 && n === SPECIAL && (d === LINK || a === LINK),
    execute: (state) => new Execution(state, instruction, address).run(flow),
  };
}

class Execution {
  constructor(
    private readonly state: PathState,
    private readonly instruction: Instruction,
    private readonly address: bigint,
  ) {}

  run(flow: Flow): bigint | undefined {
    const { state, instruction } = this;
    if (flow === "next") this.operate();
    else if (flow === "call" || flow === "trap")
      for (const name of flow === "call" ? SCRATCH : ["x0"]) state.set(name, state.unknown());
    else if (instruction.row.operation === "branchToRegister") return this.read(instruction.n);
    else if (flow === "exception-return") {
      const mode = modeOfSaved(state.get("spsr_el1"), state.mode);
      if (mode === undefined) return state.unknown();
      state.mode = mode;
      return state.get("elr_el1");
    }
    return undefined;
  }

  private read(register: number, orStack = false): bigint {
    if (register === SPECIAL) return orStack ? this.state.get(stackName(this.state.mode)) : 0n;
    return this.state.get(`x${register}`);
  }

  /** Undefined stands for a value that cannot be told. */
  private write(register: number, value: bigint | undefined, orStack = false, wide = 1): void {
    const { state } = this;
    if (register === SPECIAL && !orStack) return;
    const known = value !== undefined && isKnown(value) ? BigInt.asUintN(32 << wide, value) : undefined;
    state.set(
      register === SPECIAL ? stackName(state.mode) : `x${register}`,
      known ?? (wide ? value : undefined) ?? state.unknown(),
    );
  }

  private operate(): void {
    const { state, instruction, address } = this;
    const { row, word, f, o, s, h, i, e, n, m, d } = instruction;
    const { operation } = row;
    const system = operation.endsWith("System") ? systemName((word >>> 5) & 0xffff).toLowerCase() : "";
    if (/^(pair|transfer)/.test(operation)) this.transfer();
    else if (operation === "addImmediate")
      this.write(d, this.read(n, true) + BigInt((o ? -i : i) << (12 * h)), s === 0, f);
    else if (operation === "addExtended" || operation === "addShifted") {
      const [right, withStack] = [this.read(m), operation === "addExtended"];
      const isPlain = isKnown(right) && (withStack ? (e & 3) === 3 : h === 0);
      const amount = BigInt.asIntN(64, right << BigInt(i));
      this.write(d, isPlain ? this.read(n, withStack) + (o ? -amount : amount) : undefined, withStack && s === 0, f);
    } else if (row.name === "orr" && operation === "logical" && n === SPECIAL && i === 0)
      this.write(d, this.read(m), false, f);
    else if (operation === "logicalImmediate") {
      const [left, mask] = [this.read(n), bitmaskOf(instruction) as bigint];
      this.write(d, isKnown(left) ? [left & mask, left | mask, left ^ mask][o % 3] : undefined, o < 3, f);
    } else if (operation === "moveWide") {
      const [value, old] = [BigInt(i) << BigInt(16 * h), this.read(d)];
      const kept = isKnown(old) ? (old & ~(0xffffn << BigInt(16 * h))) | value : undefined;
      this.write(d, o === 0 ? ~value : o === 2 ? value : kept, false, f);
    } else if (operation === "adr") this.write(d, address + BigInt(addressOffset(instruction)));
    else if (operation === "adrp") this.write(d, (address & ~0xfffn) + 4096n * BigInt(addressOffset(instruction)));
    else if (operation === "selectStack") state.mode = (state.mode & ~MODE_OWN_STACK) | (i ? MODE_OWN_STACK : 0);
    else if (FOLLOWED_REGISTERS.test(system) && operation === "readSystem") this.write(d, state.get(system));
    else if (FOLLOWED_REGISTERS.test(system)) state.set(system, this.read(d));
    else if (operation.startsWith("storeExclusive")) this.write(s, undefined);
    else if (WRITES_GENERAL.test(operation) && instruction.v === 0) this.write(d, undefined);
  }

  private transfer(): void {
    const { state, instruction } = this;
    const { row, v, n, d, a, i } = instruction;
    const { operation, name } = row;
    const isPair = operation.startsWith("pair");
    const size = isPair ? pairSize(instruction) : transferSize(instruction);
    const base = this.read(n, true);
    let offset = 0;
    if (isPair) offset = pairOffset(instruction);
    else if (has(instruction, "i")) offset = operation === "transferOffset" ? i << size : signedImmediate(instruction);
    const moved = operation === "transferRegister" ? state.unknown() : base + BigInt(offset);
    (isPair ? [d, a] : [d]).forEach((register, place) => {
      const address = (operation.endsWith("PostIndex") ? base : moved) + BigInt(place << size);
      const isWhole = v === 0 && size === 3;
      if (name.startsWith("st")) state.store(address, isWhole ? this.read(register) : state.unknown());
      else if (v === 0) this.write(register, isWhole ? state.load(address, 8) : undefined);
    });
    if (operation.endsWith("Index")) this.write(n, moved, true);
  }
}
