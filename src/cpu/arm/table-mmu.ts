// The MMU of a Cortex-A15, with short- and long-descriptor tables (ARMv7-A manual, B3).
import type { Context, Moment, TlbOptions } from "../../check/tlb/rules.js";
import type { Host } from "../../common/host.js";
import { Access, REFUSED } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { describeWalk } from "../../mmu/describe.js";
import { domainOf, type Entry, EntryKind, UNTRANSLATED, WalkFault } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Walk, walk } from "../../mmu/walk.js";
import { type Diagnosis, diagnoseOverflow } from "../diagnosis.js";
import { CacheControls } from "./cache-controls.js";
import { Caches } from "./caches.js";
import { CheckedMmu, type Registers } from "./checked-mmu.js";
import { Domains, hasRight } from "./domains.js";
import { diagnoseSwitch } from "./fault-story.js";
import { MemoryTypes } from "./memory-types.js";
import { Abort, AbortCause, faultStatus, faultWords, MmuRegister, TlbOperation } from "./mmu.js";
import { failedTranslation, successfulTranslation, type TranslationResult } from "./physical-address-register.js";
import { StartState } from "./start-state.js";
import { View } from "./state.js";
import { Contexts, highWordOf, isLongFormat } from "./translation-controls.js";

/** TTBCR.EAE. */
const LONG_DESCRIPTORS = 2 ** 31;

export class TableMmu extends CheckedMmu {
  private readonly domains = new Domains(this.engine);
  private readonly contexts = new Contexts();

  writable = false;
  global = false;
  readonly caches: Caches | undefined;
  readonly types: MemoryTypes | undefined;
  readonly start: StartState | undefined;
  /** Whether translated code looks out for what the type of the last page forbids. */
  private isWatched = true;
  private readonly controls = new CacheControls();

  constructor(engine: Core, host: Host, options: TlbOptions & { readonly caches?: "on" | "off" }) {
    super(engine, host, options);
    if (options.caches !== "on") return;
    if (options.tlb !== "off") this.start = new StartState(engine.memory, host);
    const caches = (this.caches = new Caches(engine, host, this.model, this.controls));
    const types = (this.types = new MemoryTypes(engine, host, this.model, this.controls));
    engine.system.translator.checker = {
      mayBeStale: (code, bytes) => caches.mayBeStale(code, bytes),
      judgeFetch(code) {
        types.beforeInstruction();
        caches.judgeFetch(code);
      },
    };
  }

  override get cacheable(): boolean {
    return this.model.cacheable && this.isWatched && this.caches?.cacheable !== false;
  }

  get longFormat(): boolean {
    return isLongFormat(this.registers);
  }

  override read(register: MmuRegister): number {
    return register === MmuRegister.DACR ? this.domains.value : super.read(register);
  }

  readHigh(register: MmuRegister): number {
    return this.registers[highWordOf(register)];
  }

  override write(register: MmuRegister, low: number, high?: number): void {
    if (high !== undefined) this.assign(register, low, highWordOf(register), high);
    else if (register !== MmuRegister.DACR) this.assign(register, low);
    else if (low !== this.domains.value) {
      this.domains.write(low);
      this.wantSynchronisation();
    }
    if (this.controls.update(this.registers)) this.engine.tlb.flush();
    if (register === MmuRegister.SCTLR || register === MmuRegister.TTBR0) this.types?.reset();
    if (register !== MmuRegister.SCTLR) return;
    if (this.model.context.enabled) this.start?.enableMmu(this.model.context.space);
    if (this.controls.dataCache) this.start?.enableCache(() => this.caches?.sweeps.partial() ?? []);
  }

  override invalidate(operation: TlbOperation, operand: number): void {
    super.invalidate(operation, operand);
    this.types?.reset();
    if (operation === TlbOperation.All) this.start?.invalidateTlb();
  }

  override barrier(full: boolean): void {
    super.barrier(full);
    this.caches?.model.barrier();
  }

  override synchronise(): void {
    this.domains.synchronise();
    super.synchronise();
    this.caches?.model.synchronise();
  }

  /** The roots in use or, with `ttbr0`, those that would be if TTBR0 held that. */
  addressSpace(ttbr0?: bigint): AddressSpace | undefined {
    const { context } = this.model;
    if (ttbr0 === undefined) return context.enabled ? context.space : undefined;
    const registers = [...this.registers];
    registers[MmuRegister.TTBR0] = Number(BigInt.asUintN(32, ttbr0));
    registers[highWordOf(MmuRegister.TTBR0)] = Number(ttbr0 >> 32n);
    return this.contextFor(registers).space;
  }

  permits(attributes: number, access: Access, view: number): boolean {
    return this.longFormat ? hasRight(attributes, access, view) : this.domains.permits(attributes, access, view);
  }

  unsettled(attributes: number, access: Access, view: number): Moment | undefined {
    return this.longFormat ? undefined : this.domains.unsettled(attributes, access, view);
  }

