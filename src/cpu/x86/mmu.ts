/** Paging on the TLB model: Intel SDM, volume 3, chapter 4. */
import { TlbModel } from "../../check/tlb/model.js";
import type { Context, Moment, Permissions, TlbOptions } from "../../check/tlb/rules.js";
import {
  CONTROL_FLUSH_ALL,
  CONTROL_FLUSH_PCID,
  INVLPG,
  INVPCID,
  MOV_CR3,
  PAGE_FAULT,
  POINTER_RELOAD,
  X86_RULES,
} from "../../check/tlb/x86-rules.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { NON_CANONICAL } from "../../engine/address.js";
import { Access, REFUSED, type Stateful, type Translator } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { DIRTY, type Entry, EntryKind, UNTRANSLATED, WalkFault } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Walk } from "../../mmu/walk.js";
import { DEFAULT_PAT, PageBit, type X86Format, x86Format } from "../../mmu/x86/formats.js";
import {
  directoryOf,
  type DirectoryPointer,
  hasReservedBits,
  paeSpace,
  readDirectoryPointers,
  x86Space,
} from "../../mmu/x86/roots.js";
import { Vector, X86Fault } from "./fault.js";
import { RSP } from "../../encoding/x86/instruction.js";
import { View } from "./mode.js";
import { refusal } from "./page-rights.js";
import { meetsAmdReservedBit, reportAmdReservedBit } from "./portability.js";
import { type ChangedPointer, stalePointerFinding } from "./stale-pointers.js";
import { GENERAL } from "./state.js";
import { Swaps } from "./swaps.js";
import { NonCanonicalAccess, PageFault, PageFaultCode, pairText } from "./system/exceptions.js";
import { systemTableAt } from "./system/fault-tables.js";
import { CR0, Cr0, CR3, CR4, Cr4, EFER, Efer, PAT, PCID_MASK } from "./system/registers.js";

/** The last register write that brought other tables in. */
export interface RootSwitch extends Moment {
  readonly former: Context;
  /** The low word of the stack pointer. */
  readonly stack: number;
}

interface SavedMmu {
  readonly pointers: readonly DirectoryPointer[];
  readonly changed: ReadonlyMap<number, ChangedPointer> | undefined;
  readonly lastSwitch: RootSwitch | undefined;
  readonly model: ReturnType<TlbModel["save"]>;
}

const MAX_CONTEXTS = 4096;
/** In PAE paging, a change of these loads the PDPTEs again (4.4.1). */
const CR0_RELOADS = Cr0.CD | Cr0.NW | Cr0.PG;
const CR4_RELOADS = Cr4.PAE | Cr4.PGE | Cr4.PSE | Cr4.SMEP;

export class X86Mmu implements Translator, Permissions, Stateful<SavedMmu> {
  readonly model: TlbModel;
  cacheable = false;
  writable = false;
  global = false;
  lastSwitch: RootSwitch | undefined;
  private readonly words: Int32Array;
  private format: X86Format;
  private pointers: readonly DirectoryPointer[] = [];
  /** By index, if any PDPTE has changed in memory since they were loaded. Never changed in place. */
  private changed: ReadonlyMap<number, ChangedPointer> | undefined;
  /** By the value of CR3, under the current controls, so that a switch builds nothing. */
  private readonly contexts = new Map<number, Context>();

  constructor(
    private readonly engine: Core,
    private readonly host: Host,
    private readonly options: TlbOptions,
  ) {
    this.words = engine.state.words;
    engine.state.write(PAT, DEFAULT_PAT);
    this.format = this.currentFormat();
    const swaps = new Swaps(engine, (va) => {
      const walk = this.walk(va);
      return walk.mapped ? walk.pa : -1;
    });
    this.model = new TlbModel({
      rules: X86_RULES,
      core: engine,
      host,
      permissions: this,
      options,
      accessed: { bit: PageBit.Accessed, isSwap: () => swaps.isCurrent() },
      nameAt: (va) => systemTableAt(this.words, va, false),
      onWatchedStore: () => this.notePointerStore(),
    });
  }

