import { SourceError } from "../diagnostics.js";
import { LIMITS } from "../limits.js";
import type { Line } from "../source.js";
import { isIdentifier, type Token, tokenize } from "./tokens.js";

interface Macro {
  /** Undefined for an object-like macro. */
  readonly parameters: readonly string[] | undefined;
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** Tokens still to scan, last first. A string marks the end of that macro's expansion. */
type Pending = (Token | string)[];

/** The C preprocessor's macros (C17 section 6.10.3). */
export class MacroExpander {
  readonly macros = new Map<string, Macro>();
  /** For `__FILE__` and `__LINE__`. */
  line: Line = { file: "", number: 0, text: "" };
  private readonly expanding = new Set<string>();
  private produced = 0;
  private counter = 0;

  /** Takes what follows `#define`. */
  define(tokens: readonly Token[]): void {
    const [name, next] = tokens;
    if (!isIdentifier(name)) throw new SourceError("#define needs a name");
    if (next?.text !== "(" || next.space) {
      this.macros.set(name.text, { parameters: undefined, variadic: false, body: tokens.slice(1) });
      return;
    }
    const close = tokens.findIndex((token) => token.text === ")");
    const list = tokens.slice(2, Math.max(close, 0)).map((token) => token.text);
    const written = list.length > 0 ? list.join("").split(",") : [];
    const parameters = written.map((parameter) => (parameter === "..." ? "__VA_ARGS__" : parameter.replace("...", "")));
    if (close < 0 || !parameters.every((parameter) => /^[A-Za-z_]\w*$/.test(parameter))) {
      throw new SourceError(`the parameters of "${name.text}" are malformed`);
    }
    this.macros.set(name.text, { parameters, variadic: list.at(-1) === "...", body: tokens.slice(close + 1) });
  }

  /** `more` gives the next line, for a call whose arguments run on. */
  expand(tokens: readonly Token[], more?: () => Token[] | undefined, depth = 0): Token[] {
    if (depth === 0) this.expanding.clear();
    if (depth > LIMITS.nesting) throw new SourceError(`macro calls nest more than ${LIMITS.nesting} deep`, 0, "fatal");
    const pending: Pending = tokens.toReversed();
    const output: Token[] = [];
    for (let token = this.take(pending); token; token = this.take(pending)) {
      // In `#if`, the operand of `defined` stays as it is.
      const guarded = output.at(output.at(-1)?.text === "(" ? -2 : -1)?.text === "defined";
      const macro = token.painted || guarded ? undefined : this.macros.get(token.text);
      if (!macro || (macro.parameters && nextToken(pending)?.text !== "(")) {
        output.push(this.builtIn(token));
        continue;
      }
      const values = macro.parameters ? this.takeArguments(token.text, macro, pending, more) : [];
      const result = this.substitute(macro, values, depth);
      this.expanding.add(token.text);
      pending.push(token.text);
      // An empty token keeps the expansion apart from what follows, as GCC does.
      pending.push({ text: "", space: "" });
      for (let index = result.length - 1; index > 0; index--) pending.push(result[index]);
      pending.push({ ...(result[0] ?? { text: "" }), space: token.space });
    }
    return output;
  }

  charge(tokens: number): void {
    if ((this.produced += tokens) <= LIMITS.expandedTokens) return;
    throw new SourceError(`macros and includes expand to more than ${LIMITS.expandedTokens} tokens`, 0, "fatal");
  }

  private take(pending: Pending): Token | undefined {
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (typeof next !== "string") return this.expanding.has(next.text) ? { ...next, painted: true } : next;
      this.expanding.delete(next);
    }
    return undefined;
  }

  private builtIn(token: Token): Token {
    if (token.text === "__LINE__") return { ...token, text: String(this.line.number) };
    if (token.text === "__FILE__") return { ...token, text: JSON.stringify(this.line.file) };
    return token.text === "__COUNTER__" ? { ...token, text: String(this.counter++) } : token;
  }

  private takeArguments(name: string, macro: Macro, pending: Pending, more?: () => Token[] | undefined): Token[][] {
    const wanted = macro.parameters?.length ?? 0;
    const values: Token[][] = [[]];
    while (this.take(pending)?.text === "");
    for (let depth = 0; ;) {
      const token = this.take(pending);
      this.charge(1);
      if (!token) {
        const line = more?.();
        if (!line) throw new SourceError(`the call of "${name}" has no closing parenthesis`);
        for (const next of line.toReversed()) pending.push(next);
        pending.push({ text: "", space: " " });
        continue;
      }
      if (token.text === "(") depth++;
      if (token.text === ")" && depth-- === 0) break;
      if (token.text === "," && depth === 0 && !(macro.variadic && values.length === wanted)) values.push([]);
      else values[values.length - 1].push(token);
    }
    const trimmed = values.map(trim);
    if (macro.variadic && values.length === wanted - 1) trimmed.push([]);
    if (trimmed.length === wanted || (wanted === 0 && values.length === 1 && trimmed[0].length === 0)) return trimmed;
    throw new SourceError(`"${name}" takes ${wanted} arguments, not ${values.length}`);
  }

  private substitute({ body, parameters = [], variadic }: Macro, values: Token[][], depth: number): Token[] {
    const result: Token[] = [];
    const expanded: Token[][] = [];
    const valueOf = (token?: Token): Token[] | undefined => values[parameters.indexOf(token?.text ?? "")];
    let pasting = false;
    this.charge(1);
    for (let index = 0; index < body.length; index++) {
      const token = body[index];
      if (token.text === "##" && index > 0) {
        pasting = true;
        continue;
      }
      const value = valueOf(token);
      const quoted = token.text === "#" && valueOf(body[index + 1]);
      let piece = value ?? [token];
      if (quoted) {
        piece = [{ text: JSON.stringify(join(quoted).replace(/\s+/g, " ")), space: "" }];
        index++;
      } else if (value && !pasting && body[index + 1]?.text !== "##") {
        piece = expanded[parameters.indexOf(token.text)] ??= this.expand(value, undefined, depth + 1);
      }
      const [first = { text: "", space: "" }, ...others] = piece;
      const left = pasting ? result.pop() : undefined;
      if (!left) result.push({ ...first, space: token.space && " " });
      // GNU C drops the comma of `, ## __VA_ARGS__` when there are no arguments.
      else if (!(left.text === "," && variadic && value === values.at(-1) && piece.length === 0)) {
        const [pasted = first, ...split] = tokenize(left.text + first.text);
        result.push({ text: pasted.text, space: left.space }, ...split);
      }
      for (const other of others) result.push(other);
      this.charge(piece.length + 1 + ((result.at(-1)?.text.length ?? 0) >> 3));
      pasting = false;
    }
    return result;
  }
}

function nextToken(pending: Pending): Token | undefined {
  return pending.findLast((next): next is Token => typeof next !== "string" && next.text !== "");
}

function trim(tokens: Token[]): Token[] {
  const kept = tokens.slice(
    Math.max(
      0,
      tokens.findIndex((token) => token.text !== ""),
    ),
    tokens.findLastIndex((token) => token.text !== "") + 1,
  );
  if (kept.length > 0) kept[0] = { ...kept[0], space: "" };
  return kept;
}

/** The tokens as text, with a space wherever two words would otherwise run together. */
export function join(tokens: readonly Token[]): string {
  let text = "";
  let previous = "";
  for (const token of tokens) {
    const collide = !token.space && /\w$/.test(previous) && /^[A-Za-z_]/.test(token.text);
    text += (collide ? " " : token.space) + token.text;
    if (token.text || token.space) previous = token.text;
  }
  return text;
}
