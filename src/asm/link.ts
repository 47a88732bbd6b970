import { InputError } from "../common/errors.js";
import type { ImageSymbol, SourceLine } from "../image/image.js";
import type { Assembler } from "./assembler.js";
import { SourceError } from "./diagnostics.js";
import { type Evaluator, UndefinedSymbol } from "./evaluate.js";
import { constant, type Expression, reference } from "./expression.js";
import { layOut, type PlacedSection, type Placement, roundUp } from "./layout.js";
import { relax } from "./relax.js";
import type { Position, Section } from "./sections.js";
import type { Statement } from "./source.js";
import type { AssemblySymbol } from "./symbols.js";
import type { Encoder, Place } from "./target.js";

export interface LinkedSection extends PlacedSection {
  /** Empty for a section such as `.bss`. */
  readonly bytes: Uint8Array;
}

/** The program with every address and byte settled. */
export interface Linked {
  readonly sections: readonly LinkedSection[];
  readonly symbols: readonly ImageSymbol[];
  readonly entry: bigint;
  lines(): SourceLine[];
}

class FinalPlace implements Place {
  address = 0n;

  constructor(private readonly evaluator: Evaluator) {}

  value(expression: Expression): bigint {
    return this.evaluator.number(expression) ?? 0n;
  }

  pointer(expression: Expression): bigint {
    return this.value(expression) | (this.label(expression)?.thumbFunction ? 1n : 0n);
  }

  label(expression: Expression): AssemblySymbol | undefined {
    return this.evaluator.value(expression)?.label;
  }
}

export function link(
  assembler: Assembler,
  placements: ReadonlyMap<string, Placement>,
  entry?: string | bigint,
): Linked {
  relax(assembler);
  let placed: PlacedSection[];
  try {
    placed = layOut(assembler, placements);
  } catch (error) {
    // A mistake in the source is the likelier cause.
    assembler.diagnostics.stopIfFailed();
    throw error;
  }
  provideBoundaries(assembler, placed);
  assembler.evaluator.stage = "placed";
  const sections = placed
    .filter((output) => output.size > 0 || output.members.some(({ section }) => section.fragments().length > 1))
    .map((output) => {
      const bytes = new Uint8Array(output.flags.type === "nobits" ? 0 : output.size);
      for (const { section, offset } of output.members) fill(assembler, section, bytes.subarray(offset));
      return { ...output, bytes };
    })
    .filter((output) => output.size > 0);
  const symbols = listSymbols(assembler);
  assembler.diagnostics.stopIfFailed();
  return { sections, symbols, entry: findEntry(assembler, sections, entry), lines: () => listLines(sections) };
}

/** Defines, for a program that uses them, the symbols that GNU ld's default script does. */
function provideBoundaries({ symbols, target }: Assembler, sections: readonly PlacedSection[]): void {
  const provide = (names: string, value: bigint): void => {
    for (const symbol of names.split(" ").map((name) => symbols.named.get(name))) {
      if (symbol && !symbol.defined) symbol.expression = constant(value);
    }
  };
  const endOf = (section?: PlacedSection): bigint => (section ? section.address + BigInt(section.size) : 0n);
  const dataEnd = endOf(sections.findLast(({ flags }) => flags.type !== "nobits"));
  provide("__executable_start", sections[0]?.address ?? 0n);
  provide("etext _etext __etext", endOf(sections.findLast(({ flags }) => flags.executable)));
  provide("__data_start", sections.find(({ flags }) => flags.writable)?.address ?? dataEnd);
  provide("edata _edata", dataEnd);
  provide("__bss_start __bss_start__", sections.find(({ flags }) => flags.type === "nobits")?.address ?? dataEnd);
  provide("end _end __end__ __bss_end __bss_end__ _bss_end__", roundUp(endOf(sections.at(-1)), target.bits / 8));
  for (const section of sections) {
    provide(`__start_${section.name}`, section.address);
    provide(`__stop_${section.name}`, endOf(section));
  }
}

