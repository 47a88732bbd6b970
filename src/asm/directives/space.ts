import type { Assembler } from "../assembler.js";
import { littleEndian, repeated } from "../bytes.js";
import type { Cursor } from "../cursor.js";
import { SourceError } from "../diagnostics.js";
import { combine, constant, type Expression } from "../expression.js";
import { LIMITS } from "../limits.js";
import type { Directive, Directives } from "../target.js";

/** Gives a gap's bytes, or fewer if the rest are zero. */
type Filler = (size: number) => ArrayLike<number>;

function filler(pattern: readonly number[]): Filler {
  return pattern.some((byte) => byte !== 0) ? (size) => repeated(pattern, size) : () => [];
}

/** Pads to a multiple of `boundary` unless that takes more than `most` bytes: with no-ops in code, by default. */
export function align(assembler: Assembler, boundary: number, fill?: Filler, most = boundary): void {
  const { section } = assembler.subsection;
  section.alignment = Math.max(section.alignment, boundary);
  if (boundary === 1) return;
  const pad = fill ?? (section.flags.executable ? assembler.target.padding() : filler([]));
  assembler.relax({
    kind: "padding",
    smallest: 0,
    measure: ({ offset }) => {
      const gap = (boundary - (offset % boundary)) % boundary;
      return gap <= most ? gap : 0;
    },
    encode: (_place, size) => pad(size),
  });
}

function optional(cursor: Cursor, assembler: Assembler): bigint | undefined {
  return cursor.accept(",") && cursor.peek() !== "," && !cursor.atEnd ? assembler.constant(cursor) : undefined;
}

function alignment(unit: "bytes" | "power" | undefined, fillSize = 1): Directive {
  return (cursor, assembler) => {
    const position = cursor.position;
    let boundary: number;
    if ((unit ?? assembler.target.alignUnit) === "bytes") {
      boundary = cursor.atEnd ? 1 : assembler.integer(cursor, "the alignment", 0, 2 ** 31) || 1;
      if (!Number.isInteger(Math.log2(boundary))) throw cursor.error("the alignment must be a power of 2", position);
    } else boundary = cursor.atEnd ? 4 : 2 ** assembler.integer(cursor, "the alignment's power of 2", 0, 31);
    const value = optional(cursor, assembler);
    const most = Number(optional(cursor, assembler) ?? 0) || boundary;
    // GNU as reads a fill of x86's one-byte no-op as a wish for the best no-ops.
    const noOps = value === 0x90n && fillSize === 1 && assembler.target.architecture === "x86";
    const given = value !== undefined && !(noOps && assembler.subsection.section.flags.executable);
    if (given && boundary > 1) assembler.target.data?.();
    align(assembler, boundary, given ? filler(littleEndian(value, fillSize)) : undefined, most);
  };
}

function checkSize(size: bigint, position: number): number {
  if (size < 0n) throw new SourceError(`the size is negative (${size})`, position);
  if (size > LIMITS.sectionBytes) throw new SourceError(`the size (${size}) is more than 4 GiB`, position);
  return Number(size);
}

function space(assembler: Assembler, size: Expression, fill: Filler, position: number): void {
  const known = assembler.known(size);
  if (known !== undefined) {
    const count = checkSize(known, position);
    if (fill(Math.min(count, 8)).length === 0) return assembler.skip(count);
    if (count > LIMITS.imageBytes) assembler.reserve(count);
    return assembler.emit(fill(count));
  }
  assembler.relax({
    kind: "padding",
    smallest: 0,
    measure: (estimate) => Math.min(Math.max(Number(estimate.number(size) ?? 0), 0), LIMITS.sectionBytes),
    encode: (place, count) => {
      if (checkSize(place.value(size), position) === count) return fill(count);
      throw new SourceError("a size cannot depend on an address, only on distances within a section", position);
    },
  });
}

const skip: Directive = (cursor, assembler) => {
  const position = cursor.position;
  const size = assembler.expression(cursor);
  assembler.target.data?.();
  space(assembler, size, filler(littleEndian(optional(cursor, assembler) ?? 0, 1)), position);
};

/** `.org`, or an assignment to `.`: the operand is a label or an offset in the section. */
export const origin: Directive = (cursor, assembler) => {
  const position = cursor.position;
  const goal = assembler.expression(cursor);
  const fill = filler(littleEndian(optional(cursor, assembler) ?? 0, 1));
  let gap: number | undefined;
  assembler.relax({
    kind: "padding",
    smallest: 0,
    measure: (estimate) => {
      const offset = estimate.number(goal);
      gap = offset === undefined ? estimate.distance(goal) : Number(offset) - estimate.offset;
      return Math.min(Math.max(gap ?? 0, 0), LIMITS.sectionBytes);
    },
    encode: (place, size) => {
      place.value(goal);
      if (gap === undefined) throw new SourceError("the new position must be in this section", position);
      if (gap < 0) throw new SourceError(`the position cannot move backwards (by ${-gap} bytes)`, position);
      return fill(size);
    },
  });
};

export const spaceDirectives: Directives = {
  ".align": alignment(undefined),
  ".balign": alignment("bytes"),
  ".balignw": alignment("bytes", 2),
  ".balignl": alignment("bytes", 4),
  ".p2align": alignment("power"),
  ".p2alignw": alignment("power", 2),
  ".p2alignl": alignment("power", 4),
  ".even": (_cursor, assembler) => align(assembler, 2, filler([])),
  ".space": skip,
  ".skip": skip,
  ".zero": skip,
  ".org": origin,
  ".nops": (cursor, assembler) => {
    const position = cursor.position;
    space(assembler, assembler.expression(cursor), assembler.target.padding(), position);
  },
  ".fill": (cursor, assembler) => {
    const position = cursor.position;
    const count = assembler.expression(cursor);
    const size = cursor.accept(",") ? assembler.integer(cursor, "the size", 0, 8) : 1;
    // GNU as keeps only the low four bytes of the value.
    const pattern = littleEndian(BigInt.asUintN(32, optional(cursor, assembler) ?? 0n), size);
    assembler.target.data?.();
    space(assembler, combine("*", count, constant(size)), filler(pattern), position);
  },
};
