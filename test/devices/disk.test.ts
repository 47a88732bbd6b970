import fc from "fast-check";
import { expect, test } from "vitest";
import { Disk, diskImageOf } from "../../src/devices/disk.js";

const SIZE = 300_000;
const place = fc.record({ offset: fc.nat(SIZE + 1000), length: fc.nat(9000) });
const step = fc.oneof(
  fc.record({ write: place, byte: fc.nat(255) }),
  fc.record({ save: fc.constant(true) }),
  fc.record({ restore: fc.nat() }),
);

test("a disk behaves as an array that is copied for each snapshot, and leaves its image alone", () => {
  const original = Uint8Array.from({ length: SIZE }, (_, index) => index % 251);
  const image = original.slice();
  const property = fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
    const disk = new Disk(diskImageOf("disk", image));
    let model = new Uint8Array(disk.size);
    model.set(image);
    const snapshots = [{ saved: disk.save(), model: model.slice() }];
    for (const step of steps) {
      if ("write" in step) {
        const { offset, length } = step.write;
        disk.write(offset, new Uint8Array(length).fill(step.byte));
        model.fill(step.byte, offset, offset + length);
      } else if ("save" in step) snapshots.push({ saved: disk.save(), model: model.slice() });
      else {
        const snapshot = snapshots[step.restore % snapshots.length];
        disk.restore(snapshot.saved);
        model = snapshot.model.slice();
      }
    }
    const all = new Uint8Array(disk.size + 100).fill(1);
    disk.read(0, all);
    expect(Buffer.compare(all, Buffer.concat([model, new Uint8Array(100)]))).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
  expect(Buffer.compare(image, original)).toBe(0);
});

test("a disk of a terabyte reads only what is asked for", () => {
  let bytesRead = 0;
  const disk = new Disk({ name: "large", size: 2 ** 40, read: (_, into) => (bytesRead += into.fill(7).length) });
  disk.write(2 ** 39 + 1, Uint8Array.of(1));
  const bytes = new Uint8Array(3);
  disk.read(2 ** 39, bytes);
  expect([...bytes]).toEqual([7, 1, 7]);
  expect(bytesRead).toBeLessThan(10_000);
});
