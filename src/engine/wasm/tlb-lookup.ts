// The inline look-up in the fast TLB. memory/fast-tlb.ts has the same index in JavaScript.
import { Operator, widen } from "../ir/operators.js";
import { RequestField } from "../ir/packing.js";
import { FAST_TLB_VIEW_BYTES, FORCED_MISS } from "../layout.js";
import {
  ENTRY_SHIFT,
  INDEX_MASK,
  TAG_SPREAD,
  TAG_WORD,
  type TlbShape,
  USABLE,
  wordOffset,
} from "../memory/tlb-shape.js";
import { type FunctionWriter, type Label, Likelihood } from "./writer.js";

/** Pushes the low word of the address in a local. */
export function pushLowWord(code: FunctionWriter, shape: TlbShape, address: number): FunctionWriter {
  code.get(address);
  return shape.wide ? code.byte(Operator.Narrow) : code;
}

function pushTag(code: FunctionWriter, { wide, tagShift }: TlbShape, address: number): FunctionWriter {
  code.get(address).with(wide ? widen(Operator.ShiftRight) : Operator.ShiftRight, tagShift, wide);
  return wide ? code.byte(Operator.Narrow) : code;
}

/** Pushes the byte offset, within a view, of the entry for the address in a local. */
export function pushEntry(code: FunctionWriter, shape: TlbShape, address: number): FunctionWriter {
  pushLowWord(code, shape, address);
  if (shape.tagged) {
    pushTag(code, shape, address)
      .with(Operator.Multiply, TAG_SPREAD << shape.pageBits)
      .byte(Operator.Add);
  }
  return code.with(Operator.ShiftRight, shape.pageBits - ENTRY_SHIFT).with(Operator.And, INDEX_MASK << ENTRY_SHIFT);
}

/** Branches if the entry whose offset is in a local belongs to another page. */
export function checkTag(
  code: FunctionWriter,
  shape: TlbShape,
  address: number,
  entry: number,
  view: number,
  miss: Label,
): void {
  if (!shape.tagged) return;
  code.get(entry).load(wordOffset(view, TAG_WORD));
  pushTag(code, shape, address).byte(Operator.NotEqual).branchIf(miss, Likelihood.Unlikely);
}

/** Turns an entry's word, in a local, into the host address there; or branches if the word is not usable. */
export function resolveWord(code: FunctionWriter, shape: TlbShape, address: number, word: number, miss: Label): void {
  code.get(word).with(Operator.And, USABLE).byte(Operator.IsZero).branchIf(miss, Likelihood.Unlikely);
  pushLowWord(code, shape, address).get(word).byte(Operator.Add).with(Operator.Subtract, USABLE).set(word);
}

/** The whole look-up for a request that is known only as it runs. Returns the local that gets the host address. */
export function lookUpRequest(
  code: FunctionWriter,
  shape: TlbShape,
  address: number,
  request: number,
  miss: Label,
): number {
  const host = code.local();
  const pageSize = 1 << shape.pageBits;
  const pushField = (lowest: RequestField, next: number): FunctionWriter =>
    code
      .get(request)
      .with(Operator.ShiftRight, lowest)
      .with(Operator.And, 2 ** (next - lowest) - 1);

  pushField(RequestField.Alignment, RequestField.Bytes).with(Operator.Subtract, 1);
  pushLowWord(code, shape, address).byte(Operator.And).constant(0).load(FORCED_MISS);
  code.byte(Operator.Or).branchIf(miss, Likelihood.Unlikely);
  pushLowWord(code, shape, address).with(Operator.And, pageSize - 1);
  pushField(RequestField.Bytes, RequestField.Sole).byte(Operator.Add);
  code.with(Operator.GreaterUnsigned, pageSize).branchIf(miss, Likelihood.Unlikely);

  pushField(RequestField.View, RequestField.ElementBytes).with(Operator.Multiply, FAST_TLB_VIEW_BYTES);
  pushEntry(code, shape, address).byte(Operator.Add).set(host);
  checkTag(code, shape, address, host, 0, miss);
  pushField(RequestField.Access, RequestField.View).with(Operator.Multiply, 4).get(host).byte(Operator.Add);
  code.load(wordOffset(0, 0)).set(host);
  resolveWord(code, shape, address, host, miss);
  return host;
}
