// The types that casts and `sizeof` name.
import type { Scanner } from "../../check/assertions/scanner.js";
import { InputError } from "../../common/errors.js";
import { type CType, integerType, pointerTo, VOID } from "./types.js";

const QUALIFIER = /(?:(?:const|volatile)\b\s*)+/y;
const BASIC = /(?:(?:unsigned|signed|char|short|int|long)\b\s*)+/y;
const TAGGED = /(?:struct|union|enum|class)\s+[A-Za-z_]\w*(?:::\w+)*/y;
const MOST_STARS = 16;

/** Reads a type's name if one comes next. C's own types, and those like `u32` and `uint32_t`, need no DWARF. */
export function readType(
  scanner: Scanner,
  named: (name: string) => CType | undefined,
  wordBytes: number,
): CType | undefined {
  const { position } = scanner;
  scanner.match(QUALIFIER);
  let type = readBaseType(scanner, named, wordBytes);
  if (!type) scanner.position = position;
  for (let stars = 0; type && stars < MOST_STARS && (scanner.match(QUALIFIER), scanner.accept("*")); stars++) {
    const target: CType = type;
    type = pointerTo(() => target, wordBytes);
  }
  return type;
}

function readBaseType(
  scanner: Scanner,
  named: (name: string) => CType | undefined,
  wordBytes: number,
): CType | undefined {
  if (scanner.accept("void")) return VOID;
  const words = scanner.match(BASIC)?.trim().replace(/\s+/g, " ");
  if (words) {
    const size = /char/.test(words)
      ? 1
      : /short/.test(words)
        ? 2
        : /long long/.test(words)
          ? 8
          : /long/.test(words)
            ? wordBytes
            : 4;
    // Plain `char` is signed on some machines only. Bytes are more useful unsigned.
    return integerType(words, size, !/unsigned|^char$/.test(words));
  }
  const tagged = scanner.match(TAGGED)?.replace(/\s+/, " ");
  if (tagged) {
    const type = named(tagged);
    if (!type) throw new InputError(`there is no ${tagged} in the debug information`);
    return type;
  }
  const name = scanner.match(/[A-Za-z_]\w*(?:::\w+)*(?![\w.$[(])/y);
  const [, letter, bits] = /^(?:([ui])|u?int)(8|16|32|64)(?:_t)?$/.exec(name ?? "") ?? [];
  const isSigned = letter ? letter !== "u" : name?.startsWith("int");
  return name === undefined
    ? undefined
    : (named(name) ?? (bits ? integerType(name, Number(bits) / 8, isSigned === true) : undefined));
}