  permits(attributes: number, access: Access, view: number): boolean {
    return refusal(this.words, attributes, access, view) === undefined;
  }

  probe(address: number, _bytes: number, access: Access, view: number): number {
    if (address > 0xffffffff && (address >= NON_CANONICAL || !(this.words[EFER] & Efer.LMA))) return REFUSED;
    if (this.changed?.has(address >>> 30)) return REFUSED;
    const entry = this.model.probe(address, access, view);
    if (entry === undefined || meetsAmdReservedBit(this.host, this.model.walk)) return REFUSED;
    this.cacheable = this.model.cacheable;
    this.global = this.model.keepIfGlobal();
    const isDirty = (entry.attributes & (DIRTY | UNTRANSLATED)) !== 0;
    this.writable = access === Access.Read && isDirty && this.model.allowsWrite(view);
    this.markUsed(access);
    return entry.translate(address);
  }

  translate(address: number, _bytes: number, access: Access, view: number): number {
    const { model, words } = this;
    if (address >= NON_CANONICAL) throw new NonCanonicalAccess(address, access);
    // Outside long mode, an access that runs past 4 GiB wraps round.
    const va = words[EFER] & Efer.LMA ? address : address >>> 0;
    if (this.changed !== undefined) this.judgePointer(va, access, view);
    const entry = model.judge(va, access, view);
    if (words[CR0] & Cr0.PG) {
      if (entry.kind !== EntryKind.Leaf || !this.permits(entry.attributes, access, view)) {
        const fault = this.pageFault(entry, va, access, view);
        model.invalidate(PAGE_FAULT, model.context.tag, va);
        throw fault;
      }
      if (entry === model.walk.result) this.markUsed(access);
      if (meetsAmdReservedBit(this.host, model.walk)) reportAmdReservedBit(this.host, model.walk, access);
    }
    this.global = model.keepIfGlobal();
    this.cacheable = model.cacheable && va === address && this.changed?.has(va >>> 30) !== true;
    return entry.translate(va);
  }

  /** A walk of the tables alone, with no effect on the guest. */
  walk(va: number, { enabled, space } = this.model.context): Walk {
    return enabled ? new Walk().run(this.engine.memory, space, va) : new Walk().bypass(va);
  }

  /** The roots that this value of CR3 would give. */
  spaceOf(root: bigint): AddressSpace {
    return x86Space(this.engine.memory, this.format, Number(root & 0xffffffffn), Number(root >> 32n));
  }

  /** Takes values that have passed the checks of their own registers. */
  writeControls(cr0: number, cr4: number, efer: number): void {
    const { words, model } = this;
    const [changed0, changed4] = [cr0 ^ words[CR0], cr4 ^ words[CR4]];
    const changesTables = changed0 & CR0_RELOADS || changed4 & (CR4_RELOADS | Cr4.PCIDE) || efer !== words[EFER];
    const isPae = cr0 & Cr0.PG && cr4 & Cr4.PAE && !(efer & Efer.LMA);
    if (isPae && (changed0 & CR0_RELOADS || changed4 & CR4_RELOADS)) this.loadPointers(words[CR3]);
    else if (!isPae) this.watchPointers([]);
    words[CR0] = cr0;
    words[CR4] = cr4;
    words[EFER] = efer;
    if (changed0 & Cr0.WP || changed4 & (Cr4.SMEP | Cr4.SMAP)) this.engine.tlb.flush();
    if (!changesTables) return;
    if (changed0 & Cr0.PG) this.noteSwitch();
    this.reconfigure();
    const { tag } = model.context;
    if (changed4 & Cr4.PGE || changed4 & ~cr4 & Cr4.PCIDE || changed0 & ~cr0 & Cr0.PG) {
      model.invalidate(CONTROL_FLUSH_ALL, tag);
    } else if (cr0 & ~changed0 & Cr0.PG && changed4 & (Cr4.PAE | (cr4 & Cr4.SMEP))) {
      model.invalidate(CONTROL_FLUSH_PCID, tag);
    }
  }

