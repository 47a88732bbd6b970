import { InputError } from "../common/errors.js";
import { LIMITS } from "./limits.js";
import type { Statement } from "./source.js";

/** A mistake in the statement at hand, at `position` in its text. Assembly goes on unless it is fatal. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly position?: number,
    readonly weight: "ordinary" | "fatal" = "ordinary",
  ) {
    super(message);
  }
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** All of the above, then the line with a caret, then the macro calls that led to it. */
  readonly text: string;
}

/** Everything that was wrong with a source file. */
export class AssemblyError extends InputError {
  override readonly name = "AssemblyError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.text).join("\n"));
  }
}

const EXCERPT_WIDTH = 160;
const CALLERS_SHOWN = 4;

export class Diagnostics {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private errorCount = 0;

  error(statement: Statement, message: string, position = 0): void {
    if (this.add("error", statement, message, position) && ++this.errorCount >= LIMITS.errors) this.stopIfFailed();
  }

  warn(statement: Statement, message: string, position = 0): void {
    if (this.all.length - this.errorCount < LIMITS.errors) this.add("warning", statement, message, position);
  }

  /** Records a `SourceError`, and throws anything else on. */
  report(statement: Statement, error: unknown): void {
    if (!(error instanceof SourceError)) throw error;
    this.error(statement, error.message, error.position);
    if (error.weight === "fatal") this.stopIfFailed();
  }

  stopIfFailed(): void {
    if (this.errorCount > 0) throw new AssemblyError(this.all);
  }

  private add(severity: Diagnostic["severity"], statement: Statement, cause: string, position: number): boolean {
    const { file, number } = statement.line;
    const message = printable(cause.length > 400 ? `${cause.slice(0, 400)}...` : cause);
    const key = `${file}:${number}:${message}`;
    if (this.seen.has(key)) {
      // A mistake in a repeated block is shown once, but cannot be made for ever.
      if (severity === "error" && (this.errorCount += 1 / 64) >= LIMITS.errors) this.stopIfFailed();
      return false;
    }
    this.seen.add(key);
    const substituted = statement.column === undefined;
    const index = (statement.column ?? 0) + position;
    const lines = [
      `${printable(file)}:${number}:${index + 1}: ${severity}: ${message}`,
      ...excerpt(substituted ? statement.text : statement.line.text, index),
      ...callerNotes(statement),
    ];
    this.all.push({ severity, file, line: number, column: index + 1, message, text: lines.join("\n") });
    return true;
  }
}

function excerpt(text: string, index: number): string[] {
  const start = Math.max(0, index - EXCERPT_WIDTH / 2);
  const shown = printable(text.slice(start, start + EXCERPT_WIDTH));
  return [`  ${shown}`, `  ${shown.slice(0, index - start).replace(/[^\t]/g, " ")}^`];
}

function callerNotes(statement: Statement): string[] {
  const callers: Statement[] = [];
  for (let caller = statement.caller; caller; caller = caller.caller) callers.push(caller);
  // The outermost call is the user's own line, so it always shows.
  if (callers.length > CALLERS_SHOWN) callers.splice(CALLERS_SHOWN - 1, callers.length - CALLERS_SHOWN);
  return callers.map(({ line, text }) =>
    printable(`  in the macro called at ${line.file}:${line.number}: ${text.slice(0, EXCERPT_WIDTH)}`),
  );
}

/** Source text must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\t\P{Cc}]|\p{Cf}/gu, "?");
}
