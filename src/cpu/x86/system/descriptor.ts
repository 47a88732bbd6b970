/** Entries of the GDT, the LDT and the IDT: Intel SDM, volume 3, sections 3.4.5, 3.5 and 6.11. */
import { hex } from "../../../common/format.js";
import { foldAddress } from "../../../engine/address.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { Attribute, type SegmentSlots } from "../state.js";
import { addressText, pairText } from "./exceptions.js";
import { GDTR, IDTR, LDTR, type TableSlots } from "./registers.js";

/** The low five attribute bits of a system descriptor. In long mode the 32-bit types stand for 64-bit ones. */
export const enum SystemType {
  Tss16 = 1,
  Ldt = 2,
  BusyTss16 = 3,
  CallGate16 = 4,
  TaskGate = 5,
  InterruptGate16 = 6,
  TrapGate16 = 7,
  Tss = 9,
  BusyTss = 11,
  CallGate = 12,
  InterruptGate = 14,
  TrapGate = 15,
  Busy = 1 << 1,
  Wide = 8,
}

const SYSTEM_NAMES = [
  ...["", "16-bit TSS", "LDT", "busy 16-bit TSS", "16-bit call gate", "task gate", "16-bit interrupt gate"],
  ...["16-bit trap gate", "", "TSS", "", "busy TSS", "call gate", "", "interrupt gate", "trap gate"],
];

/** The bits of a selector, and of an error code. */
const IN_IDT = 2;
export const IN_LDT = 4;

export function isNull(selector: number): boolean {
  return (selector & 0xfffc) === 0;
}

/** A segment's attributes in words: `64-bit code, DPL 0`. */
export function describeAttributes(attributes: number): string {
  if (attributes & Attribute.Unusable) return "null";
  const bits = attributes & Attribute.Big ? "32-bit" : "16-bit";
  const words: string[] = [];
  if (!(attributes & Attribute.NotSystem))
    words.push(SYSTEM_NAMES[attributes & 15] || `reserved type ${attributes & 15}`);
  else if (attributes & Attribute.Code) {
    const long = attributes & Attribute.Big ? "code with both L and D set" : "64-bit code";
    words.push(attributes & Attribute.Long ? long : `${bits} code`);
    if (attributes & Attribute.ExpandDown) words.push("conforming");
    if (!(attributes & Attribute.Writable)) words.push("execute-only");
  } else {
    words.push(attributes & Attribute.Writable ? "writable data" : "read-only data");
    if (attributes & Attribute.ExpandDown) words.push("expand-down");
  }
  words.push(`DPL ${(attributes >> Attribute.PrivilegeShift) & 3}`);
  return [...words, ...(attributes & Attribute.Present ? [] : ["not present"])].join(", ");
}

export class Descriptor {
  /** The third and fourth words, if it has 16 bytes. */
  upper = 0;
  top = 0;

  /** @param code Where it lies, in the form of an error code. */
  constructor(
    private readonly cpu: X86Cpu,
    readonly code: number,
    readonly low: number,
    public high: number,
  ) {}

  get attributes(): number {
    return (this.high >> 8) & 0xf0ff;
  }

  /** A SystemType, or 16 and above for code and data. */
  get type(): number {
    return (this.high >> 8) & 0x1f;
  }

  get privilege(): number {
    return (this.high >> 13) & 3;
  }

  get isCode(): boolean {
    return this.type >= 0x18;
  }

  get isConforming(): boolean {
    return this.type >= 0x1c;
  }

  get isWritable(): boolean {
    return (this.type & 0x1a) === 0x12;
  }

  get isReadable(): boolean {
    return this.type >= 0x10 && (this.type & 0x1a) !== 0x18;
  }

  /** Whether L is set and D is clear. */
  get is64Bit(): boolean {
    return (this.attributes & (Attribute.Long | Attribute.Big)) === Attribute.Long;
  }

  get base(): number {
    return (this.low >>> 16) | ((this.high & 0xff) << 16) | (this.high & 0xff000000);
  }

  /** In bytes, as a signed word. */
  get limit(): number {
    const limit = (this.low & 0xffff) | (this.high & 0xf0000);
    return this.attributes & Attribute.Granular ? (limit << 12) | 0xfff : limit;
  }

  get gateSelector(): number {
    return this.low >>> 16;
  }

  get gateOffset(): number {
    const low = this.low & 0xffff;
    return this.type & SystemType.Wide ? foldAddress(low | (this.high & 0xffff0000), this.upper) : low;
  }

