import type { Architecture } from "../../image/image.js";
import { type Diagnostics, SourceError } from "../diagnostics.js";
import { LIMITS } from "../limits.js";
import { type Files, type Line, splitLines, wholeLine } from "../source.js";
import { holds } from "./condition.js";
import { join, MacroExpander } from "./expand.js";
import { isIdentifier, logicalLines, type Token, tokenize } from "./tokens.js";

interface Options {
  readonly architecture: Architecture;
  readonly bits: 32 | 64;
  readonly macros: ReadonlyMap<string, string>;
  readonly files: Files;
  readonly diagnostics: Diagnostics;
}

interface Block {
  readonly line: Line;
  state: "taking" | "waiting" | "done";
  hasElse: boolean;
}

const COMMON = ["__ASSEMBLER__ 1", "__ELF__ 1", "__LOOKASIDE__ 1"];
const PREDEFINED = {
  arm64: ["__aarch64__ 1", "__AARCH64EL__ 1", "__LP64__ 1", "__ARM_ARCH 8", "__ARM_ARCH_8A 1"],
  arm: ["__arm__ 1", "__ARMEL__ 1", "__ARM_EABI__ 1", "__ARM_ARCH 7", "__ARM_ARCH_7A__ 1"],
  x86: ["__x86_64__ 1", "__amd64__ 1"],
};
const X86_32 = ["__i386__ 1", "__i386 1"];
const DIRECTIVE = /^\s*#\s*(\w*)/;

/** The C preprocessor, as GCC runs it on a `.S` file: a `#` line that is no directive is a comment. */
export function preprocess(lines: readonly Line[], options: Options): Line[] {
  const preprocessor = new Preprocessor(options);
  preprocessor.read(preprocessor.prepare(lines), 0);
  options.diagnostics.stopIfFailed();
  return preprocessor.output;
}

class Preprocessor {
  readonly output: Line[] = [];
  private readonly expander = new MacroExpander();
  private readonly included = new Map<string, Line[]>();

  constructor(private readonly options: Options) {
    const given = [...options.macros].map(([name, value]) => `${name} ${value}`);
    const own = options.architecture === "x86" && options.bits === 32 ? X86_32 : PREDEFINED[options.architecture];
    for (const text of [...COMMON, ...own, ...given]) {
      try {
        this.expander.define(tokenize(text));
      } catch (error) {
        options.diagnostics.report(wholeLine({ file: "-D", number: 1, text }), error);
      }
    }
  }

  prepare(lines: readonly Line[]): Line[] {
    return logicalLines(lines, (line) =>
      this.options.diagnostics.error(wholeLine(line), "the comment has no closing */", line.text.lastIndexOf("/*")),
    );
  }

  read(lines: readonly Line[], depth: number): void {
    const blocks: Block[] = [];
    let index = 0;
    const more = (): Token[] | undefined => (index < lines.length ? tokenize(lines[index++].text) : undefined);
    while (index < lines.length) {
      const line = (this.expander.line = lines[index++]);
      const active = (blocks.at(-1)?.state ?? "taking") === "taking";
      const directive = DIRECTIVE.exec(line.text);
      try {
        if (directive) {
          const rest = line.text.slice(directive[0].length);
          if (!this.conditional(directive[1], rest, blocks, active) && active)
            this.directive(directive[1], rest, depth);
        } else if (active) {
          const text = join(this.expander.expand(tokenize(line.text), more));
          this.output.push(text === line.text ? line : { ...line, text });
        }
      } catch (error) {
        const text = line.text.trimStart();
        this.options.diagnostics.report({ text, line, column: line.text.length - text.length }, error);
      }
    }
    for (const { line } of blocks) this.options.diagnostics.error(wholeLine(line), "this conditional has no #endif");
  }

  private conditional(name: string, rest: string, blocks: Block[], active: boolean): boolean {
    if (name === "if" || name === "ifdef" || name === "ifndef") {
      const block: Block = { line: this.expander.line, state: "done", hasElse: false };
      blocks.push(block);
      if (active) block.state = this.test(name, tokenize(rest)) ? "taking" : "waiting";
      return true;
    }
    if (name !== "elif" && name !== "else" && name !== "endif") return false;
    const block = name === "endif" ? blocks.pop() : blocks.at(-1);
    if (!block) throw new SourceError(`#${name} has no #if`);
    if (name === "endif") return true;
    if (block.hasElse) throw new SourceError(`#${name} comes after #else`);
    block.hasElse = name === "else";
    if (block.state !== "waiting") block.state = "done";
    else if (block.hasElse || this.test("if", tokenize(rest))) block.state = "taking";
    return true;
  }

  private test(name: string, tokens: Token[]): boolean {
    const { expander } = this;
    if (name === "if") return holds(expander.expand(tokens), (macro) => expander.macros.has(macro));
    if (!isIdentifier(tokens[0])) throw new SourceError(`#${name} needs a name`);
    return expander.macros.has(tokens[0].text) === (name === "ifdef");
  }

  private directive(name: string, rest: string, depth: number): void {
    const { expander } = this;
    if (name === "define") expander.define(tokenize(rest));
    else if (name === "undef") expander.macros.delete(rest.trim());
    else if (name === "include") this.include(rest.trim(), depth);
    else if (name === "error") throw new SourceError(`#error ${rest.trim()}`);
    else if (name === "warning") this.options.diagnostics.warn(wholeLine(expander.line), `#warning ${rest.trim()}`);
    else if (name === "pragma" && rest.trim() === "once") this.included.set(expander.line.file, []);
  }

  private include(operand: string, depth: number): void {
    const { expander } = this;
    const written = /^["<]/.test(operand) ? operand : join(expander.expand(tokenize(operand))).trim();
    const name = /^(?:"([^"]+)"|<([^>]+)>)/.exec(written);
    if (!name) throw new SourceError('#include needs a "file" or a <file>');
    if (depth >= LIMITS.nesting) throw new SourceError(`includes nest more than ${LIMITS.nesting} deep`, 0, "fatal");
    const { path, bytes } = this.options.files.find(name[1] ?? name[2], name[1] ? expander.line.file : "");
    const earlier = this.included.get(path);
    if (earlier) expander.charge(earlier.reduce((sum, line) => sum + 2 + (line.text.length >> 3), 8));
    const lines = earlier ?? this.prepare(splitLines(path, bytes));
    this.included.set(path, lines);
    this.read(lines, depth + 1);
  }
}
