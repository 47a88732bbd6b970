// Moves the bytes of a translated access to or from memory, a device, or nothing.
import { FRAME_BITS } from "../ir/packing.js";
import { Frame, type PhysicalMemory } from "./physical-memory.js";

/** The part of an access that lies in one page. */
export interface Piece {
  readonly address: number;
  readonly physical: number;
  /** From the start of the access. */
  readonly offset: number;
  length: number;
}

export function readPiece(memory: PhysicalMemory, piece: Piece, data: Uint8Array, elementBytes: number): void {
  const { physical, offset, length } = piece;
  const host = memory.hostOf(physical);
  if (host !== 0 && (memory.frames[host >>> FRAME_BITS] & Frame.Covered) === 0) {
    for (let index = 0; index < length; index++) data[offset + index] = memory.bytes[host + index];
    return;
  }
  data.fill(0xff, offset, offset + length);
  eachElement(piece, data, elementBytes, (address, element, split) => {
    const mapping = memory.deviceAt(address);
    mapping?.device.read(address - mapping.base, element, split);
  });
}

export function writePiece(memory: PhysicalMemory, piece: Piece, data: Uint8Array, elementBytes: number): void {
  const { physical, offset, length } = piece;
  const host = memory.hostOf(physical);
  if (host !== 0 && (memory.frames[host >>> FRAME_BITS] & (Frame.Covered | Frame.ReadOnly)) === 0) {
    memory.write(physical, data.subarray(offset, offset + length), true);
    return;
  }
  eachElement(piece, data, elementBytes, (address, element, split) => {
    const mapping = memory.deviceAt(address);
    mapping?.device.write(address - mapping.base, element, split);
  });
}

/** A device sees a load or store of several registers as one access for each. */
function eachElement(
  { physical, offset, length }: Piece,
  data: Uint8Array,
  elementBytes: number,
  visit: (physical: number, element: Uint8Array, split: boolean) => void,
): void {
  for (let start = offset; start < offset + length;) {
    const end = Math.min(offset + length, start - (start % elementBytes) + elementBytes);
    visit(physical + start - offset, data.subarray(start, end), end - start < elementBytes);
    start = end;
  }
}
