/** Works out whether an image that follows no boot protocol starts with 16-, 32- or 64-bit code. */
import { decodeFrom } from "../../../encoding/x86/decode.js";
import type { CodeSize } from "../../../encoding/x86/instruction.js";
import type { Image } from "../../../image/image.js";
import { hasBootSignature } from "./media.js";

export const BOOT_SECTOR_ADDRESS = 0x7c00;
const STEPS = 64;
const FAR_JUMP = 0xea;
const LAST_STEP = /^(ret|iret|jmp|call|hlt|ud|lidt)/;

/** What the code's first steps come to, when they are read at one size. */
const enum Outcome {
  Plausible,
  /** Bytes that are no instruction, or the upper half of an operand. */
  Nonsense,
  /** A direct far jump, which 64-bit code cannot make. */
  FarJump,
  BiosCall,
}

/** Follows the code's first steps, through its direct jumps and calls. */
function follow(size: CodeSize, bytes: Uint8Array, entry: number): Outcome {
  for (let step = 0, at = entry; step < STEPS && at >= 0 && at < bytes.length; step++) {
    const instruction = decodeFrom((offset) => bytes.at(at + offset) ?? 0, size);
    if (typeof instruction === "string") return bytes[at] === FAR_JUMP ? Outcome.FarJump : Outcome.Nonsense;
    if (bytes[at] === 0 && bytes[at + 1] === 0) return Outcome.Nonsense;
    const { row, operands, length } = instruction;
    const [operand] = operands;
    at += length;
    if (row.mnemonic === "int" && operand.kind === "immediate") {
      return operand.value >= 0x10n && operand.value <= 0x1an ? Outcome.BiosCall : Outcome.Plausible;
    }
    if (!LAST_STEP.test(row.mnemonic)) continue;
    if (operands.at(0)?.kind !== "relative" || operand.kind !== "relative") break;
    at += operand.offset;
  }
  return Outcome.Plausible;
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
  const isRaw = format === "raw";
  if ((isRaw || bits === 32) && follow(16, bytes, start) === Outcome.BiosCall) return 16;
  const outcome = follow(declared, bytes, start);
  if (outcome !== Outcome.FarJump && !(isRaw && outcome === Outcome.Nonsense)) return declared;
  return ([32, 16] as const).find((size) => follow(size, bytes, start) === Outcome.Plausible) ?? declared;
}
