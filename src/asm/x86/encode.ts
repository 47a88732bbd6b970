/** Turns a matched row and its operands into bytes, with holes for the numbers. */
import { defaultSegment, ES, NONE, RBP, RIP, RSP, SEGMENT_PREFIXES } from "../../encoding/x86/instruction.js";
import { registerName } from "../../encoding/x86/register-names.js";
import { bitsOf, ESCAPES, VEX_PREFIXES } from "../../encoding/x86/rows.js";
import { SourceError } from "../diagnostics.js";
import { address16Number, type MemoryArgument, type Quantity, type Register } from "./arguments.js";
import { fitsSigned, type Match } from "./match.js";

/** The groups of prefixes, in the order in which GNU as writes them. */
export const enum Group {
  Wait,
  Segment,
  AddressSize,
  OperandSize,
  Repeat,
  Lock,
  Rex,
}

/** At most one byte of each group. */
export type Prefixes = (number | undefined)[];

/** A number that follows the fixed bytes. */
export interface Field {
  readonly value: Quantity;
  readonly bits: number;
  /** A `branch` counts from the instruction's end. So does `rip`, unless it is a plain number. */
  readonly kind: "plain" | "signExtended" | "branch" | "rip";
}

export interface Encoding {
  readonly match: Match;
  readonly bytes: readonly number[];
  readonly fields: readonly Field[];
  readonly length: number;
}

const [REX, REX_B, REX_X, REX_R, REX_W] = [0x40, 1, 2, 4, 8];

class Encoder {
  private rex = 0;
  private opcode: number;
  private modrm: number;
  private sib: number[] = [];
  private vexRegister = 0;
  private highByte: Register | undefined;
  private readonly displacement: Field[] = [];
  private readonly immediates: Field[] = [];

  constructor(
    private readonly match: Match,
    private readonly prefixes: Prefixes,
  ) {
    this.opcode = match.row.opcode;
    this.modrm = match.row.modrmValue;
  }

  encode(): Encoding {
    const { match, prefixes } = this;
    const { row } = match;
    row.operands.forEach((_, index) => this.operand(index));
    if (match.addressSize !== match.codeSize) prefixes[Group.AddressSize] = 0x67;
    if (match.sizePrefix) prefixes[Group.OperandSize] = 0x66;
    if (match.wide) this.rex |= REX | REX_W;
    if (this.rex && this.highByte) {
      throw new SourceError(`${registerName(this.highByte)} cannot be used in an instruction that needs a REX prefix`);
    }
    if (!row.vex && row.prefix) prefixes[row.prefix === 0x66 ? Group.OperandSize : Group.Repeat] = row.prefix;
    if (!row.vex && this.rex) prefixes[Group.Rex] = (prefixes[Group.Rex] ?? 0) | this.rex;
    const bytes = prefixes.filter((byte) => byte !== undefined);
    bytes.push(...(row.vex ? this.vex() : ESCAPES[row.map]), this.opcode);
    if (row.hasModrm) bytes.push(this.modrm, ...this.sib);
    const fields = [...this.displacement, ...this.immediates];
    return { match, bytes, fields, length: fields.reduce((length, field) => length + field.bits / 8, bytes.length) };
  }

  private vex(): number[] {
    const { map, prefix = 0 } = this.match.row;
    const last = (this.rex & REX_W ? 0x80 : 0) | ((~this.vexRegister & 15) << 3) | VEX_PREFIXES.indexOf(prefix);
    return [0xc4, ((~this.rex & 7) << 5) | map, last];
  }

  /** The low three bits of a register's number; the fourth goes to REX. */
  private split(number: number, rexBit: number): number {
    if (number >= 8) this.rex |= REX | rexBit;
    return number & 7;
  }

  private operand(index: number): void {
    const { row, operands, operandSize, codeSize } = this.match;
    const { place, size } = row.operands[index];
    const operand = operands[index];
    const bits = bitsOf(size, operandSize, codeSize);
    if (!operand) return;
    switch (operand.kind) {
      case "memory":
        return place === "DX" ? undefined : this.memory(operand, place);
      case "immediate": {
        const kind = size === "z" && operandSize === 64 ? "signExtended" : "plain";
        const { value } = operand;
        // The match has shown that a short form holds the number.
        const shortened = size === "s" ? { ...value, known: BigInt.asIntN(8, value.known ?? 0n) } : value;
        if (place === "I") this.immediates.push({ value: shortened, bits, kind });
        return;
      }
      case "target":
        this.immediates.push({ value: operand.value, bits, kind: "branch" });
        return;
      case "far":
        this.immediates.push(
          { value: operand.offset, bits: operandSize, kind: "plain" },
          { value: operand.selector, bits: 16, kind: "plain" },
        );
        return;
      default:
        return this.register(operand, place);
    }
  }

  private register(register: Register, place: string): void {
    let number = register.index;
    if (register.kind === "register" && register.high) [this.highByte, number] = [register, number + 4];
    else if (register.size === 8 && number >= 4) this.rex |= REX;
    if (place === "Z") this.opcode += this.split(number, REX_B);
    else if (place === "B") this.vexRegister = number;
    else if (["G", "S", "C", "D", "V", "P"].includes(place)) this.modrm |= this.split(number, REX_R) << 3;
    else if (["E", "R", "W", "U", "Q", "N", "STi"].includes(place)) this.modrm |= 0xc0 | this.split(number, REX_B);
  }

  private memory(memory: MemoryArgument, place: string): void {
    const { base, index, scale, segment, displacement: value } = memory;
    const { addressSize, codeSize } = this.match;
    if (segment !== NONE && segment !== (place === "Y" ? ES : defaultSegment(base))) {
      this.prefixes[Group.Segment] = SEGMENT_PREFIXES[segment];
    }
    if (place === "O") this.displacement.push({ value, bits: addressSize, kind: "plain" });
    if ("OXYT".includes(place)) return;
    const kind = base === RIP ? "rip" : addressSize === 64 ? "signExtended" : "plain";
    const known = value.known === undefined ? undefined : BigInt.asIntN(addressSize, value.known);
    const needsDisplacement = (base & 7) === RBP && (addressSize !== 16 || index === NONE);
    const hasBase = base !== NONE && base !== RIP;
    if (hasBase && known !== undefined && fitsSigned(known, 8)) {
      if (known !== 0n || needsDisplacement) {
        this.modrm |= 0x40;
        this.displacement.push({ value: { ...value, known }, bits: 8, kind });
      }
    } else {
      if (hasBase) this.modrm |= 0x80;
      this.displacement.push({ value, bits: Math.min(addressSize, 32), kind });
    }
    if (addressSize === 16) this.modrm |= hasBase ? address16Number(memory) : 6;
    else if (base === RIP || (base === NONE && index === NONE && codeSize !== 64)) this.modrm |= RBP;
    else if (hasBase && index === NONE && (base & 7) !== RSP) this.modrm |= this.split(base, REX_B);
    else {
      this.modrm |= RSP;
      const indexField = index === NONE ? RSP : this.split(index, REX_X);
      this.sib = [(Math.log2(scale) << 6) | (indexField << 3) | (hasBase ? this.split(base, REX_B) : RBP)];
    }
  }
}

/** @param prefixes Those that the source wrote out. */
export function encode(match: Match, prefixes: Prefixes): Encoding {
  return new Encoder(match, [...prefixes]).encode();
}
