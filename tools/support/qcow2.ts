import { deflateRawSync } from "node:zlib";

/** A qcow2 file with 512-byte clusters. Its disk has four: ones, a hole, compressed threes, and one marked as zero. */
export function sampleQcow2(): Uint8Array {
  const file = new Uint8Array(5 * 512);
  const view = new DataView(file.buffer);
  for (const [offset, word] of [
    [0, 0x514649fb],
    [4, 3],
    [20, 9],
    [28, 4 * 512],
    [36, 1],
    [44, 512],
    [100, 104],
  ]) {
    view.setUint32(offset, word);
  }
  view.setBigUint64(512, 1024n);
  [1536n, 0n, (1n << 62n) | 2048n, 1536n | 1n].forEach((entry, index) => view.setBigUint64(1024 + 8 * index, entry));
  file.fill(1, 1536, 2048).set(deflateRawSync(new Uint8Array(512).fill(3)), 2048);
  return file;
}
