import { Attribute } from "../../image/dwarf/constants.js";
import type { Entry } from "../../image/dwarf/unit.js";
import { entriesWithin } from "../../image/line-search.js";
import type { Names } from "../../image/names.js";

const MOST_FUNCTIONS = 64;

/** If tail calls can lead back to a function, its caller's arguments may be those of an earlier activation. */
export function mayTailCallItself(names: Names, start: Entry): boolean {
  const reached = new Set([start]);
  for (const caller of reached) {
    for (const site of tailCallsIn(caller)) {
      const callee = calleeOf(names, site);
      if (!callee || callee === start || reached.add(callee).size > MOST_FUNCTIONS) return true;
    }
  }
  return false;
}

function tailCallsIn(subprogram: Entry): Entry[] {
  return entriesWithin(subprogram).filter(
    (entry) => entry.has(Attribute.CallTailCall) || entry.has(Attribute.GnuTailCall),
  );
}

/** The tail call by which the function at an address goes straight to another, if that is its only tail call. */
export function onlyTailCall(names: Names, from: bigint, to: Entry): Entry | undefined {
  const caller = functionAt(names, from);
  const sites = caller ? tailCallsIn(caller) : [];
  return sites.length === 1 && calleeOf(names, sites[0]) === to ? sites[0] : undefined;
}

function calleeOf(names: Names, site: Entry): Entry | undefined {
  const origin = site.reference(Attribute.CallOrigin) ?? site.reference(Attribute.AbstractOrigin);
  const address = origin?.address(Attribute.LowPc) ?? names.addressOf(origin?.linkageName ?? origin?.name ?? "");
  return address === undefined ? undefined : functionAt(names, address);
}

function functionAt(names: Names, address: bigint): Entry | undefined {
  const debug = names.debugInfoAt(address);
  return debug?.info.scopesAt(debug.address).at(0);
}
