import { InputError } from "../../common/errors.js";
import { describeRegister } from "../../cpu/arm/describe-registers.js";
import { disassembleArm } from "../../encoding/arm/disassemble.js";
import {
  bankedSlot,
  LR,
  MODE_IT,
  MODE_NAMES,
  MODE_THUMB,
  ProcessorMode,
  processorModeOf,
  registerSlot,
  savedStatusSlot,
  SP,
} from "../../cpu/arm/state.js";
import { describeStatus, readCpsr, writeCpsr } from "../../cpu/arm/status.js";
import type { Coprocessors, SystemRegister } from "../../cpu/arm/system/coprocessors.js";
import { DOUBLES, FPEXC, FPEXC_ENABLE, fpscrOf, setFpscr } from "../../cpu/arm/vfp/state.js";
import type { Core } from "../../engine/core.js";
import type { Slot } from "../../engine/state.js";
import type { CpuView, Disassembly, RegisterInfo, ViewedRegister } from "../cpu-view.js";
import { ArmCode } from "./code-view.js";

const ALIASES: Readonly<Record<string, string | undefined>> = {
  sl: "r10",
  fp: "r11",
  ip: "r12",
  r13: "sp",
  r14: "lr",
  r15: "pc",
  mair0: "prrr",
  mair1: "nmrr",
};

const registerName = (register: number): string => (register === SP ? "sp" : register === LR ? "lr" : `r${register}`);
const word = (value: bigint): number => Number(BigInt.asIntN(32, value));
const status = (value: bigint): string => describeStatus(word(value));

function inSlot(engine: Core, name: string, group: RegisterInfo["group"], slot: () => Slot): ViewedRegister {
  const { state } = engine;
  return { name, bits: 32, group, read: () => state.read(slot()), write: (value) => state.write(slot(), value) };
}

function generalRegisters(engine: Core): ViewedRegister[] {
  const numbered = Array.from({ length: 15 }, (_, register) =>
    inSlot(engine, registerName(register), "general", () => registerSlot(engine.mode, register)),
  );
  const common = { bits: 32, group: "general" } as const;
  return [
    ...numbered,
    { ...common, name: "pc", read: () => BigInt(engine.pc), write: (value) => (engine.pc = word(value) & ~1) },
    {
      ...common,
      name: "cpsr",
      describe: status,
      read: () => BigInt(readCpsr(engine) >>> 0),
      write: (value) => writeCpsr(engine, word(value)),
    },
  ];
}

/** The current SPSR, and what each mode has of its own. */
export function bankedRegisters(engine: Core): ViewedRegister[] {
  const saved = (name: string, mode: () => ProcessorMode): ViewedRegister => ({
    ...inSlot(engine, name, "system", () => savedStatusSlot(mode())),
    describe: status,
  });
  const registers = [saved("spsr", () => processorModeOf(engine.mode))];
  for (const [key, suffix] of Object.entries(MODE_NAMES)) {
    const mode: ProcessorMode = Number(key);
    if (mode === ProcessorMode.System) continue;
    for (let register = mode <= ProcessorMode.Fiq ? 8 : SP; register <= LR; register++) {
      registers.push(inSlot(engine, `${registerName(register)}_${suffix}`, "system", () => bankedSlot(mode, register)));
    }
    if (mode !== ProcessorMode.User) registers.push(saved(`spsr_${suffix}`, () => mode));
  }
  return registers;
}

/** Those that can be read, by their names in lower case. Of two with one name, the later row counts. */
export function coprocessorRegisters(coprocessors: Coprocessors): ViewedRegister[] {
  const shown = coprocessors.all.filter(
    ({ name, rights, behaviour }) => name && rights.includes("r") && behaviour !== "unsupported",
  );
  const byName = new Map(shown.map((register) => [register.name, register]));
  const valueOf = (name: string): number => coprocessors.read(byName.get(name) as SystemRegister);
  return [...byName.values()].map((register) => {
    const describe = describeRegister(register.name);
    return {
      name: register.name.toLowerCase(),
      bits: register.wide ? 64 : 32,
      group: "system",
      describe: describe && ((value) => describe(value, valueOf)),
      read: () => {
        const high = register.wide ? (register.readHigh?.() ?? 0) : 0;
        return (BigInt(high >>> 0) << 32n) | BigInt(coprocessors.read(register) >>> 0);
      },
      write: register.rights.includes("w")
        ? (value) => coprocessors.write(register, word(value), word(value >> 32n))
        : undefined,
    };
  });
}

export function floatingPointRegisters(engine: Core): ViewedRegister[] {
  const { words } = engine.state;
  const asDouble = (value: bigint): string => String(new Float64Array(BigUint64Array.of(value).buffer)[0]);
  return [
    ...DOUBLES.map((slot, index) => ({
      ...inSlot(engine, `d${index}`, "float", () => slot),
      bits: 64,
      describe: asDouble,
    })),
    ...Array.from({ length: DOUBLES.length / 2 }, (_, index): ViewedRegister => {
      const [low, high] = DOUBLES.slice(2 * index);
      return {
        name: `q${index}`,
        bits: 128,
        group: "float",
        read: () => (engine.state.read(high) << 64n) | engine.state.read(low),
        write(value) {
          engine.state.write(low, value);
          engine.state.write(high, value >> 64n);
        },
      };
    }),
    {
      name: "fpscr",
      bits: 32,
      group: "float",
      read: () => BigInt(fpscrOf(words) >>> 0),
      write: (value) => setFpscr(words, word(value)),
    },
    {
      ...inSlot(engine, "fpexc", "float", () => FPEXC),
      describe: (value) => (word(value) & FPEXC_ENABLE ? "on" : "off"),
    },
  ];
}

export class ArmView implements CpuView {
  readonly architecture = "arm";
  readonly code: ArmCode;
  readonly tables = {};
  private all: readonly ViewedRegister[] | undefined;
  private byName: ReadonlyMap<string, ViewedRegister> | undefined;

  /** `others` lists what the machine has besides r0 to r15 and the CPSR. */
  constructor(
    private readonly engine: Core,
    private readonly others: () => readonly ViewedRegister[] = () => [],
  ) {
    this.code = new ArmCode(engine, this);
  }

  get registers(): readonly ViewedRegister[] {
    return (this.all ??= [...generalRegisters(this.engine), ...this.others()]);
  }

  readRegister(name: string): bigint {
    return this.find(name).read();
  }

  writeRegister(name: string, value: bigint): void {
    const register = this.find(name);
    if (register.write === undefined) throw new InputError(`the register ${name} is read-only`);
    register.write(value);
  }

  disassemble(bytes: Uint8Array, address: bigint, mode: number): Disassembly {
    const { size, text, nextIt } = disassembleArm(bytes, Number(address), {
      thumb: (mode & MODE_THUMB) !== 0,
      it: mode & MODE_IT,
    });
    return { length: size, text, nextMode: (mode & ~MODE_IT) | nextIt };
  }

  registerNamed(name: string): ViewedRegister | undefined {
    const wanted = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
    this.byName ??= new Map(this.registers.toReversed().map((each) => [each.name, each]));
    return this.byName.get(wanted ?? name);
  }

  private find(name: string): ViewedRegister {
    const register = this.registerNamed(name);
    if (register === undefined) throw new InputError(`there is no register ${name}`);
    return register;
  }
}
