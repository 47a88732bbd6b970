// Intel SDM, volume 3, 4.10.
import { hex } from "../../common/format.js";
import { addressToBigInt } from "../../engine/address.js";
import { alignDown } from "../../mmu/entry.js";
import type { Operation, Problem, Rules } from "./rules.js";

/** Give it the new PCID, after the new context has been set. */
export const MOV_CR3: Operation = { name: "mov to CR3" };
export const INVLPG: Operation = { name: "invlpg", byAddress: true, globals: true, allWalks: true };
/** By type. */
export const INVPCID: readonly Operation[] = [
  { name: "invpcid type 0", byAddress: true },
  { name: "invpcid type 1" },
  { name: "invpcid type 2", allTags: true, globals: true },
  { name: "invpcid type 3", allTags: true },
];
/** Changing CR4.PGE, or clearing CR4.PCIDE or CR0.PG. */
export const CONTROL_FLUSH_ALL: Operation = { name: "the control register write", allTags: true, globals: true };
/** Changing CR4.PAE, or setting CR4.SMEP. A global entry belongs to every PCID. */
export const CONTROL_FLUSH_PCID: Operation = { name: "mov to CR4", globals: true };
/** What a change of PDPTE would have needed. It follows the finding, so that the access can follow the tables. */
export const POINTER_RELOAD: Operation = { name: "a PDPTE load", byAddress: true, globals: true, implicit: true };
/** Once the faulting access has been judged. */
export const PAGE_FAULT: Operation = { name: "a page fault", byAddress: true, globals: true, implicit: true };

function fix({ cause, va, tag, global, wholeTable }: Problem): string {
  const invlpg = `invlpg ${hex(addressToBigInt(alignDown(va, 0x1000)))}`;
  const everything = "clear CR4.PGE and set it again";
  if (cause === "controls") return `after the register write: ${global ? everything : "reload CR3"}`;
  if (cause === "store") {
    const table = `${global ? everything : "reload CR3"}, or invlpg each page that the table mapped`;
    return `after the store${tag === 0 || global ? "" : `, under PCID ${tag}`}: ${wholeTable ? table : invlpg}`;
  }
  if (global) return `after the switch: ${invlpg}, or ${everything} (or clear G in the descriptor)`;
  if (tag === 0) return "after the switch: reload CR3, with bit 63 clear";
  return `load CR3 with bit 63 clear, or after the switch: invpcid type 1 for PCID ${tag}`;
}

export const X86_RULES: Rules = {
  tagName: "PCID",
  defaultTag: 0,
  barriers: false,
  spuriousFaults: true,
  conflicts: false,
  hardwareUpdates: true,
  fix,
};
