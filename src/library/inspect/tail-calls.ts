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
      const origin = site.reference(Attribute.CallOrigin) ?? site.reference(Attribute.AbstractOrigin);
      const address = origin?.address(Attribute.LowPc) ?? names.addressOf(origin?.linkageName ?? origin?.name ?? "");
      const debug = address === undefined ? undefined : names.debugInfoAt(address);
      const callee = debug?.info.scopesAt(debug.address).at(0);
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
