/** Works out whether an image that follows no boot protocol starts with 16-, 32- or 64-bit code. */
import { decodeFrom } from "../../../cpu/x86/decode.js";
import type { CodeSize } from "../../../cpu/x86/instruction.js";
import type { Image } from "../../../image/image.js";
import { hasBootSignature } from "./media.js";

export const BOOT_SECTOR_ADDRESS = 0x7c00;
const STEPS = 64;
const FAR_JUMP = 0xea;
const LAST_STEP = /^(ret|iret|jmp|call|hlt|ud|lidt)/;

/** From the weakest sign that code is being read at the wrong size to the strongest. */
const enum Doubt {
  None,
  /** It runs into bytes that are no instruction, or into the upper half of an operand. */
  Nonsense,
  /** It does what only boot code of a smaller size does. */
  BootCode,
}

/** Follows the code's first steps, through its direct jumps and calls. */
function doubtAt(size: CodeSize, bytes: Uint8Array, entry: number): Doubt {
  for (let step = 0, at = entry; step < STEPS && at >= 0 && at < bytes.length; step++) {
    const instruction = decodeFrom((offset) => bytes.at(at + offset) ?? 0, size);
    if (typeof instruction === "string") return bytes[at] === FAR_JUMP ? Doubt.BootCode : Doubt.Nonsense;
    if (bytes[at] === 0 && bytes[at + 1] === 0) return Doubt.Nonsense;
    const { row, operands, length } = instruction;
    const [operand] = operands;
    at += length;
    if (row.mnemonic === "int" && operand.kind === "immediate") {
      // With no IDT, these can only be meant for the BIOS.
      return size !== 16 && operand.value >= 0x10n && operand.value <= 0x1an ? Doubt.BootCode : Doubt.None;
    }
    if (!LAST_STEP.test(row.mnemonic)) continue;
    if (operands.at(0)?.kind !== "relative" || operand.kind !== "relative") break;
    at += operand.offset;
  }
  return Doubt.None;
}

export function codeSizeOf({ format, bits, entry, segments }: Image): CodeSize {
  const holds = (start: bigint, length: number): boolean => entry >= start && entry < start + BigInt(length);
  const segment = segments.find(({ virtualAddress, bytes }) => holds(virtualAddress, bytes.length));
  const declared = format === "raw" ? 64 : bits;
  if (!segment) return declared;
  const { bytes, virtualAddress } = segment;
  const start = Number(entry - virtualAddress);
  const isAtBootAddress = entry === BigInt(BOOT_SECTOR_ADDRESS);
  if (isAtBootAddress && (declared === 32 || hasBootSignature(bytes.subarray(start)))) return 16;
  // A raw binary declares nothing, so less is needed to overrule the default.
  if (doubtAt(declared, bytes, start) < (format === "raw" ? Doubt.Nonsense : Doubt.BootCode)) return declared;
  return ([32, 16] as const).find((size) => doubtAt(size, bytes, start) === Doubt.None) ?? declared;
}
