import {
  ADDRESSES_16,
  type CodeSize,
  defaultSegment,
  CS,
  ES,
  FS,
  GS,
  type Instruction,
  MAX_INSTRUCTION_LENGTH,
  type MemoryOperand,
  NONE,
  type Operand,
  RAX,
  RBP,
  RBX,
  RCX,
  RDI,
  RDX,
  RIP,
  RSI,
  RSP,
  SEGMENT_PREFIXES,
} from "./instruction.js";
import { rowsAt, vectorRow } from "./opcode-map.js";
import {
  addressSizeOf,
  allowsSizes,
  bitsOf,
  isValidIn,
  type OperandForm,
  operandSizeOf,
  type Row,
  SEGMENT_NAMES,
  VEX_PREFIXES,
} from "./rows.js";

/** The bytes ran out; they are no instruction (#UD); the instruction is longer than 15 bytes (#GP). */
export type DecodeFailure = "truncated" | "invalid" | "too-long";

const [REX_B, REX_X, REX_R, REX_W] = [1, 2, 4, 8];

/** Decodes the instruction at `bytes[offset]`, looking at nothing from `end` on. */
export function decode(
  bytes: ArrayLike<number>,
  offset: number,
  end: number,
  codeSize: CodeSize,
): Instruction | DecodeFailure {
  return decodeFrom((position) => bytes[offset + position], codeSize, end - offset);
}

/** Asks for no byte that the processor would not fetch. */
export function decodeFrom(
  byteAt: (position: number) => number,
  codeSize: CodeSize,
  available = MAX_INSTRUCTION_LENGTH,
): Instruction | DecodeFailure {
  const limit = Math.min(available, MAX_INSTRUCTION_LENGTH);
  const decoder = new Decoder(byteAt, limit, codeSize);
  const instruction = decoder.instruction();
  if (decoder.position > limit) return limit === MAX_INSTRUCTION_LENGTH ? "too-long" : "truncated";
  return instruction ?? "invalid";
}

/** Reads zeros past the limit, so that only `decode` has to notice. */
class Decoder {
  position = 0;
  private rex = 0;
  private lock = false;
  private repeat = 0;
  private sizePrefix = false;
  private segmentOverride = NONE;
  private addressSize: CodeSize;
  private operandSize = 0;
  private opcode = 0;
  private modrm = 0;
  private vexRegister = 0;
  /** What ModRM addresses, if that is memory. */
  private address: MemoryOperand | undefined;

  constructor(
    private readonly byteAt: (position: number) => number,
    private readonly limit: number,
    private readonly codeSize: CodeSize,
  ) {
    this.addressSize = codeSize;
  }

  instruction(): Instruction | undefined {
    const first = this.prefixes();
    const row = this.startsVectorPrefix(first) ? this.vectorOpcode(first) : this.legacyOpcode(first);
    if (!row) return undefined;
    if (row.hasModrm) {
      this.modrm = this.byte();
      if (this.modrm < 0xc0 && row.takesMemory) {
        this.address = this.addressSize === 16 ? this.address16() : this.address32();
      }
    }
    this.operandSize = operandSizeOf(row, this.codeSize, this.sizePrefix, (this.rex & REX_W) !== 0);
    const operands: Operand[] = [];
    for (const form of row.operands) {
      const operand = this.operand(form, operands.length === 0);
      if (!operand) return undefined;
      operands.push(operand);
    }
    if (this.lock && !(row.attributes.has("lock") && this.address)) return undefined;
    return {
      row,
      length: this.position,
      codeSize: this.codeSize,
      operandSize: this.operandSize,
      addressSize: this.addressSize,
      operands,
      modrm: this.modrm,
      lock: this.lock,
      repeat: this.repeat === row.prefix ? 0 : this.repeat,
      segmentOverride: this.segmentOverride,
    };
  }

  private peek(): number {
    return this.position < this.limit ? this.byteAt(this.position) : 0;
  }

  private byte(): number {
    const value = this.peek();
    this.position++;
    return value;
  }

  /** A signed little-endian number of 1 to 4 bytes. */
  private signed(count: number): number {
    let value = 0;
    for (let index = 0; index < count; index++) value |= this.byte() << (8 * index);
    return (value << (32 - 8 * count)) >> (32 - 8 * count);
  }

