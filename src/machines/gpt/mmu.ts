// Liedtke's MMU behind the ARM core. docs/guarded-page-tables.md is its manual.
import type { Context, TlbOptions } from "../../check/tlb/rules.js";
import { allows } from "../../check/tlb/verdict.js";
import type { Host } from "../../common/host.js";
import { CheckedMmu, type Registers } from "../../cpu/arm/checked-mmu.js";
import { hasRight } from "../../cpu/arm/domains.js";
import { Abort, AbortCause, faultStatus, MmuRegister, TlbOperation } from "../../cpu/arm/mmu.js";
import {
  failedTranslation,
  successfulTranslation,
  type TranslationResult,
} from "../../cpu/arm/physical-address-register.js";
import { layout, View } from "../../cpu/arm/state.js";
import { Access, GuestFault, REFUSED } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { alignDown, Entry, USER_READ } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { type Control, TlbCounters } from "../../mmu/guarded/counters.js";
import { descend, type Descent } from "../../mmu/guarded/descent.js";
import { describeResolution } from "../../mmu/guarded/describe.js";
import { decodeRegion } from "../../mmu/guarded/format.js";
import { type Fault, FAULTS, MOST_ALIASES, type Resolution, resolve } from "../../mmu/guarded/resolve.js";
import { EXECUTE, USER, WRITE } from "../../mmu/guarded/step.js";
import { ALIAS, GuardedFormat } from "../../mmu/guarded/table-format.js";
import { DROP_ALIASES, GPT_RULES, INVALIDATE_ALL, INVALIDATE_REGION } from "./rules.js";

/** Its own registers, numbered after ARM's. */
export const ROOT_G = MmuRegister.NMRR + 1;
export const ROOT_P = ROOT_G + 1;
export const CONTROL = ROOT_P + 1;
export const FAULT = layout.word();

export const EVERYTHING = 2 ** 32;
const FAST_PAGE = 0x1000;
const NEEDS = { [Access.Read]: 0, [Access.Write]: WRITE, [Access.Fetch]: EXECUTE };

export class CallOnReference extends GuestFault {
  readonly name = "call-on-reference";

  constructor(
    readonly va: number,
    readonly access: Access,
    readonly procedure: number,
  ) {
    super();
  }
}

/** The instruction met a locked entry, and must be tried again. */
export const STALL: GuestFault = new (class extends GuestFault {
  readonly name = "locked";
})();

export function controlOf(word: number): Control & { readonly userLocks: boolean } {
  const k = 1 << (word & 3);
  const j = Math.min(k, 1 << ((word >> 2) & 3));
  return { k, j, hints: (word & 0x10) !== 0, tlb1: (word & 0x20) !== 0, userLocks: (word & 0x40) !== 0 };
}

export class GuardedMmu extends CheckedMmu {
  readonly longFormat = false;
  readonly counters: TlbCounters | undefined;
  /** Whether the last answer came straight from a page that lies as the fast TLB's pages do. */
  private isPlain = false;
  /** The last piece that was counted, since the engine translates an access 16 bytes at a time. */
  private readonly last = { instructions: -1, end: 0, access: Access.Read };

  constructor(engine: Core, host: Host, options: TlbOptions & { readonly counters?: boolean }) {
    super(engine, host, options, GPT_RULES);
    this.counters = options.counters === false ? undefined : new TlbCounters();
  }

  override get cacheable(): boolean {
    return this.isPlain && !this.isCounting && this.model.cacheable;
  }

  get enabled(): boolean {
    return this.model.context.enabled;
  }

  get asid(): number {
    return this.model.context.tag;
  }

  get control(): ReturnType<typeof controlOf> {
    return controlOf(this.registers[CONTROL]);
  }

  readHigh(): number {
    return 0;
  }

  permits(attributes: number, access: Access, view: number): boolean {
    return hasRight(attributes, access, view);
  }

  /** The root in use or, with `pointer`, the one that would be if ROOT_P held that. */
  addressSpace(pointer?: bigint): AddressSpace | undefined {
    if (pointer === undefined) return this.enabled ? this.model.context.space : undefined;
    return this.contextFor(this.registers.with(ROOT_P, Number(BigInt.asUintN(32, pointer)))).space;
  }

  descend(va: number): Descent {
    const { registers, engine } = this;
    return descend(engine.memory, { ...this.control, root: { g: registers[ROOT_G], p: registers[ROOT_P] } }, va);
  }

  /** What the tables make of an address, with no effect on the guest. By default it asks for no right. */
  resolve(va: number, needs = 0, privileged = false): Resolution {
    return resolve((address) => this.descend(address), va, { needs, privileged });
  }

  /** Every access is counted just once, in `translate`. A look at the code ahead of the pc is none. */
  probe(address: number, _bytes: number, access: Access, view: number): number {
    if (this.isCounting && (access !== Access.Fetch || address === this.engine.pc)) return REFUSED;
    return this.follow(address, access, view, false);
  }

