// The extension registers as IR values. S, D and Q registers overlap, so they are read and written as bytes of the
// state, and not as slots. A write takes effect at once, so it must follow the instruction's accesses.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import { Type, type Value } from "../../../engine/ir/node.js";
import { notesOf } from "../notes.js";
import { EXTENSION_REGISTERS } from "./state.js";

/** Where a D register's value is: a 64-bit value, or one half of a vector. */
export interface Doubleword {
  readonly value: Value;
  readonly half: number;
}

/** A D register, or an S register. Those from 32 up are the halves of D16 to D31. */
export function readRegister(ir: IrBuilder, double: boolean, register: number): Value {
  if (!double) return ir.peekAt(EXTENSION_REGISTERS[0], 4 * register, 4);
  const written = notesOf(ir).doublewords[register]?.value;
  return written?.type === Type.Long ? written : ir.peekAt(EXTENSION_REGISTERS[register], 0, 8);
}

/** A D register if the value has 64 bits, else an S register. */
export function writeRegister(ir: IrBuilder, register: number, value: Value): void {
  const size = value.wide ? 8 : 4;
  ir.pokeAt(EXTENSION_REGISTERS[0], size * register, size, value);
  notesOf(ir).doublewords[value.wide ? register : register >> 1] = value.wide ? { value, half: 0 } : undefined;
}

/** A D register as a half of some vector. */
export function inVector(ir: IrBuilder, register: number): Doubleword {
  const written = notesOf(ir).doublewords[register];
  return written?.value.type === Type.Vector
    ? written
    : { value: ir.splat(64, readRegister(ir, true, register)), half: 0 };
}

/** Two D registers as the halves of a vector. Without `high`, the upper half means nothing. */
export function readPair(ir: IrBuilder, low: number, high?: number): Value {
  const { doublewords } = notesOf(ir);
  // The host stalls on loading what two recent stores wrote, so what this block wrote is joined instead.
  if (high === low + 1 && !doublewords[low] && !doublewords[high]) return ir.peekVector(EXTENSION_REGISTERS[low]);
  const first = inVector(ir, low);
  if (high === undefined && first.half === 0) return first.value;
  const second = high === undefined || high === low ? first : inVector(ir, high);
  const isOne = first.value === second.value;
  if (isOne && first.half === 0 && second.half === 1) return first.value;
  return ir.shuffle(first.value, second.value, 64, [first.half, second.half + (isOne ? 0 : 2)]);
}

export function writePair(ir: IrBuilder, value: Value, low: number, high?: number): void {
  const { doublewords } = notesOf(ir);
  const isWhole = high === low + 1;
  if (isWhole) ir.pokeVector(EXTENSION_REGISTERS[low], value);
  (high === undefined ? [low] : [low, high]).forEach((register, half) => {
    if (!isWhole) ir.pokeAt(EXTENSION_REGISTERS[register], 0, 8, ir.lane(value, 64, half));
    doublewords[register] = { value, half };
  });
}
