import { parseAll, type Scanner } from "../../check/assertions/scanner.js";
import { InputError } from "../../common/errors.js";
import type { LoggedFinding } from "../../common/findings.js";
import type { RegisterInfo } from "../../machines/cpu-view.js";
import { peek, peekValue } from "../../machines/peek.js";
import { findingText } from "../../report/finding-text.js";
import { findingReport } from "../../report/json.js";
import { type Painter, painter } from "../../report/style.js";
import { stopText } from "../../report/text.js";
import type { Emulator } from "../emulator.js";
import { type Instruction, instructionsBefore, instructionsFrom } from "./code.js";
import { Declarations } from "./declarations.js";
import { addressIn, type BareName, Parser, type Term } from "./expression.js";
import { type FormatOptions, formatValue } from "./format.js";
import { type SourceFrame, sourceFrames } from "./frames.js";
import { whyUnreadable } from "./memory.js";
import { MmuView } from "./mmu.js";
import { numberOf, pointerBytes, type Result } from "./operators.js";
import { afterPrologue } from "./places.js";
import { findRegister } from "./registers.js";
import { Scope } from "./scope.js";
import type { CType } from "./types.js";
import type { Value } from "./value.js";

/** A parsed expression. Each method looks at the machine afresh, in a frame: by default the innermost. */
export interface Expression extends BareName {
  readonly text: string;
  /** A bigint where it has no type. */
  evaluate(frame?: SourceFrame): Result;
  number(frame?: SourceFrame): bigint;
  /** As `number`, but a global's name alone stands for its address, and so does any structure. */
  address(frame?: SourceFrame): bigint;
}

/** Where the names of an expression are looked up as it is parsed: a frame, or the addresses that it will be used at. */
export type Where = SourceFrame | readonly bigint[];

/** Looks at a stopped machine, with no effect on the guest. Bad arguments throw an `InputError`. */
export class Inspector {
  readonly mmu: MmuView;
  /** The user's own, which expressions name with a `$`. */
  readonly variables = new Map<string, bigint>();
  private readonly declarations: Declarations;
  private readonly scope: Scope;

  constructor(readonly emulator: Emulator) {
    this.mmu = new MmuView(emulator.board);
    this.declarations = new Declarations(emulator.names);
    this.scope = new Scope(emulator, this.declarations, this.variables);
  }

  /** Such as `arm` or `x86`. */
  get architecture(): string {
    return this.emulator.board.cpu.architecture;
  }

  get addressBits(): number {
    return this.emulator.board.engine.addressBits;
  }

  /** The size of a pointer in the code that is running. */
  get pointerBytes(): number {
    return pointerBytes(this.emulator);
  }

  /** The virtual address of the top of the stack. */
  get stackPointer(): bigint {
    const { cpu, engine } = this.emulator.board;
    return cpu.code.stackAddress(cpu.code.read(cpu.code.convention(engine.mode).stackPointer) ?? 0n);
  }

  /** As many of the bytes as are in RAM or ROM, from the first on. */
  peek(address: bigint, length: number, physical = false): Uint8Array {
    return peek(this.emulator.board, address, length, physical);
  }

  /** An unsigned little-endian number, or undefined if not all of it is in memory. */
  peekValue(address: bigint, size: number, physical = false): bigint | undefined {
    return peekValue(this.emulator.board, address, size, physical);
  }

  /** Why `peek` gives nothing at an address. */
  whyUnreadable(address: bigint, physical = false): string {
    return whyUnreadable(this.emulator.board, address, physical);
  }

  /** A register by any of its names, such as ARM's `fp` or x86's `eax`. */
  findRegister(name: string): RegisterInfo | undefined {
    return findRegister(this.emulator.board, name);
  }

  readRegister(name: string): bigint {
    return this.emulator.board.cpu.readRegister(name);
  }

  /** Within a session, call it through `change`. */
  writeRegister(name: string, value: bigint): void {
    this.emulator.board.cpu.writeRegister(name, value);
  }

  /** Up to `count` instructions from an address on. */
  instructionsFrom(address: bigint, count: number): Instruction[] {
    return instructionsFrom(this.emulator, address, count);
  }

  /** Up to `count` instructions that lead to an address. */
  instructionsBefore(address: bigint, count: number): Instruction[] {
    return instructionsBefore(this.emulator, address, count);
  }

  /** The names of the CPU's own tables in memory, such as x86's `gdt`. */
  get tableNames(): string[] {
    return Object.keys(this.emulator.board.cpu.tables);
  }

