import { audit } from "./audit.js";
import type { EepromChip } from "./chip.js";
import { groupByTag, inOrder, readSets, sizeOfTag } from "./layout.js";
import { PAGE_HEADER_SIZE } from "./geometry.js";

/** Each tag's size and generations, wherever their pages lie. */
function records(chip: EepromChip): string[] {
  const sets = groupByTag(readSets(chip));
  return Array.from({ length: chip.geometry.tags }, (_, tag) => {
    const generations = inOrder(sets.get(tag) ?? []).map(
      ({ pages, committed }) => `${committed} ${pages.map((page) => chip.page(page).subarray(PAGE_HEADER_SIZE))}`,
    );
    return [sizeOfTag(chip, tag), ...generations].join(";");
  });
}

/** How a recovered chip breaks the guarantee, if it does: it must be tidy, and hold the same records as `expected`. */
export function brokenGuarantee(recovered: EepromChip, expected: EepromChip): string | undefined {
  const { damage, torn } = audit(recovered);
  if (damage.length + torn.length > 0) return [...damage, ...torn][0];
  const wanted = records(expected);
  const tag = records(recovered).findIndex((record, index) => record !== wanted[index]);
  return tag < 0 ? undefined : `tag ${tag} does not hold what it should`;
}