  private signedWide(count: number): bigint {
    if (count <= 4) return count === 0 ? 0n : BigInt(this.signed(count));
    return BigInt(this.signed(4) >>> 0) | (BigInt(this.signed(4)) << 32n);
  }

  /** Returns the byte after the prefixes. */
  private prefixes(): number {
    for (;;) {
      const byte = this.byte();
      if (this.codeSize === 64 && (byte & 0xf0) === 0x40) {
        this.rex = byte;
        continue;
      }
      const segment = SEGMENT_PREFIXES.indexOf(byte);
      if (segment >= 0) {
        // In 64-bit code the four old overrides are null prefixes, which do not cancel FS or GS.
        if (this.codeSize !== 64 || segment >= FS || this.segmentOverride < FS) this.segmentOverride = segment;
      } else if (byte === 0x66) this.sizePrefix = true;
      else if (byte === 0x67) this.addressSize = addressSizeOf(this.codeSize, true);
      else if (byte === 0xf0) this.lock = true;
      else if (byte === 0xf2 || byte === 0xf3) this.repeat = byte;
      else return byte;
      this.rex = 0; // REX counts only just before the opcode.
    }
  }

  private legacyOpcode(first: number): Row | undefined {
    let map = 0;
    this.opcode = first;
    if (first === 0x0f) {
      const second = this.byte();
      map = second === 0x38 ? 2 : second === 0x3a ? 3 : 1;
      this.opcode = map === 1 ? second : this.byte();
    }
    return this.findRow(map, this.repeat || (this.sizePrefix ? 0x66 : 0), false);
  }

  /** Outside 64-bit code, VEX and EVEX take the register forms of les, lds and bound. */
  private startsVectorPrefix(first: number): boolean {
    return (first === 0xc4 || first === 0xc5 || first === 0x62) && (this.codeSize === 64 || this.peek() >= 0xc0);
  }

  private vectorOpcode(first: number): Row | undefined {
    if (this.rex || this.repeat || this.sizePrefix) return undefined;
    const second = this.byte();
    const third = first === 0xc5 ? second & 0x7f : this.byte();
    const map = first === 0xc5 ? 1 : second & (first === 0x62 ? 0x0f : 0x1f);
    if (first === 0x62) this.byte();
    this.opcode = this.byte();
    if (map < 1 || map > 3) return undefined;
    const long = this.codeSize === 64;
    if (long) this.rex = ((~second >> 5) & (first === 0xc5 ? REX_R : 7)) | (third & 0x80 ? REX_W : 0);
    this.vexRegister = (~third >> 3) & (long ? 15 : 7);
    const prefix = VEX_PREFIXES[third & 3];
    const lengthBit = (third & 4) !== 0;
    if (first === 0x62) return lengthBit ? vectorRow(map, this.opcode, prefix, this.peek()) : undefined;
    if (map === 1 || this.opcode < 0xf0) return vectorRow(map, this.opcode, prefix, this.peek());
    const row = lengthBit ? undefined : this.findRow(map, prefix, true);
    return this.vexRegister === 0 || row?.operands.some((form) => form.place === "B") ? row : undefined;
  }

  private findRow(map: number, prefix: number, vex: boolean): Row | undefined {
    const rows = rowsAt(map, this.opcode);
    const wide = (this.rex & REX_W) !== 0;
    for (const row of rows) {
      const { attributes } = row;
      if (row.vex !== vex || (row.prefix !== undefined && row.prefix !== prefix)) continue;
      if (row.hasModrm) {
        if (this.position >= this.limit) return row; // Any will do: the instruction is cut short.
        const modrm = this.peek();
        if ((modrm & row.modrmMask) !== row.modrmValue) continue;
        if (!(modrm >= 0xc0 ? row.takesRegister : row.takesMemory || attributes.has("anymod"))) continue;
      }
      if (attributes.size === 0) return row;
      if (!isValidIn(row, this.codeSize) || attributes.has(wide ? "w0" : "w1")) continue;
      if ((this.rex & REX_B && attributes.has("b0")) || (this.repeat && attributes.has("norep"))) continue;
      if (allowsSizes(row, operandSizeOf(row, this.codeSize, this.sizePrefix, wide), this.addressSize)) return row;
    }
    return undefined;
  }

  private memory(size: number, base: number, index = NONE, scale = 1, displacementBytes = 0): MemoryOperand {
    const overridden = this.segmentOverride >= (this.codeSize === 64 ? FS : ES);
    const segment = overridden ? this.segmentOverride : defaultSegment(base);
    const displacement = this.signedWide(displacementBytes);
    return { kind: "memory", size, segment, base, index, scale, displacement, displacementBytes };
  }