  /** One of those tables, decoded, a line for each entry. */
  table(name: string): string[] {
    const { board, names } = this.emulator;
    if (!this.tableNames.includes(name)) throw new InputError(`the ${board.name} machine has no ${name}`);
    return board.cpu.tables[name](
      (address, size) => this.peekValue(address, size),
      (address) => names.symbolAt(address),
    );
  }

  /** The rows of the machine's text screen, if it has one. */
  textScreen(): string[] | undefined {
    return (this.emulator.board as { textScreen?(): string[] }).textScreen?.();
  }

  /** The call stack, innermost first, as reports have it. */
  stack(most = 32): SourceFrame[] {
    const frames: SourceFrame[] = [];
    for (const frame of most > 0 ? sourceFrames(this.emulator, this.declarations) : [])
      if (frames.push(frame) >= most) break;
    return frames;
  }

  /**
   * Where to stop for `vm.c:29` or for a function's name: in every inlined copy, and after the prologue of unoptimised
   * code. Undefined for any other text.
   */
  breakpointAddresses(text: string): bigint[] | undefined {
    const { names } = this.emulator;
    const [, file, line] = /^([^\s:]+|[a-z]:[^\s:]+):(\d+)$/i.exec(text) ?? [];
    const isFunction = names.symbolNamed(text)?.kind === "function";
    const starts = file
      ? names.addressesOfLine(file, Number(line))
      : isFunction
        ? [names.addressOf(text) as bigint]
        : [];
    if (file && starts.length === 0) throw new InputError(`no code is known for ${text}`);
    const mayBeInlined = !file && /^[A-Za-z_][\w:]*$/.test(text) && (isFunction || !names.symbolNamed(text));
    const inlined = mayBeInlined ? names.inlinedCopies(text).map(({ entry }) => entry) : [];
    const addresses = [...new Set([...starts.map((start) => afterPrologue(names, start)), ...inlined])];
    return addresses.length > 0 ? addresses : undefined;
  }

  /** The instruction that a code pointer leads to: on ARM, without the bit that selects Thumb. */
  instructionAddress(pointer: bigint): bigint {
    return pointer & ~BigInt(this.emulator.board.cpu.code.modeBitsOfPointer);
  }

  parse(text: string, where?: Where): Expression {
    return parseAll(text, (scanner) => this.read(scanner, where));
  }

  /** Expressions with commas between them. */
  parseList(text: string, where?: Where): Expression[] {
    return parseAll(text, (scanner) => scanner.list(() => this.read(scanner, where)));
  }

  /** Such as `current->asid`, `sizeof(struct space)` or an enumerator. */
  evaluate(text: string, frame?: SourceFrame): Result {
    return this.parse(text, frame).evaluate(frame);
  }

  /** A type by its name, such as `struct space *`. Undefined if the text does not start with one. */
  typeNamed(text: string, where?: Where): CType | undefined {
    return parseAll(text, (scanner) => {
      const type = this.parser(scanner, where).type();
      if (!type) scanner.position = text.length;
      return type;
    });
  }

  format(value: Value, options?: FormatOptions): string {
    const { names } = this.emulator;
    return formatValue(
      value,
      { symbolAt: (address) => names.symbolAt(address), peek: (...range) => this.peek(...range) },
      options,
    );
  }

  /** A finding as the report gives it. */
  findingText(finding: LoggedFinding, paint: Painter = painter(false)): string {
    return findingText(findingReport(finding, this.emulator.locator), paint);
  }

  /** Why the machine has ended, in words, once it has. */
  get stopText(): string | undefined {
    const { stop } = this.emulator;
    return stop && stopText(stop);
  }

  private parser(scanner: Scanner, where: Where = [this.emulator.pc]): Parser {
    const { scope } = this;
    const places =
      "scopes" in where
        ? [{ debug: where.activation.debug, scopes: where.scopes }]
        : where.flatMap((address) => scope.visibleAt(address));
    return new Parser(scanner, scope, places);
  }

  private read(scanner: Scanner, where: Where | undefined): Expression {
    const { position } = scanner;
    const term: Term = this.parser(scanner, where).expression();
    const { symbol, register, variable } = term;
    const lazily = (given: SourceFrame | undefined) => (): SourceFrame => (given ??= this.stack(1)[0]);
    return {
      text: scanner.since(position),
      symbol,
      register,
      variable,
      evaluate: (frame) => term.evaluate(lazily(frame)),
      number: (frame) => numberOf(term.evaluate(lazily(frame))),
      address: (frame) => addressIn(term, lazily(frame)),
    };
  }
}

/** The text in double quotes, with C's escapes, that a text starts with, and what follows it. */
export function readQuoted(text: string): { readonly quoted: string; readonly rest: string } {
  return parseAll(text, (scanner) => ({ quoted: scanner.string(), rest: scanner.match(/.*/sy) ?? "" }));
}
