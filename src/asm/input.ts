import { SourceError } from "./diagnostics.js";
import { LIMITS } from "./limits.js";
import type { Statement } from "./source.js";

interface Frame {
  readonly kind: "file" | "macro" | "repeat";
  readonly statements: Iterator<Statement>;
  /** Whether its statements count against the limits on expansion. */
  readonly counted: boolean;
  /** Called when it runs out or is left. */
  readonly close?: () => void;
}

const DIRECTIVE = /^(?:[\w.$\\@()]+\s*:\s*)*(\.\w+)/;

/** The statements still to be read: a stack of files, macro expansions and repeats. */
export class Input {
  private readonly frames: Frame[] = [];
  private statementCount = 0;
  private characterCount = 0;

  push(frame: Frame): void {
    if (this.frames.length > LIMITS.nesting) {
      throw new SourceError(`macros, repeats and includes nest more than ${LIMITS.nesting} deep`, 0, "fatal");
    }
    this.frames.push(frame);
  }

  next(): Statement | undefined {
    while (this.frames.length > 0) {
      const statement = this.nextInFrame();
      if (statement) return statement;
      this.frames.pop()?.close?.();
    }
    return undefined;
  }

  /** Takes the statements up to the `closer` that matches the block just opened. */
  block(openers: readonly string[], closer: string): Statement[] {
    const body: Statement[] = [];
    let depth = 1;
    for (let statement = this.nextInFrame(); statement; statement = this.nextInFrame()) {
      const [head = "", directive = ""] = DIRECTIVE.exec(statement.text) ?? [];
      if (openers.includes(directive.toLowerCase())) depth++;
      if (directive.toLowerCase() === closer && --depth === 0) {
        const labels = head.slice(0, -directive.length).trim();
        return labels ? [...body, { ...statement, text: labels }] : body;
      }
      body.push(statement);
    }
    throw new SourceError(`this block has no ${closer}`, 0);
  }

  /** Leaves the innermost macro, and says whether there was one. */
  exitMacro(): boolean {
    const index = this.frames.findLastIndex((frame) => frame.kind === "macro");
    if (index >= 0) for (const frame of this.frames.splice(index).reverse()) frame.close?.();
    return index >= 0;
  }

  stop(): void {
    this.frames.length = 0;
  }

  /** Refuses at once an expansion that would pass the limits. */
  foresee(statements: number, characters: number): void {
    const refuse = (what: string): SourceError =>
      new SourceError(`macros, repeats and includes expand to more than ${what}`, 0, "fatal");
    if (this.statementCount + statements > LIMITS.expandedStatements) {
      throw refuse(`${LIMITS.expandedStatements} statements`);
    }
    if (this.characterCount + characters > LIMITS.expandedCharacters) {
      throw refuse(`${LIMITS.expandedCharacters} characters`);
    }
  }

  charge(statements: number, characters: number): void {
    this.foresee(statements, characters);
    this.statementCount += statements;
    this.characterCount += characters;
  }

  private nextInFrame(): Statement | undefined {
    const frame = this.frames.at(-1);
    const next = frame?.statements.next();
    if (!next || next.done) return undefined;
    if (frame?.counted) this.charge(1, next.value.text.length);
    return next.value;
  }
}
