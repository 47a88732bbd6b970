/** Finds a kernel that was moved from where it was linked, as Limine and Linux do for KASLR. */
import { addressFromBigInt, addressToBigInt } from "../../engine/address.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import type { Image } from "../../image/image.js";
import { mappings } from "../../mmu/enumerate.js";
import type { AddressSpace } from "../../mmu/format.js";
import { PAGE } from "./boot/loader.js";

/** Both keep a kernel in the top 2 GiB. */
const KERNEL_SPACE = 0xffffffff80000000n;
const [SAMPLES, SAMPLE_BYTES] = [16, 48];

interface Sample {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

/** Pieces from all over the code, since a kernel may have patched any one of them. Padding would match anywhere. */
function samplesOf({ segments }: Image): Sample[] {
  const code = segments.find(({ executable, bytes }) => executable && bytes.length >= SAMPLE_BYTES);
  if (!code) return [];
  return Array.from({ length: SAMPLES }, (_, index) =>
    Math.floor((index * (code.bytes.length - SAMPLE_BYTES)) / SAMPLES),
  )
    .map((start) => ({
      address: code.virtualAddress + BigInt(start),
      bytes: code.bytes.subarray(start, start + SAMPLE_BYTES),
    }))
    .filter(({ address, bytes }) => new Set(bytes).size > 8 && Number(address % BigInt(PAGE)) + SAMPLE_BYTES <= PAGE);
}

/** How far the image's code has moved, if it is mapped at just one distance from its link address. */
export function distanceMoved(memory: PhysicalMemory, space: AddressSpace, image: Image): bigint | undefined {
  // Code that is linked low is a program's, unless it is linked at 0 to be moved.
  const isKernel = image.entry >= KERNEL_SPACE || image.segments.at(0)?.virtualAddress === 0n;
  const samples = image.bits === 64 && isKernel ? samplesOf(image) : [];
  if (samples.length === 0) return undefined;
  const offsets = samples.map(({ address }) => Number(address % BigInt(PAGE)));
  const votes = new Map<bigint, number>();
  for (const { start, end, entry } of mappings(memory, space, { start: addressFromBigInt(KERNEL_SPACE) })) {
    for (let page = start; page < end; page += PAGE) {
      const host = memory.hostOf(entry.translate(page));
      samples.forEach(({ address, bytes }, index) => {
        if (host === 0 || bytes.some((byte, at) => memory.bytes[host + offsets[index] + at] !== byte)) return;
        const distance = addressToBigInt(page + offsets[index]) - address;
        votes.set(distance, (votes.get(distance) ?? 0) + 1);
      });
    }
  }
  const likely = [...votes].filter(([, count]) => 4 * count > samples.length);
  return likely.length === 1 ? likely[0][0] : undefined;
}
