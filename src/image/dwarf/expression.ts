// DWARF expressions (2.5) and location descriptions (2.6).
import { littleEndianValue } from "../../common/bytes.js";
import { ByteReader, MalformedData, unlessMalformed } from "../byte-reader.js";
import { Attribute } from "./constants.js";
import { bitsOfFloat, floatOf } from "./floats.js";
import { FLOAT_OPERATORS, GNU_CODES, known, Op, OPERATORS } from "./operations.js";
import type { Unit } from "./unit.js";

/** What an expression may ask. Each answers undefined for what is not known. */
export interface ExpressionContext {
  readonly addressSize: number;
  readonly unit?: Unit;
  /** With `floatSize`, as a floating-point value of so many bytes. */
  register(number: number, floatSize?: number): bigint | undefined;
  load(address: bigint, size: number): bigint | undefined;
  /** Where what was linked at an address is now. */
  relocate?(address: bigint): bigint;
  frameBase?(): bigint | undefined;
  frameAddress?(): bigint | undefined;
  /** What a register held when the function was entered. */
  entryValue?(register: number): bigint | undefined;
  /** The argument for a parameter that the compiler removed, by that parameter's offset in the unit. */
  removedParameter?(offset: number): bigint | undefined;
}

export type Place =
  | { readonly kind: "memory"; readonly address: bigint }
  | { readonly kind: "register"; readonly register: number }
  | { readonly kind: "value"; readonly value: bigint }
  /** A pointer that was optimised away, though what it points at is known. */
  | { readonly kind: "implicit-pointer"; readonly entry: number; readonly offset: number }
  | { readonly kind: "absent" };

/** A part of a variable, or with no `bits` the whole of it. */
export interface Piece {
  readonly place: Place;
  readonly bits?: number;
  readonly bitOffset?: number;
}

/** A value on the stack, which is unsigned and as wide as an address unless it has a type. */
interface Item {
  readonly value: bigint;
  /** A floating-point result, which may have no bits of its type. */
  readonly real?: number;
  readonly type?: { readonly bits: number; readonly signed: boolean; readonly float: boolean };
}

const [FLOAT_ENCODING, SIGNED_ENCODINGS] = [4, [5, 6]];
const MOST_STEPS = 2000;
const LONGEST_VALUE = 4096;

/** Where a variable is. Undefined if the description is damaged, or needs a value that is not known. */
export function locate(bytes: Uint8Array, context: ExpressionContext, pushed?: bigint): Piece[] | undefined {
  return unlessMalformed(() => new Evaluation(bytes, context, pushed).run());
}

/** The number that an expression gives. */
export function evaluate(bytes: Uint8Array, context: ExpressionContext, pushed?: bigint): bigint | undefined {
  const place = locate(bytes, context, pushed)?.[0].place;
  if (place?.kind === "register") return context.register(place.register);
  return place?.kind === "memory" ? place.address : place?.kind === "value" ? place.value : undefined;
}

class Evaluation {
  private readonly reader: ByteReader;
  private readonly stack: Item[] = [];
  private readonly pieces: Piece[] = [];
  private place: Place | undefined;

  constructor(
    bytes: Uint8Array,
    private readonly context: ExpressionContext,
    pushed: bigint | undefined,
  ) {
    this.reader = new ByteReader(bytes);
    if (pushed !== undefined) this.push(pushed);
  }

  run(): Piece[] {
    for (let steps = 0; this.reader.remaining > 0; steps++) {
      if (steps > MOST_STEPS) throw new MalformedData("it does not end");
      const code = this.reader.u8();
      this.execute(GNU_CODES[code] ?? code);
    }
    return this.pieces.length > 0 ? this.pieces : [{ place: this.takePlace() }];
  }

  private takePlace(): Place {
    const place = this.place ?? (this.stack.length > 0 ? { kind: "memory", address: this.pop().value } : undefined);
    this.place = undefined;
    return place ?? { kind: "absent" };
  }

