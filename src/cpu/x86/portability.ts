// What Intel's processors ignore and AMD's reserve (AMD64 manual, volume 2, 5.3).
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { addressToBigInt } from "../../engine/address.js";
import { type Access, ACCESS_NAMES } from "../../engine/contracts.js";
import type { Walk } from "../../mmu/walk.js";

const PML4_LEVEL = 4;
const GLOBAL_BIT = 1 << 8;
const KEY = "portability amd-reserved-bit";

/** Whether a walk that succeeded went through a PML4 entry with bit 8 set, and that has yet to be reported. */
export function meetsAmdReservedBit(host: Host, { steps, depth }: Walk): boolean {
  return (
    depth > 0 && steps[0].level === PML4_LEVEL && (steps[0].low & GLOBAL_BIT) !== 0 && !host.findings.keyed.has(KEY)
  );
}

export function reportAmdReservedBit(host: Host, { steps: [step], va }: Walk, type: Access): void {
  const access = { ...host.place(), type: ACCESS_NAMES[type], va: addressToBigInt(va) };
  host.findings.report(KEY, () => ({
    kind: "portability",
    rule: "amd-reserved-bit",
    severity: "warning",
    message: `the walk for VA ${hex(access.va, 8)} meets a PML4 entry with bit 8 set, which faults on AMD processors`,
    access,
    notes: [
      { label: "used", place: access, details: [`PML4 entry at PA ${hex(step.address, 8)}: ${hex(step.value)}`] },
    ],
    fix: "set the global bit only in the entries that map pages",
  }));
}
