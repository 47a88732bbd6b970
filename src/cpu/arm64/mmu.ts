// The MMU of a Cortex-A53, for EL1 and EL0 (Armv8-A manual, D5).
import { ARM64_RULES } from "../../check/tlb/arm64-rules.js";
import type { Context, Operation, TlbOptions } from "../../check/tlb/rules.js";
import type { Host } from "../../common/host.js";
import { addressHigh, addressToBigInt, foldAddress, lastStrayHigh, STRAY } from "../../engine/address.js";
import { Access, REFUSED } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { describeWalk } from "../../mmu/describe.js";
import {
  type Entry,
  EntryKind,
  KERNEL_READ,
  memoryTypeOf,
  UNTRANSLATED,
  USER_READ,
  WalkFault,
} from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Walk, walk } from "../../mmu/walk.js";
import { CheckedMmu, type Registers } from "../arm/checked-mmu.js";
import { View } from "../arm/state.js";
import { Abort, FaultStatus } from "./syndromes.js";
import {
  addressBits,
  Contexts,
  HIGH,
  ignoresTopByte,
  PHYSICAL_BITS,
  physicalBits,
  Register,
  tableBase,
} from "./translation-controls.js";

const PAGE = 0x1000;
/** Bit 55 of an address, in its upper word. */
const UPPER_HALF = 1 << 23;
/** PAR_EL1 */
const [FAILED, NON_SECURE, RESERVED_ONE] = [1, 1 << 9, 1 << 11];
/** What `memoryTypeOf` would give for the outer shareable Device-nGnRnE memory that data has while the MMU is off. */
const UNTRANSLATED_TYPE = 0x200;

const STATUSES: Partial<Record<WalkFault, FaultStatus>> = {
  [WalkFault.AccessFlag]: FaultStatus.AccessFlag,
  [WalkFault.Reserved]: FaultStatus.AddressSize,
  [WalkFault.Unreadable]: FaultStatus.ExternalOnWalk,
};

const highOf = (address: number): number => (address < STRAY ? addressHigh(address) : lastStrayHigh());

/** All 64 bits of the address that an access has just used. */
export function wholeAddress(address: number): bigint {
  return (BigInt(highOf(address) >>> 0) << 32n) | BigInt(address >>> 0);
}

export class Arm64Mmu extends CheckedMmu {
  readonly longFormat = true;
  writable = false;
  global = false;
  private readonly contexts = new Contexts();
  /** Whether the last address had a tag in its top byte. The fast TLB takes none. */
  private isTagged = false;

  constructor(engine: Core, host: Host, options: TlbOptions) {
    super(engine, host, options, ARM64_RULES);
  }

  override get cacheable(): boolean {
    return this.model.cacheable && !this.isTagged;
  }

  readHigh(register: number): number {
    return this.registers[register + HIGH];
  }

  override write(register: number, low: number, high = 0): void {
    this.assign(register, low >>> 0, register + HIGH, high >>> 0);
  }

  /** A TLBI. Its operand has the ASID in bits 63:48, and address bits 55:12 in bits 43:0. */
  invalidateBy(operation: Operation, low: number, high: number): void {
    const va = operation.byAddress ? foldAddress(low << 12, ((high << 20) >> 8) | (low >>> 20)) : 0;
    this.model.invalidate(operation, high >>> 16, va, PAGE, low, high);
  }

  /** The roots in use or, with `ttbr0`, those that would be if TTBR0 held that. */
  addressSpace(ttbr0?: bigint): AddressSpace | undefined {
    if (ttbr0 === undefined) return this.model.context.enabled ? this.model.context.space : undefined;
    const low = this.registers.with(Register.TTBR0, Number(BigInt.asUintN(32, ttbr0)));
    return this.contextFor(low.with(Register.TTBR0 + HIGH, Number(ttbr0 >> 32n))).space;
  }

  permits(attributes: number, access: Access, view: number): boolean {
    return (attributes & ((view & View.User ? USER_READ : KERNEL_READ) << access)) !== 0;
  }

