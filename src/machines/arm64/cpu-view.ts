import { InputError } from "../../common/errors.js";
import type { Arm64Cpu } from "../../cpu/arm64/cpu.js";
import { disassembleArm64 } from "../../encoding/arm64/disassemble.js";
import { GENERAL, PC, SP_EL1, stackSlot, VECTORS } from "../../cpu/arm64/state.js";
import { describePstate, readPstate, writePstate } from "../../cpu/arm64/status.js";
import { describeSyndrome } from "../../cpu/arm64/syndromes.js";
import type { Slot } from "../../engine/state.js";
import type { CpuView, Disassembly, RegisterInfo, ViewedRegister } from "../cpu-view.js";
import { Arm64Code, wordIn } from "./code.js";

const ALIASES = new Map(Object.entries({ fp: "x29", lr: "x30", ip0: "x16", ip1: "x17", pstate: "cpsr" }));
/** The names for the low part of a register, with the letter of the whole and the bits of the part. */
const PARTS: Readonly<Record<string, readonly [string, number] | undefined>> = {
  w: ["x", 32],
  b: ["v", 8],
  h: ["v", 16],
  s: ["v", 32],
  d: ["v", 64],
  q: ["v", 128],
};

const low = (value: bigint): number => Number(BigInt.asIntN(32, value));
const status = (value: bigint): string => describePstate(low(value));

function granuleAndSize(control: number, isUpper: boolean): string {
  const fields = control >>> (isUpper ? 16 : 0);
  const granule = ((fields >> 14) & 3) === (isUpper ? 3 : 1) ? "64K" : "4K";
  return `TTBR${Number(isUpper)} ${fields & 0x80 ? "off" : `${64 - (fields & 63)} bits, ${granule}`}`;
}

const table = (value: bigint): string =>
  `table at PA 0x${(value & 0xffff_ffff_fffen).toString(16)}, ASID ${value >> 48n}`;

const DESCRIPTIONS: Readonly<Record<string, ((value: bigint) => string) | undefined>> = {
  SPSR_EL1: status,
  ESR_EL1: (value) => describeSyndrome(low(value)),
  SCTLR_EL1: (value) => `MMU ${value & 1n ? "on" : "off"}`,
  TCR_EL1: (value) => [false, true].map((isUpper) => granuleAndSize(low(value), isUpper)).join("; "),
  TTBR0_EL1: table,
  TTBR1_EL1: table,
};

function listRegisters({ engine, registers }: Arm64Cpu): ViewedRegister[] {
  const { state } = engine;
  const inSlot = (name: string, group: RegisterInfo["group"], slot: () => Slot, bits = 64): ViewedRegister => ({
    name,
    bits,
    group,
    read: () => state.read(slot()),
    write: (value) => state.write(slot(), value),
  });
  const readable = [...registers.all.values()].filter(
    ({ rights, behaviour }) => rights.includes("r") && behaviour !== "unsupported",
  );
  return [
    ...GENERAL.map((slot, number) => inSlot(`x${number}`, "general", () => slot)),
    inSlot("sp", "general", () => stackSlot(engine.mode)),
    inSlot("pc", "general", () => PC),
    {
      name: "cpsr",
      bits: 32,
      group: "general",
      describe: status,
      read: () => BigInt(readPstate(engine) >>> 0),
      write: (value) => writePstate(engine, low(value)),
    },
    inSlot("sp_el1", "system", () => SP_EL1),
    // Reading one of these acknowledges an interrupt.
    ...readable
      .filter(({ name }) => !name.startsWith("ICC_IAR"))
      .map((register): ViewedRegister => ({
        name: register.name.toLowerCase(),
        ...(register.name.startsWith("FP") ? { bits: 32, group: "float" } : { bits: 64, group: "system" }),
        describe: DESCRIPTIONS[register.name],
        read: () => registers.read(register),
        write: register.rights.includes("w") ? (value) => registers.write(register, value) : undefined,
      })),
    ...VECTORS.map((slot, number) => inSlot(`v${number}`, "float", () => slot, 128)),
  ];
}

export class Arm64View implements CpuView {
  readonly architecture = "arm64";
  readonly code: Arm64Code;
  readonly tables = {};
  private all: readonly ViewedRegister[] | undefined;

  constructor(private readonly core: Arm64Cpu) {
    this.code = new Arm64Code(core.engine, this);
  }

  get registers(): readonly ViewedRegister[] {
    return (this.all ??= listRegisters(this.core));
  }

  registerNamed(name: string): ViewedRegister | undefined {
    const wanted = ALIASES.get(name) ?? name;
    const part = /^.\d+$/.test(name) ? PARTS[name[0]] : undefined;
    if (part === undefined) return this.registers.find((register) => register.name === wanted);
    const [whole, bits] = [this.registerNamed(part[0] + name.slice(1)), part[1]];
    const cut = (value: bigint): bigint => BigInt.asUintN(bits, value);
    return (
      whole && { ...whole, name, bits, read: () => cut(whole.read()), write: (value) => whole.write?.(cut(value)) }
    );
  }

  readRegister(name: string): bigint {
    const register = this.registerNamed(name);
    if (register === undefined) throw new InputError(`there is no register ${name}`);
    return register.read();
  }

  writeRegister(name: string, value: bigint): void {
    const register = this.registerNamed(name);
    if (register?.write) register.write(value);
    else throw new InputError(register ? `the register ${name} is read-only` : `there is no register ${name}`);
  }

  disassemble(bytes: Uint8Array, address: bigint): Disassembly {
    return { length: 4, text: bytes.length < 4 ? "(cut short)" : disassembleArm64(wordIn(bytes), address) };
  }
}
