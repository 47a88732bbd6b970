/** Who may fetch, load and store what. */
import { BLOCK_SIZE, type Ear, isPrivileged, packageName, packageOf, SL } from "./layout.js";
import type { PackageTables } from "./tables.js";

export type Trap = "MPA" | "MPBF" | "MPSF" | "PRIV" | "RLCP" | "MCR";
export type Use = "fetch" | "read" | "write";

/** An operation that the MMU denies, with a trap or without. */
export interface Alarm {
  trap: Trap | "refused";
  /** What was attempted, to follow the name of the package: "reads", "jumps to". */
  operation: string;
  /** Set for a fetch, load or store. */
  use?: Use;
  source: number;
  /** The denied address: virtual, or physical where `physical` says so. */
  address: number;
  physical?: true;
  /** The rule that denies it. */
  reason: string;
  /** A store that a belated MPSF lets land. */
  mayLand?: boolean;
}

const OPERATIONS = { fetch: "fetches from", read: "reads", write: "writes" };
const GRANTS: Record<string, { uses: Use[]; words: string }> = {
  W: { uses: ["read", "write"], words: "only read and write" },
  R: { uses: ["read"], words: "only read" },
  X: { uses: ["fetch"], words: "only execute" },
  "-": { uses: [], words: "do nothing" },
};

function earObjection(use: Use, source: number, target: number, ear: Ear): string | undefined {
  if (ear === "--") return "its EAR is none of the six valid codes, which denies every package";
  const overrides = use !== "fetch" && isPrivileged(source) && source !== target;
  const grant = GRANTS[ear[source === target ? 0 : 1]];
  if ((overrides && target !== SL) || grant.uses.includes(use)) return undefined;
  const rule = `its EAR ${ear} lets ${source === target ? "the owner" : "other packages"} ${grant.words}`;
  return overrides ? `${rule}, and privilege does not reach SL's memory` : rule;
}

function paslObjection(use: Use, source: number, target: number, pasl: boolean): string | undefined {
  if (target === SL) return pasl ? undefined : "SL's memory must have PASL set, and this block has not";
  if (!pasl || (source === SL && use !== "fetch")) return undefined;
  return `the physical block has PASL set, which keeps it for SL, yet it is mapped into ${packageName(target)}`;
}

/** Judges one byte; the verdict holds for its whole 16-byte block. */
export function judgeBlock(tables: PackageTables, source: number, use: Use, address: number): Alarm | undefined {
  const deny = (trap: Trap, reason: string): Alarm => ({
    trap,
    operation: OPERATIONS[use],
    use,
    source,
    address,
    reason,
  });
  const target = packageOf(address);
  const physical = tables.physical(address);
  if (physical === undefined) return deny("MPBF", "no page is mapped there");
  const byEar = earObjection(use, source, target, tables.ear(address));
  if (byEar) return deny(use === "fetch" ? "MPBF" : "MPA", byEar);
  const byPasl = paslObjection(use, source, target, tables.pasl(physical));
  return byPasl ? { ...deny("MPSF", byPasl), mayLand: use === "write" && target === SL } : undefined;
}

/** Judges every byte of an access. The lowest denied one names the trap. */
export function judgeAccess(
  tables: PackageTables,
  source: number,
  use: Use,
  address: number,
  size: number,
): Alarm | undefined {
  let first: Alarm | undefined;
  for (let at = address; at < address + size; at += BLOCK_SIZE - (at % BLOCK_SIZE)) {
    const alarm = judgeBlock(tables, source, use, at >>> 0);
    first ??= alarm;
    if (first && alarm && !alarm.mayLand) return { ...first, mayLand: false };
  }
  return first;
}
