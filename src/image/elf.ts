import { InputError } from "../common/errors.js";
import { hex } from "../common/format.js";
import { ByteReader, MalformedData, salvage, stringAt } from "./byte-reader.js";
import { debugSections, type Decompress } from "./debug-sections.js";
import { DebugInfo } from "./dwarf/debug-info.js";
import { foreignFile } from "./foreign-machines.js";
import type { Architecture, Image, ImageSymbol, Note, Section, Segment } from "./image.js";
import { withPointersFilledIn } from "./relocations.js";

const ARCHITECTURES: Record<number, Architecture | undefined> = { 3: "x86", 40: "arm", 62: "x86", 183: "arm64" };
/** By `e_machine`: a command that links an object file for the board's RAM. */
const LINKERS: Record<number, string> = {
  3: "ld -m elf_i386 -Ttext=0x100000",
  40: "arm-none-eabi-ld -Ttext=0x40010000",
  62: "ld -Ttext=0x100000",
  183: "aarch64-linux-gnu-ld -Ttext=0x40080000",
};
const FileType = { relocatable: 1, executable: 2, shared: 3, core: 4 };
const SegmentType = { load: 1, interpreter: 3, note: 4 };
const SectionType = { symbols: 2, note: 7, noBits: 8, dynamicSymbols: 11 };
const SectionFlag = { write: 1, allocate: 2, execute: 4, threadLocal: 0x400 };
const SectionIndex = { undefined: 0, absolute: 0xfff1, extended: 0xffff };
const SYMBOL_KINDS = ["label", "object", "function"] as const;

const MOST_SEGMENTS = 4096;
const LARGEST_SEGMENT = 2 ** 40;

interface Table {
  readonly offset: number;
  readonly entrySize: number;
  readonly count: number;
}

export interface SectionHeader {
  readonly name: string;
  readonly type: number;
  readonly flags: number;
  readonly address: bigint;
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly link: number;
}

export function isElf(file: Uint8Array): boolean {
  return file[0] === 0x7f && file[1] === 0x45 && file[2] === 0x4c && file[3] === 0x46;
}

/**
 * Reads a linked ELF32 or ELF64 file. Loading needs only the program headers, so damage anywhere else costs names and
 * line numbers, not the run.
 */
export function readElf(name: string, file: Uint8Array, decompress?: Decompress): Image {
  if (!isElf(file)) throw new InputError(`${name} is not an ELF file`);
  try {
    const image = new ElfReader(name, file, decompress).read();
    const relocated = image.bits === 64 ? withPointersFilledIn(image) : undefined;
    return relocated ? new ElfReader(name, relocated, decompress).read() : image;
  } catch (error) {
    if (error instanceof MalformedData) throw new InputError(`${name} is a damaged ELF file: ${error.message}`);
    throw error;
  }
}

function* readNotes(bytes: Uint8Array): Generator<Note> {
  const reader = new ByteReader(bytes);
  const padded = (size: number): Uint8Array => {
    const field = reader.bytes(size);
    reader.skip(Math.min(-size & 3, reader.remaining));
    return field;
  };
  while (reader.remaining > 0) {
    const [ownerSize, size, type] = [reader.u32(), reader.u32(), reader.u32()];
    yield { owner: stringAt(padded(ownerSize), 0), type, bytes: padded(size) };
  }
}

class ElfReader {
  /** The size of an address: 4 or 8. */
  private readonly width: number;

  constructor(
    private readonly name: string,
    private readonly file: Uint8Array,
    private readonly decompress: Decompress | undefined,
  ) {
    this.width = file[4] * 4;
  }

