/**
 * Rewrites 32-bit code as 64-bit code that does the same and has the same length. Each instruction must start with
 * the spare prefix, which the twin trades for an address-size prefix.
 */
import { decode } from "../../../src/encoding/x86/decode.js";
import { type Instruction, SEGMENT_PREFIXES } from "../../../src/encoding/x86/instruction.js";
import { ESCAPES } from "../../../src/encoding/x86/rows.js";
import { CODE_OFFSET, WINDOW } from "./environments.js";

/** DS, which is as flat as the segment that it overrides. */
export const SPARE_PREFIX = 0x3e;
const PREFIXES = [...SEGMENT_PREFIXES, 0x66, 0xf0, 0xf2, 0xf3];

function rewrite(bytes: Uint8Array, { row }: Instruction, end: number): void {
  const start = bytes.findIndex((byte) => !PREFIXES.includes(byte));
  if (row.registerInOpcode && row.attributes.has("i64")) {
    // The short inc and dec are REX prefixes in 64-bit code.
    return bytes.set([...bytes.subarray(1, start), 0xff, 0xc0 | (bytes[start] & 15)]);
  }
  bytes[0] = 0x67;
  if (bytes[start] === 0x82) bytes[start] = 0x80;
  if (row.vex) {
    // 32-bit code ignores B, W and the top bit of vvvv.
    bytes[start + 1] |= 0x20;
    bytes[start + 2] = (bytes[start + 2] & 0x7f) | 0x40;
  }
  const modrm = start + (row.vex ? 3 : ESCAPES[row.map].length) + 1;
  if (row.hasModrm && (bytes[modrm] & 0xc7) === 5) {
    const displacement = new DataView(bytes.buffer, bytes.byteOffset + modrm + 1);
    displacement.setInt32(0, displacement.getInt32(0, true) - end, true);
  }
}

export function longTwin(code: Uint8Array): Uint8Array {
  const twin = code.slice();
  for (let offset = 0; offset < code.length;) {
    const instruction = decode(code.subarray(offset), 0, code.length - offset, 32) as Instruction;
    const end = offset + instruction.length;
    rewrite(twin.subarray(offset, end), instruction, WINDOW + CODE_OFFSET + end);
    offset = end;
  }
  return twin;
}
