import type { Assembler } from "../assembler.js";
import { emitInteger } from "../directives/data.js";
import { align } from "../directives/space.js";
import { constant, type Expression, reference } from "../expression.js";
import type { Subsection } from "../sections.js";
import type { Statement } from "../source.js";
import { AssemblySymbol } from "../symbols.js";

interface Literal {
  readonly expression: Expression;
  readonly label: AssemblySymbol;
  readonly statement: Statement;
}

/** The values of `ldr r0, =value`, each kept once until the next `.ltorg` of its subsection. */
export class LiteralPools {
  private readonly pools = new Map<Subsection, Map<string | Expression, Literal>>();
  private readonly identities = new Map<AssemblySymbol, number>();

  constructor(
    private readonly assembler: Assembler,
    private readonly size: 4 | 8 = 4,
  ) {}

  /** Gives the literal's address. */
  add(written: Expression): Expression {
    const { subsection, statement } = this.assembler;
    const pool = this.pools.get(subsection) ?? new Map<string | Expression, Literal>();
    this.pools.set(subsection, pool);
    const known = this.assembler.known(written);
    const expression = known === undefined ? written : constant(known);
    const key = this.key(expression);
    const literal = pool.get(key) ?? { expression, label: new AssemblySymbol("literal"), statement };
    pool.set(key, literal);
    return reference(literal.label);
  }

  /** Emits the current subsection's pool. */
  flush(): void {
    const { assembler } = this;
    const pool = this.pools.get(assembler.subsection);
    if (!pool) return;
    this.pools.delete(assembler.subsection);
    assembler.target.data?.();
    align(assembler, this.size, () => []);
    const current = assembler.statement;
    for (const { expression, label, statement } of pool.values()) {
      label.position = assembler.position;
      assembler.statement = statement;
      emitInteger(assembler, expression, this.size, statement.text.indexOf("=") + 1);
    }
    assembler.statement = current;
  }

  flushAll(): void {
    for (const subsection of [...this.pools.keys()]) {
      this.assembler.subsection = subsection;
      this.flush();
    }
  }

  /** Equal for equal numbers, and for the same symbol plus the same number. */
  private key(expression: Expression): string | Expression {
    let offset = 0n;
    let base = expression;
    for (; base.kind === "binary" && base.right.kind === "constant"; base = base.left) {
      if (base.operator !== "+" && base.operator !== "-") break;
      offset += base.operator === "+" ? base.right.value : -base.right.value;
    }
    if (base.kind === "constant") return String(base.value);
    if (base.kind === "binary") return expression;
    if (!this.identities.has(base.symbol)) this.identities.set(base.symbol, this.identities.size);
    return `${this.identities.get(base.symbol)}+${offset}`;
  }
}
