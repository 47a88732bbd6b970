import { Operator } from "./ir/operators.js";
import { LOOKUP, LOOKUP_BITS } from "./layout.js";
import type { FunctionWriter } from "./wasm/writer.js";

/** An entry's words, as byte offsets. */
export const enum Entry {
  Host = 0,
  Mode = 4,
  /** An index into the function table. */
  Code = 8,
  /** The block's bytecode, for the interpreter. */
  Record = 12,
}

const FOLD_SHIFT = 13;
const MODE_FACTOR = 0x9e5;
const INDEX_MASK = (1 << LOOKUP_BITS) - 1;

/** Pushes the byte offset of the entry for the host address and mode in two locals. */
export function pushLookupEntry(code: FunctionWriter, host: number, mode: number): FunctionWriter {
  code.get(host).get(host).with(Operator.ShiftRight, FOLD_SHIFT).byte(Operator.Xor);
  code.get(mode).with(Operator.Multiply, MODE_FACTOR).byte(Operator.Add);
  return code.with(Operator.And, INDEX_MASK).with(Operator.ShiftLeft, 4);
}

/**
 * The direct-mapped cache by which translated code finds its successor without JavaScript. It is keyed by host
 * address, so it survives every change of mappings: the fast TLB alone decides whether a fetch may go ahead.
 */
export class LookupTable {
  private readonly words: Int32Array;

  constructor(buffer: ArrayBuffer) {
    this.words = new Int32Array(buffer, LOOKUP, 4 << LOOKUP_BITS);
  }

  enter(host: number, mode: number, code: number, record: number): void {
    const entry = indexOf(host, mode);
    this.words[entry + Entry.Host / 4] = host;
    this.words[entry + Entry.Mode / 4] = mode;
    this.words[entry + Entry.Code / 4] = code;
    this.words[entry + Entry.Record / 4] = record;
  }

  remove(host: number, mode: number): void {
    const entry = indexOf(host, mode);
    if (this.words[entry] === (host | 0)) this.words[entry] = 0;
  }
}

function indexOf(host: number, mode: number): number {
  return (((host ^ (host >>> FOLD_SHIFT)) + Math.imul(mode, MODE_FACTOR)) & INDEX_MASK) << 2;
}
