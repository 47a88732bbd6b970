/** Fills in an encoding's numbers: at once if they are known, otherwise when every address is. */
import { hex } from "../../common/format.js";
import type { Assembler } from "../assembler.js";
import { littleEndian } from "../bytes.js";
import { SourceError } from "../diagnostics.js";
import type { Place } from "../target.js";
import type { Encoding, Field } from "./encode.js";
import { fitsLoosely, fitsSigned } from "./match.js";

function describe(value: bigint): string {
  return value < 0n ? `-${hex(-value)}` : hex(value);
}

function resolve(
  { value: { expression, known, position }, bits, kind }: Field,
  encoding: Encoding,
  place: Place,
): bigint {
  const { codeSize } = encoding.match;
  const value = known ?? place.value(expression);
  if (kind === "branch" || (kind === "rip" && known === undefined && place.label(expression))) {
    const wrap = codeSize === 64 ? 64 : bits === 8 ? codeSize : bits;
    const distance = BigInt.asIntN(wrap, value - place.address - BigInt(encoding.length));
    if (fitsSigned(distance, bits)) return distance;
    throw new SourceError(
      `the target is ${describe(distance)} bytes away, which does not fit in ${bits} bits`,
      position,
    );
  }
  if (kind === "plain" ? known !== undefined || fitsLoosely(value, bits) : fitsSigned(value, bits)) return value;
  throw new SourceError(
    `${describe(value)} does not fit in ${bits} ${kind === "plain" ? "" : "signed "}bits`,
    position,
  );
}

function complete(encoding: Encoding, valueOf: (field: Field) => bigint): number[] {
  return [...encoding.bytes, ...encoding.fields.flatMap((field) => littleEndian(valueOf(field), field.bits / 8))];
}

function completeAt(encoding: Encoding, place: Place): number[] {
  return complete(encoding, (field) => resolve(field, encoding, place));
}

export function emitEncoding(assembler: Assembler, encoding: Encoding): void {
  for (const { value, bits, kind } of encoding.fields) {
    if (kind !== "plain" || value.known === undefined || fitsLoosely(value.known, bits)) continue;
    assembler.warn(
      `${describe(value.known)} is shortened to ${hex(BigInt.asUintN(bits, value.known))}`,
      value.position,
    );
  }
  if (encoding.fields.every(({ value, kind }) => value.known !== undefined && kind !== "branch")) {
    assembler.emit(complete(encoding, (field) => field.value.known ?? 0n));
  } else assembler.defer(encoding.length, (place) => completeAt(encoding, place));
}

/** A branch that is short if its target turns out to be near, in the same section. */
export function emitRelaxed(assembler: Assembler, short: Encoding, long: Encoding): void {
  const { expression } = short.fields[0].value;
  assembler.relax({
    kind: "instruction",
    smallest: short.length,
    measure(estimate) {
      const distance = (estimate.distance(expression) ?? Infinity) + estimate.drift(expression) - short.length;
      return distance >= -128 && distance < 128 && estimate.label(expression)?.binding !== "weak"
        ? short.length
        : long.length;
    },
    encode: (place, size) => completeAt(size === short.length ? short : long, place),
  });
}