  probe(address: number, bytes: number, access: Access, view: number): number {
    const leaf = this.model.probe(address, access, view);
    if (leaf === undefined || this.caches?.admits(leaf, address, bytes, access) === false) return REFUSED;
    if (!this.watches(leaf, address, access)) return REFUSED;
    this.writable =
      access === Access.Read &&
      this.caches?.writable !== false &&
      this.model.allowsWrite(view) &&
      !this.model.unwatched.isCopying;
    return this.follow(leaf, address, access, view);
  }

  translate(address: number, bytes: number, access: Access, view: number): number {
    const entry = this.model.judge(address, access, view);
    const cause = this.faultOf(entry, access, view);
    this.caches?.judgeWalk(address, access);
    if (cause !== undefined) throw this.abort(cause, entry, address, access);
    this.watches(entry, address, access);
    this.caches?.judge(entry, address, bytes, access);
    return this.follow(entry, address, access, view);
  }

  addressTranslation(va: number, user: boolean, write: boolean): TranslationResult {
    const { result } = this.walk(va);
    const access = write ? Access.Write : Access.Read;
    const cause = this.faultOf(result, access, user ? View.User : View.Privileged);
    if (cause === undefined) return successfulTranslation(result, va, this.longFormat);
    const abort = this.abort(cause, result, va, access);
    if (cause === AbortCause.ExternalOnWalk) throw abort;
    return failedTranslation(abort.status, this.longFormat);
  }

  physicalOf(va: number): number | undefined {
    const path = this.walk(va);
    return path.mapped ? path.pa : undefined;
  }

  diagnose(abort: Abort, instructions: number, stack: number): Diagnosis | undefined {
    const { memory } = this.engine;
    const { va, access } = abort;
    const { result, mapped } = this.walk(va);
    if (access !== Access.Fetch) {
      const overflow = diagnoseOverflow(va, stack, (address) => {
        const path = this.walk(address >>> 0);
        return (
          path.mapped && hasRight(path.result.attributes, Access.Write, View.Privileged) && memory.isBacked(path.pa, 1)
        );
      });
      if (overflow !== undefined) return overflow;
    }
    const { lastSwitch, context } = this.model;
    if (!context.enabled) return undefined;
    const other = this.registers.with(MmuRegister.TTBCR, this.longFormat ? 0 : LONG_DESCRIPTORS);
    const otherWalk = walk(memory, this.contextFor(other).space, va);
    return diagnoseSwitch(lastSwitch, abort, instructions, {
      longFormat: this.longFormat,
      mapped,
      isFlatInOtherFormat: otherWalk.mapped && otherWalk.pa === va,
      closedDomain:
        mapped && !this.longFormat && this.domains.isClosed(result.attributes)
          ? domainOf(result.attributes)
          : undefined,
    });
  }

  override save(): unknown {
    return [super.save(), this.domains.save(), { ...this.controls }, this.caches?.save(), this.start?.progress];
  }

  override restore(saved: unknown): void {
    const [common, domains, controls, caches, progress] = saved as [
      unknown,
      ReturnType<Domains["save"]>,
      object,
      ReturnType<Caches["save"]>,
      StartState["progress"],
    ];
    super.restore(common);
    this.domains.restore(domains);
    Object.assign(this.controls, controls);
    this.caches?.restore(caches);
    if (this.start) this.start.progress = progress;
  }

  protected contextFor(registers: Registers): Context {
    return this.contexts.for(registers);
  }

  private watches(leaf: Entry, address: number, access: Access): boolean {
    this.isWatched = access === Access.Fetch || this.types?.admits(leaf.attributes, leaf.translate(address)) !== false;
    return this.isWatched;
  }

  private walk(va: number): Walk {
    const space = this.addressSpace();
    return space ? walk(this.engine.memory, space, va) : new Walk().bypass(va);
  }

  private follow(leaf: Entry, address: number, access: Access, view: number): number {
    const { unwatched } = this.model;
    if (access === Access.Write && unwatched.isCopying) unwatched.beforeWrite(address, leaf.translate(address));
    this.global = this.model.keepIfGlobal();
    this.domains.noteUse(address, leaf.attributes, view);
    return leaf.translate(address);
  }

  /** In the order of B3.12.3. */
  private faultOf({ kind, fault, attributes }: Entry, access: Access, view: number): AbortCause | undefined {
    if (kind !== EntryKind.Leaf) {
      if (fault === WalkFault.Unreadable) return AbortCause.ExternalOnWalk;
      return fault === WalkFault.AccessFlag ? AbortCause.AccessFlag : AbortCause.Translation;
    }
    if (attributes & UNTRANSLATED || this.permits(attributes, access, view)) return undefined;
    return !this.longFormat && this.domains.isClosed(attributes) ? AbortCause.Domain : AbortCause.Permission;
  }

  private abort(cause: AbortCause, entry: Entry, address: number, access: Access): Abort {
    const level = Math.max(entry.level, 1);
    const status = faultStatus(cause, this.longFormat, level, domainOf(entry.attributes));
    const path = walk(this.engine.memory, this.model.context.space, address);
    return new Abort(address, access, status, faultWords(cause, level), () => describeWalk(path));
  }
}
