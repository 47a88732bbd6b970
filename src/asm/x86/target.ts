/** The x86 assembler: AT&T and Intel syntax, with GNU as's choice among equal encodings. */
import { didYouMean } from "../../common/suggest.js";
import type { Syntax } from "../../encoding/x86/disassemble.js";
import { type CodeSize, MAX_INSTRUCTION_LENGTH, RIP } from "../../encoding/x86/instruction.js";
import { generalName, registerName } from "../../encoding/x86/register-names.js";
import { addressSizeOf, isValidIn } from "../../encoding/x86/rows.js";
import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";
import { SourceError } from "../diagnostics.js";
import type { Directives, Target, TargetFactory } from "../target.js";
import { type Argument, immediate, isPort } from "./arguments.js";
import { parseAttArgument } from "./att.js";
import { emitEncoding, emitRelaxed } from "./emit.js";
import { encode, type Encoding, Group, type Prefixes } from "./encode.js";
import { IntelArgumentParser } from "./intel.js";
import { fitsSigned, isAmbiguous, type Match, matchesOf } from "./match.js";
import { type Candidate, mnemonicIndex } from "./mnemonics.js";
import { padding } from "./padding.js";
import { prefixNamed } from "./prefixes.js";

/** The suffix `s` asks for the 16-bit format of the x87's state, and `l` for the 32-bit one. */
const SIZED_IMAGE = /^(fn?save|fn?stenv|frstor|fldenv)([sl])$/;
/** With no operand, these stand for the form that pops. */
const POPS_IF_BARE = /^f(add|mul|subr?|divr?)$/;
/** These stand for `fwait` and the instruction whose name starts with `fn`. */
const WAITING = /^f(init|clex|stsw|stcw|save|stenv|eni|disi|setpm)w?$/;

const USES_STACK = /^((push|pop)[af]?|l?call|l?ret|enter|leave)$/;

const PREDICATES = ["eq", "lt", "le", "unord", "neq", "nlt", "nle", "ord"];
const COMPARISON = new RegExp(`^cmp(${PREDICATES.join("|")})([ps][sd])$`);

/** A register that only 64-bit code has, if the operand uses one. */
function longModeRegister(argument: Argument): string | undefined {
  if (argument.kind === "memory") {
    const { base, index, addressSize = 0 } = argument;
    return addressSize === 64 || base >= 8 || index >= 8 ? generalName(Math.max(base, index), addressSize) : undefined;
  }
  if (argument.kind === "register" && (argument.size === 64 || (argument.size === 8 && argument.index >= 4))) {
    return registerName(argument);
  }
  return "index" in argument && argument.index >= 8 ? registerName(argument) : undefined;
}

function isDistant(argument: Argument): boolean {
  return argument.kind === "memory" && !fitsSigned(argument.displacement.known ?? 0n, 32);
}

class X86Target implements Target {
  readonly architecture = "x86";
  readonly comment = "#";
  readonly wordSize = 2;
  readonly alignUnit = "bytes";
  readonly directives: Directives = {
    ".code16": () => this.setCodeSize(16),
    ".code16gcc": () => this.setCodeSize(16, true),
    ".code32": () => this.setCodeSize(32),
    ".code64": () => this.setCodeSize(64),
    ".att_syntax": (cursor) => this.setSyntax("att", cursor),
    ".intel_syntax": (cursor) => this.setSyntax("intel", cursor),
  };

  private codeSize: CodeSize;
  private syntax: Syntax = "att";
  private bareRegisters = false;
  private hasLongCode = false;
  /** After `.code16gcc`, what pushes or pops does so 32 bits at a time. */
  private wideStack = false;

  constructor(
    private readonly assembler: Assembler,
    private readonly initialSize: 32 | 64,
  ) {
    this.codeSize = initialSize;
  }

  get bits(): 32 | 64 {
    return this.hasLongCode || this.codeSize === 64 ? 64 : 32;
  }

  padding(): (size: number) => ArrayLike<number> {
    const { codeSize, initialSize } = this;
    return (size) => padding(size, codeSize, initialSize === 64);
  }

