// What the guarded MMU tells the TLB model.
import { ARM_RULES, armFix } from "../../check/tlb/arm-rules.js";
import type { Operation, Problem, Rules } from "../../check/tlb/rules.js";
import { hex } from "../../common/format.js";
import { alignDown } from "../../mmu/entry.js";
import { ALIAS } from "../../mmu/guarded/table-format.js";

export const INVALIDATE_REGION: Operation = { name: "INVALIDATE", byAddress: true };
export const INVALIDATE_ALL: Operation = { name: "INVALIDATE 0", allTags: true, globals: true };
/** Goes with every invalidation: a kernel cannot know which aliases lead to a page. */
export const DROP_ALIASES: Operation = {
  name: "the dropping of aliases",
  byAddress: true,
  allTags: true,
  only: ALIAS,
  implicit: true,
};
/** map, lock and unlock need no barrier. */
export const DROP_ALIASES_NOW: Operation = { ...DROP_ALIASES, immediate: true };
export const DROP_REGION_NOW: Operation = { name: "map or lock", byAddress: true, immediate: true, implicit: true };

/** The smallest region will do, since INVALIDATE drops whatever overlaps it. */
const invalidation = ({ va, wholeTable }: Problem): string =>
  wholeTable ? "INVALIDATE with the table's region code, or 0" : `INVALIDATE with ${hex(alignDown(va, 16) + 8, 8)}`;

export const GPT_RULES: Rules = {
  ...ARM_RULES,
  fix: (problem) =>
    problem.cause === "polluted"
      ? "switch through a reserved ASID, with an isb after each write\nor after the switch: isb; INVALIDATE with 0; dsb; isb"
      : armFix(problem, invalidation).replace("TLBIALL", "INVALIDATE with 0"),
};
