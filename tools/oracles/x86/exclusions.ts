/** What is not compared, and why. */
import { type CodeSize, CS, type Instruction } from "../../../src/encoding/x86/instruction.js";
import type { Row } from "../../../src/encoding/x86/rows.js";
import { CODE_SIZE, type Environment } from "./environments.js";

interface Exclusion {
  readonly reason: string;
  /** Everywhere, unless this names an oracle, or the twins of 32-bit code that the host runs. */
  readonly on?: "qemu" | "twin";
  readonly row?: (row: Row, codeSize: CodeSize) => boolean;
  readonly instance?: (instruction: Instruction) => boolean;
}

const EXCLUSIONS: readonly Exclusion[] = [
  {
    reason: "a 16-bit bswap has an undefined result",
    instance: ({ row, operandSize }) => row.operation === "bswap" && operandSize === 16,
  },
  {
    reason: "a branch back into the case would not end, and one into the middle of it would run other instructions",
    instance: ({ operands: [target] }) =>
      target?.kind === "relative" && target.offset < 0 && target.offset >= -CODE_SIZE,
  },
  {
    reason: "64-bit code has no 32-bit stack operation or indirect branch, no decimal arithmetic, bound or salc",
    on: "twin",
    row: ({ attributes, operation }) =>
      attributes.has("d64") ||
      attributes.has("indirect") ||
      /^(call|ret)$/.test(operation) ||
      (attributes.has("i64") && !attributes.has("alias") && !/^(inc|dec)$/.test(operation)),
  },
  {
    reason: "64-bit code has no 16-bit addresses or branches, and lets CS be written",
    on: "twin",
    row: ({ attributes }) => attributes.has("a16"),
    instance: ({ row, addressSize, operandSize, segmentOverride }) =>
      addressSize === 16 || (row.attributes.has("f64") && operandSize === 16) || segmentOverride === CS,
  },
  {
    reason: "64-bit code saves and restores twice as many XMM registers",
    on: "twin",
    row: ({ operation }) => operation === "fxsave" || operation === "fxrstor",
  },
  {
    reason: "QEMU lets a code segment be written",
    on: "qemu",
    instance: ({ segmentOverride }) => segmentOverride === CS,
  },
  {
    reason:
      "QEMU 7.2 heeds the VEX bits that 32-bit code ignores, and refuses test /1 and the hints 0f 18 on a register",
    on: "qemu",
    row: ({ vex, attributes, operation, opcode }) =>
      vex || (attributes.has("alias") && (operation === "test" || (operation === "nop" && opcode === 0x18))),
  },
  {
    reason: "QEMU 7.2 sign-extends the immediate of ret, and does not try the final stack pointer of enter",
    on: "qemu",
    instance: ({ row: { operation }, operands: [bytes] }) =>
      bytes?.kind === "immediate" &&
      ((operation === "ret" && bytes.value >= 0x8000) || (operation === "enter" && bytes.value > 0x400)),
  },
  { reason: "QEMU 7.2 loses the single-step trap of pause", on: "qemu", row: ({ mnemonic }) => mnemonic === "pause" },
  {
    reason: "QEMU 7.2 gives movbe and crc32 the operand size of 32-bit code in 16-bit code",
    on: "qemu",
    row: ({ operation }, codeSize) => codeSize === 16 && /^(movbe|crc32)$/.test(operation),
  },
];

export function runsTwins({ oracle, codeSize }: Environment): boolean {
  return oracle === "host" && codeSize === 32;
}

function exclusionsIn(environment: Environment): Exclusion[] {
  return EXCLUSIONS.filter(({ on }) => !on || on === (runsTwins(environment) ? "twin" : environment.oracle));
}

export function excludesRow(environment: Environment, row: Row): boolean {
  return exclusionsIn(environment).some((exclusion) => exclusion.row?.(row, environment.codeSize));
}

export function excludesInstance(environment: Environment, instruction: Instruction): boolean {
  return exclusionsIn(environment).some((exclusion) => exclusion.instance?.(instruction));
}

/** The result of a 16-bit double shift by more than 16 is undefined. The count is undefined if it is not known. */
export function excludesCount({ row, operandSize }: Instruction, count = 31): boolean {
  return /^sh[lr]d$/.test(row.operation) && operandSize === 16 && count > 16;
}

/** A host that is itself a virtual machine may not be able to return to user code whose RSP is not canonical. */
export function excludesStack({ codeSize }: Environment, rsp: bigint): boolean {
  return codeSize === 64 && BigInt.asIntN(48, rsp) !== BigInt.asIntN(64, rsp);
}
