/** PAE paging reads its four PDPTEs when CR3 is loaded, and at no walk: Intel SDM, volume 3, section 4.4.1. */
import { describeUse, physicalText } from "../../check/tlb/describe.js";
import type { Finding, Place } from "../../common/findings.js";
import { addressToBigInt } from "../../engine/address.js";
import { Access, ACCESS_NAMES } from "../../engine/contracts.js";
import type { DirectoryPointer } from "../../mmu/x86/roots.js";
import { pairText } from "./system/exceptions.js";

/** A PDPTE in memory that is no longer the one in the processor. */
export interface ChangedPointer {
  readonly store: Place;
  readonly loaded: DirectoryPointer;
  readonly now: DirectoryPointer;
}

/** `held` and `fresh` are where the access leads by each, or undefined for a fault. */
export function stalePointerFinding(
  { store, loaded, now }: ChangedPointer,
  use: Place,
  va: number,
  access: Access,
  [held, fresh]: readonly (number | undefined)[],
): Finding {
  const place = access === Access.Fetch ? { ...use, pc: addressToBigInt(va) } : use;
  const outcome = held === undefined ? "still faults" : `still reaches ${physicalText(held)}`;
  const values = [loaded, now].map(({ low, high }) => pairText(low, high, 16)).join(" -> ");
  return {
    kind: "tlb-stale",
    severity: "error",
    evidence: "loaded",
    message: `${describeUse({ access, va })} ${outcome}; the tables ${fresh === undefined ? "do not allow it" : `say ${physicalText(fresh)}`}`,
    access: { ...place, type: ACCESS_NAMES[access], va: addressToBigInt(va) },
    origin: store,
    notes: [
      {
        label: "changed",
        place: store,
        details: [
          `PDPTE at ${physicalText(now.address)}: ${values}`,
          "PAE paging reads its PDPTEs only when CR3 is loaded, and invlpg does not read them again",
        ],
      },
      { label: "used", place },
    ],
    fix: "after the store: reload CR3",
  };
}
