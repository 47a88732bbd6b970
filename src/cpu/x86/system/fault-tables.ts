/** Names the processor's own tables, for faults and findings on the accesses that it makes to them. */
import { foldAddress } from "../../../engine/address.js";
import { EFER, Efer, GDTR, IDTR, LDTR, TR } from "./registers.js";

const TABLES = [
  ["the GDT", GDTR],
  ["the IDT", IDTR],
  ["the TSS", TR],
  ["the LDT", LDTR],
] as const;

/** One at address 0 may never have been loaded, so it counts only for an access that is known to be implicit. */
export function systemTableAt(words: Int32Array, va: number, isImplicit: boolean): string | undefined {
  return TABLES.find(([, { base, limit }]) => {
    const start = foldAddress(words[base], words[EFER] & Efer.LMA ? words[base + 1] : 0);
    return (start !== 0 || isImplicit) && va >= start && va <= start + Math.min(words[limit] >>> 0, 0xffff);
  })?.[0];
}