  /** An exception whose error code names this descriptor. */
  fault(vector: Vector, problem: string): X86Fault {
    const name = entryName(this.code);
    const place = addressText(this.cpu.linear.within(tableOf(this.code).base, offsetOf(this.cpu, this.code)));
    const words = this.low === 0 && this.high === 0 ? "empty" : describeAttributes(this.attributes);
    const line = `${name} at VA ${place}: ${pairText(this.low, this.high, 16)} (${words})`;
    return new X86Fault(vector, this.code, `${name} ${problem}`, [line]);
  }

  requirePresent(vector = Vector.NotPresent): void {
    if ((this.attributes & Attribute.Present) === 0) throw this.fault(vector, "is not present");
  }

  /** Reads the second half of a system descriptor of long mode. */
  extend(): void {
    const upper = readEntry(this.cpu, this.code, 8, 2, Vector.GeneralProtection);
    this.upper = upper[0];
    this.top = upper[1];
    if ((this.top & 0x1f00) !== 0) {
      throw this.fault(
        Vector.GeneralProtection,
        "takes 16 bytes in long mode, but another descriptor follows its first 8",
      );
    }
  }

  /** Stores another type, to set the accessed bit or to change the busy bit. */
  changeType(type: number): void {
    if (type === this.type) return;
    const high = (this.high & ~0x1f00) | (type << 8);
    this.cpu.linear.write(tableOf(this.code).base, (this.code & ~7) + 5, 1, high >> 8);
    this.high = high;
  }

  markAccessed(): void {
    this.changeType(this.type | Attribute.Accessed);
  }

  loadInto(slots: SegmentSlots, selector: number): void {
    const { words } = this.cpu;
    words[slots.selector] = selector;
    words[slots.base] = this.base;
    words[slots.base + 1] = this.upper;
    words[slots.limit] = this.limit;
    words[slots.attributes] = this.attributes;
  }
}

function tableOf(code: number): TableSlots {
  return code & IN_IDT ? IDTR : code & IN_LDT ? LDTR : GDTR;
}

function tableName(code: number): string {
  return code & IN_IDT ? "IDT" : code & IN_LDT ? "LDT" : "GDT";
}

function entryName(code: number): string {
  return `${tableName(code)} entry ${code >> 3}${code & IN_IDT ? "" : ` (selector ${hex(code)})`}`;
}

function offsetOf(cpu: X86Cpu, code: number): number {
  return code & IN_IDT && cpu.long ? 2 * (code & ~7) : code & ~7;
}

function readEntry(cpu: X86Cpu, code: number, skip: number, count: number, vector: Vector): Int32Array {
  const { base, limit } = tableOf(code);
  const offset = offsetOf(cpu, code) + skip;
  if (offset + 4 * count - 1 > cpu.words[limit] >>> 0) {
    const table = tableName(code);
    const line = `${table}R: base VA ${pairText(cpu.words[base], cpu.words[base + 1])}, limit ${hex(cpu.words[limit])}`;
    const problem =
      cpu.words[limit] === 0 ? `is needed, but no ${table} is loaded` : `lies beyond the ${table}'s limit`;
    throw new X86Fault(vector, code, `${entryName(code)} ${problem}`, [line]);
  }
  return cpu.linear.readWords(cpu.linear.within(base, offset), count);
}

export function isWithinTable(cpu: X86Cpu, selector: number, bytes = 8): boolean {
  return (selector & 0xfff8) + bytes - 1 <= cpu.words[tableOf(selector & IN_LDT).limit] >>> 0;
}

/** @param vector What a null selector, or one beyond its table's limit, raises. */
export function readDescriptor(
  cpu: X86Cpu,
  selector: number,
  role: string,
  vector = Vector.GeneralProtection,
): Descriptor {
  if (isNull(selector)) throw new X86Fault(vector, 0, `the selector for ${role} is null`);
  const code = selector & 0xfffc;
  const words = readEntry(cpu, code, 0, 2, vector);
  return new Descriptor(cpu, code, words[0], words[1]);
}

export function readGate(cpu: X86Cpu, vector: number): Descriptor {
  const code = (vector << 3) | IN_IDT;
  const words = readEntry(cpu, code, 0, cpu.long ? 4 : 2, Vector.GeneralProtection);
  const gate = new Descriptor(cpu, code, words[0], words[1]);
  if (cpu.long) gate.upper = words[2];
  return gate;
}
