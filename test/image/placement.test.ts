import { expect, test } from "vitest";
import { type Image, rawImage } from "../../src/image/image.js";
import { loadableParts } from "../../src/image/placement.js";

type Part = [address: number, fileSize: number, size: number];

const isBacked = (address: number, size: number) => address >= 0x1000 && address + size <= 0x9000;
const flags = { writable: true, executable: true };

/** The first segment starts at the start of the file. */
function load(segments: Part[], sections: Record<string, [address: number, size: number]> = {}): Part[] {
  const file = new Uint8Array(0x4000);
  const image: Image = {
    ...rawImage("kernel.elf", file),
    format: "elf",
    segments: segments.map(([start, fileSize, size], index) => {
      const [address, bytes] = [BigInt(start), file.subarray(index, index + fileSize)];
      return { virtualAddress: address, physicalAddress: address, bytes, size, ...flags };
    }),
    sections: Object.entries(sections).map(([name, [address, size]]) => {
      return { name, address: BigInt(address), size, bytes: new Uint8Array(), ...flags };
    }),
  };
  return loadableParts(image, isBacked).map((part) => [Number(part.physicalAddress), part.bytes.length, part.size]);
}

test("a NOLOAD section outside memory is left out", () => {
  expect(
    load([
      [0x1000, 16, 16],
      [0xc000, 0, 0x100],
    ]),
  ).toEqual([[0x1000, 16, 16]]);
});

test("a heap is cut at the end of memory, but a .bss that does not fit is left for the loader to refuse", () => {
  expect(load([[0x1000, 16, 0x9000]], { ".heap": [0x2000, 0x8000] })).toEqual([[0x1000, 16, 0x8000]]);
  expect(load([[0x1000, 16, 0x9000]], { ".bss": [0x2000, 0x8000] })).toEqual([[0x1000, 16, 0x9000]]);
});

test("zeros give way to another segment, whichever comes first in the file", () => {
  const wanted = [
    [0x1000, 16, 0x20],
    [0x1020, 16, 16],
  ];
  expect(
    load([
      [0x1000, 16, 0x100],
      [0x1020, 16, 16],
    ]),
  ).toEqual(wanted);
  expect(
    load([
      [0x1020, 16, 16],
      [0x1000, 16, 0x100],
    ]),
  ).toEqual(wanted);
  expect(
    load([
      [0x1000, 16, 16],
      [0x1000, 0, 8],
      [0x1008, 0, 4],
    ]),
  ).toEqual([[0x1000, 16, 16]]);
});

test("bytes of the file that overlap, or lie outside memory, are left for the loader to refuse", () => {
  const wrong: Part[] = [
    [0x1000, 16, 16],
    [0x1008, 16, 16],
    [0xc000, 4, 4],
  ];
  expect(load(wrong)).toEqual(wrong);
});

test("the ELF headers below memory are left out, and code below memory is not", () => {
  expect(load([[0, 0x1010, 0x1010]], { ".dynsym": [0x80, 16], ".text": [0x1000, 16] })).toEqual([[0x1000, 16, 16]]);
  expect(load([[0, 0x810, 0x810]], { ".text": [0x800, 16] })).toEqual([[0x800, 16, 16]]);
});
