import { didYouMean } from "../../common/suggest.js";
import { advanceIt, isWideThumb } from "../../encoding/arm/decode.js";

import { ALWAYS, PC, SP } from "../../encoding/arm/instruction.js";
import { CONDITION_NAMES } from "../../encoding/arm/names.js";
import { itMask } from "../../encoding/arm/pack.js";
import type { Assembler } from "../assembler.js";
import { repeated } from "../bytes.js";
import type { Cursor } from "../cursor.js";
import { SourceError } from "../diagnostics.js";
import { emitInteger } from "../directives/data.js";
import { ignore } from "../directives/files.js";
import { align } from "../directives/space.js";
import { assign } from "../directives/symbols.js";
import type { Expression } from "../expression.js";
import type { Section, Subsection } from "../sections.js";
import type { Statement } from "../source.js";
import type { AssemblySymbol } from "../symbols.js";
import type { Directive, Directives, Target, TargetFactory } from "../target.js";
import { Encoder, instructionBytes } from "./encoder.js";
import { emitLongAddress } from "./long-address.js";
import { conditionNumber, knownMnemonics, type Mnemonic, parseMnemonic } from "./mnemonics.js";
import { immediate, OperandReader, type Token } from "./operands.js";
import { LiteralPools } from "./pools.js";
import type { State } from "./select.js";
import { Veneers } from "./veneers.js";

/** A32 and Thumb-2, with VFP and Advanced SIMD. */
export const armTarget: TargetFactory = (assembler) => new ArmTarget(assembler);

const NOP = { arm: 0xe320f000, narrow: 0xbf00, wide: 0xf3af8000 };
/** `ldr pc` from the word that follows. */
const JUMP = { arm: 0xe51ff004, thumb: 0xf8dff000 };

/** Every ARMv7-A instruction is always available, and no attributes or unwinding tables are made. */
const IGNORED =
  "arch arch_extension cpu fpu object_arch eabi_attribute fnstart fnend cantunwind personality personalityindex " +
  "save vsave pad setfp movsp unwind_raw";

class ArmTarget implements Target {
  readonly architecture = "arm";
  readonly bits = 32;
  readonly comment = "@";
  readonly wordSize = 4;
  readonly alignUnit = "power";

  private thumb = false;
  private unified = false;
  private thumbFunctionNext = false;
  /** ITSTATE for the next instruction, and the statement that set it. */
  private it = 0;
  private itStatement: Statement | undefined;
  private readonly mnemonics = new Map<string, Mnemonic | undefined>();
  private readonly mapped = new Map<Subsection, string>();
  /** The sections whose last instruction was a Thumb one. */
  private readonly inThumb = new Set<Section>();
  private readonly reader: OperandReader;
  private readonly pools: LiteralPools;
  private readonly veneers: Veneers;

  constructor(private readonly assembler: Assembler) {
    this.reader = new OperandReader(assembler);
    this.pools = new LiteralPools(assembler);
    this.veneers = new Veneers(assembler);
  }

  readonly directives: Directives = {
    ...Object.fromEntries(IGNORED.split(" ").map((name) => [`.${name}`, ignore])),
    ".arm": () => this.select(false),
    ".thumb": () => this.select(true),
    ".force_thumb": () => this.select(true),
    ".code": (cursor) => {
      const width = cursor.match(/(?:16|32)\b/y);
      if (!width) throw cursor.expected("16 or 32");
      this.select(width === "16");
    },
    ".syntax": (cursor) => {
      const syntax = cursor.match(/(?:unified|divided)\b/iy);
      if (!syntax) throw cursor.expected('"unified" or "divided"');
      this.unified = syntax.toLowerCase() === "unified";
    },
    ".thumb_func": () => {
      this.select(true);
      this.thumbFunctionNext = true;
    },
    ".thumb_set": (cursor, assembler) => {
      const name = cursor.expectName();
      cursor.expect(",");
      assign(assembler, name, cursor, "variable");
      Object.assign(assembler.symbols.get(name), { thumb: true, type: "function" });
    },
    ".unreq": (cursor) => void this.reader.aliases.delete(cursor.expectName().toLowerCase()),
    ".ltorg": () => this.pools.flush(),
    ".pool": () => this.pools.flush(),
    ".inst": this.rawInstructions(),
    ".inst.n": this.rawInstructions(2),
    ".inst.w": this.rawInstructions(4),
  };

