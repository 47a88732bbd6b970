import { ByteReader } from "./byte-reader.js";
import type { Image } from "./image.js";
import { holds } from "./ranges.js";

/** R_X86_64_RELATIVE and R_AARCH64_RELATIVE. */
const RELATIVE = [8, 1027];
const ENTRY_SIZE = 24;

/**
 * A position-independent 64-bit file as it would be after relocation to where it was linked, if that differs. GNU ld
 * writes the pointers for that place itself; lld leaves zeros. A kernel that relocates itself overwrites them anyway.
 */
export function withPointersFilledIn({ file, segments, sections }: Image): Uint8Array | undefined {
  const table = new ByteReader(sections.find(({ name }) => name === ".rela.dyn")?.bytes ?? new Uint8Array());
  let copy: DataView<ArrayBuffer> | undefined;
  while (table.remaining >= ENTRY_SIZE) {
    const [address, type, , addend] = [table.address(8), table.u32(), table.u32(), table.address(8)];
    const segment = segments.find(({ virtualAddress, bytes }) => holds(virtualAddress, bytes.length - 7, address));
    if (!RELATIVE.includes(type) || !segment) continue;
    const offset = segment.bytes.byteOffset - file.byteOffset + Number(address - segment.virtualAddress);
    if (new ByteReader(file, offset).address(8) !== 0n) continue;
    (copy ??= new DataView(new Uint8Array(file).buffer)).setBigUint64(offset, addend, true);
  }
  return copy && new Uint8Array(copy.buffer);
}
