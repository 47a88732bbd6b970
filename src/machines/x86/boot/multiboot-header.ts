import { InputError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import { type Image, physicalEntry } from "../../../image/image.js";
import { viewOf } from "./bytes.js";
import type { Loader } from "./loader.js";

/** How a version of Multiboot marks its header. */
export interface HeaderFormat {
  readonly name: string;
  readonly magic: number;
  /** How many words, the magic number included, add up to zero. */
  readonly checkedWords: number;
  readonly alignment: number;
  /** The header lies within this many bytes of the file's start. */
  readonly searchLimit: number;
}

export interface Header {
  readonly file: Uint8Array;
  readonly offset: number;
  /** The 32-bit word that lies `at` bytes into the header. */
  word(at: number): number;
}

/** The header's own account of where the file goes, which outranks the ELF program headers. */
export interface AddressFields {
  readonly header: number;
  readonly load: number;
  readonly loadEnd: number;
  readonly bssEnd: number;
}

/** Assembly source has no file layout, so each of its segments stands for the file. */
function filesOf(image: Image): Uint8Array[] {
  return image.format === "source" ? image.segments.map((segment) => segment.bytes) : [image.file];
}

function* magicNumbers(image: Image, format: HeaderFormat, limit: number): Generator<Header & { sum: number }> {
  for (const file of filesOf(image)) {
    const view = viewOf(file);
    const end = Math.min(file.length, limit) - 4 * format.checkedWords;
    for (let offset = 0; offset <= end; offset += 4) {
      if (view.getUint32(offset, true) !== format.magic) continue;
      const word = (at: number): number => {
        if (offset + at + 4 > file.length)
          throw new InputError(`${image.name}: the ${format.name} header is cut short`);
        return view.getUint32(offset + at, true);
      };
      let sum = 0;
      for (let index = 0; index < format.checkedWords; index++) sum = (sum + word(4 * index)) >>> 0;
      yield { file, offset, word, sum };
    }
  }
}

export function findHeader(image: Image, format: HeaderFormat): Header | undefined {
  for (const header of magicNumbers(image, format, format.searchLimit)) {
    if (header.sum === 0 && header.offset % format.alignment === 0) return header;
  }
  return undefined;
}

/** Names what is wrong with a header that a boot loader would overlook: in long mode such a kernel would run wild. */
export function rejectBrokenHeader(image: Image, format: HeaderFormat): void {
  for (const { file, offset, sum } of magicNumbers(image, format, Infinity)) {
    const subject = `${image.name}: the ${format.name} header at offset ${hex(offset)}`;
    if (sum === 0 && offset % format.alignment) {
      throw new InputError(`${subject} is not aligned to ${format.alignment} bytes`);
    }
    if (sum === 0) {
      throw new InputError(`${subject} is not within the first ${format.searchLimit} bytes; link its section first`);
    }
    const opensSection = image.sections.some(({ bytes }) =>
      file.subarray(offset, offset + 12).every((byte, index) => bytes[index] === byte),
    );
    if (opensSection) throw new InputError(`${subject} has a wrong checksum: its words add up to ${hex(sum)}, not 0`);
  }
}

export function loadByAddressFields(loader: Loader, name: string, header: Header, fields: AddressFields): void {
  const reject = (problem: string): never => {
    throw new InputError(`${name}: in the Multiboot header, ${problem}`);
  };
  // Multiboot 2 writes -1 for "from the start of the file".
  const load = fields.load === 0xffffffff ? fields.header - header.offset : fields.load;
  if (load < 0 || load > fields.header) reject("load_addr is above header_addr");
  const start = header.offset - (fields.header - load);
  if (start < 0) reject("load_addr lies before the start of the file");
  const length = fields.loadEnd ? fields.loadEnd - load : header.file.length - start;
  if (length < 0) reject("load_end_addr is below load_addr");
  if (start + length > header.file.length) reject("load_end_addr lies past the end of the file");
  const size = fields.bssEnd ? fields.bssEnd - load : length;
  if (size < length) reject("bss_end_addr is below the end of the loaded part");
  loader.load(name, BigInt(load), header.file.subarray(start, start + length), size);
}

/** Loads by the image's own segments, and returns its entry point. */
export function loadBySegments(loader: Loader, image: Image): bigint {
  if (image.segments.length === 0) {
    throw new InputError(`${image.name}: the Multiboot header of a flat binary needs address fields, or give --base`);
  }
  loader.loadSegments(image);
  const entry = physicalEntry(image);
  if (entry >> 32n) throw new InputError(`${image.name}: protected mode cannot reach the entry point ${hex(entry)}`);
  return entry;
}
