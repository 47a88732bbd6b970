import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { bootMedium } from "../../src/image/formats.js";
import { openDisk } from "../../src/system/disk-file.js";
import { sampleQcow2 } from "../../tools/support/qcow2.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

function bytesOf(path: string, offset: number, length: number, isRaw = false): number[] {
  const bytes = new Uint8Array(length).fill(0xee);
  openDisk(path, isRaw).read(offset, bytes);
  return [...bytes];
}

test("a disk may be far larger than what can be read whole", () => {
  const path = scratch("large.img", Uint8Array.of(7));
  truncateSync(path, 2 ** 33);
  expect([openDisk(path).size, bytesOf(path, 0, 2), bytesOf(path, 2 ** 33 - 1, 2)]).toEqual([2 ** 33, [7, 0], [0, 0]]);
});

test("a qcow2 image gives its plain, missing, compressed and zero clusters, unless it is said to be raw", () => {
  const path = scratch("disk.qcow2", sampleQcow2());
  expect(openDisk(path).size).toBe(2048);
  expect([511, 1023, 1535].map((offset) => bytesOf(path, offset, 2))).toEqual([
    [1, 0],
    [0, 3],
    [3, 0],
  ]);
  expect(bytesOf(path, 0, 1, true)).toEqual([0x51]);
});

test.each([
  [15, 200, "a qcow2 image with a backing file"],
  [35, 1, "with encryption"],
  [79, 8, "with zstd compression"],
  [23, 40, "damaged qcow2 image: its clusters have 2^40 bytes"],
  [1028, 1, "it was cut short"],
])("a qcow2 image with byte %i changed is refused by name", (offset, value, message) => {
  expect(() => bytesOf(scratch("bad.qcow2", sampleQcow2().fill(value, offset, offset + 1)), 0, 1)).toThrow(message);
});

test("other containers and folders are refused by name", () => {
  expect(() => openDisk(scratch("a.vmdk", "KDMV"))).toThrow("is a VMDK image; make a raw one with: qemu-img");
  expect(() => openDisk(scratch(""))).toThrow("it is a folder");
});

test("an image is told from a kernel, and goes to the drive that it fits", () => {
  const start = (...parts: [number, string][]) => {
    const bytes = Buffer.alloc(0x8800);
    for (const [offset, text] of parts) bytes.write(text, offset, "latin1");
    return bytes;
  };
  const signature: [number, string] = [510, "\x55\xaa"];
  expect([
    bootMedium(start(signature), 512),
    bootMedium(start(signature), 1440 * 1024),
    bootMedium(start(signature, [0x8001, "CD001"]), 1 << 20),
    bootMedium(start(signature, [0x1200, "\x02\xb0\xad\x1b"]), 1 << 20),
    bootMedium(start(signature, [0x200, "\x02\xb0\xad\x1b\0\0\x01"]), 1 << 20),
    bootMedium(start(signature, [0x202, "HdrS"]), 1 << 20),
    bootMedium(start(), 512),
  ]).toEqual(["disk", "floppy", "cdrom", "disk", undefined, undefined, undefined]);
});
