import { didYouMean } from "../common/suggest.js";
import { Conditionals } from "./conditionals.js";
import { Cursor } from "./cursor.js";
import { type Diagnostics, SourceError } from "./diagnostics.js";
import { dataDirectives } from "./directives/data.js";
import { fileDirectives, ignoredDirectives } from "./directives/files.js";
import { sectionDirectives } from "./directives/sections.js";
import { spaceDirectives } from "./directives/space.js";
import { assign, symbolDirectives } from "./directives/symbols.js";
import { Evaluator } from "./evaluate.js";
import { type Expression, ExpressionParser } from "./expression.js";
import { Input } from "./input.js";
import { LIMITS } from "./limits.js";
import { Macros } from "./macros.js";
import { impliedFlags, type Position, Section, type SectionFlags, type Subsection } from "./sections.js";
import { type Files, type Line, splitStatements, type Statement, wholeLine } from "./source.js";
import { AssemblySymbol, SymbolTable } from "./symbols.js";
import type { Directive, Encoder, Extension, Target, TargetFactory, Variable } from "./target.js";

const NUMERIC_LABEL = /\d+\s*:/y;

/** Reads statements into sections. Targets and directives parse and emit through it. */
export class Assembler {
  readonly symbols = new SymbolTable();
  readonly evaluator = new Evaluator();
  readonly input = new Input();
  readonly sections = new Map<string, Section>();
  /** Symbols that describe what follows them, such as ARM's `$t`. Their names repeat. */
  readonly mappingSymbols: AssemblySymbol[] = [];
  readonly target: Target;
  /** Where bytes go. */
  subsection: Subsection;
  /** The statement being assembled. */
  statement: Statement = wholeLine({ file: "", number: 0, text: "" });
  /** From `.loc`: the line of a compiler's input that stands in for the statement's own. */
  location: { readonly file: string; readonly line: number } | undefined;

  private readonly parser: ExpressionParser;
  private readonly conditionals = new Conditionals(this);
  private readonly macros = new Macros(this, this.conditionals);
  /** The first that has a name counts. Joining them would take longer than a short file does. */
  private readonly directives: readonly Readonly<Record<string, Directive>>[];
  private imageBytes = 0;

  constructor(
    createTarget: TargetFactory,
    readonly diagnostics: Diagnostics,
    readonly files: Files,
    readonly extension: Extension = {},
  ) {
    const charge = (steps: number): void => this.evaluator.charge(steps);
    this.parser = new ExpressionParser(this.symbols, () => this.here(), charge);
    this.subsection = this.section(".text").subsection(0);
    this.target = createTarget(this);
    this.directives = [
      extension.directives ?? {},
      this.target.directives ?? {},
      this.macros.directives,
      fileDirectives(),
      sectionDirectives(),
      symbolDirectives,
      spaceDirectives,
      dataDirectives,
      ignoredDirectives,
    ];
  }

  /** Assembles a whole program. */
  read(lines: readonly Line[]): void {
    this.input.push({ kind: "file", statements: this.split(lines).values(), counted: false });
    for (let more = true; more;) {
      this.attempt(() => {
        for (let next = this.input.next(); next; next = this.input.next()) this.execute(next);
        more = false;
      });
    }
    this.conditionals.finish();
    this.attempt(() => this.extension.finish?.(this));
    this.attempt(() => this.target.finish?.());
  }

  split(lines: readonly Line[]): Statement[] {
    return splitStatements(lines, this.target.comment, (line) =>
      this.diagnostics.error(wholeLine(line), "the comment has no closing */", line.text.lastIndexOf("/*")),
    );
  }

  expression(cursor: Cursor): Expression {
    return this.parser.expression(cursor);
  }

  /** An expression without binary operators, for a target that parses its own sums. */
  term(cursor: Cursor): Expression {
    return this.parser.term(cursor);
  }

  /** The signed 64-bit value, if it is known already. GNU as picks a short immediate only then. */
  known(expression: Expression): bigint | undefined {
    return this.evaluator.number(expression);
  }

  /** Reads an expression whose value must be known already. */
  constant(cursor: Cursor): bigint {
    const position = cursor.position;
    const value = this.known(this.expression(cursor));
    if (value === undefined) throw cursor.error("this must be a number that is known at this point", position);
    return value;
  }

  /** Reads a constant from `lowest` to `highest`. */
  integer(cursor: Cursor, what: string, lowest: number, highest: number): number {
    const position = cursor.position;
    const value = this.constant(cursor);
    if (value >= lowest && value <= highest) return Number(value);
    throw cursor.error(`${what} must be from ${lowest} to ${highest}, not ${value}`, position);
  }

  get position(): Position {
    const fragment = this.subsection.last;
    return { fragment, offset: fragment.length };
  }

  /** A label for the next byte that is in no symbol table. */
  here(name = "."): AssemblySymbol {
    const symbol = new AssemblySymbol(name);
    symbol.position = this.position;
    return symbol;
  }

