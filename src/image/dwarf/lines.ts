// DWARF's line number programs, versions 2 to 5.
import { type ByteReader, MalformedData, salvage } from "../byte-reader.js";
import type { SourceLine } from "../image.js";
import { type DebugSections, readForm, textOf, type UnitHeader } from "./forms.js";

const Opcode = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  negateStatement: 6,
  constAddPc: 8,
  fixedAdvancePc: 9,
  setPrologueEnd: 10,
};
const ExtendedOpcode = { endSequence: 1, setAddress: 2, defineFile: 3 };
const Content = { path: 1, directoryIndex: 2 };

interface FileEntry {
  readonly path: string;
  readonly directoryIndex: number;
}

interface Header {
  readonly instructionLength: number;
  readonly startsAsStatement: boolean;
  readonly lineBase: number;
  readonly lineRange: number;
  /** The number of operands of each standard opcode, from opcode 1. */
  readonly operandCounts: Uint8Array;
  /** The first is the compilation folder. */
  readonly directories: string[];
  readonly files: (FileEntry | undefined)[];
}

export interface LineTable {
  /** Each is a run of code with no gaps. A line that has no code of its own has a row of size 0. */
  readonly sequences: readonly (readonly SourceLine[])[];
  pathOf(file: number): string | undefined;
}

/** At most `room` rows. Damage costs the rest of them. Before DWARF 5 only .debug_info has the `directory`. */
export function readLineTable(sections: DebugSections, unit: UnitHeader, directory: string, room: number): LineTable {
  const header = readHeader(unit, sections);
  if (unit.version < 5) header.directories[0] = withSlashes(directory);
  return { sequences: salvage(runProgram(unit.reader, header, room)), pathOf: (file) => pathOf(header, file) };
}

/** A compiler on Windows writes backslashes. */
export function withSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/** 6.2.4. It leaves the unit's reader at the program. */
function readHeader(unit: UnitHeader, sections: DebugSections): Header {
  const { reader, version } = unit;
  const addressSize = version >= 5 ? reader.bytes(2)[0] : 0;
  const programStart = reader.length(unit.offsetSize) + reader.offset;
  const instructionLength = reader.u8();
  if (version >= 4) reader.skip(1);
  const startsAsStatement = reader.u8() !== 0;
  const [lineBase, lineRange] = [(reader.u8() << 24) >> 24, reader.u8()];
  if (lineRange === 0) throw new MalformedData("its line range is 0");
  const operandCounts = reader.bytes(reader.u8() - 1);

  let directories = [""];
  let files: (FileEntry | undefined)[] = [undefined];
  if (version >= 5) {
    directories = readEntries(unit, addressSize, sections).map(({ path }) => path);
    files = readEntries(unit, addressSize, sections);
  } else {
    for (let path; (path = reader.string());) directories.push(withSlashes(path));
    for (let path; (path = reader.string());) files.push(readOldFile(reader, path));
  }
  reader.skip(programStart - reader.offset);
  return { instructionLength, startsAsStatement, lineBase, lineRange, operandCounts, directories, files };
}

function readOldFile(reader: ByteReader, path: string): FileEntry {
  const [directoryIndex] = [reader.leb128(), reader.leb128(), reader.leb128()];
  return { path: withSlashes(path), directoryIndex };
}

/** DWARF 5's self-describing list of folders or files. */
function readEntries(unit: UnitHeader, addressSize: number, sections: DebugSections): FileEntry[] {
  const { reader } = unit;
  const formats = Array.from({ length: reader.u8() }, () => [reader.leb128(), reader.leb128()]);
  const entries = [];
  for (let left = reader.leb128(); left > 0; left--) {
    const start = reader.offset;
    const entry = { path: "", directoryIndex: 0 };
    for (const [content, form] of formats) {
      const value = readForm(reader, form, { ...unit, addressSize });
      if (content === Content.path) entry.path = withSlashes(textOf(sections, form, value) ?? "");
      if (content === Content.directoryIndex) entry.directoryIndex = Number(value);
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
function* runProgram(reader: ByteReader, header: Header, room: number): Generator<SourceLine[]> {
  const { instructionLength, lineBase, lineRange, operandCounts } = header;
  const opcodeBase = operandCounts.length + 1;
  const directory = header.directories.at(0) || undefined;
  let rows: SourceLine[] = [];
  let [address, line, file] = [0n, 1, pathOf(header, 1)];
  let [statement, prologueEnd] = [header.startsAsStatement, false];
  let open: { -readonly [Field in keyof SourceLine]: SourceLine[Field] } | undefined;

  const advance = (instructions: number): void => void (address += BigInt(instructions * instructionLength));
  const emitRow = (): void => {
    if (open && address >= open.address && address - open.address < 1n << 32n) {
      open.size = Number(address - open.address);
      rows.push(open);
      room--;
    }
    open = file && line > 0 ? { address, size: 0, file, directory, line, statement, prologueEnd } : undefined;
    prologueEnd = false;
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
      if (extended === ExtendedOpcode.defineFile) header.files.push(readOldFile(reader, reader.string()));
      if (extended === ExtendedOpcode.endSequence) {
        emitRow();
        if (rows.length > 0) yield rows;
        [rows, open, address, line, file] = [[], undefined, 0n, 1, pathOf(header, 1)];
        statement = header.startsAsStatement;
      }
      reader.skip(end - reader.offset);
    } else if (opcode === Opcode.copy) emitRow();
    else if (opcode === Opcode.advancePc) advance(reader.leb128());
    else if (opcode === Opcode.advanceLine) line += reader.leb128(true);
    else if (opcode === Opcode.setFile) file = pathOf(header, reader.leb128());
    else if (opcode === Opcode.negateStatement) statement = !statement;
    else if (opcode === Opcode.setPrologueEnd) prologueEnd = true;
    else if (opcode === Opcode.constAddPc) advance(Math.floor((255 - opcodeBase) / lineRange));
    else if (opcode === Opcode.fixedAdvancePc) address += BigInt(reader.u16());
    else for (let left = operandCounts[opcode - 1]; left > 0; left--) reader.leb128();
  }
}
