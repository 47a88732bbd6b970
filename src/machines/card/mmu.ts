/** The package MMU as the engine's translator, with its alarms and policy findings. */
import type { Place } from "../../common/findings.js";
import type { Host } from "../../common/host.js";
import { layout } from "../../cpu/arm/state.js";
import { Access, ACCESS_NAMES, GuestFault, REFUSED, type Stateful, type Translator } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { alignDown, PAGE_SIZE, packageName, packageOf, SECTION_SIZE, SL } from "../../mmu/package/layout.js";
import type { Breach } from "../../mmu/package/policy.js";
import type { Alarm } from "../../mmu/package/rules.js";
import { PackageUnit, type UnitState } from "../../mmu/package/unit.js";
import type { BoardSettings } from "../setup.js";
import { alarmFinding, policyFinding } from "./findings.js";
import { RAM_SIZE, ZERO_BASE } from "./memory-map.js";

/** The core's two views hold ordinary accesses. In this one, calls look for a PORT, whatever its EAR and PASL. */
export const PORT_VIEW = 2;
/** Stores in this view are never cached, so the policy sees each. */
export const REVIEWED_VIEW = 3;

/** 1 if the latest call or change of the return address was refused. */
export const STATUS = layout.word();
/** A copy of the top of the return stack, or 0. */
export const RETURN_TOP = layout.word();

/** An operation that the MMU has denied, and that has changed nothing. */
export class Denial extends GuestFault {
  readonly name = "alarm";

  constructor(readonly alarm: Alarm) {
    super();
  }
}

interface Store {
  readonly physical: number;
  readonly bytes: number;
  readonly place: Place;
}

interface Saved {
  readonly unit: UnitState;
  readonly stores: readonly Store[];
  readonly alarmedAt: number;
}

export class CardMmu implements Translator, Stateful<Saved> {
  readonly unit: PackageUnit;
  cacheable = false;
  /** Set while the host stores on the guest's behalf, which no inline check sees. */
  private reviewingAll = false;
  /** The current instruction's stores that the policy has yet to see. */
  private stores: Store[] = [];
  /** The instruction count of the latest alarm: an instruction raises only one. */
  private alarmedAt = -1;

  constructor(
    private readonly engine: Core,
    private readonly host: Host,
    private readonly settings: BoardSettings,
  ) {
    this.unit = new PackageUnit((physical) => Math.max(0, engine.memory.readWord(physical)));
  }

  probe(address: number, bytes: number, access: Access, view: number): number {
    const { unit } = this;
    const physical = unit.tables.physical(address);
    if (view === PORT_VIEW) {
      this.cacheable = true;
      return physical !== undefined && physical < RAM_SIZE ? physical : ZERO_BASE + (address % PAGE_SIZE);
    }
    if (physical === undefined || (access === Access.Write && this.needsReview(address, physical, view)))
      return REFUSED;
    const use = ACCESS_NAMES[access];
    this.cacheable = unit.access(use, alignDown(address, PAGE_SIZE), PAGE_SIZE) === undefined;
    return this.cacheable || unit.access(use, address, bytes) === undefined ? physical : REFUSED;
  }

  translate(address: number, bytes: number, access: Access, view: number): number {
    const probed = this.probe(address, bytes, access, view);
    if (probed !== REFUSED) return probed;
    this.cacheable = false;
    const alarm = this.unit.access(ACCESS_NAMES[access], address, bytes);
    if (alarm && !(alarm.mayLand && this.settings.belatedMpsf)) throw new Denial(alarm);
    if (alarm) this.raise(alarm);
    const physical = this.unit.tables.physical(address) as number;
    this.stores.push({ physical, bytes, place: this.host.place() });
    this.engine.attend();
    return physical;
  }

  /** Reports an alarm at the current instruction, and says whether the run goes on: a trap ends it, as a card would reset. */
  raise(alarm: Alarm): boolean {
    const place = this.host.place();
    if (this.alarmedAt !== place.instructions) {
      this.host.findings.report(`alarm ${alarm.trap} ${place.pc}`, () => alarmFinding(alarm, this.unit.tables, place));
    }
    this.alarmedAt = place.instructions;
    if (alarm.trap === "refused" || (this.settings.keepGoing && alarm.use !== "fetch")) return true;
    this.host.finish({ reason: "alarm", message: `${alarm.trap} in ${packageName(alarm.source)}` });
    return false;
  }