  defineLabel(name: string): AssemblySymbol {
    return this.placeLabel(this.symbols.define(name, this.statement, false));
  }

  /** Finds a section, or makes it with these flags. */
  section(name: string, flags: SectionFlags = impliedFlags(name)): Section {
    let section = this.sections.get(name);
    if (!section) {
      if (this.sections.size >= LIMITS.sections) {
        throw new SourceError(`there are more than ${LIMITS.sections} sections`, 0, "fatal");
      }
      this.sections.set(name, (section = new Section(name, flags)));
    }
    return section;
  }

  emit(bytes: ArrayLike<number>): void {
    if (this.subsection.section.flags.type === "nobits" && Array.from(bytes).every((byte) => byte === 0)) {
      return this.skip(bytes.length);
    }
    this.reserve(bytes.length);
    this.subsection.last.append(bytes);
  }

  /** Emits zeros. */
  skip(size: number): void {
    if (this.subsection.section.flags.type !== "nobits") this.reserve(size);
    this.subsection.last.length += size;
  }

  /** Emits `size` bytes that `encode` works out once every address is known. It may throw a `SourceError`. */
  defer(size: number, encode: Encoder): void {
    this.reserve(size);
    const { last: fragment, section } = this.subsection;
    section.fixups.push({ fragment, offset: fragment.length, encode, statement: this.statement });
    fragment.length += size;
  }

  /** Emits something whose size relaxation decides, such as a branch with a short and a long form. */
  relax(variable: Variable): void {
    if (variable.kind === "instruction") this.reserve(variable.smallest);
    this.subsection.last.tail = { variable, statement: this.statement, size: variable.smallest };
    this.subsection.startFragment();
  }

  warn(message: string, position = 0): void {
    this.diagnostics.warn(this.statement, message, position);
  }

  /** Checks that the section can take `size` more bytes of contents, and notes their source line. */
  reserve(size: number): void {
    const { section, lines, last: fragment } = this.subsection;
    if (section.flags.type === "nobits") throw new SourceError(`${section.name} can hold only zeros`);
    if ((this.imageBytes += size) > LIMITS.imageBytes) {
      throw new SourceError(`the image is larger than ${LIMITS.imageBytes >> 20} MiB`, 0, "fatal");
    }
    if (!section.flags.executable) return;
    // A finding inside a macro is best shown at the line that called it.
    let statement = this.statement;
    while (statement.caller) statement = statement.caller;
    const file = this.location?.file ?? statement.line.file;
    const line = this.location?.line ?? statement.line.number;
    const mark = lines.at(-1);
    if (mark?.line !== line || mark.file !== file) lines.push({ fragment, offset: fragment.length, file, line });
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.diagnostics.report(this.statement, error);
    }
  }

  private placeLabel(symbol: AssemblySymbol): AssemblySymbol {
    symbol.position = this.position;
    this.target.label?.(symbol);
    return symbol;
  }

  private execute(statement: Statement): void {
    this.statement = statement;
    const cursor = new Cursor(statement.text);
    while (!cursor.atEnd) {
      const start = cursor.position;
      const numeric = cursor.match(NUMERIC_LABEL);
      const name = numeric ?? (cursor.peek() === '"' && this.conditionals.active ? cursor.string() : cursor.name());
      if (numeric === undefined && (name === undefined || !cursor.accept(":"))) {
        return this.operation(name ?? "", start, cursor);
      }
      if (!this.conditionals.active) continue;
      if (numeric) this.placeLabel(this.symbols.defineNumeric(parseInt(numeric, 10)));
      else if (name) this.attempt(() => this.defineLabel(name));
    }
  }

  private operation(name: string, start: number, cursor: Cursor): void {
    const lowerCase = name.toLowerCase();
    if (this.conditionals.handle(lowerCase, cursor)) return;
    const directive = lowerCase.startsWith(".")
      ? this.directives.find((table) => Object.hasOwn(table, lowerCase))?.[lowerCase]
      : undefined;
    if (name && cursor.accept("==")) assign(this, name, cursor, "formula");
    else if (name && cursor.accept("=")) assign(this, name, cursor, "variable");
    else if (directive) directive(cursor, this);
    else if (this.macros.call(lowerCase, cursor)) return;
    else if (name.startsWith(".") && !/^\.req\b/i.test(cursor.text.slice(cursor.position))) {
      throw cursor.error(`unknown directive ${name}${didYouMean(name, this.directives.flatMap(Object.keys))}`, start);
    } else {
      // A section that was opened without flags is code if it holds instructions.
      const { flags } = this.subsection.section;
      if (!flags.writable) flags.executable = true;
      try {
        this.target.instruction(name, cursor);
      } catch (error) {
        throw error instanceof SourceError && error.position === undefined ? cursor.error(error.message, start) : error;
      }
    }
    if (!cursor.atEnd) throw cursor.expected("the end of the line");
  }
}
