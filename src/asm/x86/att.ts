/** Operands in AT&T syntax. */
import { NONE } from "../../encoding/x86/instruction.js";
import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";
import { constant } from "../expression.js";
import {
  addressOf,
  type Argument,
  expectRegister,
  type Quantity,
  type Register,
  skipLinkageSuffix,
} from "./arguments.js";

const ADDRESS_START = /(?=\(\s*[%,])/y;

function quantity(assembler: Assembler, cursor: Cursor): Quantity {
  const { position } = cursor;
  const expression = assembler.expression(cursor);
  skipLinkageSuffix(cursor);
  return { expression, known: assembler.known(expression), position };
}

function optionalRegister(cursor: Cursor): Register | undefined {
  return cursor.accept("%") ? expectRegister(cursor) : undefined;
}

/** @param isBranch A bare expression is then a branch target, not an address in memory. */
export function parseAttArgument(assembler: Assembler, cursor: Cursor, isBranch: boolean): Argument {
  if (cursor.accept("$")) return { kind: "immediate", value: quantity(assembler, cursor) };
  const indirect = isBranch && cursor.accept("*");
  const register = optionalRegister(cursor);
  if (register && !(register.kind === "segment" && cursor.accept(":"))) return register;
  const { position } = cursor;
  const displacement =
    cursor.match(ADDRESS_START) === undefined
      ? quantity(assembler, cursor)
      : { expression: constant(0), known: 0n, position };
  let base, index;
  let scale = 1;
  if (cursor.accept("(")) {
    base = optionalRegister(cursor);
    if (cursor.accept(",")) {
      index = optionalRegister(cursor);
      if ((!index || cursor.accept(",")) && cursor.peek() !== ")") scale = Number(assembler.constant(cursor));
    }
    cursor.expect(")");
  } else if (isBranch && !indirect && !register) return { kind: "target", value: displacement };
  const segment = register?.index ?? NONE;
  return { kind: "memory", size: undefined, segment, displacement, ...addressOf(base, index, scale, position) };
}
