import { type RegisterOperand, RIP, type SpecialRegisterOperand } from "./instruction.js";
import { SEGMENT_NAMES } from "./rows.js";

const WORD_NAMES = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"];

/** The name of the low `size` bits of a general register, or of the instruction pointer. */
export function generalName(index: number, size: number): string {
  if (index >= 8 && index !== RIP) return `r${index}${{ 8: "b", 16: "w", 32: "d" }[size] ?? ""}`;
  const name = index === RIP ? "ip" : WORD_NAMES[index];
  if (size === 8) return `${name.replace("x", "")}l`;
  return `${{ 32: "e", 64: "r" }[size] ?? ""}${name}`;
}

export function registerName(register: RegisterOperand | SpecialRegisterOperand): string {
  const { index } = register;
  switch (register.kind) {
    case "register":
      return register.high ? `${WORD_NAMES[index][0]}h` : generalName(index, register.size);
    case "segment":
      return SEGMENT_NAMES[index];
    case "x87":
      return `st(${index})`;
    default:
      return `${{ control: "cr", debug: "dr", mmx: "mm", xmm: "xmm" }[register.kind]}${index}`;
  }
}
