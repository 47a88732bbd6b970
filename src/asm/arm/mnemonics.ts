import type { Encoding } from "../../encoding/arm/encoding.js";
import { ALWAYS } from "../../encoding/arm/instruction.js";
import { NAMES } from "../../encoding/arm/names.js";
import { simdLines } from "../../encoding/arm/simd-tables.js";
import { encodings } from "../../encoding/arm/tables.js";

export interface Mnemonic {
  readonly stem: string;
  readonly setFlags: boolean;
  readonly cond: number;
  /** From `.n` or `.w`, in bytes. */
  readonly size: 2 | 4 | undefined;
  /** Such as `.f32.s32`; for IT, its letters. */
  readonly qualifiers: string;
  /** Advanced SIMD's stem had a `q` after it, which asks for Q registers. */
  readonly quad?: boolean;
}

/** The stems that spellings.ts turns into others. */
const PSEUDO = ["adr", "adrl", "fmstat"];
const SIMD_PSEUDO = ["vacle", "vaclt"];

const words = (text: string): string[][] => text.split(/\s+/).map((pair) => pair.split("="));

/** Other names for a stem. */
const SYNONYMS = words(`ldm=ldmia ldmfd=ldmia ldmed=ldmib ldmfa=ldmda ldmea=ldmdb stm=stmia stmea=stmia stmfa=stmib
  stmed=stmda stmfd=stmdb rfe=rfeia rfefd=rfeia rfeed=rfeib rfefa=rfeda rfeea=rfedb srs=srsia srsea=srsia srsfa=srsib
  srsed=srsda srsfd=srsdb swi=svc smi=smc cpy=mov vldm=vldmia vstm=vstmia fldmfdx=fldmiax fstmfdx=fstmdbx
  fmrx=vmrs fmxr=vmsr fmrs=vmov fmsr=vmov fmrrd=vmov fmdrr=vmov fcvtds=vcvt.f64.f32 fcvtsd=vcvt.f32.f64`);

/** VFP's names before UAL, which end in `s` or `d`. `*` is the precision. */
const OLD_VFP = words(`fld=vldr fst=vstr fldmia=vldmia fldmfd=vldmia fldmdb=vldmdb fstmia=vstmia fstmdb=vstmdb
  fstmfd=vstmdb fcpy=vmov* fabs=vabs* fneg=vneg* fsqrt=vsqrt* fadd=vadd* fsub=vsub* fmul=vmul* fnmul=vnmul* fdiv=vdiv*
  fmac=vmla* fnmac=vmls* fmsc=vnmls* fnmsc=vnmla* fcmp=vcmp* fcmpe=vcmpe* fsito=vcvt*.s32 fuito=vcvt*.u32
  ftosiz=vcvt.s32* ftouiz=vcvt.u32* ftosi=vcvtr.s32* ftoui=vcvtr.u32*`);

type Base = Pick<Mnemonic, "stem" | "setFlags" | "qualifiers" | "quad">;

/** A row's stem without the `s` that two Thumb rows spell out. */
export function stemOf({ syntax: { stem } }: Encoding): string {
  return stem === "movs" || stem === "subs" ? stem.slice(0, -1) : stem;
}

let bases: Map<string, Base> | undefined;

/** Every mnemonic of either instruction set but those of Advanced SIMD, without a condition. */
function scalarMnemonics(): ReadonlyMap<string, Base> {
  if (bases) return bases;
  const found = new Map<string, Base>();
  const add = (name: string, meaning: string, setFlags = false): void => {
    const [stem] = meaning.split(".");
    found.set(name, { stem, setFlags, qualifiers: meaning.slice(stem.length) });
  };
  for (const { template } of [...encodings(false), ...encodings(true)]) {
    const [, stem, flags] = /^(\w+)(\{s\})?/i.exec(template) ?? [];
    if (!found.has(stem)) add(stem, stem);
    if (flags) add(`${stem}s`, stem, true);
  }
  for (const stem of PSEUDO) add(stem, stem);
  for (const [name, meaning] of SYNONYMS) add(name, meaning);
  for (const [name, meaning] of OLD_VFP) {
    add(`${name}s`, meaning.replace("*", ".f32"));
    add(`${name}d`, meaning.replace("*", ".f64"));
  }
  return (bases = found);
}

let allBases: Map<string, Base> | undefined;

/** Every mnemonic, without a condition. */
export function knownMnemonics(): ReadonlyMap<string, Base> {
  if (allBases) return allBases;
  allBases = new Map(scalarMnemonics());
  for (const stem of [...simdLines(false).map((line) => line.stem), ...SIMD_PSEUDO]) {
    allBases.set(stem, { stem, setFlags: false, qualifiers: "" });
    allBases.set(`${stem}q`, { stem, setFlags: false, qualifiers: "", quad: true });
  }
  return allBases;
}

export function conditionNumber(name: string): number {
  return NAMES.condition().findIndex((spellings) => spellings?.includes(name));
}

/** Splits a lower-case mnemonic. The condition comes last, or before the last letters as it did before UAL. */
export function parseMnemonic(text: string): Mnemonic | undefined {
  const [, name, width, qualifiers] = /^(\w*)(\.[nw](?!\w))?(.*)$/s.exec(text) ?? [];
  const size = width === undefined ? undefined : width === ".n" ? 2 : 4;
  if (/^it[te]{0,3}$/.test(name)) return { stem: "it", setFlags: false, cond: ALWAYS, size, qualifiers: name.slice(2) };
  const base = splitCondition(name, scalarMnemonics()) ?? splitCondition(name, knownMnemonics());
  return base && { ...base, size, qualifiers: base.qualifiers + qualifiers };
}

function splitCondition(name: string, known: ReadonlyMap<string, Base>): (Base & { cond: number }) | undefined {
  let base = known.get(name);
  let cond = ALWAYS;
  for (let split = name.length - 2; !base && split >= Math.max(1, name.length - 5); split--) {
    cond = conditionNumber(name.slice(split, split + 2));
    const infix = split < name.length - 2;
    if (cond >= 0 && (!infix || (split >= 3 && name[0] !== "v")))
      base = known.get(name.slice(0, split) + name.slice(split + 2));
  }
  return base && { ...base, cond };
}
