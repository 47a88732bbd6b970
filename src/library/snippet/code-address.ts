import type { Value } from "../../check/assertions/values.js";
import { fitted } from "../../common/bytes.js";
import type { SetUp } from "./set-up.js";

/** Where to go on running, with bit 0 set if the image says that the code there is Thumb. */
export function codeAddress({ scope, image, names }: SetUp, value: Value): bigint {
  const isSymbol = value.word !== undefined && scope.widthOf(value.word) !== undefined && names.symbolNamed(value.word);
  // A routine may be named like a register.
  const address = fitted(isSymbol && value.word ? scope.pointer(value.word) : value(scope), scope.addressBits);
  if (image?.architecture !== "arm") return address;
  const isInImage = image.segments.some(
    ({ virtualAddress: start, size }) => address >= start && address - start < size,
  );
  if (!isInImage) return address;
  let nearest = { value: -1n, thumb: false };
  for (const { kind, name, value: start } of image.symbols) {
    const isMark = kind === "function" || (kind === "mapping" && /^\$[at]/.test(name));
    if (!isMark || (start & ~1n) > address || (start & ~1n) <= nearest.value) continue;
    nearest = { value: start & ~1n, thumb: kind === "function" ? (start & 1n) === 1n : name[1] === "t" };
  }
  return nearest.thumb ? address | 1n : address;
}
