// From the WebAssembly core specification, section 5.4. The numeric operators are in ir/operators.ts.

export const enum Opcode {
  Unreachable = 0x00,
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Branch = 0x0c,
  BranchIf = 0x0d,
  BranchTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  CallIndirect = 0x11,
  TailCall = 0x12,
  TailCallIndirect = 0x13,
  Drop = 0x1a,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  Load32 = 0x28,
  Load64 = 0x29,
  Load16Unsigned = 0x2f,
  Store32 = 0x36,
  Store64 = 0x37,
  LastStore = 0x3e,
  Constant32 = 0x41,
  Constant64 = 0x42,
}

export const enum ValueType {
  I32 = 0x7f,
  I64 = 0x7e,
  V128 = 0x7b,
  /** As a block's type: it leaves no value. */
  None = 0x40,
}

export function loadOpcode(size: number, wide: boolean, signed: boolean): number {
  if (size === (wide ? 8 : 4)) return wide ? Opcode.Load64 : Opcode.Load32;
  return (wide ? 0x30 : 0x2c) + (size & 6) + (signed ? 0 : 1);
}

export function storeOpcode(size: number, wide: boolean): number {
  if (size === (wide ? 8 : 4)) return wide ? Opcode.Store64 : Opcode.Store32;
  return (wide ? 0x3c : 0x3a) + (size >> 1);
}

/** Whether a load or store moves an i64; undefined for one that moves a float. */
export function isWideAccess(opcode: number): boolean | undefined {
  if ([0x2a, 0x2b, 0x38, 0x39].includes(opcode)) return undefined;
  return opcode === Opcode.Load64 || opcode === Opcode.Store64 || (opcode >= 0x30 && opcode <= 0x35) || opcode >= 0x3c;
}
