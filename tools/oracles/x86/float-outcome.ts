/** The x87 and SSE registers that a case left, reduced to what Intel's and AMD's processors have in common. */
import { littleEndianBytes, littleEndianValue } from "../../../src/common/bytes.js";
import { hex } from "../../../src/common/format.js";
import { Status } from "../../../src/cpu/x86/float/state.js";
import type { Case } from "./cases.js";
import { type FloatCase, Image, isApproximate } from "./float-cases.js";
import { definedConditions } from "./float-exclusions.js";
import type { Outcome } from "./outcome.js";

/** `rcpps` may be out by 1.5 / 4096 of its result, which is up to this many of a single's last place. */
const RECIPROCAL_TOLERANCE = 6145n;

function field(image: Uint8Array, offset: number, bytes: number): bigint {
  return littleEndianValue(image.subarray(offset, offset + bytes));
}

export function describeFloats(image: Uint8Array, ignoredStatus = 0): string[] {
  const word = (name: string, offset: number, bytes: number): string => `${name}=${hex(field(image, offset, bytes))}`;
  return [
    word("fctrl", Image.Control, 2),
    `fstat=${hex(Number(field(image, Image.Status, 2)) & ~ignoredStatus)}`,
    word("valid", Image.Tags, 1),
    word("mxcsr", Image.Mxcsr, 4),
    ...Array.from({ length: 8 }, (_, index) => word(`st${index}`, Image.Stack + 16 * index, 10)),
    ...Array.from({ length: 16 }, (_, index) => word(`xmm${index}`, Image.Xmm + 16 * index, 16)),
  ];
}

/** The bytes of a stored image that hold the selectors, the opcode, the data pointer and MXCSR's mask. */
function vendorBytes({ operation, instruction }: FloatCase): [number, number][] {
  if (operation === "fnstenv" || operation === "fnsave") return [instruction.operandSize === 16 ? [8, 14] : [16, 26]];
  if (operation !== "fxsave") return [];
  return [
    [Image.Opcode, Image.InstructionPointer],
    [Image.InstructionPointer + 4, Image.Mxcsr],
    [Image.MxcsrMask, Image.Stack],
  ];
}

export function summariseFloats({ floats, patch }: Outcome, start: FloatCase): string[] {
  const stored = Uint8Array.from(patch);
  for (const [first, end] of vendorBytes(start)) stored.fill(0, first, end);
  // AMD's processors save the pointers only if an error is pending, and Intel's update two of them only for an error.
  const isInError = (image: Uint8Array): boolean => (image[Image.Status] & ~image[Image.Control] & 0x3f) !== 0;
  const { row } = start.instruction;
  const raised =
    isInError(floats) && !isInError(start.floats) && row.table === "x87" && !/^(fldenv|frstor)$/.test(row.operation);
  return [
    ...describeFloats(floats, Status.Conditions & ~definedConditions(start)),
    `fip=${hex(raised ? field(floats, Image.InstructionPointer, 4) : 0)}`,
    `fop=${hex(raised ? field(floats, Image.Opcode, 2) & 0x7f8n : 0)}`,
    `fdp=${hex(raised && row.takesMemory ? field(floats, Image.DataPointer, 4) : 0)}`,
    `stored=${Buffer.from(stored).toString("hex")}`,
  ];
}

/** The bits of an extended number without its integer bit, so that neighbouring numbers differ by 1. */
function ordinal(bits: bigint): bigint {
  return ((bits >> 64n) << 63n) | BigInt.asUintN(63, bits);
}

/** A reciprocal near the least normal single may be flushed to zero or not. */
function unflushed(bits: bigint): bigint {
  return BigInt.asUintN(31, bits) === 0n ? bits | 0x800000n : bits;
}

/** Our outcome, with each approximate result replaced by the oracle's if the two are as close as they must be. */
export function withinTolerance(ours: Outcome, theirs: Outcome, start: Case): Outcome {
  if (!isApproximate(start)) return ours;
  const floats = Uint8Array.from(ours.floats);
  // Intel promises an error below 1 in the last place when rounding to nearest, and otherwise below 1.5 (8.3.10).
  const transcendentalTolerance = (field(floats, Image.Control, 2) & 0xc00n) === 0n ? 1n : 2n;
  const isX87 = start.operation.startsWith("f");
  const [first, end, stride, bytes] = isX87 ? [Image.Stack, Image.Xmm, 16, 10] : [Image.Xmm, Image.Size, 4, 4];
  for (let offset = first; offset < end; offset += stride) {
    const [a, b] = [floats, theirs.floats].map((image) => field(image, offset, bytes));
    const distance = isX87 ? ordinal(a) - ordinal(b) : unflushed(a) - unflushed(b);
    const tolerance = isX87 ? transcendentalTolerance : RECIPROCAL_TOLERANCE;
    if (distance >= -tolerance && distance <= tolerance) floats.set(littleEndianBytes(b, bytes), offset);
  }
  return { ...ours, floats };
}