  instruction(firstWord: string, cursor: Cursor): void {
    if (firstWord === "") throw cursor.expected("an instruction");
    this.hasLongCode ||= this.codeSize === 64;
    const prefixes: Prefixes = [];
    let name = firstWord.toLowerCase();
    for (
      let prefix;
      (prefix = prefixNamed(name, this.codeSize));
      name = cursor.expectName("an instruction").toLowerCase()
    ) {
      const [group, byte] = prefix;
      if (prefixes[group] !== undefined) throw new SourceError(`${name} is the second prefix of its kind`);
      prefixes[group] = byte;
      if (cursor.atEnd) return this.assembler.emit(prefixes.filter((written) => written !== undefined));
    }
    const { candidates, written } = this.expand(name, cursor, prefixes);
    const encodings = this.choose(name, candidates, written, prefixes).map((match) => encode(match, prefixes));
    const shortest = encodings.reduce((best, encoding) => (encoding.length < best.length ? encoding : best));
    this.checkPrefixes(name, shortest, prefixes);
    const long = encodings.find(({ fields }) => fields[0]?.kind === "branch" && fields[0].bits > 8);
    if (long && long !== shortest) emitRelaxed(this.assembler, shortest, long);
    else emitEncoding(this.assembler, shortest);
  }

  /** Reads the operands, and rewrites the forms that stand for another instruction. */
  private expand(
    name: string,
    cursor: Cursor,
    prefixes: Prefixes,
  ): { candidates: readonly Candidate[]; written: Argument[] } {
    const [, image, imageSize] = SIZED_IMAGE.exec(name) ?? [];
    if (image && (imageSize === "s") !== (this.codeSize === 16)) prefixes[Group.OperandSize] = 0x66;
    if (image) return this.expand(image, cursor, prefixes);
    if (POPS_IF_BARE.test(name) && cursor.atEnd) return this.expand(`${name}p`, cursor, prefixes);
    if (WAITING.test(name)) prefixes[Group.Wait] = 0x9b;
    const [, predicate, format] = COMPARISON.exec(name) ?? [];
    const candidates = this.candidates(format ? `cmp${format}` : WAITING.test(name) ? `fn${name.slice(1)}` : name);
    const written = this.arguments(cursor, candidates);
    if (format) written.push(immediate(PREDICATES.indexOf(predicate)));
    const [first] = written;
    if (name === "int" && written.length === 1 && first.kind === "immediate" && first.value.known === 3n) {
      return { candidates: this.candidates("int3"), written: [] };
    }
    const namesImplicit = /^(monitor|mwait)x?$/.test(name) && written.every((argument) => argument.kind === "register");
    return { candidates, written: namesImplicit ? [] : written };
  }

  private setCodeSize(codeSize: CodeSize, wideStack = false): void {
    this.codeSize = codeSize;
    this.wideStack = wideStack;
  }

  private setSyntax(syntax: Syntax, cursor: Cursor): void {
    const { position } = cursor;
    this.bareRegisters = cursor.match(/(?:no)?prefix\b/iy)?.toLowerCase() === "noprefix";
    if (this.bareRegisters && syntax === "att")
      throw cursor.error("AT&T syntax always needs % before a register", position);
    this.syntax = syntax;
  }

  private candidates(name: string): readonly Candidate[] {
    const index = mnemonicIndex(this.syntax);
    const found = index.get(name);
    if (found) return found;
    if (name.startsWith("v") && index.get(name.slice(1))?.[0].row.table === "simd") {
      throw new SourceError("the assembler has no AVX instructions");
    }
    throw new SourceError(`unknown instruction "${name}"${didYouMean(name, [...index.keys()])}`);
  }

  /** In Intel order. */
  private arguments(cursor: Cursor, candidates: readonly Candidate[]): Argument[] {
    const { assembler, codeSize } = this;
    const isBranch = candidates.some(({ row }) => row.attributes.has("indirect") || row.operands[0]?.place === "J");
    const written: Argument[] = [];
    cursor.list(() => {
      const { position } = cursor;
      const argument =
        this.syntax === "att"
          ? parseAttArgument(assembler, cursor, isBranch)
          : new IntelArgumentParser(assembler, cursor, this.bareRegisters).parse(isBranch);
      const register = codeSize === 64 ? undefined : longModeRegister(argument);
      if (register)
        throw cursor.error(`${register} exists only in 64-bit code, and this is .code${codeSize}`, position);
      written.push(argument);
    });
    if (!cursor.atEnd) throw cursor.expected("a comma or the end of the line");
    const [selector, offset] = written;
    if (isBranch && written.length === 2 && "value" in selector && "value" in offset) {
      return [{ kind: "far", selector: selector.value, offset: offset.value }];
    }
    return this.syntax === "att" && !candidates[0].row.attributes.has("unreversed") ? written.reverse() : written;
  }

