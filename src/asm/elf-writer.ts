import type { Architecture, ImageSymbol } from "../image/image.js";
import { ByteWriter } from "./bytes.js";
import { writeDwarf } from "./dwarf-writer.js";
import type { Linked, LinkedSection } from "./link.js";
import { groupSections, toSegment } from "./segments.js";

// Numbers from the System V ABI and its ARM supplement.
const MACHINE = { arm: 40, arm64: 183, i386: 3, x86_64: 62 };
const ARM_EABI_5_SOFT_FLOAT = 0x05000200;
const SECTION_TYPE = { progbits: 1, symbols: 2, strings: 3, note: 7, nobits: 8 };
const SEGMENT_TYPE = { load: 1, note: 4 };
const SYMBOL_TYPE = { label: 0, constant: 0, mapping: 0, object: 1, function: 2 };
const ABSOLUTE = 0xfff1;
const PAGE = 0x1000;

export interface ElfOptions {
  readonly architecture: Architecture;
  readonly bits: 32 | 64;
  /** The source file's path, and the folder that it is relative to. */
  readonly name: string;
  readonly directory: string;
}

interface SectionHeader {
  readonly name: string;
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  readonly flags?: number;
  readonly address?: bigint;
  readonly link?: number;
  readonly info?: number;
  readonly alignment?: number;
  readonly entrySize?: number;
}

class StringTable {
  readonly contents = new ByteWriter().bytes([0]);
  private readonly offsets = new Map([["", 0]]);

  add(text: string): number {
    const offset = this.offsets.get(text) ?? this.contents.length;
    if (offset === this.contents.length) this.contents.string(text);
    this.offsets.set(text, offset);
    return offset;
  }
}

/** An executable with symbols and source lines. */
export function writeElf(program: Linked, options: ElfOptions): Uint8Array {
  return new ElfWriter(program, options).write();
}

class ElfWriter {
  private readonly file = new ByteWriter();
  private readonly segmentTable = new ByteWriter();
  private readonly headers: SectionHeader[] = [{ name: "", type: 0, offset: 0, size: 0, alignment: 0 }];
  private readonly wide: boolean;
  private readonly word: number;

  constructor(
    private readonly program: Linked,
    private readonly options: ElfOptions,
  ) {
    this.wide = options.bits === 64;
    this.word = options.bits / 8;
  }

  write(): Uint8Array {
    const { file, headers, wide, word, program, options } = this;
    const [headerSize, segmentSize, sectionSize] = wide ? [64, 56, 64] : [52, 32, 40];
    const groups = groupSections(program.sections);
    const notes = program.sections.filter(({ flags }) => flags.type === "note");
    const segmentCount = groups.length + notes.length;
    file.padTo(headerSize + segmentCount * segmentSize);

    const offsets = new Map(groups.flatMap((group) => this.addSegment(group)));
    for (const note of notes) this.addSegmentHeader(SEGMENT_TYPE.note, [note], offsets.get(note) ?? 0, 4);
    for (const [name, bytes] of writeDwarf(program.lines(), { ...options, addressSize: word })) {
      this.addSection({ name, type: SECTION_TYPE.progbits }, bytes);
    }
    this.addSymbols(groups.flat());
    const sectionTable = this.addSectionTable();

    const arm = options.architecture === "arm";
    const header = new ByteWriter().bytes([0x7f, 0x45, 0x4c, 0x46, wide ? 2 : 1, 1, 1]).padTo(16);
    header
      .integer(2, 2)
      .integer(
        options.architecture !== "x86" ? MACHINE[options.architecture] : wide ? MACHINE.x86_64 : MACHINE.i386,
        2,
      );
    header.integer(1, 4).integer(program.entry, word);
    header.integer(segmentCount > 0 ? headerSize : 0, word).integer(sectionTable, word);
    header.integer(arm ? ARM_EABI_5_SOFT_FLOAT : 0, 4);
    for (const half of [headerSize, segmentSize, segmentCount, sectionSize, headers.length, headers.length - 1]) {
      header.integer(half, 2);
    }
    const bytes = file.finish();
    bytes.set(header.bytes(this.segmentTable.finish()).finish());
    return bytes;
  }