  /** This and the other operations throw a `Denial`. Code addresses carry the Thumb bit. */
  jump(target: number): void {
    this.accept(this.unit.jump(target));
  }

  /** Gives the address at which execution goes on. */
  call(target: number, returnAddress: number): number {
    const caller = this.unit.current;
    const result = this.unit.call(target, returnAddress);
    if (typeof result !== "number") throw new Denial(result);
    this.engine.state.words[STATUS] = 0;
    this.follow(caller, "calls");
    return result;
  }

  leave(target: number): void {
    const callee = this.unit.current;
    this.accept(this.unit.leave(target));
    this.follow(callee, "returns to");
  }

  setReturnAddress(target: number): void {
    this.accept(this.unit.setReturnAddress(target));
    this.engine.state.words[STATUS] = 0;
    this.engine.state.words[RETURN_TOP] = target;
  }

  /** Runs between instructions: judges what the last one stored to memory that SL maps. */
  reviewStores(): void {
    const { policy } = this.unit;
    for (const { physical, bytes, place } of this.stores.splice(0)) {
      this.report(policy.afterStore(physical, bytes), place);
      // A new PORT word makes the stores to its set matter too.
      if (policy.touchesPort(physical)) this.engine.tlb.flush();
    }
  }

  /** Runs a service that may store to the guest's memory. */
  reviewing<Result>(service: () => Result): Result {
    if (this.unit.current === SL) this.engine.tlb.flush();
    this.reviewingAll = true;
    try {
      return service();
    } finally {
      this.reviewingAll = false;
    }
  }

  map(virtual: number, physical: number): void {
    this.accept(this.unit.setMapping(virtual, physical));
    // What SL maps decides which stores of every package the policy must see.
    if (this.unit.policy.mayHoldPort(virtual)) this.engine.tlb.flush();
    else this.engine.tlb.flushPage(virtual);
  }

  setEar(virtual: number, code: number): void {
    this.accept(this.unit.setEar(virtual, code));
    this.engine.tlb.flushRange(alignDown(virtual, SECTION_SIZE), SECTION_SIZE);
  }

  setPasl(physical: number, secured: boolean): void {
    this.accept(this.unit.setPasl(physical, secured));
    this.engine.tlb.flush();
  }

  /** Reports the premises that the image itself breaks. */
  reviewImage(): void {
    for (const breach of this.unit.policy.afterLoad())
      this.report([breach], { ...this.host.place(), pc: BigInt(breach.address) }, true);
  }

  save(): Saved {
    return { unit: this.unit.save(), stores: [...this.stores], alarmedAt: this.alarmedAt };
  }

  restore(saved: Saved): void {
    this.unit.restore(saved.unit);
    this.stores = [...saved.stores];
    this.alarmedAt = saved.alarmedAt;
  }

  /** Whether a store could make or change a PORT of SL unseen. SL's own code checks inline for the PORT word. */
  private needsReview(address: number, physical: number, view: number): boolean {
    const { policy, current } = this.unit;
    if (view === REVIEWED_VIEW) return true;
    if (policy.portPages(physical).length === 0) return false;
    return this.reviewingAll || current !== SL || packageOf(address) !== SL || policy.touchesPort(physical);
  }

  /** Brings the engine up to date with a call or a return. The fast TLB holds the rights of one package. */
  private follow(previous: number, verb: string): void {
    const { current, top = 0 } = this.unit;
    this.engine.state.words[RETURN_TOP] = top;
    if (current === previous) return;
    this.engine.tlb.flush();
    this.host.trace?.({
      topic: "mmu",
      kind: "switch",
      text: `${packageName(previous)} ${verb} ${packageName(current)}`,
    });
  }

  private accept(result: Alarm | Breach[] = []): void {
    if (!Array.isArray(result)) throw new Denial(result);
    this.report(result, this.host.place());
  }

  private report(breaches: readonly Breach[], place: Place, atLoad = false): void {
    for (const breach of breaches) {
      this.host.findings.report(`card-policy ${breach.rule} ${place.pc}`, () => policyFinding(breach, place, atLoad));
    }
  }
}
