// The caches of a Cortex-A15, on the cache model (ARMv7-A manual, B2.2).
import { explainStale, type StaleUse } from "../../check/cache/explain.js";
import * as Steps from "../../check/cache/frame.js";
import { type CachedFrame, LINE, type Maintenance, Needs } from "../../check/cache/frame.js";
import { CacheModel, type CacheOwner } from "../../check/cache/model.js";
import { Sweeps } from "../../check/cache/sweeps.js";
import type { TlbModel } from "../../check/tlb/model.js";
import type { Host } from "../../common/host.js";
import { Access, ACCESS_NAMES, type Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import {
  DOMAIN,
  type Entry,
  KERNEL_EXECUTE,
  MEMORY_TYPE,
  RIGHTS,
  UNTRANSLATED,
  USER_EXECUTE,
} from "../../mmu/entry.js";
import { Walk } from "../../mmu/walk.js";
import type { CacheControls } from "./cache-controls.js";
import { CACHE_LEVELS, CACHE_OPERATIONS } from "./cache-operations.js";
import { DRAIN_WANTED, SYNCHRONISATION_WANTED } from "./mmu.js";
import { MODE_THUMB, View } from "./state.js";

const EXECUTE = KERNEL_EXECUTE | USER_EXECUTE;
/** The top byte of BL, and `add sp, sp, #4`, which undoes the `push {lr}` before a call of the profiler. */
const CALL = 0xeb;
const DROP_WORD = 0xe28dd004;

type Latest = Maintenance | undefined;
type Saved = readonly [ReturnType<CacheModel["save"]>, ReturnType<Sweeps["save"]>, Latest, Latest];

export class Caches implements CacheOwner, Stateful {
  readonly model: CacheModel;
  readonly sweeps = new Sweeps(CACHE_LEVELS);
  /** Whether the last answer of `admits` holds for the whole page, and for stores too. */
  cacheable = true;
  writable = true;
  private lastClean: Maintenance | undefined;
  private lastInvalidation: Maintenance | undefined;
  private readonly path = new Walk();

  constructor(
    private readonly engine: Core,
    private readonly host: Host,
    private readonly tlb: TlbModel,
    private readonly controls: CacheControls,
  ) {
    engine.memory.tracker = this.model = new CacheModel(engine, this);
  }

  /** Takes note of the access that the last walk allowed. False if it has to be judged. */
  admits(leaf: Entry, va: number, bytes: number, access: Access): boolean {
    const { model, controls } = this;
    this.cacheable = this.writable = true;
    if (!controls.wereOn) return true;
    if (controls.uncachedWalks !== 0 && this.staleDescriptor() !== 0) return false;
    const host = this.engine.memory.hostOf(leaf.translate(va));
    if (host === 0) return true;
    const frame = host >>> 12;
    const { attributes } = leaf;
    // With the MMU off, a core fetches ahead only near the code that it runs (B3.2.3).
    const isExecutable = attributes & UNTRANSLATED ? access === Access.Fetch : (attributes & EXECUTE) !== 0;
    if (isExecutable && controls.instructionCache) model.noteExecutable(frame, va);
    if (access === Access.Fetch) return true;
    const isLossy = model.lossy.size > 0 && model.lossy.has(frame);
    const writeBack = controls.isWriteBack(attributes);
    this.cacheable = !isLossy;
    if (access === Access.Write) {
      model.noteWrite(frame, writeBack);
      if (!writeBack && model.frames.get(frame)?.mayNeed(Needs.Coherency) === true) this.cacheable = false;
      return this.cacheable || model.find(host, bytes, this.metByStore(attributes)) === 0;
    }
    this.writable = model.takes(frame, writeBack);
    const needs = writeBack ? Needs.Rewrite : this.needsOfRead(attributes);
    if (needs !== Needs.Rewrite) {
      model.noteUncachedRead(frame);
      if (model.frames.get(frame)?.mayNeed(needs) === true) this.cacheable = false;
    }
    return this.cacheable || model.find(host, bytes, needs) === 0;
  }

  /** Reports the last walk, if it needed a descriptor that may be stale. */
  judgeWalk(va: number, access: Access): void {
    const { controls } = this;
    if (!controls.wereOn || controls.uncachedWalks === 0) return;
    const root = this.tlb.walk.root?.name ?? "";
    const bytes = this.tlb.walk.root?.format.descriptorBytes ?? 4;
    for (let stale = this.staleDescriptor(); stale !== 0; stale = this.staleDescriptor()) {
      const why = `the attributes that go with ${root} make walks non-cacheable`;
      const needs = controls.needsOfWalk(root);
      if (this.formerWalkAgrees(va, needs)) this.model.meet(stale - (stale % bytes), bytes, needs);
      else this.report("walk", stale, needs, va, access, why);
    }
  }

  judge(leaf: Entry, va: number, bytes: number, access: Access): void {
    if (this.admits(leaf, va, bytes, access)) return;
    const host = this.engine.memory.hostOf(leaf.translate(va));
    if (access === Access.Write) return this.model.meet(host, bytes, this.metByStore(leaf.attributes));
    const needs = this.needsOfRead(leaf.attributes);
    const stale = this.model.find(host, bytes, needs);
    const why = needs === Needs.Rewrite ? undefined : this.controls.whyUncached(this.tlb.walk);
    if (stale !== 0) this.report("data", stale, needs, va, access, why);
  }

  mayBeStale(host: number, bytes: number): boolean {
    return this.model.find(host, bytes, Needs.Fetch) !== 0;
  }

  judgeFetch(host: number): void {
    const { engine, model } = this;
    if (!model.frames.has(host >>> 12)) return;
    const isNarrow = (engine.mode & MODE_THUMB) !== 0 && engine.memory.bytes[host + 1] < 0xe8;
    const bytes = isNarrow ? 2 : 4;
    if (!this.mayBeStale(host, bytes)) return;
    if (!this.host.findings.strict && this.isRemovedCall(host)) return;
    const needs = this.controls.instructionCache ? Needs.Fetch : Needs.Unification;
    const stale = model.find(host, bytes, needs);
    if (stale !== 0) this.report("instruction", stale, needs, engine.pc, Access.Fetch);
    model.forgive(host >>> 12, Needs.Fetch);
  }

  /** Carries out the operation with this index in `CACHE_OPERATIONS`. */
  maintain(index: number, operand: number): void {
    const { name, by, transition, levels } = CACHE_OPERATIONS[index];
    const { engine, model } = this;
    const host = by === "address" ? this.hostAt(operand) : 0;
    if (by === "address" && host === 0) return;
    const pa = host === 0 ? undefined : engine.memory.physicalOf(host - (host & (LINE - 1)));
    const dropped = this.tlb.ignoresInvalidation();
    const operation = { pc: engine.pc, instructions: engine.instructions, mode: engine.mode, name, pa, dropped };
    if (transition === Steps.INVALIDATE) this.lastInvalidation = operation;
    else this.lastClean = operation;
    if (by === "address") return model.maintainLine(host, transition, operation);
    if (dropped) return;
    if (levels === undefined) return model.invalidateInstructions();
    const level = this.sweeps.note(operand, transition !== Steps.DISCARD, operation);
    if (level !== 0) model.maintainAll(levels[level - 1]);
  }

  isExecutable(va: number, frame: number): boolean {
    const path = this.walk(va);
    if (!this.controls.instructionCache || !path.mapped || (path.result.attributes & EXECUTE) === 0) return false;
    return this.engine.memory.hostOf(path.pa) >>> 12 === frame;
  }

  wantBarrier(): void {
    this.engine.state.words[DRAIN_WANTED] = 1;
  }

  wantSynchronisation(): void {
    this.engine.state.words[SYNCHRONISATION_WANTED] = 1;
  }

  save(): Saved {
    return [this.model.save(), this.sweeps.save(), this.lastClean, this.lastInvalidation];
  }

  restore([model, sweeps, ...latest]: Saved): void {
    this.model.restore(model);
    this.sweeps.restore(sweeps);
    [this.lastClean, this.lastInvalidation] = latest;
  }

  /** Even a store of the value that was there gives lost bytes a value and, unless it is write-back, reaches memory. */
  private metByStore(attributes: number): number {
    return this.controls.isWriteBack(attributes) ? Needs.Rewrite : Needs.Rewrite | Needs.Unification | Needs.Coherency;
  }

  /** Whether the descriptors that memory may still hold give the same page as the last walk, with no fewer rights. */
  private formerWalkAgrees(va: number, needs: number): boolean {
    const { memory } = this.engine;
    const readWord = (pa: number): number => {
      const frame = this.model.frames.get(memory.hostOf(pa) >>> 12);
      return frame === undefined ? memory.readWord(pa) : (frame.formerWord(pa & 0xfff, needs) ?? -1);
    };
    const [former, current] = [this.path.run({ readWord }, this.tlb.context.space, va), this.tlb.walk];
    if (!former.mapped || !current.mapped || former.pa !== current.pa) return false;
    const [was, is] = [former.result.attributes, current.result.attributes];
    return (is & ~was & RIGHTS) === 0 && ((is ^ was) & (MEMORY_TYPE | DOMAIN)) === 0;
  }

  /** A tracer takes calls out of running code, its own included, and does not mind if one is made again meanwhile. */
  private isRemovedCall(host: number): boolean {
    if ((this.engine.mode & MODE_THUMB) !== 0) return false;
    const former = this.model.frames.get(host >>> 12)?.formerWord(host & 0xfff, Needs.Fetch);
    return (
      former !== undefined && former >>> 24 === CALL && this.engine.memory.view.getUint32(host, true) === DROP_WORD
    );
  }

  private needsOfRead(attributes: number): number {
    return this.controls.isCacheable(attributes) ? Needs.Rewrite : Needs.Rewrite | Needs.Coherency;
  }

  /** The host address of a stale byte among the descriptors of the last walk, or 0. */
  private staleDescriptor(): number {
    const { root, steps, depth } = this.tlb.walk;
    const needs = root === undefined ? 0 : this.controls.needsOfWalk(root.name);
    for (let level = 0; root !== undefined && needs !== 0 && level < depth; level++) {
      const host = this.engine.memory.hostOf(steps[level].address);
      this.model.noteUncachedRead(host >>> 12);
      const stale = this.model.find(host, root.format.descriptorBytes, needs);
      if (stale !== 0) return stale;
    }
    return 0;
  }

  private walk(va: number): Walk {
    const { enabled, space } = this.tlb.context;
    return enabled ? this.path.run(this.engine.memory, space, va) : this.path.bypass(va);
  }

  private hostAt(va: number): number {
    const known = this.engine.tlb.find(va, Access.Read, View.Privileged);
    if (known !== 0) return known;
    const path = this.walk(va);
    return path.mapped ? this.engine.memory.hostOf(path.pa) : 0;
  }

  private report(rule: StaleUse["rule"], stale: number, needs: number, va: number, type: Access, why?: string): void {
    const frame = this.model.frames.get(stale >>> 12) as CachedFrame;
    const access = { ...this.host.place(), type: ACCESS_NAMES[type], va: BigInt(va) };
    const user = type === Access.Fetch ? `page ${va >>> 12}` : access.pc;
    this.host.findings.report(`cache-stale ${rule} ${frame.firstStore.pc} ${user}`, () =>
      explainStale({
        rule,
        access,
        pa: this.engine.memory.physicalOf(stale),
        needs: frame.needsAt(stale & 0xfff) & needs,
        frame,
        why,
        lastClean: this.lastClean,
        lastInvalidation: this.lastInvalidation,
        sweeps: this.sweeps.partial(),
      }),
    );
    this.model.forgive(stale >>> 12, needs);
  }
}
