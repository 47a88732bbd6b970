/** Loads the segment registers, LDTR and TR, with the checks of the Intel SDM, volume 3, sections 5.5 to 5.7. */
import { hex } from "../../../common/format.js";
import { addressHigh, foldAddress, NON_CANONICAL } from "../../../engine/address.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { CS, SS } from "../../../encoding/x86/instruction.js";
import { Mode } from "../mode.js";
import { Attribute, CONTROL_FLAGS, Flag, PC, PRIVILEGE, SEGMENTS, type SegmentSlots, SYSTEM_MODE } from "../state.js";
import { type Descriptor, IN_LDT, isNull, readDescriptor, SystemType } from "./descriptor.js";
import { protectionFault } from "./exceptions.js";
import { LDTR, TR } from "./registers.js";

const FLAT = Attribute.Granular | Attribute.Present | Attribute.NotSystem | Attribute.Writable | Attribute.Accessed;
export const FLAT_DATA = FLAT | Attribute.Big;
export const FLAT_CODE_32 = FLAT | Attribute.Code | Attribute.Big;
export const FLAT_CODE_64 = FLAT | Attribute.Code | Attribute.Long;

export const REAL_LIMIT = 0xffff;

/** Gives a segment the 64K and the rights that it has after a reset, or with `privilege` 3 in virtual-8086 mode. */
export function resetRealSegment(cpu: X86Cpu, segment: number, selector: number, privilege: number): void {
  loadFlat(cpu, segment, selector, FLAT & ~Attribute.Granular, privilege);
  cpu.words[SEGMENTS[segment].base] = selector << 4;
  cpu.words[SEGMENTS[segment].limit] = REAL_LIMIT;
}

/** Real-address mode changes only the selector and the base: the limit and the rights are those of the last descriptor. */
export function loadRealSegment(cpu: X86Cpu, segment: number, selector: number): void {
  const { words } = cpu;
  const slots = SEGMENTS[segment];
  if (words[slots.attributes] & Attribute.Unusable) return resetRealSegment(cpu, segment, selector, 0);
  words[slots.selector] = selector;
  words[slots.base] = selector << 4;
  words[slots.base + 1] = 0;
}

/** As on Intel's processors, the base becomes 0. */
export function loadNull(cpu: X86Cpu, slots: SegmentSlots, selector: number): void {
  const { words } = cpu;
  words[slots.selector] = selector;
  words[slots.base] = words[slots.base + 1] = words[slots.limit] = 0;
  words[slots.attributes] = Attribute.Unusable;
}

/** Loads a 4 GiB segment without reading a descriptor. */
export function loadFlat(cpu: X86Cpu, segment: number, selector: number, attributes: number, privilege: number): void {
  const { words } = cpu;
  const slots = SEGMENTS[segment];
  words[slots.selector] = selector & 0xffff;
  words[slots.base] = words[slots.base + 1] = 0;
  words[slots.limit] = -1;
  words[slots.attributes] = attributes | (privilege << Attribute.PrivilegeShift);
}

/** The descriptor of a selector that is fit for SS in that ring. */
export function checkStackSegment(
  cpu: X86Cpu,
  selector: number,
  privilege: number,
  vector: Vector,
  role = "SS",
): Descriptor {
  const descriptor = readDescriptor(cpu, selector, role, vector);
  if (!descriptor.isWritable) throw descriptor.fault(vector, "is not writable data, as SS needs");
  if ((selector & 3) !== privilege || descriptor.privilege !== privilege) {
    const found = `DPL ${descriptor.privilege} and RPL ${selector & 3}`;
    throw descriptor.fault(vector, `has ${found}, but SS needs both to be ${privilege}`);
  }
  descriptor.requirePresent(Vector.StackFault);
  descriptor.markAccessed();
  return descriptor;
}

/** 64-bit code outside ring 3 may run with a null SS. */
export function isNullStack(selector: number, privilege: number, code64: boolean): boolean {
  return code64 && privilege !== 3 && selector === privilege;
}

/** Any register but CS. The caller updates the mode. */
export function loadSegment(cpu: X86Cpu, segment: number, selector: number, vector = Vector.GeneralProtection): void {
  if (cpu.engine.mode & Mode.NoDescriptors) return loadRealSegment(cpu, segment, selector);
  const slots = SEGMENTS[segment];
  const { privilege } = cpu;
  if (segment === SS ? isNullStack(selector, privilege, (cpu.engine.mode & Mode.Code64) !== 0) : isNull(selector)) {
    return loadNull(cpu, slots, selector);
  }
  if (segment === SS) return checkStackSegment(cpu, selector, privilege, vector).loadInto(slots, selector);
  const descriptor = readDescriptor(cpu, selector, "a data segment", vector);
  if (!descriptor.isReadable) throw descriptor.fault(vector, "is neither data nor readable code");
  if (!descriptor.isConforming && descriptor.privilege < Math.max(privilege, selector & 3)) {
    throw descriptor.fault(
      vector,
      `has DPL ${descriptor.privilege}, too low for ring ${privilege} and RPL ${selector & 3}`,
    );
  }
  descriptor.requirePresent();
  descriptor.markAccessed();
  descriptor.loadInto(slots, selector);
}

