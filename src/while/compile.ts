import { armTarget } from "../asm/arm/target.js";
import { assemble, type AssembledImage } from "../asm/assemble.js";
import { InputError } from "../common/errors.js";
import { hex } from "../common/format.js";
import { parseWhile } from "./parse.js";
import { MEGABYTE, SYSTEM } from "./start-state.js";
import { startUp } from "./start-up.js";
import type { Arithmetic, Block, Comparison, Condition, Statement, Value } from "./syntax.js";

export interface WhileOptions {
  readonly name?: string;
  /** The folder that `name` is relative to, for debuggers. */
  readonly directory?: string;
  /** `--defsym`: constants that outrank the program's own. */
  readonly symbols?: ReadonlyMap<string, bigint>;
}

/** Compiles a WHILE program to an A32 image for the `arm` board, whose source lines are the program's. */
export function compileWhile(source: string | Uint8Array, options: WhileOptions = {}): AssembledImage {
  const { name = "source.while", directory, symbols = [] } = options;
  const given = new Map([...symbols].map(([symbol, value]) => [symbol, Number(BigInt.asUintN(32, value))]));
  const text = new Compiler(name).program(parseWhile(source, name, given));
  const image = assemble(text, { target: armTarget, name: "<WHILE start-up>", directory });
  if (image.segments.some(({ virtualAddress, size }) => Number(virtualAddress) + size > SYSTEM + MEGABYTE)) {
    throw new InputError(`${name} is too long: its code must fit below ${hex(SYSTEM + MEGABYTE)}`);
  }
  return { ...image, name };
}

const INSTRUCTIONS: Record<Arithmetic, string> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "&": "and",
  "|": "orr",
  "^": "eor",
  "<<": "lsl",
  ">>": "lsr",
};

/** The condition codes for when an unsigned comparison holds, and when it does not. */
const CODES: Record<Comparison, [string, string]> = {
  "<": ["lo", "hs"],
  "<=": ["ls", "hi"],
  ">": ["hi", "ls"],
  ">=": ["hs", "lo"],
  "==": ["eq", "ne"],
  "!=": ["ne", "eq"],
};

function quote(text: string): string {
  return `"${[...new TextEncoder().encode(text)].map((byte) => `\\${byte.toString(8)}`).join("")}"`;
}

/** A value is worked out in r0. The language has no barriers, so each change is complete before the next statement. */
class Compiler {
  private readonly lines: string[] = [];
  private labels = 0;

  constructor(private readonly name: string) {}

  program(block: Block): string {
    this.emit(startUp(), `.file 1 ${quote(this.name)}`, ".global main", "main:");
    this.block(block);
    this.emit("b exit_success");
    return this.lines.join("\n");
  }

  private emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  private label(): string {
    return `.L${this.labels++}`;
  }

  private block(block: Block): void {
    for (const statement of block) {
      this.emit(`.loc 1 ${statement.line}`);
      this.statement(statement);
    }
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case "store":
        this.pair(statement.address, statement.value);
        return this.emit("str r1, [r0]", "dsb", "isb");
      case "if": {
        const [otherwise, end] = [this.label(), this.label()];
        this.branch(statement.condition, false, otherwise);
        this.block(statement.then);
        if (statement.otherwise.length > 0) this.emit(`b ${end}`);
        this.emit(`${otherwise}:`);
        this.block(statement.otherwise);
        return this.emit(`${end}:`);
      }
      case "while": {
        const [test, end] = [this.label(), this.label()];
        this.emit(`${test}:`);
        this.branch(statement.condition, false, end);
        this.block(statement.body);
        return this.emit(`.loc 1 ${statement.line}`, `b ${test}`, `${end}:`);
      }
      case "flush":
        return this.flush(statement.address, statement.asid);
      case "ttbr0":
        this.value(statement.value);
        return this.emit("mcr p15, 0, r0, c2, c0, 0", "isb");
      case "asid":
        this.value(statement.value);
        return this.emit("and r0, r0, #0xff", "mcr p15, 0, r0, c13, c0, 1", "isb");
      case "mode":
        // In User mode CPS does nothing, so a read of CONTEXTIDR is there to trap.
        return this.emit("mrc p15, 0, r0, c13, c0, 1", `cps #${statement.mode === "user" ? "0x10" : "0x13"}`);
      case "print":
        this.value(statement.value);
        return this.emit("bl print");
      case "assert": {
        const [message, end] = [this.label(), this.label()];
        this.branch(statement.condition, true, end);
        this.emit(`movw r1, #:lower16:${message}`, `movt r1, #:upper16:${message}`, "b assertion_failed", `${end}:`);
        const text = quote(`${this.name}:${statement.line}: the assertion failed\n`);
        return this.emit(".section .rodata", `${message}: .asciz ${text}`, ".text");
      }
    }
  }

  private flush(address?: Value, asid?: Value): void {
    if (address && asid) {
      this.pair(address, asid);
      this.emit("bfc r0, #0, #12", "bfi r0, r1, #0, #8");
    } else if (address) {
      this.value(address);
      this.emit("bfc r0, #0, #12");
    } else if (asid) {
      this.value(asid);
      this.emit("and r0, r0, #0xff");
    }
    const [TLBIALL, TLBIMVA, TLBIASID, TLBIMVAA] = [0, 1, 2, 3];
    const operation = address ? (asid ? TLBIMVA : TLBIMVAA) : asid ? TLBIASID : TLBIALL;
    this.emit("dsb", `mcr p15, 0, r0, c8, c7, ${operation}`, "dsb", "isb");
  }

  /** Goes to `label` if the condition's truth is `when`. */
  private branch(condition: Condition, when: boolean, label: string): void {
    if (condition.kind === "truth") {
      if (condition.value === when) this.emit(`b ${label}`);
    } else if (condition.kind === "not") this.branch(condition.operand, !when, label);
    else if (condition.kind === "compare") {
      this.pair(condition.left, condition.right);
      this.emit("cmp r0, r1", `b${CODES[condition.operator][when ? 0 : 1]} ${label}`);
    } else {
      const deciding = condition.kind === "or";
      const past = this.label();
      this.branch(condition.left, deciding, deciding === when ? label : past);
      this.branch(condition.right, when, label);
      this.emit(`${past}:`);
    }
  }

  private value(value: Value): void {
    if (value.kind === "number") return this.number("r0", value.value);
    if (value.kind === "load") {
      this.value(value.address);
      return this.emit("ldr r0, [r0]");
    }
    this.pair(value.left, value.right);
    // A shift reads only the low byte of its count.
    if (value.operator === "<<" || value.operator === ">>") this.emit("cmp r1, #32", "movhi r1, #32");
    this.emit(`${INSTRUCTIONS[value.operator]} r0, r0, r1`);
  }

  /** Works out `left` into r0, and then `right` into r1. */
  private pair(left: Value, right: Value): void {
    this.value(left);
    if (right.kind === "number") return this.number("r1", right.value);
    this.emit("str r0, [r10, #-4]!");
    this.value(right);
    this.emit("mov r1, r0", "ldr r0, [r10], #4");
  }

  private number(register: string, value: number): void {
    this.emit(`movw ${register}, #${hex(value & 0xffff)}`);
    if (value > 0xffff) this.emit(`movt ${register}, #${hex(value >>> 16)}`);
  }
}
