import { hex } from "../../common/format.js";
import { least, type Range, RangeSet } from "./ranges.js";
import { type FrozenSpace, type Lookup, lookUps, MOST_PAGES, type Space, target, tooManyPages } from "./space.js";

/** Addresses whose mapping differs between two moments, with the answers for the first of them. */
export interface MappingChange extends Range {
  readonly before: Lookup;
  readonly after: Lookup;
}

function* allMapped(space: Space): Generator<Lookup> {
  for (const range of new RangeSet(space.mappedRanges()).ranges) {
    for (const lookup of lookUps(space, range)) if (lookup.pa !== undefined) yield lookup;
  }
}

/** Every virtual address that leads to a physical one. */
export function aliasesOf(space: Space, pa: bigint): bigint[] {
  return [...allMapped(space)].flatMap((lookup) => {
    const { start, end } = target(lookup);
    return pa >= start && pa < end ? [lookup.start + pa - start] : [];
  });
}

/** The mapped addresses whose walk reads a physical byte. */
export function mappedThrough(space: Space, pa: bigint): readonly Range[] {
  const through = [...allMapped(space)].filter(({ trace }) => trace.some(({ start, end }) => pa >= start && pa < end));
  return new RangeSet(through).ranges;
}

/** What has changed under the frozen space's root, but for the ignored addresses. Neighbours are joined. */
export function mappingChanges(frozen: FrozenSpace, ignored = new RangeSet()): MappingChange[] {
  const now = frozen.thawed();
  const changes: MappingChange[] = [];
  let count = 0;
  for (const range of new RangeSet(frozen.suspectRanges()).ranges.flatMap((suspect) => ignored.outside(suspect))) {
    for (let start = range.start, end: bigint; start < range.end; start = end) {
      if (++count > MOST_PAGES) throw tooManyPages();
      const [before, after] = [frozen.lookUp(start), now.lookUp(start)];
      end = least(range.end, least(before.end, after.end));
      const [old, page] = [before.page, after.page];
      if (before.pa === after.pa && old?.size === page?.size && old?.attributes === page?.attributes) continue;
      const last = changes.at(-1);
      if (last?.end === start) changes[changes.length - 1] = { ...last, end };
      else changes.push({ start, end, before, after });
    }
  }
  return changes;
}

/** `PA 0x41000000 (4K page, kernel rw-, user ---)`. */
export function mappingText({ pa, page }: Lookup): string {
  if (pa === undefined) return "no mapping";
  const traits = page && [page.name, `kernel ${page.rights("kernel")}`, `user ${page.rights("user")}`];
  if (page?.global) traits?.push("global");
  if (page?.device) traits?.push("device");
  return `PA ${hex(pa, 8)}${traits ? ` (${traits.join(", ")})` : ""}`;
}