/** Checks that a descriptor is code that may run in that ring. */
export function checkCodeSegment(
  cpu: X86Cpu,
  code: Descriptor,
  privilege: number,
  vector = Vector.GeneralProtection,
): void {
  if (!code.isCode) throw code.fault(vector, "is not a code segment");
  if (code.isConforming ? code.privilege > privilege : code.privilege !== privilege) {
    throw code.fault(vector, `has DPL ${code.privilege}, so it cannot run in ring ${privilege}`);
  }
  if (cpu.long && code.attributes & Attribute.Long && !code.is64Bit) throw code.fault(vector, "has both L and D set");
  code.requirePresent();
}

/** The instruction pointer with which a code segment would be entered. */
export function checkTarget(cpu: X86Cpu, code: Descriptor, offset: number): number {
  if (cpu.long && code.is64Bit) {
    if (offset >= NON_CANONICAL) throw protectionFault("the new RIP is not canonical");
    return offset;
  }
  const eip = offset >>> 0;
  if (eip > code.limit >>> 0) {
    throw protectionFault(`the new EIP, ${hex(eip)}, lies beyond the limit of its segment, ${hex(code.limit)}`);
  }
  return eip;
}

/** The last step of a transfer: it cannot fault. */
export function enterCode(cpu: X86Cpu, code: Descriptor, privilege: number, ip: number): void {
  code.loadInto(SEGMENTS[CS], code.code | privilege);
  continueAt(cpu, privilege, ip);
}

/** Goes on in the segments and with the flags that have just been loaded. */
export function continueAt(cpu: X86Cpu, privilege: number, ip: number): void {
  const { words } = cpu;
  words[PRIVILEGE] = privilege;
  const virtual = words[CONTROL_FLAGS] & Flag.Virtual8086 ? Mode.Virtual8086 : 0;
  words[SYSTEM_MODE] = (words[SYSTEM_MODE] & ~Mode.Virtual8086) | virtual;
  cpu.registers.updateMode();
  const code64 = (cpu.engine.mode & Mode.Code64) !== 0;
  words[PC] = code64 ? ip : (ip | 0) + words[SEGMENTS[CS].base];
  words[PC + 1] = code64 ? addressHigh(ip) : 0;
}

/** The descriptor of an LDT or a TSS, which must lie in the GDT. */
export function readSystemDescriptor(cpu: X86Cpu, selector: number, role: string, vector: Vector): Descriptor {
  if (selector & IN_LDT) {
    throw new X86Fault(vector, selector & 0xfffc, `selector ${hex(selector)} names the LDT, but ${role} needs the GDT`);
  }
  return readDescriptor(cpu, selector, role, vector);
}

function checkWideBase(cpu: X86Cpu, descriptor: Descriptor): void {
  if (!cpu.long) return;
  descriptor.extend();
  if (foldAddress(descriptor.base, descriptor.upper) >= NON_CANONICAL) {
    throw descriptor.fault(Vector.GeneralProtection, "has a base that is not canonical");
  }
}

export function loadLdt(cpu: X86Cpu, selector: number, vector = Vector.GeneralProtection): void {
  if (isNull(selector)) return loadNull(cpu, LDTR, selector);
  const descriptor = readSystemDescriptor(cpu, selector, "LDTR", vector);
  if (descriptor.type !== SystemType.Ldt) throw descriptor.fault(vector, "is not an LDT");
  descriptor.requirePresent(vector === Vector.InvalidTss ? vector : Vector.NotPresent);
  checkWideBase(cpu, descriptor);
  descriptor.loadInto(LDTR, selector);
}

export function loadTaskRegister(cpu: X86Cpu, selector: number): void {
  const descriptor = readSystemDescriptor(cpu, selector, "TR", Vector.GeneralProtection);
  if (descriptor.type !== SystemType.Tss && (cpu.long || descriptor.type !== SystemType.Tss16)) {
    throw descriptor.fault(Vector.GeneralProtection, "is not an available TSS");
  }
  descriptor.requirePresent();
  checkWideBase(cpu, descriptor);
  descriptor.changeType(descriptor.type | SystemType.Busy);
  descriptor.loadInto(TR, selector);
}