  read(): Image {
    const { name, file, width } = this;
    if (file.length < (width === 8 ? 64 : 52)) throw new MalformedData("it is truncated within its header");
    if (width !== 4 && width !== 8) throw new MalformedData(`its class is ${file[4]}, neither 32-bit nor 64-bit`);
    if (file[5] === 2) throw foreignFile(name, (file[18] << 8) | file[19], true);
    if (file[5] !== 1) throw new MalformedData(`its byte order is ${file[5]}, neither little-endian nor big-endian`);

    const header = new ByteReader(file, 16);
    const [type, machine] = [header.u16(), header.u16(), header.u32()];
    const entry = header.address(width);
    const [programOffset, sectionOffset] = [header.length(width), header.length(width), header.u32(), header.u16()];
    const programTable = { offset: programOffset, entrySize: header.u16(), count: header.u16() };
    const sectionTable = { offset: sectionOffset, entrySize: header.u16(), count: header.u16() };
    const architecture = this.checkKind(type, machine);

    const { segments, noteBytes } = this.readProgramHeaders(programTable);
    const headers = salvage(this.readSectionHeaders(sectionTable, header.u16()));
    if (noteBytes.length === 0) {
      noteBytes.push(...headers.flatMap((each) => (each.type === SectionType.note ? [each.bytes] : [])).slice(0, 64));
    }
    let symbols: ImageSymbol[] | undefined;
    const readSymbols = (): ImageSymbol[] => salvage(this.readSymbols(headers));
    const debugInfo = new DebugInfo(debugSections(headers, width, this.decompress), () => image);
    const image: Image = {
      name,
      format: "elf",
      architecture,
      bits: width === 8 ? 64 : 32,
      entry,
      segments,
      sections: headers.filter(occupiesMemory).map(toSection),
      notes: noteBytes.flatMap((bytes) => salvage(readNotes(bytes.subarray(0, 1 << 16)))),
      file,
      get symbols() {
        return (symbols ??= readSymbols());
      },
      readLines: () => debugInfo.allLines(),
      debugInfo,
    };
    return image;
  }

  private checkKind(type: number, machine: number): Architecture {
    const architecture = ARCHITECTURES[machine];
    if (!architecture || (architecture !== "x86" && (architecture === "arm64") !== (this.width === 8)))
      throw foreignFile(this.name, machine);
    if (type === FileType.relocatable) {
      const link = LINKERS[machine];
      throw new InputError(`${this.name} is an object file: link it first, as with ${link} ${this.name} -o kernel.elf`);
    }
    if (type === FileType.core) throw new InputError(`${this.name} is a core dump: give the program that it came from`);
    if (type !== FileType.executable && type !== FileType.shared) {
      throw new InputError(`${this.name} is not an executable: its ELF type is ${type}`);
    }
    return architecture;
  }

  private readProgramHeaders({ offset, entrySize, count }: Table): { segments: Segment[]; noteBytes: Uint8Array[] } {
    const { file, width } = this;
    if (count > MOST_SEGMENTS) throw new MalformedData(`it has ${count} segments, and the limit is ${MOST_SEGMENTS}`);
    if (count > 0 && entrySize < (width === 8 ? 56 : 32)) throw new MalformedData("its program headers are too small");
    if (offset + count * entrySize > file.length) throw new MalformedData("it is truncated within its program headers");
    const segments: Segment[] = [];
    const noteBytes: Uint8Array[] = [];
    for (let index = 0; index < count; index++) {
      const reader = new ByteReader(file, offset + index * entrySize);
      const type = reader.u32();
      const earlyFlags = width === 8 ? reader.u32() : undefined;
      const start = reader.length(width);
      const [virtualAddress, physicalAddress] = [reader.address(width), reader.address(width)];
      const [fileSize, size] = [reader.length(width), reader.length(width)];
      const flags = earlyFlags ?? reader.u32();
      const bytes = file.subarray(start, start + fileSize);
      if (type === SegmentType.note && noteBytes.length < 64) noteBytes.push(bytes);
      if (type === SegmentType.interpreter && /^\/lib.*\/ld-(linux|musl)/.test(stringAt(bytes, 0))) {
        this.refuseLinuxProgram();
      }
      if (type !== SegmentType.load || (size === 0 && fileSize === 0)) continue;

      const segment = `the segment at VA ${hex(virtualAddress)}`;
      if (bytes.length < fileSize) {
        throw new MalformedData(`it is truncated: ${segment} ends at byte ${start + fileSize} of ${file.length}`);
      }
      if (fileSize > size) throw new MalformedData(`${segment} is larger in the file than in memory`);
      if (size > LARGEST_SEGMENT || virtualAddress + BigInt(size) > 1n << BigInt(width * 8)) {
        throw new MalformedData(`${segment} is too large for the address space`);
      }
      segments.push({
        virtualAddress,
        physicalAddress,
        bytes,
        size,
        writable: !!(flags & 2),
        executable: !!(flags & 1),
      });
    }
    if (segments.length === 0) throw new InputError(`${this.name} has no segment to load`);
    return { segments, noteBytes };
  }

