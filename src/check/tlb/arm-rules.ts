// ARMv7-A manual, B3.9 and B3.10.
import { hex } from "../../common/format.js";
import { alignDown } from "../../mmu/entry.js";
import type { Operation, Problem, Rules } from "./rules.js";

export const TLBIALL: Operation = { name: "TLBIALL", allTags: true, globals: true };
export const TLBIASID: Operation = { name: "TLBIASID" };
export const TLBIMVA: Operation = { name: "TLBIMVA", byAddress: true, globals: true };
export const TLBIMVAA: Operation = { name: "TLBIMVAA", byAddress: true, allTags: true, globals: true };

function invalidation({ va, tag, global, wholeTable }: Problem): string {
  const page = alignDown(va, 0x1000);
  if (wholeTable) return global ? "TLBIALL" : `TLBIASID with ${tag}`;
  return global ? `TLBIMVAA with ${hex(page, 8)}` : `TLBIMVA with ${hex(page + tag, 8)}`;
}

/** `instruction` names the invalidation that solves a problem. */
export function armFix(problem: Problem, instruction = invalidation): string {
  const remove = instruction(problem) + (problem.inRun ? ", and likewise for each other page of the run" : "");
  const removeAll = instruction({ ...problem, wholeTable: true });
  const afterSwitch = `after the switch: isb; ${removeAll}; dsb; isb`;
  switch (problem.cause) {
    case "store":
      return problem.breakBeforeMake
        ? `break before make: store an invalid descriptor; dsb; ${remove}; dsb; store the new one; dsb; isb`
        : `after the store: dsb; ${remove}; dsb; isb`;
    case "replicas":
      return `store to all 16 descriptors of the group, and then: dsb; ${remove}; dsb; isb`;
    case "switch":
      return `${afterSwitch} (or ${problem.global ? "set nG in the descriptor" : "give each address space its own ASID"})`;
    case "polluted":
      return `switch through a reserved ASID or a table of global entries only, with an isb after each write\nor ${afterSwitch}`;
    case "controls":
      return "after the register write: isb; TLBIALL; dsb; isb";
    case "unsynchronised":
      if (!problem.runningCode) return "after the register write: isb";
      return problem.togglesMmu
        ? "give the code that turns the MMU on or off an identity mapping (VA = PA)"
        : "run the register write and its barrier from code that the old and the new value map alike";
    case "early-after-store":
      return "between the store and the invalidation: dsb";
    case "early-after-write":
      return "between the register write and the invalidation: isb";
    case "early-enable":
      return "between setting up the translation registers and turning the MMU on: isb";
    case "undrained":
      return "between the store and the switch: dsb";
    case "early-link":
      return "between filling the table and linking it: dsb";
    case "incomplete":
      return problem.runningCode
        ? "change this page from code that lies in another: its barriers are fetched before they take effect"
        : "after the invalidation: dsb; isb";
    case "unpublished":
      return "after the store: dsb; isb";
  }
}

export const ARM_RULES: Rules = {
  tagName: "ASID",
  barriers: true,
  spuriousFaults: false,
  conflicts: true,
  hardwareUpdates: false,
  fix: (problem) => armFix(problem),
};
