import type { Demangle } from "./names.js";

/** Longer names stay mangled: their substitutions can make the text grow exponentially. */
const LONGEST_MANGLED = 1024;

/** Makes names as short as a programmer would write them, given what expands a whole C++ or Rust symbol. */
export function shortNames(expand: (symbol: string) => string): Demangle {
  const known = new Map<string, string>();
  return (name) => {
    if (!/^_[ZR]/.test(name) || name.length > LONGEST_MANGLED) return name;
    let short = known.get(name);
    if (short === undefined) {
      // Compilers mark their clones: `.part.0`, `.cold`, `.llvm.123`. Rust's older scheme has dots of its own.
      const [, symbol, clone = ""] = /^(.*?)((?:\.(?:[a-z_]+|\d+))*)$/s.exec(name) as RegExpExecArray;
      const whole = expand(symbol);
      short = whole === symbol ? name : withoutSignature(whole) + clone.replace(/\.llvm\.\d+$/, "");
      known.set(name, short);
    }
    return short;
  };
}

/** Drops a C++ function's parameters, and the result type that a template has. */
function withoutSignature(whole: string): string {
  const text = whole.replace(/::h[\da-f]{16}$/, "").replace(/\)( const| volatile| &&?)+$/, ")");
  if (!text.endsWith(")")) return text;
  const end = lastOutsideBrackets(text, text.length, "(");
  if (end <= 0) return text;
  const operator = text.lastIndexOf("operator", end);
  return text.slice(lastOutsideBrackets(text, operator < 0 ? end : operator, " ") + 1, end);
}

/** The last `wanted` before `end` that no bracket encloses, or -1. */
function lastOutsideBrackets(text: string, end: number, wanted: string): number {
  for (let index = end - 1, depth = 0; index >= 0; index--) {
    if (")>}".includes(text[index])) depth++;
    if ("(<{".includes(text[index])) depth--;
    if (depth === 0 && text[index] === wanted) return index;
  }
  return -1;
}
