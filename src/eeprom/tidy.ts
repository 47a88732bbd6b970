import type { EepromChip } from "./chip.js";
import { dropSet, groupByTag, inOrder, isSuperseded, isVouched, type PageSet, readSets, sizeOfTag } from "./layout.js";

/** What recovery does with a generation that was written but not committed. */
export const DRAFT_POLICIES = ["rollback", "keep"] as const;
export type DraftPolicy = (typeof DRAFT_POLICIES)[number];

/** Recovery: finishes or undoes whatever a tear interrupted. Its own writes may be torn too. */
export function tidy(chip: EepromChip, policy: DraftPolicy): void {
  let records = [...groupByTag(readSets(chip)).values()];
  const drop = (choose: (sets: PageSet[]) => PageSet[]): void => {
    records = records.map((sets) => {
      const doomed = choose(sets);
      for (const set of doomed) dropSet(chip, set);
      return sets.filter((set) => !doomed.includes(set));
    });
  };
  drop((sets) => sets.filter((set) => sizeOfTag(chip, set.tag) === 0)); // a torn release
  drop((sets) => sets.filter((set) => !isVouched(set))); // a torn store or drop
  drop((sets) => sets.filter((set) => isSuperseded(set, sets))); // a torn rewrite of a draft
  drop((sets) => inOrder(sets).slice(chip.geometry.generations)); // a torn write after a commit
  if (policy === "rollback") drop((sets) => sets.filter((set) => !set.committed));
}
