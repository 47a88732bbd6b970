import type { Assembler } from "../assembler.js";
import { leb128, littleEndian } from "../bytes.js";
import type { Cursor } from "../cursor.js";
import { SourceError } from "../diagnostics.js";
import type { Expression } from "../expression.js";
import type { Directive, Directives } from "../target.js";

function fits(value: bigint, size: number): boolean {
  const limit = 1n << BigInt(8 * size);
  return value < limit && value >= -limit;
}

/** Emits an integer of `size` bytes, now or once it is known. */
export function emitInteger(assembler: Assembler, expression: Expression, size: number, position?: number): void {
  const known = expression.kind === "constant" && size >= 8 ? expression.value : assembler.known(expression);
  const problem = (value: bigint): string =>
    `0x${BigInt.asUintN(128, value).toString(16)} does not fit in ${8 * size} bits`;
  if (known !== undefined) {
    if (!fits(known, size)) assembler.warn(`${problem(known)} and is truncated`, position);
    return assembler.emit(littleEndian(known, size));
  }
  const { statement, diagnostics } = assembler;
  assembler.defer(size, (place) => {
    const value = size >= 4 ? place.pointer(expression) : place.value(expression);
    if (!fits(value, size)) {
      if (place.label(expression)) throw new SourceError(`the address ${problem(value)}`, position);
      diagnostics.warn(statement, `${problem(value)} and is truncated`, position);
    }
    return littleEndian(value, size);
  });
}

function each(emit: Directive): Directive {
  return (cursor, assembler) =>
    cursor.list(() => {
      assembler.target.data?.();
      emit(cursor, assembler);
    });
}

function integers(size?: number): Directive {
  return each((cursor, assembler) => {
    const position = cursor.position;
    emitInteger(assembler, assembler.expression(cursor), size ?? assembler.target.wordSize, position);
  });
}

/** Strings side by side are one string. */
function strings(terminated: boolean, unit = 1): Directive {
  return each((cursor, assembler) => {
    do {
      const bytes = cursor.bytes();
      assembler.emit(unit === 1 ? bytes : bytes.flatMap((byte) => littleEndian(byte, unit)));
    } while (cursor.peek() === '"');
    if (terminated) assembler.skip(unit);
  });
}

export function parseFloatingPoint(cursor: Cursor): number {
  cursor.match(/0[fdre](?=[-+.\d])/iy);
  const text = cursor.match(/[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?|nan)(?!\w)/iy);
  if (text === undefined) throw cursor.expected("a floating-point number");
  return Number(text.replace(/inf.*/i, "Infinity"));
}

function floats(type: Float32ArrayConstructor | Float64ArrayConstructor): Directive {
  return each((cursor, assembler) => assembler.emit(new Uint8Array(type.of(parseFloatingPoint(cursor)).buffer)));
}

function variableLength(signed: boolean): Directive {
  return each((cursor, assembler) => {
    const expression = assembler.expression(cursor);
    const known = assembler.known(expression);
    if (known !== undefined) return assembler.emit(leb128(known, signed));
    assembler.relax({
      kind: "instruction",
      smallest: 1,
      measure: (estimate) => leb128(estimate.number(expression) ?? 1n << 62n, signed).length,
      encode: (place, size) => leb128(place.value(expression), signed, size),
    });
  });
}

export const dataDirectives: Directives = {
  ".byte": integers(1),
  ".dc.b": integers(1),
  ".2byte": integers(2),
  ".short": integers(2),
  ".hword": integers(2),
  ".value": integers(2),
  ".dc.w": integers(2),
  ".word": integers(),
  ".4byte": integers(4),
  ".long": integers(4),
  ".int": integers(4),
  ".dc.l": integers(4),
  ".8byte": integers(8),
  ".quad": integers(8),
  ".octa": integers(16),
  ".dc.a": (cursor, assembler) => integers(assembler.target.bits / 8)(cursor, assembler),
  ".uleb128": variableLength(false),
  ".sleb128": variableLength(true),
  ".ascii": strings(false),
  ".asciz": strings(true),
  ".string": strings(true),
  ".string8": strings(true),
  ".string16": strings(true, 2),
  ".string32": strings(true, 4),
  ".float": floats(Float32Array),
  ".single": floats(Float32Array),
  ".double": floats(Float64Array),
};
