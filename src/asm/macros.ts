import type { Assembler } from "./assembler.js";
import type { Conditionals } from "./conditionals.js";
import { Cursor } from "./cursor.js";
import { ArgumentReader, squeeze } from "./macro-arguments.js";
import { splitStatements, type Statement } from "./source.js";
import type { Directives } from "./target.js";

interface Parameter {
  readonly name: string;
  readonly fallback: string;
  readonly required: boolean;
  /** `:vararg`: it takes all that is left. */
  readonly greedy: boolean;
}

interface Macro {
  readonly parameters: readonly Parameter[];
  readonly body: readonly Statement[];
}

type Bindings = Map<string, string>;

const REPEATS = [".rept", ".rep", ".irp", ".irpc"];
const PARAMETER = /([A-Za-z_.$][\w.$]*)(?::(req|vararg))?(=)?/y;
const KEYWORD = /([A-Za-z_.$][\w.$]*)=(?!=)/y;
const REFERENCE = /\\(\(\)|@|[A-Za-z_.$][\w.$]*)/g;
const ALTERNATE_REFERENCE = /\\(\(\)|@)|[\\&]?(?<![\w.$])([A-Za-z_.$][\w.$]*)&?/g;

/** `.macro`, `.rept`, `.irp` and `.irpc`. */
export class Macros {
  private readonly defined = new Map<string, Macro>();
  /** The value of `\@`. */
  private calls = 0;
  private localNames = 0;
  private alternate = false;
  private exiting = false;

  constructor(
    private readonly assembler: Assembler,
    private readonly conditionals: Conditionals,
  ) {}

  readonly directives: Directives = {
    ".macro": (cursor) => this.define(cursor),
    ".purgem": (cursor) => cursor.list(() => this.defined.delete(cursor.expectName().toLowerCase())),
    ".exitm": (cursor) => {
      this.exiting = true;
      const exited = this.assembler.input.exitMacro();
      this.exiting = false;
      if (!exited) throw cursor.error(".exitm is outside a macro", 0);
    },
    ".altmacro": () => void (this.alternate = true),
    ".noaltmacro": () => void (this.alternate = false),
    ".rept": (cursor) => this.repeat(cursor),
    ".rep": (cursor) => this.repeat(cursor),
    ".irp": (cursor) => this.iterate(cursor, (text) => this.values(text)),
    ".irpc": (cursor) => this.iterate(cursor, (text) => [...(/^"(.*)"$/.exec(text)?.[1] ?? text.replace(/\s/g, ""))]),
    ".endm": (cursor) => {
      throw cursor.error(".endm has no .macro", 0);
    },
    ".endr": (cursor) => {
      throw cursor.error(".endr has no .rept or .irp", 0);
    },
  };

  /** Expands the macro of that name, if there is one. */
  call(name: string, cursor: Cursor): boolean {
    const macro = this.defined.get(name);
    if (!macro) return false;
    const bindings = this.bind(name, macro, cursor);
    bindings.set("@", String(this.calls++));
    const depth = this.conditionals.depth;
    this.assembler.input.push({
      kind: "macro",
      statements: this.expand(macro.body, [bindings], this.assembler.statement),
      counted: true,
      close: () => (this.exiting ? this.conditionals.unwind(depth) : this.conditionals.finish(depth)),
    });
    return true;
  }

  private define(cursor: Cursor): void {
    const body = this.assembler.input.block([".macro"], ".endm");
    const start = cursor.position;
    const name = cursor.expectName("the macro's name").toLowerCase();
    if (this.defined.has(name)) throw cursor.error(`the macro "${name}" is already defined`, start);
    cursor.accept(",");
    const position = cursor.position;
    const reader = new ArgumentReader(squeeze(cursor.rest(), this.assembler.target.architecture));
    const parameters: Parameter[] = [];
    while (!reader.atEnd) {
      const [, parameter, qualifier, equals] = reader.match(PARAMETER) ?? [];
      if (!parameter) throw cursor.error(`"${reader.rest()}" is not a parameter`, position);
      const fallback = equals ? reader.next() : "";
      if (!equals) reader.separator();
      parameters.push({ name: parameter, fallback, required: qualifier === "req", greedy: qualifier === "vararg" });
    }
    this.defined.set(name, { parameters, body });
  }

