// The registers as GDB is told of them. They never change during a connection, whatever mode the CPU is in.
import type { Inspector } from "../../library/debugging.js";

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
  /** Whether GDB expects a watchpoint to stop short of the access. */
  readonly stopsBeforeAccess: boolean;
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
  // Told that there is Advanced SIMD, GDB makes q0 to q15 from the doubles itself.
  return hasFloat ? [core, ["org.gnu.gdb.arm.vfp", float], ["org.gnu.gdb.arm.neon", []]] : [core];
}

function aarch64Features(): Feature[] {
  const pointers = [...sized(64, "sp", "data_ptr"), ...sized(64, "pc", "code_ptr")];
  return [
    ["org.gnu.gdb.aarch64.core", [...sized(64, numbered("x", 0, 31)), ...pointers, ...sized(32, "cpsr")]],
    ["org.gnu.gdb.aarch64.fpu", [...sized(128, numbered("v", 0, 32), "uint128"), ...sized(32, "fpsr fpcr")]],
  ];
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

interface Description {
  /** GDB's name for the architecture. */
  readonly name: string;
  readonly standard: readonly Feature[];
  readonly stopsBeforeAccess: boolean;
}

/** By the CPU's architecture. */
const DESCRIPTIONS: Readonly<Record<string, (inspector: Inspector, wanted?: X86Architecture) => Description>> = {
  arm: (inspector) => ({
    name: "arm",
    standard: armFeatures(inspector.findRegister("d0") !== undefined),
    stopsBeforeAccess: true,
  }),
  arm64: () => ({ name: "aarch64", standard: aarch64Features(), stopsBeforeAccess: true }),
  x86({ emulator, pointerBytes }, wanted) {
    // GDB refuses a 64-bit target for a 32-bit file. Any other x86 is 64 bits wide from the start.
    const isNarrow = wanted ? wanted === "i386" : emulator.image?.bits === 32 && pointerBytes < 8;
    return {
      name: isNarrow ? "i386" : "i386:x86-64",
      standard: x86Features(isNarrow ? 32 : 64),
      stopsBeforeAccess: false,
    };
  },
};

export function describeTarget(inspector: Inspector, wanted?: X86Architecture): Target {
  const { emulator } = inspector;
  const { name: architecture, standard, stopsBeforeAccess } = DESCRIPTIONS[inspector.architecture](inspector, wanted);
  const taken = new Set(standard.flatMap(([, registers]) => registers.map(({ name }) => name)));
  const system = emulator.registers.filter(
    ({ name, group, bits }) => group !== "general" && !taken.has(name) && bits <= 64,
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
  return {
    xml: `<?xml version="1.0"?><target version="1.0"><architecture>${architecture}</architecture><osabi>none</osabi>${xml.join("")}</target>`,
    registers: features
      .flatMap(([, registers]) => registers)
      .map((each) => ({ ...each, source: inspector.findRegister(each.name)?.name })),
    coreCount: standard[0][1].length,
    stopsBeforeAccess,
  };
}