  /** @param keeps Whether bit 63 asks to keep the new PCID's entries. */
  writeRoot(low: number, high: number, keeps: boolean): void {
    const { words, model } = this;
    const enabled = (words[CR0] & Cr0.PG) !== 0;
    if (enabled && this.format.controls.mode === "PAE") this.loadPointers(low);
    if (low !== words[CR3] || high !== words[CR3 + 1]) this.noteSwitch();
    words[CR3] = low;
    words[CR3 + 1] = high;
    const context = this.currentContext();
    model.setContext(context, undefined, enabled && !keeps && !model.ignoresInvalidation());
    if (enabled && !keeps) model.invalidate(MOV_CR3, context.tag);
  }

  writePat(value: bigint): void {
    this.engine.state.write(PAT, value);
    this.reconfigure();
  }

  invalidatePage(va: number): void {
    if (va < NON_CANONICAL) this.model.invalidate(INVLPG, this.model.context.tag, va);
  }

  invalidateContext(type: number, pcid: number, va: number): void {
    this.model.invalidate(INVPCID[type], pcid, type === 0 ? va : 0);
  }

  /** Empties the TLB, for tables that the host has set up. */
  forget(): void {
    this.lastSwitch = undefined;
    this.model.forget();
  }

  save(): SavedMmu {
    return { pointers: this.pointers, changed: this.changed, lastSwitch: this.lastSwitch, model: this.model.save() };
  }

  /** Comes after the engine's, which holds the registers. */
  restore(saved: SavedMmu): void {
    this.pointers = saved.pointers;
    this.changed = saved.changed;
    this.lastSwitch = saved.lastSwitch;
    this.format = this.currentFormat();
    this.contexts.clear();
    this.model.restore(saved.model);
  }

  /** Sets the accessed bits on the last walk's path, and for a store the dirty bit of its leaf (4.8). */
  private markUsed(access: Access): void {
    const { steps, depth } = this.model.walk;
    for (let level = 0; level < depth; level++) {
      const step = steps[level];
      const bits = access === Access.Write && level === depth - 1 ? PageBit.Accessed | PageBit.Dirty : PageBit.Accessed;
      if ((step.low & bits) === bits) continue;
      this.engine.memory.setBitsUnwatched(step.address, bits);
      step.low = (step.low | bits) >>> 0;
    }
  }

  private pageFault(entry: Entry, va: number, access: Access, view: number): PageFault {
    const { words } = this;
    let code = (access === Access.Write ? PageFaultCode.Write : 0) | (view === View.User ? PageFaultCode.User : 0);
    if (access === Access.Fetch && (words[CR4] & Cr4.SMEP || this.format.controls.noExecute))
      code |= PageFaultCode.Fetch;
    if (entry.kind === EntryKind.Leaf) {
      const reason = refusal(words, entry.attributes, access, view) as string;
      return new PageFault(code | PageFaultCode.Protection, reason, va, access);
    }
    if (entry.fault === WalkFault.Reserved) {
      code |= PageFaultCode.Protection | PageFaultCode.Reserved;
      return new PageFault(code, "an entry has a reserved bit set", va, access);
    }
    const reason =
      entry.fault === WalkFault.NoRoot ? "its PDPTE was not present when CR3 was loaded" : "the page is not present";
    return new PageFault(code, reason, va, access);
  }

  private loadPointers(cr3: number): void {
    const pointers = readDirectoryPointers(this.engine.memory, cr3);
    const bad = pointers.find(hasReservedBits);
    if (bad !== undefined) {
      const line = `PDPTE at PA ${hex(bad.address, 8)}: ${pairText(bad.low, bad.high, 16)}`;
      throw new X86Fault(
        Vector.GeneralProtection,
        0,
        "a PDPTE has reserved bits set; PAE paging reserves even R/W and U/S there",
        [line],
      );
    }
    this.pointers = pointers;
    this.watchPointers(pointers);
  }

