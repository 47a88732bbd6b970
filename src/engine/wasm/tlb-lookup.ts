// The inline look-up in the fast TLB. memory/fast-tlb.ts has the same index in JavaScript.
import { Operator, widen } from "../ir/operators.js";
import type { TlbShape } from "../memory/fast-tlb.js";
import type { FunctionWriter } from "./writer.js";

/** Pushes the low word of the address in a local. */
export function pushLowWord(code: FunctionWriter, shape: TlbShape, address: number): FunctionWriter {
  code.get(address);
  return shape.wide ? code.byte(Operator.Narrow) : code;
}

/** Pushes the byte offset, within a view, of the entry for the address in a local. */
export function pushEntry(code: FunctionWriter, shape: TlbShape, address: number): FunctionWriter {
  const { wide, pageBits, entryShift } = shape;
  pushLowWord(code, shape, address).with(Operator.ShiftRight, pageBits - entryShift);
  if (shape.hashed) {
    code.get(address).with(wide ? widen(Operator.ShiftRight) : Operator.ShiftRight, shape.foldShift - entryShift, wide);
    if (wide) code.byte(Operator.Narrow);
    code.byte(Operator.Xor);
  }
  return code.with(Operator.And, ((1 << shape.indexBits) - 1) << entryShift);
}

/**
 * Takes the entry's tag from the stack, and pushes whether the access misses. The tag is compared with the page of the
 * access's last element, and with its alignment bits, so one comparison also catches an access that crosses a page.
 */
export function pushMiss(
  code: FunctionWriter,
  shape: TlbShape,
  address: number,
  bytes: number,
  alignment: number,
): void {
  const { wide } = shape;
  const sized = (operator: Operator): number => (wide ? widen(operator) : operator);
  // Adding the last byte's offset leaves the alignment bits all ones exactly when they were all zeros.
  const last = (bytes - 1) | (alignment - 1);
  code.get(address);
  if (last > 0) code.with(sized(Operator.Add), last, wide);
  code.with(sized(Operator.Or), (1 << shape.pageBits) - alignment, wide).byte(sized(Operator.NotEqual));
}
