/** From a mnemonic, with its aliases and size suffixes, to the rows that it may mean. */
import { ATT_SUFFIXES, type Syntax } from "../../encoding/x86/disassemble.js";
import { allRows, CONDITIONS, hasUsualSize, holdsData, type Row } from "../../encoding/x86/rows.js";

export interface Candidate {
  readonly row: Row;
  /** The size that the mnemonic's suffix states. */
  readonly suffix?: number;
  /** `movabs` asks for the form with 64 bits of immediate or address. */
  readonly absolute?: boolean;
}

const CONDITION_ALIASES: Readonly<Record<string, string>> = {
  b: "c nae",
  ae: "nb nc",
  e: "z",
  ne: "nz",
  be: "na",
  a: "nbe",
  p: "pe",
  np: "po",
  l: "nge",
  ge: "nl",
  le: "ng",
  g: "nle",
};

const ALIASES: Readonly<Record<string, string>> = {
  shl: "sal",
  loope: "loopz",
  loopne: "loopnz",
  fwait: "wait",
  int1: "icebp",
  ud2: "ud2a",
  ud1: "ud2b",
  ret: "retn",
  fxsave64: "fxsaveq",
  fxrstor64: "fxrstorq",
  xsave64: "xsaveq",
  xrstor64: "xrstorq",
  fildll: "fildq",
  fistpll: "fistpq",
  fisttpll: "fisttpq",
  fcmovb: "fcmovnae",
  fcmovnb: "fcmovae",
  fcmovbe: "fcmovna",
  fcmovnbe: "fcmova",
  fcomip: "fcompi",
  fucomip: "fucompi",
  movzb: "movzxb",
  movzw: "movzxw",
  movsb: "movsxb",
  movsw: "movsxw",
  movsl: "movsxl",
};

function namesOf(row: Row, syntax: Syntax): string[] {
  const { mnemonic, attMnemonic, condition, operands } = row;
  // In these, Intel's name means another instruction in AT&T syntax.
  const attOnly = row.table === "x87" ? !row.takesMemory : row.attributes.has("indirect");
  const hasAttName = syntax === "att" || !(row.table === "x87" || row.attributes.has("suffix"));
  const names = [...(syntax === "att" && attOnly ? [] : [mnemonic]), ...(hasAttName ? [attMnemonic] : [])];
  names.push(...names.flatMap((name) => ALIASES[name] ?? []));
  for (const alias of CONDITION_ALIASES[CONDITIONS[condition]]?.split(" ") ?? []) {
    names.push(mnemonic.slice(0, -CONDITIONS[condition].length) + alias);
  }
  if (mnemonic === "movsxd" && row.attributes.has("w1")) names.push("movsx");
  if (mnemonic === "movq" && operands.some((form) => form.place === "E")) names.push("movd");
  return [...new Set(names)];
}

function indexNames(syntax: Syntax): Map<string, Candidate[]> {
  const index = new Map<string, Candidate[]>();
  const add = (name: string, candidate: Candidate): unknown =>
    index.get(name)?.push(candidate) ?? index.set(name, [candidate]);

  for (const row of allRows()) {
    if (row.attributes.has("alias")) continue;
    const hasSize = hasUsualSize(row);
    const isString = row.operands.some((form) => "XYT".includes(form.place));
    const takesSuffix = row.table !== "x87" && (hasSize || row.operands.some(holdsData));
    // Either syntax takes b, w and q. They differ in the letter for 32 bits, which Intel's has on few instructions.
    const suffixes = Object.entries(ATT_SUFFIXES).filter(([, letter]) => syntax === "att" || letter !== "l");
    if (isString || (syntax === "intel" && hasSize)) suffixes.push(["32", "d"]);
    const isAbsolute = row.operands.some(({ place, size }) => place === "O" || (place === "I" && size === "v"));
    for (const name of [...namesOf(row, syntax), ...(isAbsolute ? ["movabs"] : [])]) {
      const absolute = name === "movabs";
      add(name, { row, absolute });
      if (takesSuffix)
        for (const [bits, letter] of suffixes) add(name + letter, { row, absolute, suffix: Number(bits) });
    }
  }
  return index;
}

const indexes: Partial<Record<Syntax, Map<string, Candidate[]>>> = {};

/** By lower-case mnemonic, in the tables' order. */
export function mnemonicIndex(syntax: Syntax): ReadonlyMap<string, readonly Candidate[]> {
  return (indexes[syntax] ??= indexNames(syntax));
}