  private push(value: bigint | undefined, type?: Item["type"]): void {
    this.stack.push({ value: BigInt.asUintN(type?.bits ?? 8 * this.context.addressSize, known(value)), type });
  }

  private pop(): Item {
    return known(this.stack.pop());
  }

  private numberOf({ value, type }: Item, signed = type?.signed): bigint {
    if (type?.float) throw new MalformedData("it computes with floating-point numbers");
    return signed ? BigInt.asIntN(type?.bits ?? 8 * this.context.addressSize, value) : value;
  }

  private readType(): Item["type"] {
    const [offset, unit] = [this.reader.leb128(), known(this.context.unit)];
    if (offset === 0) return undefined;
    const entry = known(unit.entryAt(unit.offset + offset));
    const [size, encoding = 0] = [known(entry.number(Attribute.ByteSize)), entry.number(Attribute.Encoding)];
    if (!(size >= 0 && size <= 16)) throw new MalformedData("it has a strange base type");
    return { bits: 8 * size, signed: SIGNED_ENCODINGS.includes(encoding), float: encoding === FLOAT_ENCODING };
  }

  private execute(code: Op): void {
    const { reader, context } = this;
    const operator = OPERATORS[code];
    if (operator) {
      const [right, left] = [this.pop(), this.pop()];
      if (left.type?.float)
        return this.pushReal(known(FLOAT_OPERATORS[code])(this.realOf(left), this.realOf(right)), left.type);
      const signed =
        code === Op.ShiftRight ? false : code === Op.ShiftRightArithmetic || (left.type?.signed ?? operator[0]);
      const result = operator[1](this.numberOf(left, signed), this.numberOf(right, signed));
      this.push(BigInt(result), typeof result === "boolean" ? undefined : left.type);
    } else if (code >= Op.Constant1 && code <= Op.Constant8Signed) {
      const size = 1 << ((code - Op.Constant1) >> 1);
      const value = littleEndianValue(reader.bytes(size));
      this.push(code & 1 ? BigInt.asIntN(8 * size, value) : value);
    } else if (code >= Op.Literal0 && code < Op.Register0) this.push(BigInt(code - Op.Literal0));
    else if ((code >= Op.Register0 && code < Op.BaseRegister0) || code === Op.Register) {
      this.place = { kind: "register", register: code === Op.Register ? reader.leb128() : code - Op.Register0 };
    } else if ((code >= Op.BaseRegister0 && code < Op.Register) || code === Op.BaseRegister) {
      const base = context.register(code === Op.BaseRegister ? reader.leb128() : code - Op.BaseRegister0);
      this.push(known(base) + reader.wideLeb128(true));
    } else this.executeOther(code);
  }