  private watchPointers(pointers: readonly DirectoryPointer[]): void {
    this.changed = undefined;
    if (this.options.tlb !== "off") this.model.watchRange(pointers.at(0)?.address ?? 0, 8 * pointers.length);
  }

  private notePointerStore(): void {
    const changed = new Map<number, ChangedPointer>();
    readDirectoryPointers(this.engine.memory, this.pointers[0].address).forEach((now, index) => {
      const [loaded, known] = [this.pointers[index], this.changed?.get(index)];
      if (directoryOf(now) === directoryOf(loaded)) return;
      const isKnown = known !== undefined && directoryOf(known.now) === directoryOf(now);
      changed.set(index, isKnown ? known : { store: this.host.place(), loaded, now });
    });
    this.changed = changed.size > 0 ? changed : undefined;
    if (changed.size > 0) this.engine.tlb.flush();
  }

  /** Reports an access whose outcome depends on a PDPTE that has changed. Unless `sticky`, the new one then serves. */
  private judgePointer(va: number, access: Access, view: number): void {
    const { model, host } = this;
    const index = va >>> 30;
    const change = this.changed?.get(index);
    if (change === undefined) return;
    const pointers = this.pointers.with(index, change.now);
    const outcomes = [this.pointers, pointers].map((each) => {
      const { mapped, result, pa } = new Walk().run(this.engine.memory, paeSpace(this.format, each), va);
      return mapped && this.permits(result.attributes, access, view) ? pa : undefined;
    });
    if (outcomes[0] === outcomes[1]) return;
    const use = host.place();
    const key = `tlb-stale PDPTE ${change.store.pc} ${access === Access.Fetch ? `page ${va >>> 12}` : use.pc}`;
    host.findings.report(key, () => stalePointerFinding(change, use, va, access, outcomes), change.store, use);
    if (this.options.tlb === "sticky") return;
    this.pointers = pointers;
    this.notePointerStore();
    model.setContext(this.currentContext());
    model.invalidate(POINTER_RELOAD, 0, index * 2 ** 30, 2 ** 30);
  }

  private noteSwitch(): void {
    const { pc, instructions, mode } = this.engine;
    this.lastSwitch = { pc, instructions, mode, former: this.model.context, stack: this.words[GENERAL[RSP]] };
  }

  private reconfigure(): void {
    this.format = this.currentFormat();
    this.contexts.clear();
    this.model.setContext(this.currentContext());
  }

  private currentFormat(): X86Format {
    const { words } = this;
    return x86Format({
      mode: !(words[CR4] & Cr4.PAE) ? "32-bit" : words[EFER] & Efer.LME ? "four-level" : "PAE",
      largePages: (words[CR4] & Cr4.PSE) !== 0,
      globalPages: (words[CR4] & Cr4.PGE) !== 0,
      noExecute: (words[EFER] & Efer.NXE) !== 0,
      pat: this.engine.state.read(PAT),
    });
  }

  private currentContext(): Context {
    const { words, format, contexts } = this;
    const enabled = (words[CR0] & Cr0.PG) !== 0;
    if (format.controls.mode === "PAE")
      return { enabled, tag: 0, space: enabled ? paeSpace(format, this.pointers) : [] };
    const key = words[CR3 + 1] === 0 ? words[CR3] : words[CR3 + 1] * 2 ** 32 + (words[CR3] >>> 0);
    let context = contexts.get(key);
    if (context === undefined) {
      if (contexts.size === MAX_CONTEXTS) contexts.clear();
      const tag = words[CR4] & Cr4.PCIDE ? words[CR3] & PCID_MASK : 0;
      context = { enabled, tag, space: x86Space(this.engine.memory, format, words[CR3], words[CR3 + 1]) };
      contexts.set(key, context);
    }
    return context;
  }
}
