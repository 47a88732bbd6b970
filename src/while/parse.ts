import { Diagnostics } from "../asm/diagnostics.js";
import { splitLines, wholeLine } from "../asm/source.js";
import { ExpressionParser, NESTING_LIMIT } from "./parse-expression.js";
import { PREDEFINED } from "./start-state.js";
import type { Action, Block, Statement, Value } from "./syntax.js";
import { TokenError, Tokens } from "./tokens.js";

const KEYWORDS = /^(const|skip|if|then|else|while|do|flush|all|va|asid|ttbr0|mode|print|assert|not|and|or|true|false)$/;

/** Parses a WHILE program. `given` constants outrank the program's own. It throws an `AssemblyError` with the mistakes. */
export function parseWhile(source: string | Uint8Array, name: string, given = new Map<string, number>()): Block {
  const diagnostics = new Diagnostics();
  const program = new Parser(new Tokens(splitLines(name, source)), diagnostics, given).sequence("", 0);
  diagnostics.stopIfFailed();
  return program;
}

class Parser {
  private readonly constants: Map<string, number>;
  private readonly declared = new Set<string>();
  private readonly expressions: ExpressionParser;

  constructor(
    private readonly tokens: Tokens,
    private readonly diagnostics: Diagnostics,
    private readonly given: ReadonlyMap<string, number>,
  ) {
    this.constants = new Map([...Object.entries(PREDEFINED), ...given]);
    this.expressions = new ExpressionParser(tokens, this.constants);
  }

  sequence(closer: string, depth: number): Block {
    const { tokens } = this;
    const statements: Statement[] = [];
    while (!tokens.at(closer, "")) {
      const first = tokens.current;
      try {
        if (!tokens.accept(";")) for (const statement of this.statement(depth)) statements.push(statement);
      } catch (error) {
        if (!(error instanceof TokenError)) throw error;
        this.diagnostics.report(wholeLine(error.token.line), error);
        this.skipLine(first.line.number, closer);
      }
    }
    return statements;
  }

  /** Skips what is left of a faulty statement's line, and any block that opens on it. */
  private skipLine(line: number, closer: string): void {
    const { tokens } = this;
    for (let open = 0; !tokens.at("") && (open > 0 || (tokens.current.line.number <= line && !tokens.at(closer)));) {
      const { text, line: where } = tokens.take();
      if (text === "{") open++;
      if (text === "}" && open > 0) [open, line] = [open - 1, where.number];
    }
  }

  private statement(depth: number): Block {
    const { tokens } = this;
    const first = tokens.current;
    if (depth > NESTING_LIMIT) throw new TokenError(`statements nest more than ${NESTING_LIMIT} deep`, first, "fatal");
    if (tokens.accept("skip")) return [];
    if (tokens.accept("const")) return this.constant();
    if (!tokens.accept("{")) return [{ ...this.action(depth + 1), line: first.line.number }];
    const block = this.sequence("}", depth + 1);
    if (!tokens.accept("}")) throw new TokenError('this block has no closing "}"', first);
    return block;
  }

  private constant(): Block {
    const { tokens } = this;
    const name = tokens.current;
    if (!/^[A-Za-z_]/.test(name.text) || KEYWORDS.test(name.text)) throw tokens.expected("a name");
    if (this.declared.has(name.text)) throw new TokenError(`"${name.text}" is already defined`, name);
    tokens.take();
    tokens.expect("=", ":=");
    const start = tokens.current;
    const value = this.expressions.value();
    if (value.kind !== "number") throw new TokenError("a constant cannot read memory", start);
    this.declared.add(name.text);
    this.constants.set(name.text, this.given.get(name.text) ?? value.value);
    return [];
  }

  private action(depth: number): Action {
    const { tokens, expressions } = this;
    if (tokens.accept("if")) {
      const condition = expressions.condition();
      if (!tokens.at("{")) tokens.expect("then");
      const then = this.statement(depth);
      while (tokens.accept(";"));
      return { kind: "if", condition, then, otherwise: tokens.accept("else") ? this.statement(depth) : [] };
    }
    if (tokens.accept("while")) {
      const condition = expressions.condition();
      if (!tokens.at("{")) tokens.expect("do");
      return { kind: "while", condition, body: this.statement(depth) };
    }
    if (tokens.accept("flush")) return this.flush();
    if (tokens.accept("print")) return { kind: "print", value: expressions.value() };
    if (tokens.accept("assert")) return { kind: "assert", condition: expressions.condition() };
    if (tokens.accept("ttbr0")) return { kind: "ttbr0", value: this.assigned() };
    if (tokens.accept("asid")) return { kind: "asid", value: this.assigned() };
    if (tokens.accept("mode")) {
      tokens.expect(":=", "::=");
      if (!tokens.at("kernel", "user")) throw tokens.expected('"kernel" or "user"');
      return { kind: "mode", mode: tokens.take().text.toLowerCase() === "user" ? "user" : "kernel" };
    }
    return this.store();
  }

  private assigned(): Value {
    this.tokens.expect(":=", "::=");
    return this.expressions.value();
  }

  /** `[address] := value`, or the thesis's `address ::= value`. */
  private store(): Action {
    const { tokens, expressions } = this;
    const first = tokens.current;
    if (!/^[\d[(~-]/.test(first.text) && !this.constants.has(first.text)) throw tokens.expected("a statement");
    const left = expressions.value();
    if (tokens.accept("::=")) return { kind: "store", address: left, value: expressions.value() };
    tokens.expect(":=");
    if (left.kind !== "load") throw new TokenError("there are no variables: store with [address] := value", first);
    return { kind: "store", address: left.address, value: expressions.value() };
  }

  private flush(): Action {
    const { tokens, expressions } = this;
    if (tokens.accept("all")) return { kind: "flush" };
    if (!tokens.at("va", "asid")) throw tokens.expected('"all", "va" or "asid"');
    let address: Value | undefined;
    let asid: Value | undefined;
    do {
      if (!address && tokens.accept("va")) address = expressions.value();
      else if (!asid && tokens.accept("asid")) asid = expressions.value();
      else throw tokens.expected(address ? '"asid"' : '"va"');
    } while (!(address && asid) && tokens.accept(","));
    return { kind: "flush", address, asid };
  }
}
