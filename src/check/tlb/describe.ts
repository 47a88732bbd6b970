// The TLB model's events in words, for findings and traces.
import { hex } from "../../common/format.js";
import { addressToBigInt } from "../../engine/address.js";
import { type Access, ACCESS_NAMES } from "../../engine/contracts.js";
import { descriptorText } from "../../mmu/describe.js";
import type { Change, Invalidation } from "./history.js";
import type { Context, Rules } from "./rules.js";

export function virtualText(va: number): string {
  return `VA ${hex(addressToBigInt(va), 8)}`;
}

export function physicalText(pa: number): string {
  return `PA ${hex(pa, 8)}`;
}

/** `read of VA 0x1000`, or with the name of what lies there, `read of the IDT at VA 0x1000`. */
export function describeUse({ access, va }: { access: Access; va: number }, name?: string): string {
  return `${ACCESS_NAMES[access]} ${["of", "to", "from"][access]} ${name ? `${name} at ` : ""}${virtualText(va)}`;
}

/** `level-2 entry at PA 0x40110000: 0x4100083f -> 0x4200083f`. */
export function describeChange({ format, table, address, oldLow, oldHigh, newLow, newHigh }: Change): string {
  const before = descriptorText(format, oldLow >>> 0, oldHigh >>> 0);
  const after = descriptorText(format, newLow >>> 0, newHigh >>> 0);
  return `${format.descriptorName(table.level)} at ${physicalText(address)}: ${before} -> ${after}`;
}

/** `ASID 1`, or nothing for the tag of a kernel that uses none. */
export function describeTag(rules: Rules, tag: number): string {
  return tag === rules.defaultTag ? "" : `${rules.tagName} ${tag}`;
}

/** `TLBIMVA for VA 0x10000000, ASID 1`. */
export function describeInvalidation(rules: Rules, { operation, va, tag }: Invalidation): string {
  const operands = [operation.byAddress ? virtualText(va) : "", operation.allTags ? "" : describeTag(rules, tag)];
  return [operation.name, operands.filter(Boolean).join(", ")].filter(Boolean).join(" for ");
}

/** `ASID 1, TTBR0 at PA 0x40100000`. */
export function describeContext(rules: Rules, { enabled, tag, space }: Context): string {
  // One register's table may be split into two roots.
  const starts = space.filter(
    ({ name, table }) => !space.some((other) => other.name === name && other.table.pa < table.pa),
  );
  const roots = starts.map(({ name, table }) => `${name} at ${physicalText(table.pa)}`);
  return [enabled ? "" : "MMU off", describeTag(rules, tag), ...roots].filter(Boolean).join(", ");
}
