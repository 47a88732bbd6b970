// Where a machine's names come from, and the places that `--drop-flush` names.
import { InputError } from "../common/errors.js";
import { parseInteger } from "../common/options.js";
import { shortNames } from "../image/demangle.js";
import type { Image } from "../image/image.js";
import { Names } from "../image/names.js";
import { holds } from "../image/ranges.js";
import { readIfPresent } from "../system/files.js";
import { demangleSymbol } from "../system/packages.js";
import { type Address, resolveAddress } from "./address.js";
import { loadSymbols } from "./load.js";

/** The image's own names, then those of the further files. A path may end in `@OFFSET`. */
export function loadNames(image: Image | undefined, symbols: readonly (Image | string)[] = []): Names {
  const further = symbols.map((each) => (typeof each === "string" ? loadMoved(each) : each));
  return new Names(image ? [image, ...further] : further, shortNames(demangleSymbol));
}

/** The file of `FILE@OFFSET`, and the offset if there is one. A file may also have an `@` in its name. */
export function splitSymbolsOption(text: string): { readonly path: string; readonly movedBy?: bigint } {
  const [, path, sign, digits] = /^(.+)@([+-]?)([^@/]*)$/s.exec(text) ?? [];
  if (path === undefined || readIfPresent(text)) return { path: text };
  const distance = parseInteger(digits);
  if (distance === undefined || distance >> 64n) {
    throw new InputError(`--symbols ${text}: after the @ comes how far the code has moved, such as 0x47f00000`);
  }
  return { path, movedBy: sign === "-" ? -distance : distance };
}

function loadMoved(text: string): Image {
  const { path, movedBy } = splitSymbolsOption(text);
  return Object.assign(loadSymbols(path), { movedBy });
}

/** A function stands for all its instructions, and a line for all the code that came from it. Both take in inlined copies. */
export function flushDropper(names: Names, places: readonly Address[]): (pc: bigint) => boolean {
  const tests = places.map((place) => codeNamedBy(names, place));
  const known = new Map<bigint, boolean>();
  return (pc) =>
    known.get(pc) ??
    (known
      .set(
        pc,
        tests.some((test) => test(pc)),
      )
      .get(pc) as boolean);
}

function codeNamedBy(names: Names, place: Address): (pc: bigint) => boolean {
  const text = typeof place === "string" ? place.trim() : "";
  const isName = text !== "" && parseInteger(text) === undefined && !/[+-]|:\d+$/.test(text);
  const inlined = isName ? names.inlinedCopies(text).flatMap(({ ranges }) => ranges) : [];
  const isInlined = (pc: bigint): boolean => {
    const linked = names.debugInfoAt(pc)?.address ?? pc;
    return inlined.some(({ address, size }) => holds(address, size, pc) || holds(address, size, linked));
  };
  if (inlined.length > 0 && names.addressOf(text) === undefined) return isInlined;

  const starts = names.copiesOf(resolveAddress(names, place));
  const [, file, line] = /^(.+):(\d+)$/.exec(text) ?? [];
  if (file) return names.codeOfLine(file, Number(line));
  return (pc) =>
    starts.includes(pc) || (isName && (starts.includes(names.rangeAt(pc)?.address ?? -1n) || isInlined(pc)));
}
