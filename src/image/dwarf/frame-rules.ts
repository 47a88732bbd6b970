// Call frame instructions (6.4.2), which build the rules for one address.
import { ByteReader, MalformedData } from "../byte-reader.js";

/** A common information entry. */
export interface CommonEntry {
  readonly addressSize: number;
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly returnColumn: number;
  readonly pointerEncoding: number;
  readonly isAugmented: boolean;
  readonly program: Uint8Array;
}

/** Where the caller's value of a register is. With `saved`, the rule gives its address and not the value itself. */
export type RegisterRule =
  | { readonly kind: "undefined" }
  | { readonly kind: "register"; readonly register: number }
  | { readonly kind: "offset"; readonly offset: number; readonly saved: boolean }
  | { readonly kind: "expression"; readonly expression: Uint8Array; readonly saved: boolean };

export interface FrameRules {
  /** The canonical frame address: the stack pointer before the call. */
  readonly frame: { readonly register: number; readonly offset: number; readonly expression?: Uint8Array };
  /** By DWARF's register numbers. One with no rule is unchanged. */
  readonly registers: ReadonlyMap<number, RegisterRule>;
  readonly returnColumn: number;
  readonly addressSize: number;
}

/** Table 7.29. The first three keep an operand in their low six bits. */
const enum Code {
  Advance = 0x40,
  Offset = 0x80,
  Restore = 0xc0,
  Nop = 0x00,
  Advance1 = 0x02,
  Advance2 = 0x03,
  Advance4 = 0x04,
  OffsetExtended = 0x05,
  RestoreExtended = 0x06,
  Undefined = 0x07,
  SameValue = 0x08,
  Register = 0x09,
  RememberState = 0x0a,
  RestoreState = 0x0b,
  DefineFrame = 0x0c,
  DefineFrameRegister = 0x0d,
  DefineFrameOffset = 0x0e,
  DefineFrameExpression = 0x0f,
  Expression = 0x10,
  OffsetSigned = 0x11,
  DefineFrameSigned = 0x12,
  DefineFrameOffsetSigned = 0x13,
  ValueOffset = 0x14,
  ValueOffsetSigned = 0x15,
  ValueExpression = 0x16,
  GnuArgumentsSize = 0x2e,
}

const MOST_REGISTERS = 512;
const MOST_REMEMBERED = 64;

/** The rules `distance` bytes into the code that `program` describes. */
export function runFrameProgram(common: CommonEntry, program: Uint8Array, distance: number): FrameRules {
  const { codeAlignment, dataAlignment, returnColumn, addressSize } = common;
  let frame: FrameRules["frame"] = { register: -1, offset: 0 };
  let registers = new Map<number, RegisterRule>();
  let initial = registers;
  const remembered: [typeof frame, typeof registers][] = [];

  /** Returns how many units of code it moves on by. */
  const execute = (reader: ByteReader): number => {
    const byte = reader.u8();
    const code: Code = byte & 0xc0 || byte;
    const number = (): number => reader.leb128();
    const factored = (signed: boolean): number => reader.leb128(signed) * dataAlignment;
    const block = (): Uint8Array => reader.bytes(number());
    const set = (register: number, rule: RegisterRule | undefined): void => {
      if (register >= MOST_REGISTERS) return;
      if (rule) registers.set(register, rule);
      else registers.delete(register);
    };
    const restore = (register: number): void => set(register, initial.get(register));
    // prettier-ignore
    switch (code) {
      case Code.Advance: return byte & 0x3f;
      case Code.Advance1: return reader.u8();
      case Code.Advance2: return reader.u16();
      case Code.Advance4: return reader.u32();
      case Code.Nop: break;
      case Code.GnuArgumentsSize: number(); break;
      case Code.Offset: set(byte & 0x3f, { kind: "offset", offset: factored(false), saved: true }); break;
      case Code.OffsetExtended: set(number(), { kind: "offset", offset: factored(false), saved: true }); break;
      case Code.OffsetSigned: set(number(), { kind: "offset", offset: factored(true), saved: true }); break;
      case Code.ValueOffset: set(number(), { kind: "offset", offset: factored(false), saved: false }); break;
      case Code.ValueOffsetSigned: set(number(), { kind: "offset", offset: factored(true), saved: false }); break;
      case Code.Expression: set(number(), { kind: "expression", expression: block(), saved: true }); break;
      case Code.ValueExpression: set(number(), { kind: "expression", expression: block(), saved: false }); break;
      case Code.Register: set(number(), { kind: "register", register: number() }); break;
      case Code.Undefined: set(number(), { kind: "undefined" }); break;
      case Code.SameValue: set(number(), undefined); break;
      case Code.Restore: restore(byte & 0x3f); break;
      case Code.RestoreExtended: restore(number()); break;
      case Code.DefineFrame: frame = { register: number(), offset: number() }; break;
      case Code.DefineFrameSigned: frame = { register: number(), offset: factored(true) }; break;
      case Code.DefineFrameRegister: frame = { register: number(), offset: frame.offset }; break;
      case Code.DefineFrameOffset: frame = { ...frame, offset: number() }; break;
      case Code.DefineFrameOffsetSigned: frame = { ...frame, offset: factored(true) }; break;
      case Code.DefineFrameExpression: frame = { ...frame, expression: block() }; break;
      case Code.RememberState:
        if (remembered.push([frame, new Map(registers)]) > MOST_REMEMBERED) throw new MalformedData("it nests too deeply");
        break;
      case Code.RestoreState: [frame, registers] = remembered.pop() ?? [frame, registers]; break;
      default: throw new MalformedData("it has an unknown call frame instruction");
    }
    return 0;
  };

  for (const reader = new ByteReader(common.program); reader.remaining > 0;) execute(reader);
  initial = new Map(registers);
  const reader = new ByteReader(program);
  for (let reached = 0; reached <= distance && reader.remaining > 0;) reached += execute(reader) * codeAlignment;
  return { frame, registers, returnColumn, addressSize };
}