  probe(address: number, _bytes: number, access: Access, view: number): number {
    const va = this.untagged(address);
    const leaf = this.isBeyondMemory(va) ? undefined : this.model.probe(va, access, view);
    if (leaf === undefined) return REFUSED;
    this.writable = access === Access.Read && this.model.allowsWrite(view) && !this.model.unwatched.isCopying;
    return this.follow(leaf, va, access);
  }

  translate(address: number, _bytes: number, access: Access, view: number): number {
    const va = this.untagged(address);
    if (this.isBeyondMemory(va)) throw new Abort(wholeAddress(address), access, FaultStatus.AddressSize);
    const entry = this.model.judge(va, access, view);
    const status = this.statusOf(entry, va, access, view);
    if (status === undefined) return this.follow(entry, va, access);
    const path = this.walk(va);
    throw new Abort(wholeAddress(address), access, status, () => describeWalk(path));
  }

  addressTranslation(address: number, user: boolean, write: boolean): { low: number; high: number } {
    const va = this.untagged(address);
    const { result, pa } = this.walk(va);
    const access = write ? Access.Write : Access.Read;
    const status = this.isBeyondMemory(va) ? FaultStatus.AddressSize : this.statusOf(result, va, access, Number(user));
    if (result.fault === WalkFault.Unreadable) throw new Abort(wholeAddress(address), access, status as number);
    if (status !== undefined) return { low: RESERVED_ONE | (status << 1) | FAILED, high: 0 };
    const type = result.attributes & UNTRANSLATED ? UNTRANSLATED_TYPE : memoryTypeOf(result.attributes);
    return { low: (pa & -PAGE) | RESERVED_ONE | NON_SECURE | ((type >> 8) << 7), high: (type << 24) | (pa / 2 ** 32) };
  }

  /** Where an address leads by the tables alone. */
  physicalOf(address: number): number | undefined {
    const va = this.untagged(address);
    const path = this.walk(va);
    return path.mapped && !this.isBeyondMemory(va) ? path.pa : undefined;
  }

  protected contextFor(registers: Registers): Context {
    return this.contexts.for(registers);
  }

  /** Writes to the two TTBRs take effect in program order. */
  protected override mayCombine(older: Registers, written: number): boolean {
    if (written !== Register.TTBR0 && written !== Register.TTBR1) return true;
    const other = Register.TTBR0 + Register.TTBR1 - written;
    return older[other] === this.registers[other] && older[other + HIGH] === this.registers[other + HIGH];
  }

  private untagged(address: number): number {
    this.isTagged = address >= STRAY;
    if (!this.isTagged) return address;
    const high = lastStrayHigh();
    const plain = (high << 8) >> 8;
    const isValid = plain >> 16 === plain >> 31 && ignoresTopByte(this.registers, plain < 0);
    return isValid ? foldAddress(address | 0, plain) : address;
  }

  private isBeyondMemory(va: number): boolean {
    return va >= 2 ** PHYSICAL_BITS && !this.model.context.enabled;
  }

  private walk(va: number): Walk {
    const space = this.addressSpace();
    return space === undefined ? new Walk().bypass(va) : walk(this.engine.memory, space, va);
  }

  private follow(leaf: Entry, va: number, access: Access): number {
    const { model } = this;
    const pa = leaf.translate(va);
    if (access === Access.Write && model.unwatched.isCopying) model.unwatched.beforeWrite(va, pa);
    this.global = model.keepIfGlobal();
    return pa;
  }

  private statusOf(
    { kind, fault, attributes, level }: Entry,
    va: number,
    access: Access,
    view: number,
  ): number | undefined {
    if (kind === EntryKind.Leaf)
      return this.permits(attributes, access, view) ? undefined : FaultStatus.Permission + level;
    if (fault !== WalkFault.NoRoot) return (STATUSES[fault] ?? FaultStatus.Translation) + level;
    const { registers } = this;
    const isUpper = (highOf(va) & UPPER_HALF) !== 0;
    const bits = addressBits(registers, isUpper);
    const isInRange = bits !== undefined && BigInt.asIntN(64, addressToBigInt(va)) >> BigInt(bits) === BigInt(-isUpper);
    return isInRange && tableBase(registers, isUpper) >= 2 ** physicalBits(registers)
      ? FaultStatus.AddressSize
      : FaultStatus.Translation;
  }
}