  /** Gives each section's offset in the file. Segments are packed, since a Multiboot header must come early. */
  private addSegment(group: readonly LinkedSection[]): [LinkedSection, number][] {
    const alignment = Math.min(PAGE, Math.max(...group.map((section) => section.alignment)));
    const start = this.file.length + (Number((group[0].address - BigInt(this.file.length)) & 0xfffn) % alignment);
    this.file.padTo(start).bytes(toSegment(group).bytes);
    this.addSegmentHeader(SEGMENT_TYPE.load, group, start, alignment);
    return group.map((section) => {
      const { name, address, size, flags } = section;
      const offset = start + Number(address - group[0].address);
      const bits = 2 | (flags.writable ? 1 : 0) | (flags.executable ? 4 : 0);
      const type = SECTION_TYPE[flags.type];
      this.headers.push({ name, type, offset, size, flags: bits, address, alignment: section.alignment });
      return [section, offset];
    });
  }

  private addSegmentHeader(type: number, group: readonly LinkedSection[], offset: number, alignment: number): void {
    const { segmentTable: table, wide, word } = this;
    const { virtualAddress, physicalAddress, bytes, size, writable, executable } = toSegment(group);
    const flags = 4 | (writable ? 2 : 0) | (executable ? 1 : 0);
    table.integer(type, 4);
    if (wide) table.integer(flags, 4);
    for (const field of [offset, virtualAddress, physicalAddress, bytes.length, size]) table.integer(field, word);
    if (!wide) table.integer(flags, 4);
    table.integer(alignment, word);
  }

  private addSection(header: Omit<SectionHeader, "offset" | "size">, bytes: Uint8Array): void {
    const offset = this.alignFile();
    this.file.bytes(bytes);
    this.headers.push({ ...header, offset, size: bytes.length });
  }

  private alignFile(): number {
    return this.file.padTo(Math.ceil(this.file.length / this.word) * this.word).length;
  }

  private addSymbols(sections: readonly LinkedSection[]): void {
    const { wide, word } = this;
    const entrySize = wide ? 24 : 16;
    const names = new StringTable();
    const table = new ByteWriter().padTo(entrySize);
    const locals = this.program.symbols.filter((symbol) => !symbol.global);
    for (const symbol of [...locals, ...this.program.symbols.filter((each) => each.global)]) {
      const addValue = (): ByteWriter => table.integer(symbol.value, word).integer(symbol.size, word);
      table.integer(names.add(symbol.name), 4);
      if (!wide) addValue();
      table
        .bytes([(symbol.global ? 0x10 : 0) | SYMBOL_TYPE[symbol.kind], 0])
        .integer(sectionIndex(symbol, sections), 2);
      if (wide) addValue();
    }
    const links = { link: this.headers.length + 1, info: locals.length + 1 };
    this.addSection(
      { name: ".symtab", type: SECTION_TYPE.symbols, ...links, alignment: word, entrySize },
      table.finish(),
    );
    this.addSection({ name: ".strtab", type: SECTION_TYPE.strings }, names.contents.finish());
  }

  /** Gives its offset. */
  private addSectionTable(): number {
    const { file, word } = this;
    const names = new StringTable();
    for (const name of [...this.headers.map((header) => header.name), ".shstrtab"]) names.add(name);
    this.addSection({ name: ".shstrtab", type: SECTION_TYPE.strings }, names.contents.finish());
    const start = this.alignFile();
    for (const header of this.headers) {
      const { flags = 0, address = 0, link = 0, info = 0, alignment = 1, entrySize = 0 } = header;
      file.integer(names.add(header.name), 4).integer(header.type, 4);
      for (const field of [flags, address, header.offset, header.size]) file.integer(field, word);
      file.integer(link, 4).integer(info, 4).integer(alignment, word).integer(entrySize, word);
    }
    return start;
  }
}

/** The section that holds a label, or else the one that it ends. */
function sectionIndex({ kind, value }: ImageSymbol, sections: readonly LinkedSection[]): number {
  if (kind === "constant") return ABSOLUTE;
  const inside = sections.findIndex(({ address, size }) => value >= address && value - address < size);
  const index = inside >= 0 ? inside : sections.findIndex(({ address, size }) => value === address + BigInt(size));
  return index >= 0 ? index + 1 : ABSOLUTE;
}
