/** Judges a chip's contents from outside: are they tidy, torn, or beyond what any tear explains? */
import type { EepromChip } from "./chip.js";
import { PAGE_HEADER_SIZE } from "./geometry.js";
import {
  COMMITTED,
  groupByTag,
  IN_USE,
  inOrder,
  isSuperseded,
  isVouched,
  nextIndex,
  type PageSet,
  readSets,
  sizeOfTag,
  VERSIONS,
} from "./layout.js";

export interface Audit {
  /** What no sequence of operations and tears can leave behind. */
  damage: string[];
  /** Traces of an interrupted operation, which recovery removes. */
  torn: string[];
}

function pageDamage(chip: EepromChip, page: number): string | undefined {
  const bytes = chip.page(page);
  const [flags, second, , number] = bytes;
  if (!(flags & IN_USE)) return bytes.some((byte) => byte) ? "is free but not erased" : undefined;
  if (page < chip.geometry.tags) {
    return flags !== IN_USE || second === 0 || bytes.subarray(2).some((byte) => byte) ? "is not a tag page" : undefined;
  }
  if (flags > 15 || ((flags >> 1) & 3) >= VERSIONS || (flags & COMMITTED && number > 0)) return "has impossible flags";
  if (second >= chip.geometry.tags) return `belongs to tag ${second}, which does not exist`;
  const size = sizeOfTag(chip, second);
  return size && number >= size ? `is page ${number} of a record of ${size}` : undefined;
}

const countPages = (set: PageSet): number => Object.keys(set.pages).length;

function auditRecord(chip: EepromChip, tag: number, sets: PageSet[], { damage, torn }: Audit): void {
  const size = sizeOfTag(chip, tag);
  if (!size) return void torn.push(`tag ${tag} is released but still has pages`);

  const vouched = sets.filter(isVouched);
  const superseded = vouched.filter((set) => isSuperseded(set, vouched));
  const generations = inOrder(vouched.filter((set) => !superseded.includes(set)));
  const newest: PageSet | undefined = generations[0];
  const surplus = generations.length - chip.geometry.generations;
  const require = (holds: boolean, otherwise: string): unknown => holds || damage.push(`tag ${tag} ${otherwise}`);

  require(vouched.every((set) => countPages(set) === size), "has a generation with a page missing");
  require(generations.length + superseded.length === vouched.length, "has a gap between its generations");
  require(generations.slice(1).every((set) => set.committed), "has an uncommitted generation behind the newest");
  for (const set of superseded) {
    require(set.index === newest?.index && !set.committed && !newest.committed, "has two versions of committed data");
    torn.push(`tag ${tag} has two versions of its draft`);
  }
  if (surplus > 0) {
    require(surplus === 1 && !newest.committed, `has ${generations.length} generations`);
    torn.push(`tag ${tag} has one generation too many`);
  }
  for (const { index } of sets.filter((set) => !isVouched(set))) {
    // Only these are ever stored or dropped: the next draft, the other version of a draft, and the pushed-out oldest.
    const pushedOut = surplus === 0 && nextIndex(index) === generations[generations.length - 1].index;
    const explained =
      newest?.committed === false
        ? index === newest.index || pushedOut
        : index === (newest ? nextIndex(newest.index) : 0);
    require(explained, "has a generation without its first page");
    torn.push(`tag ${tag} has a half-written generation`);
  }
}

export function audit(chip: EepromChip): Audit {
  const result: Audit = { damage: [], torn: [] };
  const { tags, dataPages } = chip.geometry;
  const headers = new Set<number>();
  for (let page = 0; page < tags + dataPages; page++) {
    const problem = pageDamage(chip, page);
    if (problem) return { damage: [`page ${page} ${problem}`], torn: [] };
    const [flags, tag, index, number] = chip.page(page).subarray(0, PAGE_HEADER_SIZE);
    if (page < tags || !flags) continue;
    const header = (flags & ~COMMITTED) | (tag << 8) | (index << 16) | (number << 24);
    if (headers.has(header)) return { damage: [`page ${page} has the same header as an earlier one`], torn: [] };
    headers.add(header);
  }
  for (const [tag, sets] of groupByTag(readSets(chip))) auditRecord(chip, tag, sets, result);
  // Recovery runs before any command, so at most one operation is ever unfinished.
  if (result.torn.length > 1) result.damage.push(`${result.torn[0]}, and ${result.torn[1]} as well`);
  return result;
}
