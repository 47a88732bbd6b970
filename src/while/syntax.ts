export type Arithmetic = "+" | "-" | "*" | "&" | "|" | "^" | "<<" | ">>";
export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type Mode = "kernel" | "user";

/** An unsigned 32-bit word. Negation is `0 - x`, and complement `x ^ 0xffffffff`. */
export type Value =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "load"; readonly address: Value }
  | { readonly kind: "arithmetic"; readonly operator: Arithmetic; readonly left: Value; readonly right: Value };

export type Condition =
  | { readonly kind: "truth"; readonly value: boolean }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "and" | "or"; readonly left: Condition; readonly right: Condition }
  | { readonly kind: "compare"; readonly operator: Comparison; readonly left: Value; readonly right: Value };

export type Action =
  | { readonly kind: "store"; readonly address: Value; readonly value: Value }
  | { readonly kind: "if"; readonly condition: Condition; readonly then: Block; readonly otherwise: Block }
  | { readonly kind: "while"; readonly condition: Condition; readonly body: Block }
  | { readonly kind: "flush"; readonly address?: Value; readonly asid?: Value }
  | { readonly kind: "ttbr0" | "asid" | "print"; readonly value: Value }
  | { readonly kind: "mode"; readonly mode: Mode }
  | { readonly kind: "assert"; readonly condition: Condition };

export type Statement = Action & { readonly line: number };

/** A sequence; `skip` is the empty one. */
export type Block = readonly Statement[];

export function calculate(operator: Arithmetic, left: number, right: number): number {
  // prettier-ignore
  switch (operator) {
    case "+": return (left + right) >>> 0;
    case "-": return (left - right) >>> 0;
    case "*": return Math.imul(left, right) >>> 0;
    case "&": return (left & right) >>> 0;
    case "|": return (left | right) >>> 0;
    case "^": return (left ^ right) >>> 0;
    case "<<": return right < 32 ? (left << right) >>> 0 : 0;
    case ">>": return right < 32 ? left >>> right : 0;
  }
}
