import { InputError } from "../common/errors.js";
import { hex } from "../common/format.js";
import type { Image } from "../image/image.js";
import { LIMITS } from "./limits.js";

/** The image as a raw binary, from its lowest load address to the end of its last code or data. */
export function flatten({ segments }: Image): Uint8Array {
  const filled = segments.filter(({ bytes }) => bytes.length > 0);
  filled.sort((first, second) => Number(first.physicalAddress - second.physicalAddress));
  const last = filled.at(-1);
  if (!last) return new Uint8Array();
  const start = filled[0].physicalAddress;
  const size = Number(last.physicalAddress - start) + last.bytes.length;
  if (size > LIMITS.imageBytes) {
    const span = `from ${hex(start)} to ${hex(start + BigInt(size))}`;
    throw new InputError(`a raw binary would span ${span}, more than ${LIMITS.imageBytes >> 20} MiB`);
  }
  const file = new Uint8Array(size);
  for (const { bytes, physicalAddress } of filled) file.set(bytes, Number(physicalAddress - start));
  return file;
}
