// The registers as GDB is told of them. They never change during a connection, whatever mode the CPU is in.
import { codeSizeOf } from "../../cpu/x86/mode.js";
import type { Emulator } from "../../library/emulator.js";
import { findRegister } from "../inspect/registers.js";

export type X86Architecture = "i386" | "x86-64";

export interface TargetRegister {
  readonly name: string;
  readonly bits: number;
  readonly type?: string;
  /** The machine's name for it. Absent for one that GDB insists on and the machine lacks. */
  readonly source?: string;
}

export interface Target {
  readonly xml: string;
  /** By GDB's numbers. */
  readonly registers: readonly TargetRegister[];
  /** So many of them travel in a `g` packet. */
  readonly coreCount: number;
}

type Feature = readonly [name: string, registers: readonly TargetRegister[], types?: string];

const EFLAGS = {
  CF: 0,
  PF: 2,
  AF: 4,
  ZF: 6,
  SF: 7,
  TF: 8,
  IF: 9,
  DF: 10,
  OF: 11,
  NT: 14,
  RF: 16,
  VM: 17,
  AC: 18,
  ID: 21,
};

function sized(bits: number, names: string | string[], type?: string): TargetRegister[] {
  return (typeof names === "string" ? names.split(" ") : names).map((name) => ({ name, bits, type }));
}

function numbered(prefix: string, from: number, to: number): string[] {
  return Array.from({ length: to - from }, (_, index) => `${prefix}${from + index}`);
}

function armFeatures(hasFloat: boolean): Feature[] {
  const pointers = [...sized(32, "sp", "data_ptr"), ...sized(32, "lr"), ...sized(32, "pc", "code_ptr")];
  const core: Feature = [
    "org.gnu.gdb.arm.core",
    [...sized(32, numbered("r", 0, 13)), ...pointers, ...sized(32, "cpsr")],
  ];
  const float = [...sized(64, numbered("d", 0, 32), "ieee_double"), ...sized(32, "fpscr")];
  return hasFloat ? [core, ["org.gnu.gdb.arm.vfp", float]] : [core];
}

function x86Features(bits: 32 | 64): Feature[] {
  const named = (names: string): string => names.replace(/\b(?=\w)/g, bits === 64 ? "r" : "e");
  const fields = Object.entries(EFLAGS).map(([name, bit]) => `<field name="${name}" start="${bit}" end="${bit}"/>`);
  const core = [
    ...sized(bits, named(bits === 64 ? "ax bx cx dx si di" : "ax cx dx bx")),
    ...sized(bits, named(bits === 64 ? "bp sp" : "sp bp"), "data_ptr"),
    ...sized(bits, bits === 64 ? numbered("r", 8, 16) : named("si di")),
    ...sized(bits, named("ip"), "code_ptr"),
    ...sized(32, "eflags", "flags"),
    ...sized(32, "cs ss ds es fs gs"),
    ...sized(80, numbered("st", 0, 8), "i387_ext"),
    ...sized(32, "fctrl fstat ftag fiseg fioff foseg fooff fop"),
  ];
  return [
    ["org.gnu.gdb.i386.core", core, `<flags id="flags" size="4">${fields.join("")}</flags>`],
    ["org.gnu.gdb.i386.sse", [...sized(128, numbered("xmm", 0, bits / 4), "uint128"), ...sized(32, "mxcsr")]],
  ];
}

/** GDB refuses a 64-bit target for a 32-bit file. Any other x86 is 64 bits wide from the start. */
function x86Bits({ image, board }: Emulator, wanted: X86Architecture | undefined): 32 | 64 {
  if (wanted) return wanted === "i386" ? 32 : 64;
  return image?.bits === 32 && codeSizeOf(board.engine.mode) !== 64 ? 32 : 64;
}

export function describeTarget(emulator: Emulator, wanted?: X86Architecture): Target {
  const { board } = emulator;
  const bits = board.cpu.architecture === "x86" && x86Bits(emulator, wanted);
  const standard = bits ? x86Features(bits) : armFeatures(findRegister(board, "d0") !== undefined);
  const taken = new Set(standard.flatMap(([, registers]) => registers.map(({ name }) => name)));
  const system = emulator.registers.filter(
    ({ name, group }) => group !== "general" && !taken.has(name) && !name.startsWith("xmm"),
  );
  const features: Feature[] = [
    ...standard,
    ["org.lookaside.system", system.flatMap(({ name, bits }) => sized(bits > 32 ? 64 : 32, name))],
  ];
  const xml = features.map(([feature, registers, types = ""]) => {
    const group = feature === "org.lookaside.system" ? ' group="system" save-restore="no"' : "";
    const rows = registers.map(({ name, bits, type = `${group ? "u" : ""}int${bits}` }) => {
      return `<reg name="${name}" bitsize="${bits}" type="${type}"${group}/>`;
    });
    return `<feature name="${feature}">${types}${rows.join("")}</feature>`;
  });
  const architecture = !bits ? "arm" : bits === 32 ? "i386" : "i386:x86-64";
  return {
    xml: `<?xml version="1.0"?><target version="1.0"><architecture>${architecture}</architecture><osabi>none</osabi>${xml.join("")}</target>`,
    registers: features
      .flatMap(([, registers]) => registers)
      .map((each) => ({ ...each, source: findRegister(board, each.name)?.name })),
    coreCount: standard[0][1].length,
  };
}