  instruction(name: string, cursor: Cursor): void {
    if (cursor.peek() === "." && cursor.match(/\.req\b/iy)) return this.alias(name, cursor);
    if (!name) throw cursor.expected("an instruction");
    const text = name.toLowerCase();
    const it = this.begin();
    if (!this.mnemonics.has(text)) this.mnemonics.set(text, parseMnemonic(text));
    const mnemonic = this.mnemonics.get(text);
    if (!mnemonic) throw new SourceError(`unknown instruction "${name}"${didYouMean(text, knownMnemonics().keys())}`);
    const { stem, cond } = mnemonic;
    if (it !== 0 && cond !== it >> 4 && stem !== "bkpt") {
      throw new SourceError(`the IT block gives this instruction the condition ${CONDITION_NAMES[it >> 4]}`);
    }

    const tokens = this.reader.read(cursor, /^v(mov|cmpe?)$/.test(stem) && !/^\.[isup]?\d/.test(mnemonic.qualifiers));
    const state = { thumb: this.thumb, unified: this.unified, it: this.thumb ? it : 0, reader: this.reader };
    const last = tokens.at(-1);
    if (stem === "it") this.ifThen(mnemonic, tokens, state);
    else if (stem === "adrl") emitLongAddress(this.assembler, mnemonic, tokens, state);
    else if (last?.kind === "literal") this.literal(mnemonic, tokens, last.expression, state);
    else if (!this.explicitRotation(mnemonic, tokens, state)) {
      new Encoder(this.assembler, mnemonic, tokens, state).emit(this.veneers);
    }
  }

  padding(): (size: number) => Uint8Array {
    const { thumb } = this;
    const nop = instructionBytes(thumb ? NOP.wide : NOP.arm, 4, thumb);
    return (gap) => {
      // GNU as leaves each whole 64 bytes of a gap zero.
      const size = gap & 63;
      const bytes = new Uint8Array(size);
      if (thumb && size & 2) bytes.set(instructionBytes(NOP.narrow, 2, true), size & 1);
      bytes.set(repeated(nop, size & ~3), size & 3);
      return bytes;
    };
  }

  label(symbol: AssemblySymbol): void {
    symbol.thumb = this.thumb;
    if (!this.thumbFunctionNext || /^(\.L|\d)/.test(symbol.name)) return;
    symbol.type = "function";
    this.thumbFunctionNext = false;
  }

  data(): void {
    if (this.assembler.subsection.section.flags.executable || this.mapped.has(this.assembler.subsection))
      this.map("$d");
  }

  finish(): void {
    const { assembler } = this;
    if (this.it !== 0 && this.itStatement) assembler.diagnostics.warn(this.itStatement, "the IT block is not complete");
    this.pools.flushAll();
    this.veneers.emit((callee, thumb) => {
      this.thumb = thumb;
      align(assembler, 4);
      this.begin();
      const label = assembler.here();
      assembler.emit(instructionBytes(thumb ? JUMP.thumb : JUMP.arm, 4, thumb));
      this.data();
      emitInteger(assembler, callee, 4);
      return label;
    });
    // GNU as rounds a code section's size up to its alignment, but by less than a word.
    for (const section of assembler.sections.values()) {
      if (!section.flags.executable) continue;
      assembler.subsection = section.subsections().at(-1) ?? assembler.subsection;
      this.thumb = this.inThumb.has(section);
      align(assembler, Math.min(section.alignment, 4));
    }
  }

  private select(thumb: boolean): void {
    if (this.thumb && !thumb) align(this.assembler, 4, () => []);
    this.thumb = thumb;
  }

  private map(name: string): void {
    const { assembler } = this;
    if (this.mapped.get(assembler.subsection) === name) return;
    this.mapped.set(assembler.subsection, name);
    assembler.mappingSymbols.push(assembler.here(name));
  }

  /** Starts an instruction, and gives its ITSTATE. */
  private begin(): number {
    const { it, thumb } = this;
    const { section } = this.assembler.subsection;
    section.alignment = Math.max(section.alignment, thumb ? 2 : 4);
    this.map(thumb ? "$t" : "$a");
    if (thumb) this.inThumb.add(section);
    else this.inThumb.delete(section);
    this.it = advanceIt(it);
    return it;
  }

  private alias(name: string, cursor: Cursor): void {
    const position = cursor.position;
    const meaning = this.reader.canonical(cursor.expectName("a register"));
    if (!this.reader.isRegister(meaning)) throw cursor.error(`"${meaning}" is not a register`, position);
    if (!this.reader.isRegister(name.toLowerCase())) this.reader.aliases.set(name.toLowerCase(), meaning);
    else this.assembler.warn(`${name} is a register already, and keeps its meaning`);
  }

