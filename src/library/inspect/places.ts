// Where in compiled code a breakpoint on a function belongs.
import { Attribute, Tag } from "../../image/dwarf/constants.js";
import type { Names } from "../../image/names.js";
import { holds } from "../../image/ranges.js";

/** DW_OP_breg0 to DW_OP_breg31, and DW_OP_fbreg. */
const isOnStack = (code = 0): boolean => (code >= 0x70 && code < 0x90) || code === 0x91;

/** Unoptimised code keeps its variables on the stack, where they are not until the function's prologue has run. */
export function afterPrologue(names: Names, entry: bigint): bigint {
  const debug = names.debugInfoAt(entry);
  const scope = debug?.info.scopesAt(debug.address).at(0);
  const range = names.rangeAt(entry);
  if (!debug || !scope || range?.address !== entry) return entry;
  const variables = scope.children.filter(({ tag }) => tag === Tag.FormalParameter || tag === Tag.Variable);
  const parameters = variables.filter(({ tag }) => tag === Tag.FormalParameter);
  if (
    !(parameters.length > 0 ? parameters : variables).every((each) => isOnStack(each.block(Attribute.Location)?.at(0)))
  )
    return entry;
  if (variables.length === 0) return entry;
  const rows = debug.info.linesOf(scope.unit).sorted.filter(({ address }) => holds(debug.address, range.size, address));
  const body = rows.find(({ prologueEnd }) => prologueEnd) ?? rows.find(({ address }) => address > debug.address);
  return body ? entry + body.address - debug.address : entry;
}
