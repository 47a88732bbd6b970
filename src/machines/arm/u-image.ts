// U-Boot's legacy image format: a big-endian header of 64 bytes, then the data.
import { InputError } from "../../common/errors.js";

const MAGIC = 0x27051956;
export const U_IMAGE_HEADER_BYTES = 64;
const ARM = 2;
const COMPRESSIONS = ["none", "gzip", "bzip2", "lzma", "lzo", "lz4", "zstd"];
const KINDS: Readonly<Record<number, UImage["kind"] | undefined>> = {
  1: "kernel",
  2: "kernel",
  3: "ramdisk",
  14: "unplaced kernel",
};

export interface UImage {
  /** An `unplaced kernel` (`kernel_noload`) runs wherever it lies, and its entry is an offset. */
  readonly kind: "kernel" | "unplaced kernel" | "ramdisk" | "other";
  readonly isForArm: boolean;
  readonly address: number;
  readonly entry: number;
  readonly compression: string;
  readonly data: Uint8Array;
}

/** Undefined for any other file. */
export function readUImage(name: string, file: Uint8Array): UImage | undefined {
  const header = new DataView(file.buffer, file.byteOffset, file.length);
  if (file.length < 4 || header.getUint32(0) !== MAGIC) return undefined;
  if (file.length < U_IMAGE_HEADER_BYTES || U_IMAGE_HEADER_BYTES + header.getUint32(12) > file.length) {
    throw new InputError(`${name} is a U-Boot uImage that was cut short`);
  }
  return {
    kind: KINDS[file[30]] ?? "other",
    isForArm: file[29] === ARM,
    address: header.getUint32(16),
    entry: header.getUint32(20),
    compression: COMPRESSIONS[file[31]] ?? `method ${file[31]}`,
    data: file.subarray(U_IMAGE_HEADER_BYTES, U_IMAGE_HEADER_BYTES + header.getUint32(12)),
  };
}