  private address16(): MemoryOperand {
    if ((this.modrm & 0xc7) === 6) return this.memory(0, NONE, NONE, 1, 2);
    const [base, index] = ADDRESSES_16[this.modrm & 7];
    return this.memory(0, base, index, 1, this.modrm >> 6);
  }

  private address32(): MemoryOperand {
    const mod = this.modrm >> 6;
    let base = this.modrm & 7;
    let index = NONE;
    let scale = 1;
    if (base === RSP) {
      const sib = this.byte();
      base = sib & 7;
      index = this.extended(sib >> 3, REX_X);
      if (index === RSP) index = NONE;
      else scale = 1 << (sib >> 6);
    } else if (base === RBP && mod === 0 && this.codeSize === 64) return this.memory(0, RIP, NONE, 1, 4);
    if (base === RBP && mod === 0) return this.memory(0, NONE, index, scale, 4);
    return this.memory(0, this.extended(base, REX_B), index, scale, mod === 2 ? 4 : mod);
  }

  /** A three-bit register field, with its fourth bit from REX. */
  private extended(field: number, rexBit: number): number {
    return (field & 7) | (this.rex & rexBit ? 8 : 0);
  }

  private register(index: number, size: number): Operand {
    const high = size === 8 && this.rex === 0 && index >= 4;
    return { kind: "register", size, index: high ? index - 4 : index, high };
  }

  private operand(form: OperandForm, isDestination: boolean): Operand | undefined {
    const { place } = form;
    if (this.address && "EMWQ".includes(place)) {
      this.address.size = bitsOf(form.memorySize, this.operandSize, this.codeSize);
      return this.address;
    }
    const size = bitsOf(form.size, this.operandSize, this.codeSize);
    const reg = this.extended(this.modrm >> 3, REX_R);
    const rm = this.extended(this.modrm, REX_B);
    switch (place) {
      case "E":
      case "R":
        return this.register(rm, size);
      case "G":
        return this.register(reg, size);
      case "Z":
        return this.register(this.extended(this.opcode, REX_B), size);
      case "B":
        return this.register(this.vexRegister, size);
      case "A":
        return this.register(RAX, size);
      case "CL":
        return this.register(RCX, 8);
      case "DX":
        return this.register(RDX, 16);
      case "1":
        return { kind: "immediate", size: 8, value: 1n };
      case "I": {
        const extendedSize = form.size === "s" || form.size === "z" ? this.operandSize : size;
        const value = BigInt.asUintN(extendedSize, this.signedWide(size / 8));
        return { kind: "immediate", size: extendedSize, value };
      }
      case "J":
        return { kind: "relative", size, offset: this.signed(size / 8) };
      case "F": {
        const offset = Number(BigInt.asUintN(this.operandSize, this.signedWide(this.operandSize / 8)));
        return { kind: "far", size, offset, selector: this.signed(2) & 0xffff };
      }
      case "O":
        return this.memory(size, NONE, NONE, 1, this.addressSize / 8);
      case "X":
        return this.memory(size, RSI);
      case "Y":
        return { ...this.memory(size, RDI), segment: ES };
      case "T":
        return this.memory(size, RBX);
      case "S":
        if ((reg & 7) > GS || (isDestination && (reg & 7) === CS)) return undefined;
        return { kind: "segment", size, index: reg & 7 };
      case "C":
        return [0, 2, 3, 4, 8].includes(reg) ? { kind: "control", size, index: reg } : undefined;
      case "D":
        return reg < 8 ? { kind: "debug", size, index: reg } : undefined;
      case "V":
        return { kind: "xmm", size: 128, index: reg };
      case "W":
      case "U":
        return { kind: "xmm", size: 128, index: rm };
      case "XMM0":
        return { kind: "xmm", size: 128, index: 0 };
      case "P":
        return { kind: "mmx", size: 64, index: reg & 7 };
      case "Q":
      case "N":
        return { kind: "mmx", size: 64, index: rm & 7 };
      case "ST":
      case "STi":
        return { kind: "x87", size: 80, index: place === "ST" ? 0 : rm & 7 };
      default:
        return { kind: "segment", size: 16, index: SEGMENT_NAMES.indexOf(place.toLowerCase()) };
    }
  }
}
