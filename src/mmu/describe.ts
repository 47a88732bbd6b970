import { hex } from "../common/format.js";
import { type Entry, EntryKind, GLOBAL, rightsText, WalkFault } from "./entry.js";
import type { TableFormat } from "./format.js";
import { descriptorValue, type Step, type Walk } from "./walk.js";

const FAULT_WORDS: Record<WalkFault, string> = {
  [WalkFault.None]: "valid",
  [WalkFault.Unmapped]: "invalid",
  [WalkFault.NoRoot]: "no table serves this address",
  [WalkFault.AccessFlag]: "access flag clear",
  [WalkFault.Reserved]: "reserved bits or encoding",
  [WalkFault.Unreadable]: "not in memory",
  [WalkFault.Guard]: "the guard does not match",
  [WalkFault.Ambiguous]: "several guards match",
};

/** `4K page at PA 0x41000000, kernel rw-, user r--, normal write-back, not global`. */
export function describeEntry(format: TableFormat, entry: Entry): string {
  const own = format.describe?.(entry);
  if (own !== undefined) return own;
  if (entry.kind === EntryKind.Invalid) return FAULT_WORDS[entry.fault];
  const words =
    entry.kind === EntryKind.Table
      ? [`table at PA ${hex(entry.pa, 8)}`]
      : [
          `${format.leafName(entry)} at PA ${hex(entry.pa, 8)}`,
          `kernel ${rightsText(entry.attributes, false)}`,
          `user ${rightsText(entry.attributes, true)}`,
          format.memoryTypeName(entry),
          entry.attributes & GLOBAL ? "global" : "not global",
        ];
  return [...words, ...(format.remarks?.(entry) ?? [])].join(", ");
}

/** A descriptor's value, with as many digits as the format's descriptors have. */
export function descriptorText(format: TableFormat, low: number, high: number): string {
  return hex(descriptorValue(low, high), 2 * format.descriptorBytes);
}

/** `level-2 entry at PA 0x40110000: 0x4100083f (4K page at ...)`. */
export function describeStep(format: TableFormat, step: Step): string {
  const place = `${format.descriptorName(step.level)} at PA ${hex(step.address, 8)}`;
  if (step.entry.fault === WalkFault.Unreadable) return `${place}: ${describeEntry(format, step.entry)}`;
  return `${place}: ${descriptorText(format, step.low, step.high)} (${describeEntry(format, step.entry)})`;
}

/** One line for the root, and one for each descriptor read. */
export function describeWalk({ root, path, mapped }: Walk): string[] {
  if (!root) return [mapped ? "the MMU is off" : FAULT_WORDS[WalkFault.NoRoot]];
  return [
    `${root.name}: ${describeEntry(root.format, root.table)}`,
    ...path.map((step) => describeStep(root.format, step)),
  ];
}
