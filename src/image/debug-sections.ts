import { ByteReader } from "./byte-reader.js";
import type { DebugSections } from "./dwarf/forms.js";
import type { SectionHeader } from "./elf.js";

/** Expands data to at most `size` bytes. Without one, compressed debug sections read as empty. */
export type Decompress = (compressed: Uint8Array, size: number, format: "zlib" | "zstd") => Uint8Array;

const COMPRESSED = 0x800;
/** By `ch_type`. */
const FORMATS = [undefined, "zlib", "zstd"] as const;
const LARGEST_SECTION = 2 ** 30;
const EMPTY = new Uint8Array();

/** An ELF file's sections by name, each expanded when it is first wanted. `width` is the size of an address. */
export function debugSections(
  headers: readonly SectionHeader[],
  width: number,
  decompress?: Decompress,
): DebugSections {
  const expand = (bytes: Uint8Array, size: number, format?: "zlib" | "zstd"): Uint8Array =>
    decompress && format && size <= LARGEST_SECTION ? decompress(bytes, size, format) : EMPTY;
  const read = (name: string): Uint8Array => {
    const header = headers.find((each) => each.name === name || each.name === `.z${name.slice(1)}`);
    if (!header) return EMPTY;
    const { bytes } = header;
    try {
      // GNU's older .zdebug sections start with "ZLIB" and a big-endian size of 8 bytes.
      if (header.name !== name) {
        return expand(bytes.subarray(12), new DataView(bytes.buffer, bytes.byteOffset).getUint32(8), "zlib");
      }
      if (!(header.flags & COMPRESSED)) return bytes;
      const [type, size] = [new ByteReader(bytes).u32(), new ByteReader(bytes, width).length(width)];
      return expand(bytes.subarray(3 * width), size, FORMATS.at(type));
    } catch {
      // Each decompressor has errors of its own for damaged data.
      return EMPTY;
    }
  };
  const known = new Map<string, Uint8Array>();
  return (name) => known.get(name) ?? (known.set(name, read(name)).get(name) as Uint8Array);
}
