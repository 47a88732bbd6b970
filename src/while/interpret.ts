import { MEGABYTE, MEMORY_END, PREDEFINED, START_ASID, startWords, SYSTEM } from "./start-state.js";
import {
  type Block,
  calculate,
  type Comparison,
  type Condition,
  type Mode,
  type Statement,
  type Value,
} from "./syntax.js";
import { type Access, Memory, Translation } from "./translation.js";

/**
 * Why a program failed. `unmapped` covers denied and unaligned accesses too. `outside` means that it left the language's
 * world: it reached the compiled code's memory or something other than RAM, or lost the mapping of that code.
 */
export type Reason = "inconsistent" | "unmapped" | "privileged" | "assertion" | "outside" | "limit";

export interface Failure {
  readonly reason: Reason;
  readonly line: number;
  readonly address?: number;
}

/** The state when the program ended, or just before the statement that failed. */
export interface Outcome {
  readonly failure: Failure | undefined;
  readonly memory: Memory;
  readonly translation: Translation;
  readonly mode: Mode;
  readonly printed: readonly number[];
}

/** The meaning of a program, which the compiled code must match. */
export function interpretWhile(program: Block, mostSteps = 1_000_000): Outcome {
  const interpreter = new Interpreter(mostSteps);
  let failure: Failure | undefined;
  try {
    interpreter.run(program);
  } catch (error) {
    if (!(error instanceof Failed)) throw error;
    failure = error.failure;
  }
  const { memory, translation, mode, printed } = interpreter;
  return { failure, memory, translation, mode, printed };
}

class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.reason);
  }
}

const COMPARE: Record<Comparison, (left: number, right: number) => boolean> = {
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
};

class Interpreter {
  readonly memory = new Memory();
  readonly translation = new Translation(this.memory, PREDEFINED.L1_A, START_ASID);
  readonly printed: number[] = [];
  mode: Mode = "kernel";
  private line = 0;

  constructor(private stepsLeft: number) {
    for (const [address, value] of startWords()) this.memory.write(address, value);
    this.translation.speculate();
  }

  run(block: Block): void {
    for (const statement of block) {
      this.step(statement);
      if (statement.kind === "if") this.run(this.holds(statement.condition) ? statement.then : statement.otherwise);
      else if (statement.kind !== "while") this.act(statement);
      else for (; this.holds(statement.condition); this.step(statement)) this.run(statement.body);
    }
  }

  private step({ line }: Statement): void {
    this.line = line;
    if (this.stepsLeft-- <= 0) this.fail("limit");
  }

  /** Operands are worked out from left to right, and before privilege is checked. */
  private act(statement: Exclude<Statement, { kind: "if" | "while" }>): void {
    const { translation } = this;
    switch (statement.kind) {
      case "print":
        return void this.printed.push(this.value(statement.value));
      case "assert":
        return this.holds(statement.condition) ? undefined : this.fail("assertion");
      case "store": {
        const [address, value] = [this.value(statement.address), this.value(statement.value)];
        this.memory.write(this.reach(address, "write"), value);
        break;
      }
      case "flush": {
        const address = statement.address && this.value(statement.address);
        const asid = statement.asid && this.value(statement.asid) & 0xff;
        translation.flush(this.privileged(address), asid);
        break;
      }
      case "ttbr0":
        translation.root = this.privileged(this.value(statement.value));
        break;
      case "asid":
        translation.asid = this.privileged(this.value(statement.value) & 0xff);
        break;
      case "mode":
        this.mode = this.privileged(statement.mode);
    }
    translation.speculate();
    for (const access of ["execute", "write"] as const) {
      const intact = translation.translate(SYSTEM, access, "user") === SYSTEM;
      if (!intact || translation.isInconsistent(SYSTEM, access, "user")) this.fail("outside", SYSTEM);
    }
  }

  private value(value: Value): number {
    if (value.kind === "number") return value.value;
    if (value.kind === "load") return this.memory.read(this.reach(this.value(value.address), "read"));
    return calculate(value.operator, this.value(value.left), this.value(value.right));
  }

  private holds(condition: Condition): boolean {
    switch (condition.kind) {
      case "truth":
        return condition.value;
      case "not":
        return !this.holds(condition.operand);
      case "and":
        return this.holds(condition.left) && this.holds(condition.right);
      case "or":
        return this.holds(condition.left) || this.holds(condition.right);
      case "compare":
        return COMPARE[condition.operator](this.value(condition.left), this.value(condition.right));
    }
  }

  private reach(address: number, access: Access): number {
    if (address % 4 !== 0) this.fail("unmapped", address);
    if (this.translation.isInconsistent(address, access, this.mode)) this.fail("inconsistent", address);
    const physical = this.translation.translate(address, access, this.mode) ?? this.fail("unmapped", address);
    return physical >= SYSTEM + MEGABYTE && physical < MEMORY_END ? physical : this.fail("outside", address);
  }

  private privileged<Operand>(operand: Operand): Operand {
    return this.mode === "kernel" ? operand : this.fail("privileged");
  }

  private fail(reason: Reason, address?: number): never {
    throw new Failed({ reason, line: this.line, address });
  }
}