  private addressSize(written: readonly Argument[], prefixes: Prefixes): CodeSize {
    const sizes = written.flatMap((argument) =>
      argument.kind === "memory" && !isPort(argument) ? (argument.addressSize ?? []) : [],
    );
    if (sizes.some((size) => size !== sizes[0])) throw new SourceError("the two addresses differ in size");
    if (sizes[0] === 16 && this.codeSize === 64) throw new SourceError("64-bit code has no 16-bit addresses");
    return sizes[0] ?? addressSizeOf(this.codeSize, prefixes[Group.AddressSize] !== undefined);
  }

  /** The matches to choose from: those of the default operand size, if the source allows it. */
  private choose(name: string, candidates: readonly Candidate[], written: Argument[], prefixes: Prefixes): Match[] {
    const { codeSize } = this;
    const addressSize = this.addressSize(written, prefixes);
    const matches = candidates.flatMap((candidate) => matchesOf(candidate, written, codeSize, addressSize));
    if (matches.length === 0) throw new SourceError(this.explainMismatch(name, candidates, written));
    const resized =
      prefixes[Group.OperandSize] !== undefined || (this.wideStack && USES_STACK.test(matches[0].row.attMnemonic));
    const usual = matches.filter(({ sizePrefix, wide }) => sizePrefix === resized && !wide);
    if (!isAmbiguous(matches)) return usual.length > 0 ? usual : matches;
    if (this.syntax === "intel")
      throw new SourceError(`the size of the operand is ambiguous: say which, as in DWORD PTR`);
    const full = usual.filter(({ row }) => !row.fixedSize || row.table === "x87");
    this.assembler.warn(`${name} has no size suffix and no register to show the size; it gets the default`);
    return full.length > 0 ? full : matches;
  }

  private explainMismatch(name: string, candidates: readonly Candidate[], written: Argument[]): string {
    const { codeSize } = this;
    if (!candidates.some(({ row }) => isValidIn(row, codeSize))) return `${codeSize}-bit code has no ${name}`;
    if (candidates.every(({ row }) => row.operands.length !== written.length)) {
      return `${name} does not take ${written.length} operand${written.length === 1 ? "" : "s"}`;
    }
    const other = codeSize === 64 ? 32 : 64;
    if (
      candidates.some((candidate) => matchesOf(candidate, written, other, other).length > 0) &&
      !written.some((argument) => longModeRegister(argument) || isDistant(argument))
    ) {
      return `this form of ${name} is for ${other}-bit code, and this is .code${codeSize}`;
    }
    const kinds = written.map((argument) => {
      if (argument.kind === "memory") {
        if (codeSize === 64 && isDistant(argument)) return "address wider than 32 signed bits";
        return argument.size && argument.size > 0 ? `${argument.size}-bit memory` : "memory";
      }
      if (argument.kind === "register") return argument.index === RIP ? "rip" : `${argument.size}-bit register`;
      if (argument.kind !== "immediate") return "index" in argument ? `${argument.kind} register` : "branch target";
      return codeSize !== 64 || fitsSigned(argument.value.known ?? 0n, 32)
        ? "immediate"
        : "immediate wider than 32 signed bits";
    });
    return `${name} has no form with these operands: ${(this.syntax === "att" ? kinds.reverse() : kinds).join(", ")}`;
  }

  private checkPrefixes(name: string, { match, length }: Encoding, prefixes: Prefixes): void {
    if (prefixes[Group.Lock] && !(match.row.attributes.has("lock") && match.operands[0]?.kind === "memory")) {
      throw new SourceError(`lock needs an instruction that changes memory, and this ${name} would raise #UD`);
    }
    if (length > MAX_INSTRUCTION_LENGTH)
      throw new SourceError(`the instruction is longer than ${MAX_INSTRUCTION_LENGTH} bytes`);
  }
}

/** Starts in 64-bit code, as `as --64` does. */
export const x86Target: TargetFactory = (assembler) => new X86Target(assembler, 64);
/** Starts in 32-bit code, as `as --32` does. */
export const i386Target: TargetFactory = (assembler) => new X86Target(assembler, 32);
