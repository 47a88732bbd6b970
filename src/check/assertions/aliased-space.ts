import { hex } from "../../common/format.js";
import { RIGHTS, rightsText, USER_READ } from "../../mmu/entry.js";
import { MOST_ALIASES } from "../../mmu/guarded/resolve.js";
import { ALIAS } from "../../mmu/guarded/table-format.js";
import { least, type Range } from "./ranges.js";
import type { Change, Failure, FrozenSpace, Lookup } from "./space.js";
import type { TableSpace } from "./table-space.js";

const isAlias = ({ page }: Lookup): boolean => page !== undefined && (page.attributes & ALIAS) !== 0;

/** Guarded tables, whose aliases lead to virtual addresses. An address's trace holds every descent on its way. */
export class AliasedSpace implements FrozenSpace {
  constructor(private readonly tables: TableSpace) {}

  get root(): string {
    return this.tables.root;
  }

  lookUp(start: bigint): Lookup {
    const hops = [this.tables.lookUp(start)];
    let last = hops[0];
    while (isAlias(last) && hops.length <= MOST_ALIASES && (last.pa ?? 0n) >> 32n === 0n)
      hops.push((last = this.tables.lookUp(last.pa ?? 0n)));
    if (!isAlias(hops[0])) return last;
    const common = {
      start,
      end: start + hops.map((hop) => hop.end - hop.start).reduce(least),
      trace: hops.flatMap(({ trace }) => trace),
      explain: () =>
        hops.flatMap((hop, index) => [
          ...(index > 0 ? [`again from the root, for VA ${hex(hop.start, 8)}`] : []),
          ...hop.explain(),
        ]),
    };
    const { pa, page } = last;
    if (!page || isAlias(last)) return common;
    const own = hops.map((hop) => hop.page?.attributes ?? 0);
    // Behind an alias that user mode may change, even the kernel needs a user's rights.
    if (own.some((each, index) => index > 0 && own[index - 1] & ~each & USER_READ)) return common;
    const attributes = own.reduce((above, each) => above & each, RIGHTS);
    const rights = (mode: string): string => page.rights(mode) && rightsText(attributes, mode === "user");
    return { ...common, pa, page: { ...page, name: `alias of a ${page.name}`, attributes, rights } };
  }

  read(range: Range): Uint8Array | undefined {
    return this.tables.read(range);
  }

  exists(range: Range): boolean {
    return this.tables.exists(range);
  }

  mappedRanges(): Range[] {
    return this.tables.mappedRanges();
  }

  brokenReplicas(): Failure[] {
    return [];
  }

  freeze(): AliasedSpace {
    return new AliasedSpace(this.tables.freeze());
  }

  thawed(): AliasedSpace {
    return new AliasedSpace(this.tables.thawed());
  }

  /** An alias moves with whatever it leads to. */
  suspectRanges(): Range[] {
    const { tables } = this;
    return [...tables.suspectRanges(), ...tables.mappedRanges().filter(({ start }) => isAlias(tables.lookUp(start)))];
  }

  changes(): Iterable<Change> {
    return this.tables.changes();
  }
}