  translate(address: number, _bytes: number, access: Access, view: number): number {
    if (this.isCounting) this.count(address, access, view);
    const physical = this.follow(address, access, view, true);
    if (physical !== REFUSED) return physical;
    const resolution = this.resolveAccess(address, access, view);
    const { outcome, target, detail, steps } = resolution;
    if (outcome === "locked") throw STALL;
    if (outcome === "call") throw new CallOnReference(address, access, target);
    const explain = (): string[] => describeResolution(resolution);
    // Under `--tlb sticky`, an old entry may deny what the tables allow.
    if (outcome === "page") throw this.abort("rights", "a stale entry denies it", address, access, 0, explain);
    throw this.abort(outcome, detail, address, access, steps, explain);
  }

  addressTranslation(va: number, user: boolean, write: boolean): TranslationResult {
    if (!this.enabled) return successfulTranslation(new Entry().setUntranslated(va), va, false);
    const { outcome, target } = this.resolve(va, (user ? USER : 0) | (write ? WRITE : 0), !user);
    if (outcome !== "page") return failedTranslation(statusOf(outcome), false);
    return successfulTranslation(new Entry().setLeaf(va, 1, target, 0, 0), va, false);
  }

  /** Sets FAULT, and gives the abort to throw. */
  abort(fault: Fault, detail: string, va: number, access: Access, steps: number, explain?: () => string[]): Abort {
    this.engine.state.words[FAULT] = (FAULTS.indexOf(fault) + 1) | (Math.min(steps, 0xff) << 8);
    const reason = `${fault === "rights" ? "permission" : "translation"} fault: ${detail}`;
    return new Abort(va, access, statusOf(fault), reason, explain);
  }

  override invalidate(operation: TlbOperation, operand: number): void {
    super.invalidate(operation, operand);
    const byAsid = operation === TlbOperation.Asid || operation === TlbOperation.Address;
    const byAddress = operation === TlbOperation.Address || operation === TlbOperation.AddressAllAsids;
    const [start, size] = byAddress ? [(operand & -FAST_PAGE) >>> 0, FAST_PAGE] : [0, EVERYTHING];
    this.finishInvalidation(byAsid ? operand & 0xff : undefined, start, size);
  }

  /** A write to INVALIDATE. */
  invalidateRegion(code: number): void {
    const { base, size } = code === 0 ? { base: 0, size: EVERYTHING } : decodeRegion(code);
    this.model.invalidate(code === 0 ? INVALIDATE_ALL : INVALIDATE_REGION, this.asid, base, size);
    this.finishInvalidation(code === 0 ? undefined : this.asid, base, size);
  }

  override save(): unknown {
    return [super.save(), this.counters?.save()];
  }

  override restore(saved: unknown): void {
    const [common, counters] = saved as [unknown, ReturnType<TlbCounters["save"]>];
    super.restore(common);
    this.counters?.restore(counters);
    this.last.instructions = -1;
  }

  protected contextFor(registers: Registers): Context {
    const { k, tlb1 } = controlOf(registers[CONTROL]);
    return {
      enabled: (registers[MmuRegister.SCTLR] & 1) !== 0,
      tag: registers[MmuRegister.CONTEXTIDR] & 0xff,
      space: GuardedFormat.of(k, tlb1).space({ g: registers[ROOT_G], p: registers[ROOT_P] }),
    };
  }

  private get isCounting(): boolean {
    return this.counters !== undefined && this.enabled;
  }

  private finishInvalidation(asid: number | undefined, start: number, size: number): void {
    if (this.model.ignoresInvalidation()) return;
    this.model.invalidate(DROP_ALIASES, 0, 0, EVERYTHING);
    this.counters?.invalidate(asid, start, size);
  }

  /** The physical address by the TLB model, which sees each alias on the way as an access of its own; or REFUSED. */
  private follow(address: number, access: Access, firstView: number, judging: boolean): number {
    const { model } = this;
    for (let aliases = 0, va = address, view = firstView; aliases <= MOST_ALIASES && va < EVERYTHING; aliases++) {
      const entry = judging ? model.judge(va, access, view, address) : model.probe(va, access, view);
      if (entry === undefined || !allows(this, entry, access, view)) break;
      va = entry.translate(va);
      if ((entry.attributes & ALIAS) === 0) {
        this.isPlain = aliases === 0 && (va - address) % FAST_PAGE === 0;
        return va;
      }
      if (entry.attributes & USER_READ) view |= View.User;
    }
    return REFUSED;
  }

  private resolveAccess(va: number, access: Access, view: number): Resolution {
    return this.resolve(va, NEEDS[access] | (view & View.User ? USER : 0), view !== View.User);
  }

  private count(address: number, access: Access, view: number): void {
    const { last, counters, asid } = this;
    const { instructions } = this.engine;
    const continues = last.instructions === instructions && last.access === access && last.end === address;
    last.instructions = instructions;
    last.access = access;
    last.end = alignDown(address, 16) + 16;
    if (counters?.hits(asid, address, continues) === false)
      counters.count(asid, this.resolveAccess(address, access, view), this.control);
  }
}

function statusOf(outcome: Resolution["outcome"]): number {
  return faultStatus(outcome === "rights" ? AbortCause.Permission : AbortCause.Translation, false, 2);
}