  private executeOther(code: Op): void {
    const { reader, context, stack } = this;
    const unary = (change: (value: bigint) => bigint): void => {
      const item = this.pop();
      this.push(change(this.numberOf(item, item.type?.signed ?? true)), item.type);
    };
    const pushAddress = (address: bigint): void => this.push(context.relocate?.(address) ?? address);
    const jump = (taken: boolean): void => {
      const distance = (reader.u16() << 16) >> 16;
      if (taken) reader.offset += distance;
    };
    // prettier-ignore
    switch (code) {
      case Op.Nop: case Op.GnuUninitialised: return;
      case Op.Address: return pushAddress(reader.address(context.addressSize));
      case Op.AddressIndex: return pushAddress(known(context.unit).indexedAddress(reader.leb128()));
      case Op.ConstantIndex: return this.push(context.unit?.indexedAddress(reader.leb128()));
      case Op.ConstantUnsigned: case Op.ConstantSigned: return this.push(reader.wideLeb128(code === Op.ConstantSigned));
      case Op.FrameBase: return this.push(known(context.frameBase?.()) + reader.wideLeb128(true));
      case Op.FrameAddress: return this.push(context.frameAddress?.());
      case Op.Dereference: return this.push(context.load(this.pop().value, context.addressSize));
      case Op.DereferenceSize: return this.push(context.load(this.pop().value, reader.u8()));
      case Op.TypedDereference: return this.push(context.load(this.pop().value, reader.u8()), this.readType());
      case Op.TypedRegister: return this.pushRegister(reader.leb128(), this.readType());
      case Op.Convert: return this.convert(this.pop(), this.readType());
      case Op.Reinterpret: return this.push(this.pop().value, this.readType());
      case Op.Duplicate: return void stack.push(known(stack.at(-1)));
      case Op.Over: return void stack.push(known(stack.at(-2)));
      case Op.Pick: return void stack.push(known(stack.at(-1 - reader.u8())));
      case Op.Drop: return void this.pop();
      case Op.Swap: return void stack.push(this.pop(), this.pop());
      case Op.Rotate: return void stack.splice(-2, 0, this.pop());
      case Op.Absolute: return unary((value) => (value < 0n ? -value : value));
      case Op.Negate: return unary((value) => -value);
      case Op.Not: return unary((value) => ~value);
      case Op.PlusConstant: return unary((value) => value + reader.wideLeb128());
      case Op.Skip: return jump(true);
      case Op.Branch: return jump(this.pop().value !== 0n);
      case Op.GnuParameterReference: return this.push(context.removedParameter?.(reader.u32()));
      case Op.EntryValue: return this.pushEntryValue();
      case Op.TypedConstant: {
        const type = this.readType();
        return this.push(littleEndianValue(reader.bytes(reader.u8())), type);
      }
      default: return this.describePlace(code);
    }
  }

  private realOf(item: Item): number {
    return item.real ?? (item.type?.float ? floatOf(item.value, item.type.bits / 8) : Number(this.numberOf(item)));
  }

  private pushReal(real: number, type: NonNullable<Item["type"]>): void {
    const value = bitsOfFloat(real, type.bits / 8);
    this.stack.push(value === undefined ? { value: 0n, real, type } : { value, type });
  }

  private valuePlace({ value, real }: Item): Place {
    return real === undefined ? { kind: "value", value } : { kind: "absent" };
  }

  private pushRegister(register: number, type: Item["type"]): void {
    this.push(this.context.register(register, type?.float ? type.bits / 8 : undefined), type);
  }

  private convert(item: Item, type: Item["type"]): void {
    if (type?.float) return this.pushReal(this.realOf(item), type);
    const real = item.type?.float ? Math.trunc(this.realOf(item)) : undefined;
    this.push(real === undefined ? this.numberOf(item) : Number.isFinite(real) ? BigInt(real) : undefined, type);
  }

  private pushEntryValue(): void {
    const inner = new ByteReader(this.reader.bytes(this.reader.leb128()));
    const code = inner.u8();
    const register =
      code === Op.Register
        ? inner.leb128()
        : code >= Op.Register0 && code < Op.BaseRegister0
          ? code - Op.Register0
          : undefined;
    this.push(this.context.entryValue?.(known(register)));
  }

  private describePlace(code: Op): void {
    const { reader, context } = this;
    if (code === Op.StackValue) this.place = this.valuePlace(this.pop());
    else if (code === Op.Piece) this.pieces.push({ place: this.takePlace(), bits: 8 * reader.leb128() });
    else if (code === Op.BitPiece) {
      this.pieces.push({ place: this.takePlace(), bits: reader.leb128(), bitOffset: reader.leb128() });
    } else if (code === Op.ImplicitValue) {
      this.place = {
        kind: "value",
        value: littleEndianValue(reader.bytes(reader.leb128()).subarray(0, LONGEST_VALUE)),
      };
    } else if (code === Op.ImplicitPointer) {
      const { version, addressSize, offsetSize } = known(context.unit);
      const entry = reader.length(version === 2 ? addressSize : offsetSize);
      this.place = { kind: "implicit-pointer", entry, offset: reader.leb128(true) };
    } else throw new MalformedData("it has an unknown operation");
  }
}
