import type { Device } from "../engine/memory/physical-memory.js";

/** Lets the 64-bit registers from offset `start` up to `end`, each declared as two words, be accessed whole. */
export function withDoublewords(device: Device, start: number, end: number): Device {
  const inWords = (offset: number, data: Uint8Array, access: (offset: number, part: Uint8Array) => void): void => {
    if (data.length !== 8 || offset % 8 !== 0 || offset < start || offset >= end) return access(offset, data);
    for (const half of [0, 4]) access(offset + half, data.subarray(half, half + 4));
  };
  return {
    name: device.name,
    read: (offset, data, split, fetch) => inWords(offset, data, (at, part) => device.read(at, part, split, fetch)),
    write: (offset, data, split) => inWords(offset, data, (at, part) => device.write(at, part, split)),
  };
}
