import { integerType, Type } from "../ir/node.js";
import { VECTOR_PREFIX, VectorOpcode } from "../ir/vector-operators.js";
import { Opcode, ValueType } from "./opcodes.js";

/** A growing run of bytes in WebAssembly's binary format. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(1024);

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  append(bytes: Uint8Array): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** LEB128. */
  unsigned(value: number): this {
    let rest = value >>> 0;
    for (; rest >= 0x80; rest >>>= 7) this.byte(rest | 0x80);
    return this.byte(rest);
  }

  /** LEB128 of a 64-bit value, given as two words. */
  signed(low: number, high: number): this {
    for (;;) {
      const group = low & 0x7f;
      low = (low >>> 7) | (high << 25);
      high >>= 7;
      const sign = (group << 25) >> 31;
      if (low === sign && high === sign) return this.byte(group);
      this.byte(group | 0x80);
    }
  }

  /** Bytes after their count. */
  sized(content: ByteWriter): this {
    return this.unsigned(content.length).append(content.bytes);
  }

  /** ASCII only. */
  name(text: string): this {
    this.unsigned(text.length);
    for (let index = 0; index < text.length; index++) this.byte(text.charCodeAt(index));
    return this;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + bytes));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export const enum Likelihood {
  Unlikely,
  Likely,
}

/** The depth of a `block` or `loop`, by which a branch names it. */
export type Label = number;

export function typeOf(wide: boolean): ValueType {
  return wide ? ValueType.I64 : ValueType.I32;
}

/** The code of one function, which returns an i32. */
export class FunctionWriter extends ByteWriter {
  /** Its name in a profile of the host. */
  title = "";
  readonly locals: ValueType[] = [];
  /** Offset and likelihood of each hinted branch. They keep slow paths, and their spills, out of the hot code. */
  readonly hints: [number, Likelihood][] = [];
  private depth = 0;
  /** Where each call lies whose function has no index yet. */
  private readonly unsettled: [number, () => number][] = [];

  constructor(readonly parameters: readonly ValueType[]) {
    super();
  }

  local(wide = false): number {
    return this.localOf(integerType(wide));
  }

  localOf(type: Type): number {
    const valueType = type === Type.Vector ? ValueType.V128 : typeOf(type === Type.Long);
    return this.parameters.length + this.locals.push(valueType) - 1;
  }

  get(local: number): this {
    return this.byte(Opcode.LocalGet).unsigned(local);
  }

  set(local: number): this {
    return this.byte(Opcode.LocalSet).unsigned(local);
  }

  tee(local: number): this {
    return this.byte(Opcode.LocalTee).unsigned(local);
  }

  constant(value: number, wide = false, high = value >> 31): this {
    return this.byte(wide ? Opcode.Constant64 : Opcode.Constant32).signed(value | 0, high);
  }

  /** Applies an operator to the top of the stack and a constant. */
  with(operator: number, value: number, wide = false): this {
    return this.constant(value, wide).byte(operator);
  }

  /** Any load or store. */
  memory(opcode: number, offset: number): this {
    return this.byte(opcode).byte(0).unsigned(offset);
  }

  load(offset: number, wide = false): this {
    return this.memory(wide ? Opcode.Load64 : Opcode.Load32, offset);
  }

  store(offset: number, wide = false): this {
    return this.memory(wide ? Opcode.Store64 : Opcode.Store32, offset);
  }

  vector(opcode: number): this {
    return this.byte(VECTOR_PREFIX).unsigned(opcode);
  }

  loadAs(type: Type, offset: number): this {
    if (type !== Type.Vector) return this.load(offset, type === Type.Long);
    return this.byte(VECTOR_PREFIX).memory(VectorOpcode.Load, offset);
  }

  storeAs(type: Type, offset: number): this {
    if (type !== Type.Vector) return this.store(offset, type === Type.Long);
    return this.byte(VECTOR_PREFIX).memory(VectorOpcode.Store, offset);
  }

  call(index: number): this {
    return this.byte(Opcode.Call).unsigned(index);
  }

  tailCall(index: number): this {
    return this.byte(Opcode.TailCall).unsigned(index);
  }

  /** A call whose index `settleCalls` fills in, as two bytes of LEB128. */
  callLater(index: () => number, isTail: boolean): this {
    this.byte(isTail ? Opcode.TailCall : Opcode.Call);
    this.unsettled.push([this.length, index]);
    return this.byte(0).byte(0);
  }

  settleCalls(): void {
    for (const [position, index] of this.unsettled) this.bytes.set([index() | 0x80, index() >> 7], position);
  }

  block(): Label {
    this.byte(Opcode.Block).byte(ValueType.None);
    return ++this.depth;
  }

  loop(): Label {
    this.byte(Opcode.Loop).byte(ValueType.None);
    return ++this.depth;
  }

  if(likelihood?: Likelihood, result = ValueType.None): this {
    this.hint(likelihood);
    this.depth++;
    return this.byte(Opcode.If).byte(result);
  }

  else(): this {
    return this.byte(Opcode.Else);
  }

  end(): this {
    this.depth--;
    return this.byte(Opcode.End);
  }

  branch(label: Label): this {
    return this.byte(Opcode.Branch).unsigned(this.depth - label);
  }

  branchIf(label: Label, likelihood?: Likelihood): this {
    this.hint(likelihood);
    return this.byte(Opcode.BranchIf).unsigned(this.depth - label);
  }

  branchTable(labels: readonly Label[], otherwise: Label): this {
    this.byte(Opcode.BranchTable).unsigned(labels.length);
    for (const label of [...labels, otherwise]) this.unsigned(this.depth - label);
    return this;
  }

  private hint(likelihood: Likelihood | undefined): void {
    if (likelihood !== undefined) this.hints.push([this.length, likelihood]);
  }
}
