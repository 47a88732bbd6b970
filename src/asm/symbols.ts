import { SourceError } from "./diagnostics.js";
import type { Expression } from "./expression.js";
import type { Position } from "./sections.js";
import type { Statement } from "./source.js";

/** One definition of a name. `.set` makes a new one each time, so that earlier uses keep the earlier value. */
export class AssemblySymbol {
  /** Where a label is. */
  position: Position | undefined = undefined;
  /** What `.set` and its kin made it equal to. */
  expression: Expression | undefined = undefined;
  /** The text of an `.eqv`, which is read again at each use. */
  formula: string | undefined = undefined;
  definedAt: Statement | undefined = undefined;
  redefinable = false;
  binding: "local" | "global" | "weak" = "local";
  hidden = false;
  type: "function" | "object" | undefined = undefined;
  size: Expression | undefined = undefined;
  /** Whether it labels Thumb code. A pointer to a Thumb function has bit 0 set. */
  thumb = false;

  constructor(readonly name: string) {}

  get defined(): boolean {
    return this.position !== undefined || this.expression !== undefined;
  }

  get thumbFunction(): boolean {
    return this.thumb && this.type === "function";
  }
}

export class SymbolTable {
  readonly named = new Map<string, AssemblySymbol>();
  private readonly previous = new Map<number, AssemblySymbol>();
  private readonly next = new Map<number, AssemblySymbol>();

  /** The name's current definition, or the one to come. */
  get(name: string): AssemblySymbol {
    let symbol = this.named.get(name);
    if (!symbol) this.named.set(name, (symbol = new AssemblySymbol(name)));
    return symbol;
  }

  /** The symbol for a new definition of `name` to fill in. */
  define(name: string, statement: Statement, redefinable: boolean): AssemblySymbol {
    let symbol = this.get(name);
    if (symbol.defined) {
      if (!symbol.redefinable) {
        const line = symbol.definedAt?.line;
        const where = line ? ` at ${line.file}:${line.number}` : "";
        throw new SourceError(`"${name}" is already defined${where}`, Math.max(0, statement.text.indexOf(name)));
      }
      const { binding, hidden, type } = symbol;
      this.named.set(name, (symbol = Object.assign(new AssemblySymbol(name), { binding, hidden, type })));
    }
    symbol.definedAt = statement;
    symbol.redefinable = redefinable;
    return symbol;
  }

  /** `1b` */
  backward(label: number): AssemblySymbol | undefined {
    return this.previous.get(label);
  }

  /** `1f` */
  forward(label: number): AssemblySymbol {
    let symbol = this.next.get(label);
    if (!symbol) this.next.set(label, (symbol = new AssemblySymbol(`${label}f`)));
    return symbol;
  }

  /** `1:` */
  defineNumeric(label: number): AssemblySymbol {
    const symbol = this.forward(label);
    this.next.delete(label);
    this.previous.set(label, symbol);
    return symbol;
  }
}
