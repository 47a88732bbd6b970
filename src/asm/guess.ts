import { InputError } from "../common/errors.js";
import { SourceError } from "./diagnostics.js";
import { LIMITS } from "./limits.js";
import { type Files, splitLines } from "./source.js";

const START = String.raw`(?:^|[;:])\s*`;
const CONDITION = "(?:eq|ne|cs|hs|cc|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)?";

/** Things that only one instruction set's source would hold. */
const SIGNS = {
  arm: [
    String.raw`${START}\.(?:syntax|arm|thumb|thumb_func|ltorg|pool|fpu|cpu|eabi_attribute|code\s+\d+|arch\s+armv[4-7])\b`,
    String.raw`${START}(?:b|bl|bx|blx|ldr[bhd]?|str[bhd]|mcr|mrc|svc|swi|dsb|dmb|isb|wfi|wfe|cps\w*|bkpt|udf)${CONDITION}(?:\s|$)`,
    String.raw`${START}[a-z][\w.]*\s+\{?(?:r[0-7]|lr|pc)\b`,
    String.raw`${START}[a-z][\w.]*\s+r\d+,\s*#`,
  ],
  x86: [
    String.raw`${START}\.(?:code(?:16|32|64)|intel_syntax|att_syntax)\b`,
    String.raw`${START}(?:jmp|j[n]?[zec]|hlt|ret|cli|sti|cld|iret[dq]?|invlpg|[lw]rmsr|rdmsr|l[gi]dt|cpuid|ud2|int3?)(?:\s|$)`,
    String.raw`%(?:[er]?[abcd]x|[abcd][lh]|[er]?[sd]i|[er]?[sb]p|r\d+[dwb]?|rip|cr\d|[c-gs]s|xmm\d+)\b`,
    String.raw`${START}[a-z]\w*\s.*\b(?:[er][abcd]x|[er][sd]i|[er][sb]p)\b`,
  ],
};
const ARM64 = new RegExp(String.raw`${START}[a-z][\w.]*\s+(?:\w+_el[0-3]|[wx]\d\d?|[wx]zr)\s*,`, "i");
const CARD = /(?:^|[;:])\s*\.(?:port|package)\s/i;
const INCLUDE = /^\s*(?:\.include|#\s*include)\s*["<]([^">]+)[">]/i;
/** Either instruction set's comments. A `#` that is not ARM's immediate has a space after it, or starts the line. */
const COMMENT = /"(?:[^"\\]|\\.)*"|\/\/.*|(?<!\\)@.*|^\s*#(?!\s*define).*|#\s.*/g;
/** Only the start of a line, and of a program, is looked at. */
const MOST_COLUMNS = 200;
const MOST_LINES = 5000;

const MODE = /(?:^|[;:])\s*\.code(?:16|32|64)/i;
const ONLY_64 = /\br(?:[abcd]x|[sd]i|[sbi]p|(?:[89]|1[0-5])[dwb]?)\b|\.code64|\b(?:iretq|syscall|swapgs)\b/i;
const ONLY_32 = /\b(?:push|pop)(?:l\b|a|f[ld]|\s+%?e)|\biret[ld]\b|\(%esp\)|\[esp/i;
const MULTIBOOT = /0x(?:1badb002|e85250d6)/i;

/** The first lines of the source and its includes, without comments and strings. */
export function sampleSource(name: string, source: string | Uint8Array, files: Files): string[] {
  const sample: string[] = [];
  const seen = new Set([name]);
  const read = (path: string, contents: string | Uint8Array): void => {
    let inComment = false;
    for (const line of splitLines(path, contents)) {
      if (sample.length >= MOST_LINES) return;
      const whole: string = (inComment ? "/*" : "") + line.text;
      const text = whole.replace(/\/\*.*?(?:\*\/|$)/g, " ").slice(0, MOST_COLUMNS);
      const code = text.replace(COMMENT, " ").trim();
      inComment = whole.lastIndexOf("/*") > whole.lastIndexOf("*/") && !/(?:@|#\s|\/\/|")/.test(text);
      if (code) sample.push(code);
      const included = findQuietly(files, INCLUDE.exec(text)?.[1], path);
      if (!included || seen.has(included.path) || seen.size > LIMITS.nesting) continue;
      seen.add(included.path);
      read(included.path, included.bytes);
    }
  };
  read(name, source);
  return sample;
}

/** A missing file is the assembler's to report. */
function findQuietly(files: Files, name: string | undefined, includer: string): ReturnType<Files["find"]> | undefined {
  try {
    return name === undefined ? undefined : files.find(name, includer);
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

/** The machine that the source is clearly written for. */
export function guessMachine(name: string, sample: readonly string[]): "arm" | "arm64" | "x86" | "card" {
  const [arm, x86] = [SIGNS.arm, SIGNS.x86].map((signs) => {
    const pattern = new RegExp(signs.join("|"), "i");
    return sample.filter((line) => pattern.test(line)).length;
  });
  // A64 shares mnemonics with both of the others, but no names of registers.
  if (4 * sample.filter((line) => ARM64.test(line)).length > arm + x86) return "arm64";
  if (x86 <= arm && sample.some((line) => CARD.test(line))) return "card";
  if (arm > 4 * x86) return "arm";
  if (x86 > 4 * arm) return "x86";
  const cause = arm > 0 ? "looks like both ARM and x86 source" : "does not show which machine it is for";
  throw new InputError(`${name} ${cause}; give --machine arm or --machine x86`);
}

/** Whether x86 source was written for `as --32` or `as --64`, which decide the mode until the first `.code` directive. */
export function guessBits(sample: readonly string[]): 32 | 64 {
  const has = (lines: readonly string[], pattern: RegExp): boolean => lines.some((line) => pattern.test(line));
  if (!has(sample, ONLY_64)) return has(sample, ONLY_32) || has(sample, MULTIBOOT) ? 32 : 64;
  const firstMode = sample.findIndex((line) => MODE.test(line));
  const opening = sample.slice(0, Math.max(0, firstMode));
  const boots = has(opening, MULTIBOOT) && has(opening, new RegExp(SIGNS.x86[2] + "|" + SIGNS.x86[3], "i"));
  return !has(opening, ONLY_64) && (boots || has(opening, ONLY_32)) ? 32 : 64;
}