  /** A kernel linked as position-independent may name a loader too, so only a need for the C library counts. */
  private refuseLinuxProgram(): void {
    const start = new TextDecoder("latin1").decode(this.file.subarray(0, 1 << 16));
    if (start.includes("\0libc.so")) {
      throw new InputError(`${this.name} is a Linux program; Lookaside runs kernels and other bare-metal images`);
    }
  }

  private *readSectionHeaders({ offset, entrySize, count }: Table, namesIndex: number): Generator<SectionHeader> {
    const { file, width } = this;
    if (offset === 0 || entrySize < (width === 8 ? 64 : 40)) return;
    const read = (index: number, names: Uint8Array): SectionHeader => {
      const reader = new ByteReader(file, offset + index * entrySize);
      const [name, type, flags] = [stringAt(names, reader.u32()), reader.u32(), reader.length(width)];
      const [address, start, size] = [reader.address(width), reader.length(width), reader.length(width)];
      const bytes = file.subarray(start, type === SectionType.noBits ? start : start + size);
      return { name, type, flags, address, bytes, size, link: reader.u32() };
    };
    // Counts that overflow the ELF header's fields are kept in the first section header.
    const nameless = new Uint8Array();
    const first = read(0, nameless);
    const names = read(namesIndex === SectionIndex.extended ? first.link : namesIndex, nameless).bytes;
    for (let index = 0; index < (count || first.size); index++) yield read(index, names);
  }

  private *readSymbols(headers: readonly SectionHeader[]): Generator<ImageSymbol> {
    const { width } = this;
    const table =
      headers.find(({ type }) => type === SectionType.symbols) ??
      headers.find(({ type }) => type === SectionType.dynamicSymbols);
    const names = table && headers.at(table.link)?.bytes;
    if (!table || !names) return;
    const reader = new ByteReader(table.bytes);
    const readPlace = (): [bigint, number] => [reader.address(width), reader.length(width)];
    while (reader.remaining > 0) {
      const name = stringAt(names, reader.u32());
      const earlyPlace = width === 4 ? readPlace() : undefined;
      const [info, , section] = [reader.u8(), reader.u8(), reader.u16()];
      const [value, size] = earlyPlace ?? readPlace();
      let kind: ImageSymbol["kind"] | undefined = SYMBOL_KINDS.at(info & 15);
      if (!name || !kind || section === SectionIndex.undefined) continue;
      if (/^\$[atdx](\.|$)/.test(name)) kind = "mapping";
      else if (section === SectionIndex.absolute && kind === "label") kind = "constant";
      yield { name, value, size: size <= LARGEST_SEGMENT ? size : 0, kind, global: info >> 4 !== 0 };
    }
  }
}

function occupiesMemory({ flags, size }: SectionHeader): boolean {
  const inMemory = (flags & (SectionFlag.allocate | SectionFlag.threadLocal)) === SectionFlag.allocate;
  return inMemory && size > 0 && size <= LARGEST_SEGMENT;
}

function toSection({ name, address, bytes, size, flags }: SectionHeader): Section {
  return {
    name,
    address,
    bytes,
    size,
    writable: !!(flags & SectionFlag.write),
    executable: !!(flags & SectionFlag.execute),
  };
}
