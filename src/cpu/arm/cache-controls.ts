// What SCTLR, the translation registers and a leaf say about caching (ARMv7-A manual, B3.2.1 and B3.8).
import { Needs } from "../../check/cache/frame.js";
import { hex } from "../../common/format.js";
import { memoryTypeName } from "../../mmu/arm/attributes.js";
import { memoryTypeOf, UNTRANSLATED } from "../../mmu/entry.js";
import type { Walk } from "../../mmu/walk.js";
import type { Registers } from "./checked-mmu.js";
import { MmuRegister } from "./mmu.js";
import { isLongFormat } from "./translation-controls.js";

/** SCTLR */
const DATA_CACHE = 1 << 2;
const INSTRUCTION_CACHE = 1 << 12;
/** A nibble of a MAIR byte. */
const NON_CACHEABLE = 4;

export class CacheControls {
  dataCache = false;
  instructionCache = false;
  /** Until a cache has been on, there is nothing to check. */
  wereOn = false;
  /** What a descriptor needs before a walk is sure to see it: a byte for TTBR0, and above it one for TTBR1. */
  uncachedWalks = 0;

  /** It says whether anything changed. */
  update(registers: Registers): boolean {
    const control = registers[MmuRegister.SCTLR];
    const data = (control & DATA_CACHE) !== 0;
    const instructions = (control & INSTRUCTION_CACHE) !== 0;
    const ttbcr = registers[MmuRegister.TTBCR];
    const walks = isLongFormat(registers)
      ? walkNeeds(ttbcr & 0x300, ttbcr & 0xc00) | (walkNeeds(ttbcr & 0x3000000, ttbcr & 0xc000000) << 8)
      : shortWalkNeeds(registers[MmuRegister.TTBR0]) | (shortWalkNeeds(registers[MmuRegister.TTBR1]) << 8);
    if (data === this.dataCache && instructions === this.instructionCache && walks === this.uncachedWalks) return false;
    [this.dataCache, this.instructionCache, this.uncachedWalks] = [data, instructions, walks];
    this.wereOn ||= data || instructions;
    return true;
  }

  needsOfWalk(root: string): number {
    return root === "TTBR0" ? this.uncachedWalks & 0xff : this.uncachedWalks >> 8;
  }

  isCacheable(attributes: number): boolean {
    return this.dataCache && isNormal(attributes) && (memoryTypeOf(attributes) & 0xf) !== NON_CACHEABLE;
  }

  isWriteBack(attributes: number): boolean {
    return this.isCacheable(attributes) && (memoryTypeOf(attributes) & 4) !== 0;
  }

  /** The register bit or the descriptor that keeps the access of this walk out of the cache. */
  whyUncached({ result, steps, depth }: Walk): string {
    if (result.attributes & UNTRANSLATED) return "SCTLR.M is 0, which makes data accesses Strongly-ordered";
    if (isNormal(result.attributes) && !this.dataCache) return "SCTLR.C is 0, which makes Normal memory non-cacheable";
    const { address, value } = steps[depth - 1];
    return `the descriptor ${hex(value, 8)} at PA ${hex(address, 8)} makes it ${memoryTypeName(result)} memory`;
  }
}

export function isNormal(attributes: number): boolean {
  return (attributes & UNTRANSLATED) === 0 && (memoryTypeOf(attributes) & 0xf0) !== 0;
}

function shortWalkNeeds(ttbr: number): number {
  return walkNeeds(ttbr & 0x41, ttbr & 0x18);
}

/** By IRGN and RGN. ID_MMFR3 says that cacheable walks are coherent. */
function walkNeeds(inner: number, outer: number): number {
  return inner !== 0 ? 0 : outer !== 0 ? Needs.Unification : Needs.Coherency;
}
