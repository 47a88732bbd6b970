/** Names the mistake behind a page fault, where it is a well-known one. */
import { Access } from "../../../engine/contracts.js";
import { KERNEL_WRITE, WalkFault } from "../../../mmu/entry.js";
import { PageBit, PHYSICAL_ADDRESS_BITS, type X86Format } from "../../../mmu/x86/formats.js";
import { type Diagnosis, diagnoseOverflow } from "../../diagnosis.js";
import type { X86Cpu } from "../cpu.js";
import type { X86Mmu } from "../mmu.js";
import { addressText, PageFault } from "./exceptions.js";
import type { Failure, Step } from "./fault-chain.js";
import { systemTableAt } from "./fault-tables.js";

const LOADERS: Record<string, string> = { "the GDT": "lgdt", "the IDT": "lidt", "the TSS": "ltr", "the LDT": "lldt" };
const CATCH_OVERFLOW = "to catch an overflow, give #DF a stack of its own: an IST entry, or a task gate";

export function diagnose(
  { mmu, words }: X86Cpu,
  { event, stack }: Step,
  failures: readonly Failure[],
): Diagnosis | undefined {
  const faults = [event, ...failures.map(({ fault }) => fault)].filter((fault) => fault instanceof PageFault);
  const isWritable = (va: number): boolean => {
    const { mapped, result } = mmu.walk(va);
    return mapped && (result.attributes & KERNEL_WRITE) !== 0;
  };
  for (const fault of faults) {
    const { address, access } = fault;
    const known = diagnosePageFault(mmu, fault);
    if (known !== undefined) return known;
    if (access === Access.Fetch) continue;
    const table = systemTableAt(words, address, fault !== event);
    if (table !== undefined && !mmu.walk(address).mapped) {
      // With no IDT yet, it is the first fault that matters.
      if (table === "the IDT" && fault !== event && address < 0x1000) return undefined;
      return {
        text: `${table} is not mapped, at VA ${addressText(address)}`,
        fix: `its base is a virtual address: keep that mapped, or run ${LOADERS[table]} again once it has moved`,
      };
    }
    const overflow = diagnoseOverflow(address, stack, isWritable);
    if (overflow !== undefined)
      return failures.length > 0 ? { ...overflow, fix: `${overflow.fix}\n${CATCH_OVERFLOW}` } : overflow;
  }
  return undefined;
}

/** A descriptor whose bits the current controls do not read as its author meant. */
export function diagnosePageFault(mmu: X86Mmu, { address }: PageFault): Diagnosis | undefined {
  const { root, path, result } = mmu.walk(address);
  if (root === undefined || path.length === 0) return undefined;
  const format = root.format as X86Format;
  if (!format.controls.largePages && path[0].low & PageBit.Present && path[0].low & PageBit.Large) {
    return {
      text: "a PDE has PS set while CR4.PSE is clear, so it names a page table",
      fix: "set CR4.PSE before using 4M pages",
    };
  }
  if (result.fault !== WalkFault.Reserved) return undefined;
  const { level, low, high } = path[path.length - 1];
  const bit = format.reservedBits(level, low, high).toString(2).length - 1;
  const subject = `bit ${bit} of the ${format.descriptorName(level)} is reserved`;
  if (bit === 63) {
    return {
      text: `${subject} while EFER.NXE is clear`,
      fix: "set EFER.NXE (bit 11 of MSR 0xc0000080) before using NX, or clear bit 63",
    };
  }
  if (bit >= PHYSICAL_ADDRESS_BITS) {
    const text = `${subject}: physical addresses have ${PHYSICAL_ADDRESS_BITS} bits`;
    return { text, fix: "put a physical address in the descriptor, not a virtual or a sign-extended one" };
  }
  if (level === 4)
    return { text: `${subject}: there are no pages of that size`, fix: "set PS only in a PDE or a PDPTE" };
  return {
    text: `${subject} in a large page`,
    fix: "align the page's physical address to its size, or clear PS to name a table",
  };
}
