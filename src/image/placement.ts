// Which parts of an image a loader must put in memory. Like QEMU's, it overlooks what does no harm.
import type { Image, Segment } from "./image.js";
import { holds } from "./ranges.js";

/** Whether all of a range of physical addresses is memory. */
export type IsBacked = (address: number, size: number) => boolean;

/**
 * The image's segments, less what need not be loaded: the ELF headers where they lie outside memory, and zero-filled
 * parts that lie outside memory or under another segment. What remains may still be wrong, and the loader refuses that.
 */
export function loadableParts(image: Image, isBacked: IsBacked): Segment[] {
  if (image.format !== "elf") return [...image.segments];
  const fits = (address: bigint, size: number): boolean => isBacked(Number(address), size);
  const trimmed = image.segments.map((segment) => {
    const { physicalAddress, bytes } = segment;
    return bytes.length > 0 && !fits(physicalAddress, 1) ? withoutHeaders(image, segment) : segment;
  });
  // Memory starts as zero, so it does not matter which of two segments keeps the zeros that they share.
  const sorted = trimmed
    .filter(({ size }) => size > 0)
    .sort(
      (first, second) =>
        Number(first.physicalAddress - second.physicalAddress) || first.bytes.length - second.bytes.length,
    );
  const parts: Segment[] = [];
  let filled = 0n;
  for (const [index, segment] of sorted.entries()) {
    const { physicalAddress, bytes } = segment;
    if (bytes.length === 0 && physicalAddress < filled) continue;
    const room = Number((sorted.at(index + 1)?.physicalAddress ?? 1n << 64n) - physicalAddress);
    let size = Math.max(bytes.length, Math.min(segment.size, room));
    if (size > bytes.length && !fits(physicalAddress, size)) size = sizeInMemory(image, { ...segment, size }, fits);
    if (size > 0) parts.push({ ...segment, size });
    if (physicalAddress + BigInt(size) > filled) filled = physicalAddress + BigInt(size);
  }
  return parts;
}

/** A linker puts the file's own headers, and the tables for a dynamic loader, before the first real section. */
function withoutHeaders({ sections, file }: Image, segment: Segment): Segment {
  const { virtualAddress, physicalAddress, bytes, size } = segment;
  if (bytes.byteOffset !== file.byteOffset || sections.length === 0) return segment;
  const starts = sections
    .filter(({ name, address }) => holds(virtualAddress, size, address) && !FOR_A_DYNAMIC_LOADER.test(name))
    .map(({ address }) => Number(address - virtualAddress));
  const skipped = starts.reduce((least, start) => Math.min(least, start), size);
  return {
    ...segment,
    virtualAddress: virtualAddress + BigInt(skipped),
    physicalAddress: physicalAddress + BigInt(skipped),
    bytes: bytes.subarray(skipped),
    size: size - skipped,
  };
}

const FOR_A_DYNAMIC_LOADER = /^\.(interp|note|dynsym|dynstr|hash|gnu\.|rela?\.)/;

/** A `.bss` that starts in memory and does not fit keeps its size, so that the user is told to give more memory. */
function sizeInMemory({ sections }: Image, segment: Segment, fits: (address: bigint, size: number) => boolean): number {
  const { virtualAddress, physicalAddress, bytes, size } = segment;
  let kept = bytes.length;
  for (let step = 2 ** 40; step >= 1; step /= 2) {
    if (kept + step <= size && fits(physicalAddress + BigInt(kept), step)) kept += step;
  }
  const end = virtualAddress + BigInt(kept);
  const cutsBss = sections.some(
    ({ name, address, size }) => name === ".bss" && address < end && holds(address, size, end),
  );
  return cutsBss ? size : kept;
}
