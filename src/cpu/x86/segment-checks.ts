/** Turns an offset in a segment into a linear address, with the checks of the SDM, volume 3, sections 5.3 and 5.4. */
import { hex } from "../../common/format.js";
import { defineHelper, Role } from "../../engine/helper.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Value } from "../../engine/ir/node.js";
import { Vector, X86Fault } from "./fault.js";
import { CS, SS } from "../../encoding/x86/instruction.js";
import { isFlat, Mode } from "./mode.js";
import { SEGMENT_NAMES } from "../../encoding/x86/rows.js";
import { ACCESS_ATTRIBUTES, Attribute, SEGMENTS, type X86Core, type X86State } from "./state.js";

export const enum Use {
  Read,
  Write,
  Execute,
}

/** Why a segment refuses an access, if it does. */
export function objection(
  attributes: number,
  limit: number,
  offset: number,
  bytes: number,
  use: Use,
): string | undefined {
  const isCode = (attributes & Attribute.Code) !== 0;
  if (attributes & Attribute.Unusable) return "holds a null selector";
  if (use === Use.Write && isCode) return "is a code segment, which cannot be written";
  if (use === Use.Write && !(attributes & Attribute.Writable)) return "is a read-only segment";
  if (use === Use.Read && isCode && !(attributes & Attribute.Writable)) return "is an execute-only segment";
  const expandsDown = !isCode && (attributes & Attribute.ExpandDown) !== 0;
  const [first, last] = expandsDown ? [limit + 1, attributes & Attribute.Big ? 0xffffffff : 0xffff] : [0, limit];
  // An access may wrap at 4 GiB without a fault (section 5.3), as it does in a flat segment.
  if (offset >= first && Math.min(offset + bytes - 1, 0xffffffff) <= last) return undefined;
  return `covers offsets ${hex(first)} to ${hex(last)}, but the ${bytes}-byte access is at offset ${hex(offset)}`;
}

/** Throws #GP or #SS unless the segment allows the access. Only for code that is not 64-bit. */
export function checkSegment(registers: X86State, segment: number, offset: number, bytes: number, use: Use): void {
  const { words } = registers;
  const { attributes, limit, selector } = SEGMENTS[segment];
  const problem = objection(words[attributes], words[limit] >>> 0, offset >>> 0, bytes, use);
  if (problem === undefined) return;
  const reason = `${SEGMENT_NAMES[segment].toUpperCase()} (${hex(words[selector])}) ${problem}`;
  throw new X86Fault(segment === SS ? Vector.StackFault : Vector.GeneralProtection, 0, reason);
}

const CHECK_SEGMENT = defineHelper<X86Core>(
  (cpu, request, offset, bytes) => checkSegment(cpu.registers, request & 7, offset, bytes, request >> 3),
  Role.Pure,
);

/** The 64-bit linear address of a clean offset of either width. Only an unusual segment or a fault costs a call. */
export function linearAddress(ir: IrBuilder, segment: number, offset: Value, bytes: number, use: Use): Value {
  const long = (ir.mode & Mode.Code64) !== 0;
  if (isFlat(ir.mode, segment) && (long || segment !== CS || use === Use.Execute)) return ir.widen(offset);
  const { base, limit, attributes } = SEGMENTS[segment];
  if (long) return ir.add(ir.get(base), ir.widen(offset));
  let doubtful = ir.greaterUnsigned(ir.add(ir.widen(offset), bytes - 1), ir.widen(ir.get(limit)));
  if (use !== Use.Execute) {
    doubtful = ir.or(doubtful, ir.notEqual(ir.and(ir.get(attributes), ACCESS_ATTRIBUTES), Attribute.Writable));
  }
  ir.when(doubtful, () => ir.call(CHECK_SEGMENT, segment | (use << 3), offset, bytes));
  return ir.widen(ir.add(ir.narrow(ir.get(base)), offset));
}