  private rawInstructions(width?: 2 | 4): Directive {
    return (cursor, assembler) =>
      cursor.list(() => {
        const { thumb } = this;
        const position = cursor.position;
        const word = assembler.integer(cursor, "the instruction", -(2 ** 31), width === 2 ? 0xffff : 0xffffffff) >>> 0;
        if (width && !thumb) throw cursor.error("only Thumb instructions have a width", 0);
        const size = width ?? (thumb && word <= 0xffff ? 2 : 4);
        if (thumb && !width && isWideThumb(size === 2 ? word : word >>> 16) !== (size === 4)) {
          throw cursor.error("the width is unclear; write .inst.n or .inst.w", position);
        }
        this.begin();
        assembler.emit(instructionBytes(word, size, thumb));
      });
  }

  /** In A32 code IT emits nothing, but the conditions must still agree. */
  private ifThen(mnemonic: Mnemonic, tokens: Token[], state: State): void {
    const cond = tokens.length === 1 && tokens[0].kind === "word" ? conditionNumber(tokens[0].text) : -1;
    if (cond < 0) throw new SourceError("it takes a condition, such as eq", tokens.at(0)?.position);
    const mask = itMask(mnemonic.qualifiers, cond);
    if (state.thumb) new Encoder(this.assembler, mnemonic, tokens, state, { ...mnemonic, itMask: mask }).emit();
    else if (cond === ALWAYS && mnemonic.qualifiers.includes("e"))
      throw new SourceError("the condition al has no else");
    this.it = (cond << 4) | mask;
    this.itStatement = this.assembler.statement;
  }

  /** `ldr r0, =value` is a move if one can hold the value, and otherwise a load from the pool. */
  private literal(mnemonic: Mnemonic, tokens: Token[], expression: Expression, state: State): void {
    const { assembler } = this;
    const [target, { position }] = tokens.length === 2 ? tokens : [tokens[0], tokens[0]];
    if (!/^(ldr(s?[bh])?|vldr)$/.test(mnemonic.stem) || tokens.length !== 2) {
      throw new SourceError("only ldr can take =value", tokens.at(-1)?.position);
    }
    if (target.kind === "word" && target.text[0] === "d") throw new SourceError("a literal has only 32 bits", position);
    const known = assembler.known(expression);
    const movable = target.kind === "register" && !(state.thumb && (target.number === SP || target.number === PC));
    if (known !== undefined && movable && mnemonic.size !== 2) {
      const move: Mnemonic = { ...mnemonic, stem: "mov", size: 4 };
      const encoder = new Encoder(assembler, move, [target, immediate(known, position)], state);
      const choice = encoder.tryNow();
      if (choice && (state.thumb || choice.encoding.syntax.stem !== "movw")) return encoder.emit();
    }
    // GNU as gives an A32 literal at offset 0 a minus sign.
    const address: Token = { kind: "value", position, expression: this.pools.add(expression), minusZero: !state.thumb };
    new Encoder(assembler, mnemonic, [target, address], state).emit();
  }

  /** A32's `#byte, rotation`, which decides the carry where a constant has several encodings. */
  private explicitRotation(mnemonic: Mnemonic, tokens: Token[], state: State): boolean {
    const [byte, rotation] = tokens.slice(-2);
    const takesConstant = /^(and|eor|sub|rs[bc]|ad[dc]|sbc|tst|teq|cm[pn]|orr|mov|bic|mvn|msr)$/;
    if (state.thumb || byte?.kind !== "value" || rotation?.kind !== "value" || !takesConstant.test(mnemonic.stem))
      return false;
    const [bits, by] = [byte, rotation].map(({ expression }) => Number(this.assembler.known(expression)));
    if (!(bits >= 0 && bits <= 0xff)) throw new SourceError("this must be from 0 to 255", byte.position);
    if (!(by >= 0 && by <= 30 && by % 2 === 0)) throw new SourceError("this must be even, up to 30", rotation.position);
    const encoder = new Encoder(this.assembler, mnemonic, [...tokens.slice(0, -2), immediate(0)], state);
    const choice = encoder.tryNow();
    if (choice) this.assembler.emit(instructionBytes(choice.word | (by << 7) | bits, 4, false));
    else encoder.emit();
    return true;
  }
}
