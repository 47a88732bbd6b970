/** Where x86 walks begin. */
import { Entry, RIGHTS } from "../entry.js";
import type { AddressSpace, TableMemory } from "../format.js";
import { frameOf, HIGH_ADDRESS_MASK, PageBit, type X86Format } from "./formats.js";

const GIGABYTE = 2 ** 30;
const POINTER_RESERVED = 0x1e6;

/** One of the four PDPTEs of PAE paging, which the processor reads when CR3 is loaded and not at a walk (4.4.1). */
export interface DirectoryPointer {
  readonly address: number;
  readonly low: number;
  readonly high: number;
}

export function readDirectoryPointers(memory: TableMemory, cr3: number): DirectoryPointer[] {
  return [0, 8, 16, 24].map((offset) => {
    const address = ((cr3 & ~0x1f) >>> 0) + offset;
    return { address, low: memory.readWord(address) >>> 0, high: memory.readWord(address + 4) >>> 0 };
  });
}

/** The physical address of its page directory, if it is present. */
export function directoryOf({ low, high }: DirectoryPointer): number | undefined {
  return low & PageBit.Present ? frameOf(low, high) : undefined;
}

export function hasReservedBits({ low, high }: DirectoryPointer): boolean {
  return (low & PageBit.Present) !== 0 && ((low & POINTER_RESERVED) !== 0 || (high & ~HIGH_ADDRESS_MASK) !== 0);
}

/** The address space for a value of CR3. */
export function x86Space(memory: TableMemory, format: X86Format, low: number, high: number): AddressSpace {
  const { mode } = format.controls;
  if (mode === "PAE") return paeSpace(format, readDirectoryPointers(memory, low));
  const [size, level, base] = mode === "32-bit" ? [2 ** 32, 2, frameOf(low, 0)] : [2 ** 48, 4, frameOf(low, high)];
  const table = new Entry().setTable(0, size, base, RIGHTS, level, format.count);
  return [{ name: "CR3", format, table, start: 0, end: size }];
}

export function paeSpace(format: X86Format, pointers: readonly DirectoryPointer[]): AddressSpace {
  return pointers.flatMap(({ low, high }, index) => {
    if ((low & PageBit.Present) === 0) return [];
    const start = index * GIGABYTE;
    const table = new Entry().setTable(start, GIGABYTE, frameOf(low, high), RIGHTS, 2, format.count);
    return [{ name: `PDPTE ${index}`, format, table, start, end: start + GIGABYTE }];
  });
}
