import type { Assembler } from "./assembler.js";
import type { Cursor } from "./cursor.js";
import { squeeze } from "./macro-arguments.js";
import type { Statement } from "./source.js";

type Test = (cursor: Cursor, assembler: Assembler) => boolean;

const not =
  (test: Test): Test =>
  (cursor, assembler) =>
    !test(cursor, assembler);
const nonzero: Test = (cursor, assembler) => assembler.constant(cursor) !== 0n;
const positive: Test = (cursor, assembler) => assembler.constant(cursor) > 0n;
const negative: Test = (cursor, assembler) => assembler.constant(cursor) < 0n;
const defined: Test = (cursor, { symbols }) => symbols.named.get(cursor.expectName())?.defined ?? false;
const blank: Test = (cursor) => cursor.rest() === "";

const sameText: Test = (cursor, { target: { architecture } }) => {
  const first = cursor.match(/'[^']*'|"[^"]*"(?=\s*,)|[^,]*/y) ?? "";
  cursor.expect(",");
  return squeeze(first, architecture) === squeeze(cursor.rest(), architecture);
};

const sameString: Test = (cursor) => {
  const first = cursor.string();
  cursor.expect(",");
  return first === cursor.string();
};

const TESTS = new Map<string, Test>([
  [".if", nonzero],
  [".ifne", nonzero],
  [".ifeq", not(nonzero)],
  [".ifgt", positive],
  [".ifle", not(positive)],
  [".iflt", negative],
  [".ifge", not(negative)],
  [".ifdef", defined],
  [".ifndef", not(defined)],
  [".ifnotdef", not(defined)],
  [".ifb", blank],
  [".ifnb", not(blank)],
  [".ifc", sameText],
  [".ifnc", not(sameText)],
  [".ifeqs", sameString],
  [".ifnes", not(sameString)],
]);

interface Open {
  readonly statement: Statement;
  /** `waiting` for a branch whose test holds; `done` once one has been taken, or if the whole block is skipped. */
  state: "taking" | "waiting" | "done";
  hasElse: boolean;
}

/** `.if` and its kin. */
export class Conditionals {
  private readonly open: Open[] = [];

  constructor(private readonly assembler: Assembler) {}

  get active(): boolean {
    return this.open.length === 0 || this.open[this.open.length - 1].state === "taking";
  }

  get depth(): number {
    return this.open.length;
  }

  /** Says whether the statement is dealt with: a conditional, or something that one skips. */
  handle(name: string, cursor: Cursor): boolean {
    if (name[0] !== ".") return !this.active;
    const test = TESTS.get(name);
    if (test) {
      const enclosingActive = this.active;
      const block: Open = { statement: this.assembler.statement, state: "done", hasElse: false };
      this.open.push(block);
      if (enclosingActive) this.decide(block, test, cursor);
      return true;
    }
    if (name !== ".else" && name !== ".elseif" && name !== ".endif") return !this.active;
    const block = this.open.at(-1);
    if (!block) throw cursor.error(`${name} has no .if`, 0);
    if (name === ".endif") {
      this.open.pop();
      return true;
    }
    if (block.hasElse) throw cursor.error(`${name} comes after .else`, 0);
    block.hasElse = name === ".else";
    const waiting = block.state === "waiting";
    block.state = "done";
    if (waiting) this.decide(block, block.hasElse ? () => true : nonzero, cursor);
    return true;
  }

  /** Forgets the blocks that `.exitm` jumps out of. */
  unwind(depth: number): void {
    this.open.splice(depth);
  }

  /** Objects to the blocks above `depth` that are still open. */
  finish(depth = 0): void {
    for (const { statement } of this.open.splice(depth)) {
      this.assembler.diagnostics.error(statement, "this conditional has no .endif");
    }
  }

  private decide(block: Open, test: Test, cursor: Cursor): void {
    block.state = test(cursor, this.assembler) ? "taking" : "waiting";
    if (!cursor.atEnd) throw cursor.expected("the end of the line");
  }
}
