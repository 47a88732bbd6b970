// The descriptors of the ARMv7-A manual, B3.5 and B3.6. Memory is normal and write-back, in domain 0.
import { InputError } from "../../../common/errors.js";
import type { CpuView } from "../../../machines/cpu-view.js";
import type { Mapping } from "./platform.js";
import { flags, type LeafKind, type RadixLayout, rightsOf } from "./radix-tables.js";

const ALL_CLIENTS = 0x55555555n;
const EAE = 0x80000000n;
/** Attribute 0 is normal write-back memory, and attribute 1 device memory. */
const MAIR0 = 0x04ffn;

export function checkedAsid(tag = 1): bigint {
  if (!(tag >= 0 && tag <= 255)) throw new InputError(`an ASID must be from 0 to 255, not ${tag}`);
  return BigInt(tag);
}

export function enable(cpu: CpuView, registers: Record<string, bigint>): void {
  for (const [name, value] of Object.entries(registers)) cpu.writeRegister(name, value);
  cpu.writeRegister("sctlr", cpu.readRegister("sctlr") | 1n);
}

/** Each kind of short descriptor has the same fields, at these positions. */
function shortLeaf(
  type: number,
  never: number,
  permissions: number,
  readOnly: number,
  notGlobal: number,
): LeafKind["bits"] {
  return (mapping: Mapping): bigint => {
    const { writable, executable } = rightsOf(mapping);
    return flags(
      [true, type | (mapping.device ? 0x4 : 0xc) | ((mapping.user ? 3 : 1) << permissions)],
      [!executable, 1 << never],
      [!writable, 1 << readOnly],
      [!mapping.global, 1 << notGlobal],
    );
  };
}

export function shortLayout(cpu: CpuView): RadixLayout {
  return {
    descriptorBytes: 4,
    physicalBits: 32,
    levels: [
      [20, 4096],
      [12, 256],
    ],
    leaves: [
      { size: 0x1000, depth: 1, bits: shortLeaf(2, 0, 4, 9, 11) },
      { size: 0x10000, depth: 1, bits: shortLeaf(1, 15, 4, 9, 11) },
      { size: 0x100000, depth: 0, bits: shortLeaf(2, 4, 10, 15, 17) },
      { size: 0x1000000, depth: 0, bits: shortLeaf(0x40002, 4, 10, 15, 17) },
    ],
    tableBits: 1n,
    follow: (word) => ((word & 3n) === 1n ? Number(word & ~0x3ffn) : word & 3n ? "leaf" : "invalid"),
    activate: (root, tag) => enable(cpu, { ttbcr: 0n, dacr: ALL_CLIENTS, ttbr0: root, contextidr: checkedAsid(tag) }),
  };
}

function longLeaf(type: number): LeafKind["bits"] {
  return (mapping: Mapping): bigint => {
    const { writable, executable } = rightsOf(mapping);
    const ACCESSED = 0x400;
    return flags(
      [true, type | ACCESSED],
      [mapping.device, 0x4],
      [mapping.user, 0x40],
      [!writable, 0x80],
      [!mapping.global, 0x800],
      [!executable, 1n << 54n],
    );
  };
}

export function longLayout(cpu: CpuView): RadixLayout {
  return {
    descriptorBytes: 8,
    physicalBits: 40,
    levels: [
      [30, 4],
      [21, 512],
      [12, 512],
    ],
    leaves: [
      { size: 0x1000, depth: 2, bits: longLeaf(3) },
      { size: 0x200000, depth: 1, bits: longLeaf(1) },
      { size: 0x40000000, depth: 0, bits: longLeaf(1) },
    ],
    tableBits: 3n,
    follow: (word) => ((word & 3n) === 3n ? Number(word & 0xfffffff000n) : word & 1n ? "leaf" : "invalid"),
    activate: (root, tag) => enable(cpu, { ttbcr: EAE, mair0: MAIR0, ttbr0: root | (checkedAsid(tag) << 48n) }),
  };
}
