// Judges the TLB against every address space that a test has declared.
import { type Range, rangeAt, RangeSet } from "../../check/assertions/ranges.js";
import type { Inconsistency } from "../../check/assertions/values.js";
import type { TlbModel } from "../../check/tlb/model.js";
import type { Finding } from "../../common/findings.js";
import { addressFromBigInt, addressToBigInt } from "../../engine/address.js";
import type { Machine } from "../../machines/machine.js";
import type { AddressSpace } from "../../mmu/format.js";

export interface DeclaredSpace {
  readonly root: bigint;
  /** The ASID or PCID, if it was given one. */
  readonly tag: number | undefined;
}

/** The current space's first, and then those that the others would have if they became current. */
export function inconsistencies(
  machine: Machine,
  spaces: ReadonlyMap<string, DeclaredSpace>,
  within: Range,
): Inconsistency[] {
  const model = machine.tlbModel;
  if (model === undefined) return [];
  const found = judge(model, within);
  for (const { tag, lastUsedWith } of model.otherTags()) {
    // A tag that the code has handed to another space, and used there, is that space's.
    const [name, { root }] = [...spaces].find(([, declared]) =>
      lastUsedWith.length > 0 ? hasSameTables(lastUsedWith, machine.addressSpace(declared.root)) : declared.tag === tag,
    ) ?? [undefined, {}];
    const space = root === undefined ? undefined : machine.addressSpace(root);
    if (space === undefined) continue;
    const snapshot = machine.snapshot();
    try {
      model.suppose({ enabled: true, tag, space });
      const other = {
        name: name ? `space ${name}` : "the first space",
        root: root as bigint,
        tag: `${model.tagName} ${tag}`,
      };
      found.push(
        ...judge(model, within).map((each) => ({
          ranges: each.ranges,
          cause: each.cause && supposed(each.cause),
          other,
        })),
      );
    } finally {
      machine.restore(snapshot);
    }
  }
  return found;
}

function judge(model: TlbModel, within: Range): Inconsistency[] {
  const all = model.inconsistent().map(({ va, size }) => rangeAt(addressToBigInt(va), size));
  const ranges = new RangeSet(all).within(within);
  return ranges.length === 0 ? [] : [{ ranges, cause: model.explainStale(addressFromBigInt(ranges[0].start)) }];
}

/** The model tells of the context as if it were current. */
function supposed(cause: Finding): Finding {
  const notes = cause.notes?.map((note) => ({
    ...note,
    details: note.details?.map((line) => line.replace(/^now (?=[AP]\w+ID )/, "the space is judged with ")),
  }));
  return { ...cause, notes };
}

function hasSameTables(one: AddressSpace, other: AddressSpace | undefined): boolean {
  return one[0].table.pa === other?.[0]?.table.pa;
}