  private bind(name: string, { parameters }: Macro, cursor: Cursor): Bindings {
    const position = cursor.position;
    const reader = this.reader(cursor.rest());
    const bindings: Bindings = new Map();
    this.assembler.input.charge(0, 8 * parameters.length);
    for (let index = 0; !reader.atEnd;) {
      const keyword = reader.match(KEYWORD)?.[1];
      const parameter = keyword ? parameters.find((each) => each.name === keyword) : parameters[index++];
      if (!parameter) {
        const problem = keyword ? `has no parameter "${keyword}"` : `takes at most ${parameters.length} arguments`;
        throw cursor.error(`the macro "${name}" ${problem}`, position);
      }
      bindings.set(parameter.name, parameter.greedy ? reader.rest() : reader.next());
    }
    for (const parameter of parameters) {
      if (bindings.get(parameter.name)) continue;
      if (parameter.required) throw cursor.error(`the macro "${name}" needs a value for "${parameter.name}"`, position);
      bindings.set(parameter.name, parameter.fallback);
    }
    return bindings;
  }

  private reader(text: string): ArgumentReader {
    const evaluate = (expression: string): string => String(this.assembler.constant(new Cursor(expression)));
    if (this.alternate) return new ArgumentReader(text, evaluate);
    return new ArgumentReader(squeeze(text, this.assembler.target.architecture));
  }

  private values(text: string): string[] {
    const values: string[] = [];
    for (const reader = this.reader(text); !reader.atEnd;) values.push(reader.next());
    return values;
  }

  private repeat(cursor: Cursor): void {
    const { input } = this.assembler;
    const body = input.block(REPEATS, ".endr");
    const count = this.assembler.integer(cursor, "the count", 0, Number.MAX_SAFE_INTEGER);
    if (body.length === 0) return;
    input.foresee(count * body.length, 0);
    function* statements(): Generator<Statement> {
      for (let round = 0; round < count; round++) yield* body;
    }
    input.push({ kind: "repeat", statements: statements(), counted: true });
  }

  private iterate(cursor: Cursor, split: (text: string) => string[]): void {
    const body = this.assembler.input.block(REPEATS, ".endr");
    const name = cursor.expectName("a parameter");
    cursor.accept(",");
    const values = split(cursor.rest());
    const rounds = (values.length > 0 ? values : [""]).map((value): Bindings => new Map([[name, value]]));
    const statements = this.expand(body, rounds, this.assembler.statement.caller);
    this.assembler.input.push({ kind: "repeat", statements, counted: true });
  }

  private *expand(body: readonly Statement[], rounds: Bindings[], caller?: Statement): Generator<Statement> {
    const alternate = this.alternate;
    for (const bindings of rounds) {
      for (const { text: template, line, column } of body) {
        if (alternate && /^local\s/i.test(template)) {
          for (const name of this.values(template.slice(6).trim())) bindings.set(name, `.LL${this.localNames++}`);
          continue;
        }
        const text = this.substitute(template, bindings, alternate);
        if (text === template) yield { text, line, column, caller };
        else if (!text.includes(";")) yield { text: text.trim(), line, column: undefined, caller };
        else {
          for (const part of splitStatements([{ ...line, text }], this.assembler.target.comment)) {
            yield { text: part.text, line, column: undefined, caller };
          }
        }
      }
    }
  }

  private substitute(template: string, bindings: Bindings, alternate: boolean): string {
    if (!alternate && !template.includes("\\")) return template;
    let added = 0;
    return template.replace(alternate ? ALTERNATE_REFERENCE : REFERENCE, (all, escaped?: string, bare?: string) => {
      const value = escaped === "()" ? "" : (bindings.get(escaped ?? bare ?? "") ?? all);
      this.assembler.input.foresee(0, (added += value.length));
      return value;
    });
  }
}
