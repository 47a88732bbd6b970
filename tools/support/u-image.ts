/** A U-Boot legacy image, less its checksums, which QEMU does not read either. */
export function makeUImage(
  data: Uint8Array,
  { address = 0x4000_8000, entry = address, architecture = 2, type = 2, compression = 0 }: Record<string, number> = {},
): Uint8Array {
  const file = new Uint8Array(64 + data.length);
  const header = new DataView(file.buffer);
  [0x27051956, 0, 0, data.length, address, entry].forEach((word, index) => header.setUint32(4 * index, word));
  file.set([5, architecture, type, compression], 28);
  file.set(data, 64);
  return file;
}
