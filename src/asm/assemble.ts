import type { Image } from "../image/image.js";
import { Assembler } from "./assembler.js";
import { type Diagnostic, Diagnostics } from "./diagnostics.js";
import { writeElf } from "./elf-writer.js";
import { constant } from "./expression.js";
import type { Placement } from "./layout.js";
import { link } from "./link.js";
import { preprocess } from "./preprocessor/preprocess.js";
import { groupSections, readNotes, toSegment } from "./segments.js";
import { type FileReader, Files, splitLines, wholeLine } from "./source.js";
import type { Extension, TargetFactory } from "./target.js";

export interface AssembleOptions {
  readonly target: TargetFactory;
  /** The source's path. One that ends in `.S` goes through the C preprocessor. */
  readonly name?: string;
  /** The folder that relative paths start from, for debuggers. */
  readonly directory?: string;
  readonly readFile?: FileReader;
  /** `-I` */
  readonly includeFolders?: readonly string[];
  /** `--defsym` */
  readonly symbols?: ReadonlyMap<string, bigint>;
  /** `-D`: the C preprocessor's macros. */
  readonly macros?: ReadonlyMap<string, string>;
  /** By section name. */
  readonly placements?: ReadonlyMap<string, Placement>;
  /** A symbol or an address; `_start` by default. */
  readonly entry?: string | bigint;
  /** The ELF file's class, if not the target's. */
  readonly elfBits?: 32 | 64;
  readonly extension?: Extension;
}

/** `file` is an ELF executable. */
export interface AssembledImage extends Image {
  readonly warnings: readonly Diagnostic[];
}

const C_DIRECTIVE = /^#(?:include\s*["<]|(?:define|ifn?def|if)\s)/;

/** Assembles and links GNU as source. It throws an `AssemblyError` that lists the mistakes, or an `InputError`. */
export function assemble(source: string | Uint8Array, options: AssembleOptions): AssembledImage {
  const { name = "source.s", directory = "" } = options;
  const diagnostics = new Diagnostics();
  const files = new Files(options.readFile, options.includeFolders ?? []);
  const assembler = new Assembler(options.target, diagnostics, files, options.extension);
  for (const [symbol, value] of options.symbols ?? []) {
    Object.assign(assembler.symbols.get(symbol), { expression: constant(value), redefinable: true });
  }
  const { architecture, bits: startBits } = assembler.target;
  const lines = splitLines(name, source);
  const { macros = new Map<string, string>() } = options;
  const preprocessed = /\.(S|sx)$/.test(name);
  const stray = preprocessed ? undefined : lines.find(({ text }) => C_DIRECTIVE.test(text));
  if (stray) diagnostics.warn(wholeLine(stray), "this is a comment: only a .S file goes through the C preprocessor");
  assembler.read(
    preprocessed ? preprocess(lines, { architecture, bits: startBits, macros, files, diagnostics }) : lines,
  );

  const program = link(assembler, options.placements ?? new Map(), options.entry);
  const { bits } = assembler.target;
  let file: Uint8Array | undefined;
  return {
    name,
    format: "source",
    architecture,
    bits,
    entry: program.entry,
    segments: groupSections(program.sections).map(toSegment),
    sections: program.sections.map(({ name, address, bytes, size, flags: { writable, executable } }) => {
      return { name, address, bytes, size, writable, executable };
    }),
    notes: program.sections.filter(({ flags }) => flags.type === "note").flatMap(readNotes),
    get file(): Uint8Array {
      return (file ??= writeElf(program, { architecture, bits: options.elfBits ?? bits, name, directory }));
    },
    symbols: program.symbols,
    readLines: program.lines,
    warnings: diagnostics.all,
  };
}
