import type { SourceLine } from "../image/image.js";
import { ByteWriter, leb128, littleEndian } from "./bytes.js";

// Numbers from the DWARF 4 standard, chapter 7.
const VERSION = 4;
const LINE = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4 };
const EXTENDED = { endSequence: 1, setAddress: 2 };
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const COMPILE_UNIT = 0x11;
const ATTRIBUTE = { name: 0x03, lines: 0x10, lowPc: 0x11, language: 0x13, directory: 0x1b, ranges: 0x55 };
const FORM = { address: 0x01, data2: 0x05, string: 0x08, offset: 0x17 };
const ASSEMBLY_LANGUAGE = 0x8001;

function withLength(contents: ByteWriter): Uint8Array {
  return new ByteWriter().integer(contents.length, 4).bytes(contents.finish()).finish();
}

/** Splits the lines into runs without gaps. */
function sequences(lines: readonly SourceLine[]): SourceLine[][] {
  const runs: SourceLine[][] = [];
  let end: bigint | undefined;
  for (const line of lines) {
    if (line.address !== end) runs.push([]);
    runs[runs.length - 1].push(line);
    end = line.address + BigInt(line.size);
  }
  return runs;
}

function lineProgram(runs: readonly SourceLine[][], addressSize: number): Uint8Array {
  const files = new Map<string, number>();
  const program = new ByteWriter();
  for (const run of runs) {
    program.bytes([LINE.extended, 1 + addressSize, EXTENDED.setAddress]).integer(run[0].address, addressSize);
    let current = { file: 1, line: 1 };
    for (const { file: path, line, size } of run) {
      const file = files.get(path) ?? files.size + 1;
      files.set(path, file);
      if (file !== current.file) program.bytes([LINE.setFile, ...leb128(file, false)]);
      program.bytes([LINE.advanceLine, ...leb128(line - current.line, true), LINE.copy]);
      program.bytes([LINE.advancePc, ...leb128(size, false)]);
      current = { file, line };
    }
    program.bytes([LINE.extended, 1, EXTENDED.endSequence]);
  }
  // Instruction length, operations per instruction, is_stmt, line base and range, opcodes, and no include folders.
  const header = new ByteWriter().bytes([1, 1, 1, 0, 1, OPERAND_COUNTS.length + 1, ...OPERAND_COUNTS, 0]);
  for (const path of files.keys()) header.string(path).bytes([0, 0, 0]);
  header.bytes([0]);
  return withLength(new ByteWriter().integer(VERSION, 2).bytes(withLength(header)).bytes(program.finish()));
}

/** The sections that give a debugger the source lines: one compilation unit and its line table. */
export function writeDwarf(
  lines: readonly SourceLine[],
  { name, directory, addressSize }: { name: string; directory: string; addressSize: number },
): Map<string, Uint8Array> {
  if (lines.length === 0) return new Map();
  const runs = sequences(lines);
  const ranges = new ByteWriter();
  for (const run of runs) {
    const last = run[run.length - 1];
    ranges.integer(run[0].address, addressSize).integer(last.address + BigInt(last.size), addressSize);
  }
  ranges.padTo(ranges.length + 2 * addressSize);
  const attributes: [attribute: number, form: number, value: ArrayLike<number>][] = [
    [ATTRIBUTE.name, FORM.string, new ByteWriter().string(name).finish()],
    [ATTRIBUTE.directory, FORM.string, new ByteWriter().string(directory).finish()],
    [ATTRIBUTE.language, FORM.data2, littleEndian(ASSEMBLY_LANGUAGE, 2)],
    [ATTRIBUTE.lowPc, FORM.address, littleEndian(0, addressSize)],
    [ATTRIBUTE.ranges, FORM.offset, littleEndian(0, 4)],
    [ATTRIBUTE.lines, FORM.offset, littleEndian(0, 4)],
  ];
  const abbreviations = new ByteWriter().bytes([1, COMPILE_UNIT, 0]);
  const unit = new ByteWriter().integer(VERSION, 2).integer(0, 4).bytes([addressSize, 1]);
  for (const [attribute, form, value] of attributes) {
    abbreviations.bytes([attribute, form]);
    unit.bytes(value);
  }
  return new Map([
    [".debug_info", withLength(unit)],
    [".debug_abbrev", abbreviations.bytes([0, 0, 0]).finish()],
    [".debug_line", lineProgram(runs, addressSize)],
    [".debug_ranges", ranges.finish()],
  ]);
}
