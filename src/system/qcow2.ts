// QEMU's qcow2 disk format, versions 2 and 3: two levels of big-endian tables lead to each cluster.
import { InputError } from "../common/errors.js";
import type { ReadOnlyFile } from "./disk-file.js";

export const QCOW2_MAGIC = "QFI\xfb";
const HEADER_BYTES = 80;
const OFFSET_MASK = 0x00ff_ffff_ffff_fe00n;
const [ZERO_FLAG, COMPRESSED_FLAG] = [1n, 1n << 62n];
/** The incompatible features from bit 1 up. Bit 0 concerns only the reference counts, which a reader does not use. */
const FEATURES = ["a mark that it is corrupt", "an external data file", "zstd compression", "subclusters"];

/** The disk that a qcow2 file holds. */
export function readQcow2(file: ReadOnlyFile): ReadOnlyFile {
  const { name } = file;
  const fields = (offset: number, length: number): DataView => {
    if (offset + length > file.size) throw damaged("it was cut short");
    const bytes = new Uint8Array(length);
    file.read(offset, bytes);
    return new DataView(bytes.buffer);
  };
  const damaged = (why: string): InputError => new InputError(`${name} is a damaged qcow2 image: ${why}`);
  const header = fields(0, HEADER_BYTES);
  const lacking = unsupportedFeature(header);
  if (lacking !== undefined) {
    throw new InputError(
      `${name} is a qcow2 image with ${lacking}; make a raw one with: qemu-img convert -O raw ${name} disk.img`,
    );
  }
  const clusterBits = header.getUint32(20);
  if (clusterBits < 9 || clusterBits > 21) throw damaged(`its clusters have 2^${clusterBits} bytes`);
  const clusterBytes = 1 << clusterBits;
  const entries = clusterBytes / 8;
  const [size, firstTable] = [24, 40].map((offset) => Number(header.getBigUint64(offset)));
  if (size > Math.min(header.getUint32(36) * entries * clusterBytes, Number.MAX_SAFE_INTEGER)) {
    throw damaged("its tables are too small for its size");
  }

  const entryOf = (cluster: number): bigint => {
    const table = Number(fields(firstTable + 8 * Math.floor(cluster / entries), 8).getBigUint64(0) & OFFSET_MASK);
    return table === 0 ? 0n : fields(table + 8 * (cluster % entries), 8).getBigUint64(0);
  };
  let unpacked: { readonly entry: bigint; readonly bytes: Uint8Array } | undefined;
  const unpack = (entry: bigint): Uint8Array => {
    if (unpacked?.entry === entry) return unpacked.bytes;
    const offsetBits = 70 - clusterBits;
    const sectors = Number(BigInt.asUintN(clusterBits - 8, entry >> BigInt(offsetBits))) + 1;
    const packed = new Uint8Array(512 * sectors);
    file.read(Number(BigInt.asUintN(offsetBits, entry)), packed);
    try {
      const bytes = process.getBuiltinModule("node:zlib").inflateRawSync(packed, { maxOutputLength: clusterBytes });
      return (unpacked = { entry, bytes }).bytes;
    } catch {
      throw damaged("a compressed cluster cannot be unpacked");
    }
  };
  const read = (offset: number, into: Uint8Array): void => {
    into.fill(0);
    for (let next = offset; next < Math.min(offset + into.length, size);) {
      const start = next % clusterBytes;
      const part = into.subarray(next - offset, next - offset + clusterBytes - start);
      const entry = entryOf(Math.floor(next / clusterBytes));
      if (entry & COMPRESSED_FLAG) part.set(unpack(entry).subarray(start, start + part.length));
      else if (entry & OFFSET_MASK && !(entry & ZERO_FLAG)) {
        const place = Number(entry & OFFSET_MASK);
        if (place >= file.size) throw damaged("it was cut short");
        file.read(place + start, part);
      }
      next += part.length;
    }
  };
  return { name, size, read };
}

function unsupportedFeature(header: DataView): string | undefined {
  const version = header.getUint32(4);
  if (version !== 2 && version !== 3) return `version ${version} of the format`;
  if (header.getBigUint64(8) !== 0n) return "a backing file";
  if (header.getUint32(32) !== 0) return "encryption";
  const features = version === 3 ? header.getBigUint64(72) >> 1n : 0n;
  if (features === 0n) return undefined;
  return FEATURES.find((_, bit) => (features >> BigInt(bit)) & 1n) ?? "an unknown feature";
}
