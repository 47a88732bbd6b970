// What the values of the translation registers amount to: table formats, roots and an ASID.
import type { Context } from "../../check/tlb/rules.js";
import { UnsupportedError } from "../../common/errors.js";
import { Arm64Format, type Controls } from "../../mmu/arm64/format.js";
import type { AddressSpace, Root } from "../../mmu/format.js";
import type { Registers } from "../arm/checked-mmu.js";

/** Where `Registers` has the low word of each. */
export const enum Register {
  SCTLR,
  TTBR0,
  TTBR1,
  TCR,
  MAIR,
}

/** From a low word to its high word. */
export const HIGH = 8;
export const PHYSICAL_BITS = 40;

/** SCTLR_EL1 */
const [ENABLE, WRITE_IMPLIES_NEVER, BIG_ENDIAN] = [1, 1 << 19, 3 << 24];
/** In TCR_EL1's low word, and then its high one. */
const [WALKS_DISABLED, ASID_FROM_TTBR1] = [1 << 7, 1 << 22];
const [WIDE_ASIDS, TOP_BYTE_IGNORED] = [1 << 4, 1 << 5];
/** Each cache starts afresh at this size. Formats are compared by identity, so theirs only starts afresh with it. */
const MAX_REMEMBERED = 4096;

export function ignoresTopByte(registers: Registers, isUpper: boolean): boolean {
  return (registers[Register.TCR + HIGH] & (TOP_BYTE_IGNORED << Number(isUpper))) !== 0;
}

export function tableBase(registers: Registers, isUpper: boolean): number {
  const register = isUpper ? Register.TTBR1 : Register.TTBR0;
  return (registers[register + HIGH] & 0xffff) * 2 ** 32 + registers[register];
}

export function physicalBits(registers: Registers): number {
  return Math.min(32 + 4 * (registers[Register.TCR + HIGH] & 7), PHYSICAL_BITS);
}

/** Undefined if walks are disabled, or TnSZ is out of range: a translation fault is one of the manual's choices then. */
export function addressBits(registers: Registers, isUpper: boolean): number | undefined {
  const fields = registers[Register.TCR] >>> (isUpper ? 16 : 0);
  const bits = 64 - (fields & 63);
  return fields & WALKS_DISABLED || bits > 48 || bits < 25 ? undefined : bits;
}

/** The registers that a space depends on, besides TTBR0. */
const SHAPING = [
  Register.SCTLR,
  Register.TTBR1,
  Register.TCR,
  Register.TCR + HIGH,
  Register.MAIR,
  Register.MAIR + HIGH,
];

/** Remembers the address spaces that it has made, since a kernel switches among a few. */
export class Contexts {
  private readonly formats = new Map<string, Arm64Format>();
  /** By TTBR0's table. All were made for `shape`. */
  private readonly spaces = new Map<number, AddressSpace>();
  private shape: Registers = [];
  private upper: readonly Root[] = [];

  for(registers: Registers): Context {
    if (registers[Register.SCTLR] & BIG_ENDIAN)
      throw new UnsupportedError("big-endian data (SCTLR_EL1.EE or E0E) is not supported");
    const { shape, spaces } = this;
    const hasShape =
      SHAPING.every((register) => shape[register] === registers[register]) &&
      tableBase(shape, true) === tableBase(registers, true);
    if (!hasShape || spaces.size === MAX_REMEMBERED) {
      spaces.clear();
      this.shape = registers;
      this.upper = this.rootsFor(registers, true);
    }
    const base = tableBase(registers, false);
    let space = spaces.get(base);
    if (space === undefined)
      spaces.set(base, (space = [...this.rootsFor(registers, false), ...this.upper].sort((a, b) => a.start - b.start)));
    const source = registers[Register.TCR] & ASID_FROM_TTBR1 ? Register.TTBR1 : Register.TTBR0;
    const tag = (registers[source + HIGH] >>> 16) & (registers[Register.TCR + HIGH] & WIDE_ASIDS ? 0xffff : 0xff);
    return { enabled: (registers[Register.SCTLR] & ENABLE) !== 0, tag, space };
  }

  /** A granule that this core lacks counts as 4K, as the manual allows. */
  private rootsFor(registers: Registers, isUpper: boolean): Root[] {
    const [bits, base] = [addressBits(registers, isUpper), tableBase(registers, isUpper)];
    if (bits === undefined || base >= 2 ** physicalBits(registers)) return [];
    const granule = (registers[Register.TCR] >>> (isUpper ? 30 : 14)) & 3;
    const controls: Controls = {
      granuleBits: granule === (isUpper ? 3 : 1) ? 16 : 12,
      physicalBits: physicalBits(registers),
      writeImpliesNever: (registers[Register.SCTLR] & WRITE_IMPLIES_NEVER) !== 0,
      attributes: [registers[Register.MAIR], registers[Register.MAIR + HIGH]],
    };
    const key = JSON.stringify(controls);
    if (this.formats.size === MAX_REMEMBERED) this.formats.clear();
    const format = this.formats.get(key) ?? new Arm64Format(controls);
    this.formats.set(key, format);
    return format.roots(isUpper, bits, base);
  }
}
