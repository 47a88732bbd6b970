// DWARF's line number programs, versions 2 to 5. Section numbers are those of DWARF 5.
import { MalformedData } from "./byte-reader.js";
import { forEachUnit, readCompilationDirectories, readForm } from "./dwarf-units.js";
import type { DebugSections, StringTables, Unit } from "./dwarf-units.js";
import type { SourceLine } from "./image.js";

const Opcode = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, constAddPc: 8, fixedAdvancePc: 9 };
const ExtendedOpcode = { endSequence: 1, setAddress: 2, defineFile: 3 };
const Content = { path: 1, directoryIndex: 2 };

/** Rows past this are dropped. A Linux kernel has about half as many. */
const MOST_ROWS = 8_000_000;

interface FileEntry {
  readonly path: string;
  readonly directoryIndex: number;
}

interface Header {
  readonly instructionLength: number;
  readonly lineBase: number;
  readonly lineRange: number;
  /** The number of operands of each standard opcode, from opcode 1. */
  readonly operandCounts: Uint8Array;
  /** The first is the compilation folder. */
  readonly directories: string[];
  readonly files: (FileEntry | undefined)[];
}

/** Every row that can be read. Damage costs the rest of one unit's rows. */
export function readLineTables(sections: DebugSections): SourceLine[] {
  const strings = { general: sections(".debug_str"), line: sections(".debug_line_str") };
  let compilationDirectories: Map<number, string> | undefined;
  const sequences: SourceLine[][] = [];
  let room = MOST_ROWS;
  forEachUnit(sections(".debug_line"), (unit) => {
    const header = readHeader(unit, strings);
    if (unit.version < 5) {
      compilationDirectories ??= readCompilationDirectories(sections, strings);
      header.directories[0] = compilationDirectories.get(unit.offset) ?? "";
    }
    for (const sequence of runProgram(unit, header, room)) {
      sequences.push(sequence);
      room -= sequence.length;
    }
  });
  // The linker leaves a function that it discards at address 0. Of several there, the first is the likeliest to be real.
  const firstAtZero = sequences.find((rows) => rows[0].address === 0n);
  return sequences.filter((rows) => rows[0].address !== 0n || rows === firstAtZero).flat();
}

/** 6.2.4. It leaves the unit's reader at the program. */
function readHeader(unit: Unit, strings: StringTables): Header {
  const { reader, version } = unit;
  const addressSize = version >= 5 ? reader.bytes(2)[0] : 0;
  const programStart = reader.length(unit.offsetSize) + reader.offset;
  const instructionLength = reader.u8();
  reader.skip(version >= 4 ? 2 : 1);
  const [lineBase, lineRange] = [(reader.u8() << 24) >> 24, reader.u8()];
  if (lineRange === 0) throw new MalformedData("its line range is 0");
  const operandCounts = reader.bytes(reader.u8() - 1);

  let directories = [""];
  let files: (FileEntry | undefined)[] = [undefined];
  if (version >= 5) {
    directories = readEntries(unit, addressSize, strings).map(({ path }) => path);
    files = readEntries(unit, addressSize, strings);
  } else {
    for (let path; (path = reader.string());) directories.push(path);
    for (let path; (path = reader.string());) files.push(readOldFile(unit, path));
  }
  reader.skip(programStart - reader.offset);
  return { instructionLength, lineBase, lineRange, operandCounts, directories, files };
}

function readOldFile({ reader }: Unit, path: string): FileEntry {
  const [directoryIndex] = [reader.leb128(), reader.leb128(), reader.leb128()];
  return { path, directoryIndex };
}

/** DWARF 5's self-describing list of folders or files. */
function readEntries(unit: Unit, addressSize: number, strings: StringTables): FileEntry[] {
  const { reader } = unit;
  const formats = Array.from({ length: reader.u8() }, () => [reader.leb128(), reader.leb128()]);
  const entries = [];
  for (let left = reader.leb128(); left > 0; left--) {
    const start = reader.offset;
    const entry = { path: "", directoryIndex: 0 };
    for (const [content, form] of formats) {
      const value = readForm(unit, form, addressSize, strings);
      if (content === Content.path && typeof value === "string") entry.path = value;
      if (content === Content.directoryIndex && typeof value === "number") entry.directoryIndex = value;
    }
    if (reader.offset === start) throw new MalformedData("it has an empty file entry");
    entries.push(entry);
  }
  return entries;
}

function pathOf({ files, directories }: Header, index: number): string | undefined {
  const entry = files.at(index);
  if (!entry?.path) return undefined;
  const folder = entry.directoryIndex > 0 && !/^(\/|[a-z]:)/i.test(entry.path) && directories.at(entry.directoryIndex);
  return folder && folder !== directories[0] ? `${folder}/${entry.path}` : entry.path;
}

/** 6.2.5. Gives each sequence that has any rows, until there are `room` rows. */
function* runProgram(unit: Unit, header: Header, room: number): Generator<SourceLine[]> {
  const { reader } = unit;
  const { instructionLength, lineBase, lineRange, operandCounts } = header;
  const opcodeBase = operandCounts.length + 1;
  const directory = header.directories.at(0) || undefined;
  let rows: SourceLine[] = [];
  let [address, line, file] = [0n, 1, pathOf(header, 1)];
  let open: { address: bigint; line: number; file: string | undefined } | undefined;

  const advance = (instructions: number): void => void (address += BigInt(instructions * instructionLength));
  const emitRow = (): void => {
    if (open?.file && open.line > 0 && address > open.address && address - open.address < 1n << 32n) {
      const size = Number(address - open.address);
      rows.push({ address: open.address, size, file: open.file, directory, line: open.line });
      room--;
    }
    open = { address, line, file };
  };

  while (reader.remaining > 0 && room > 0) {
    const opcode = reader.u8();
    if (opcode >= opcodeBase) {
      advance(Math.floor((opcode - opcodeBase) / lineRange));
      line += lineBase + ((opcode - opcodeBase) % lineRange);
      emitRow();
    } else if (opcode === Opcode.extended) {
      const length = reader.leb128();
      const end = reader.offset + length;
      const extended = length > 0 ? reader.u8() : 0;
      if (extended === ExtendedOpcode.setAddress) address = reader.address(length - 1);
      if (extended === ExtendedOpcode.defineFile) header.files.push(readOldFile(unit, reader.string()));
      if (extended === ExtendedOpcode.endSequence) {
        emitRow();
        if (rows.length > 0) yield rows;
        [rows, open, address, line, file] = [[], undefined, 0n, 1, pathOf(header, 1)];
      }
      reader.skip(end - reader.offset);
    } else if (opcode === Opcode.copy) emitRow();
    else if (opcode === Opcode.advancePc) advance(reader.leb128());
    else if (opcode === Opcode.advanceLine) line += reader.leb128(true);
    else if (opcode === Opcode.setFile) file = pathOf(header, reader.leb128());
    else if (opcode === Opcode.constAddPc) advance(Math.floor((255 - opcodeBase) / lineRange));
    else if (opcode === Opcode.fixedAdvancePc) address += BigInt(reader.u16());
    else for (let left = operandCounts[opcode - 1]; left > 0; left--) reader.leb128();
  }
}