function fill({ evaluator, diagnostics }: Assembler, section: Section, bytes: Uint8Array): void {
  const place = new FinalPlace(evaluator);
  const zeroed = section.flags.type === "nobits";
  const write = (offset: number, statement: Statement, encode: Encoder): void => {
    place.address = section.address + BigInt(offset);
    try {
      const encoded = encode(place);
      if (!zeroed) bytes.set(encoded, offset);
    } catch (error) {
      diagnostics.report(statement, locate(error, statement));
    }
  };
  const fragments = section.fragments();
  for (const fragment of zeroed ? [] : fragments)
    bytes.set(fragment.bytes.subarray(0, fragment.length), fragment.offset);
  for (const { fragment, offset, statement, encode } of section.fixups)
    write(fragment.offset + offset, statement, encode);
  for (const { tail, offset, length } of fragments) {
    if (tail) write(offset + length, tail.statement, (at) => tail.variable.encode(at, tail.size));
  }
}

/** Points an error about an undefined symbol at its name. */
function locate(error: unknown, { text }: Statement): unknown {
  if (!(error instanceof UndefinedSymbol)) return error;
  const words = [...text.matchAll(/[\w.][\w.$]*/g)];
  return new SourceError(error.message, words.findLast(([word]) => word === error.symbol.name)?.index);
}

function listSymbols({ symbols, mappingSymbols, evaluator, diagnostics, target }: Assembler): ImageSymbol[] {
  const listed: ImageSymbol[] = [];
  for (const symbol of symbols.named.values()) {
    if (!symbol.defined || symbol.name.startsWith(".L")) continue;
    try {
      const { offset, label } = evaluator.value(reference(symbol)) ?? { offset: 0n };
      if (label?.position?.fragment.section.flags.loaded === false) continue;
      // A name for a function is a function, but a name for a distance from it is not.
      const alias = label && evaluator.number(reference(label)) === BigInt.asIntN(64, offset) ? label : undefined;
      listed.push({
        name: symbol.name,
        value: BigInt.asUintN(target.bits, offset | (alias?.thumbFunction ? 1n : 0n)),
        size: Math.max(0, Number((symbol.size && evaluator.number(symbol.size)) ?? 0)),
        kind: label ? (symbol.type ?? alias?.type ?? "label") : "constant",
        global: symbol.binding !== "local",
      });
    } catch (error) {
      // An unused name for something undefined does no harm.
      if (!(error instanceof UndefinedSymbol) && symbol.definedAt) diagnostics.report(symbol.definedAt, error);
    }
  }
  for (const { name, position } of mappingSymbols) {
    if (!position?.fragment.section.flags.loaded) continue;
    listed.push({ name, value: addressOf(position), size: 0, kind: "mapping", global: false });
  }
  return listed;
}

function addressOf({ fragment, offset }: Position): bigint {
  return fragment.section.address + BigInt(fragment.offset + offset);
}

/** The chosen symbol, or `_start`, or the first code. Thumb code is entered in Thumb state, function or not. */
function findEntry(assembler: Assembler, sections: readonly PlacedSection[], chosen?: string | bigint): bigint {
  if (typeof chosen === "bigint") return chosen;
  const symbol = assembler.symbols.named.get(chosen ?? "_start");
  try {
    const value = symbol?.defined ? assembler.evaluator.value(reference(symbol)) : undefined;
    if (value) return BigInt.asUintN(assembler.target.bits, value.offset) | (value.label?.thumb ? 1n : 0n);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new InputError(`the entry point has no value: ${error.message}`);
  }
  if (chosen !== undefined) throw new InputError(`the entry point "${chosen}" is not defined`);
  const start = (sections.find(({ flags }) => flags.executable) ?? sections.at(0))?.address ?? 0n;
  const first = assembler.mappingSymbols.find(({ position }) => position && addressOf(position) === start);
  return first?.name === "$t" ? start | 1n : start;
}

function listLines(sections: readonly PlacedSection[]): SourceLine[] {
  const lines: SourceLine[] = [];
  for (const { section } of sections.flatMap((output) => output.members)) {
    const marks = section.subsections().flatMap((subsection) => subsection.lines);
    marks.forEach((mark, index) => {
      const address = addressOf(mark);
      const end = index + 1 < marks.length ? addressOf(marks[index + 1]) : section.address + BigInt(section.size);
      if (end > address) lines.push({ address, size: Number(end - address), file: mark.file, line: mark.line });
    });
  }
  return lines;
}
