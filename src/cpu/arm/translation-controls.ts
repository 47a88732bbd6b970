// What the values of the translation registers amount to: a table format, roots and an ASID.
import type { Context } from "../../check/tlb/rules.js";
import { longAddressSpace, LongFormat } from "../../mmu/arm/long.js";
import { shortAddressSpace, ShortFormat } from "../../mmu/arm/short.js";
import type { AddressSpace } from "../../mmu/format.js";
import type { Registers } from "./checked-mmu.js";
import { MmuRegister } from "./mmu.js";
import { UnsupportedError } from "../../common/errors.js";

/** SCTLR */
const ENABLE = 1 << 0;
const WRITE_IMPLIES_NEVER = 1 << 19;
const USER_WRITE_IMPLIES_NEVER = 1 << 20;
const BIG_ENDIAN_TABLES = 1 << 25;
const TEX_REMAP = 1 << 28;
const ACCESS_FLAG = 1 << 29;
/** TTBCR */
const ASID_FROM_TTBR1 = 1 << 22;

/** Formats are compared by identity. A guest that goes through more than this many makes no sense of them anyway. */
const MAX_FORMATS = 4096;
const SPACE_SLOTS = 64;

/** Where `Registers` has bits 63:32 of TTBR0 or TTBR1. */
export function highWordOf(register: MmuRegister): number {
  return MmuRegister.NMRR + register;
}

export function isLongFormat(registers: Registers): boolean {
  return registers[MmuRegister.TTBCR] >>> 31 !== 0;
}

const SPACE_REGISTERS = [
  MmuRegister.TTBR0,
  MmuRegister.SCTLR,
  MmuRegister.TTBR1,
  MmuRegister.TTBCR,
  MmuRegister.PRRR,
  MmuRegister.NMRR,
  highWordOf(MmuRegister.TTBR0),
  highWordOf(MmuRegister.TTBR1),
];

/** Remembers the address spaces that it has made, since a kernel switches among a few. */
export class Contexts {
  private readonly formats = new Map<string, ShortFormat | LongFormat>();
  private readonly spaces: ({ registers: Registers; space: AddressSpace } | undefined)[] = [];

  for(registers: Registers): Context {
    const control = registers[MmuRegister.SCTLR];
    const enabled = (control & ENABLE) !== 0;
    if (enabled && control & BIG_ENDIAN_TABLES) {
      throw new UnsupportedError("big-endian translation tables (SCTLR.EE) are not supported");
    }
    const slot = (Math.imul(registers[MmuRegister.TTBR0], 0x9e3779b1) >>> 16) % SPACE_SLOTS;
    let known = this.spaces[slot];
    if (known === undefined || !haveSameSpace(known.registers, registers)) {
      this.spaces[slot] = known = { registers, space: this.spaceFor(registers) };
    }
    return { enabled, tag: asidOf(registers), space: known.space };
  }

  private spaceFor(registers: Registers): AddressSpace {
    const format = this.formatFor(registers);
    const [, ttbr0, ttbr1, ttbcr] = registers;
    if (format instanceof ShortFormat) return shortAddressSpace(format, ttbcr, ttbr0, ttbr1);
    const base = (register: MmuRegister): number =>
      (registers[highWordOf(register)] & 0xff) * 2 ** 32 + registers[register];
    return longAddressSpace(format, ttbcr, base(MmuRegister.TTBR0), base(MmuRegister.TTBR1));
  }

  private formatFor(registers: Registers): ShortFormat | LongFormat {
    const control = registers[MmuRegister.SCTLR];
    const [first, second] = [registers[MmuRegister.PRRR], registers[MmuRegister.NMRR]];
    const execute = {
      writeImpliesNever: (control & WRITE_IMPLIES_NEVER) !== 0,
      userWriteImpliesNever: (control & USER_WRITE_IMPLIES_NEVER) !== 0,
    };
    const remap = control & TEX_REMAP ? { prrr: first, nmrr: second } : undefined;
    const controls = isLongFormat(registers)
      ? { ...execute, mair0: first, mair1: second }
      : { ...execute, accessFlag: (control & ACCESS_FLAG) !== 0, remap };
    const key = JSON.stringify(controls);
    let format = this.formats.get(key);
    if (format === undefined) {
      if (this.formats.size === MAX_FORMATS) this.formats.clear();
      this.formats.set(key, (format = "mair0" in controls ? new LongFormat(controls) : new ShortFormat(controls)));
    }
    return format;
  }
}

function haveSameSpace(first: Registers, second: Registers): boolean {
  for (const register of SPACE_REGISTERS) if (first[register] !== second[register]) return false;
  return true;
}

function asidOf(registers: Registers): number {
  if (!isLongFormat(registers)) return registers[MmuRegister.CONTEXTIDR] & 0xff;
  const source = registers[MmuRegister.TTBCR] & ASID_FROM_TTBR1 ? MmuRegister.TTBR1 : MmuRegister.TTBR0;
  return (registers[highWordOf(source)] >>> 16) & 0xff;
}
