import { ARM_RULES, TLBIALL, TLBIASID, TLBIMVA, TLBIMVAA } from "../../check/tlb/arm-rules.js";
import { MMU_OFF } from "../../check/tlb/contents.js";
import { TlbModel } from "../../check/tlb/model.js";
import type { Context, Permissions, Rules, TlbOptions } from "../../check/tlb/rules.js";
import type { Place } from "../../common/findings.js";
import type { Host } from "../../common/host.js";
import type { Access } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { type ArmMmu, BARRIER_WORDS, type MmuRegister, SYNCHRONISATION_WANTED, TlbOperation } from "./mmu.js";
import { reportEarlyRead } from "./translation-result.js";

/** Unsigned, by `MmuRegister`; an MMU may number further registers after those. */
export type Registers = readonly number[];

interface Setting {
  readonly registers: Registers;
  readonly context: Context;
}

interface SavedMmu {
  readonly settings: readonly Setting[];
  readonly asked: Place | undefined;
  readonly model: ReturnType<TlbModel["save"]>;
}

const OPERATIONS = {
  [TlbOperation.All]: TLBIALL,
  [TlbOperation.Asid]: TLBIASID,
  [TlbOperation.Address]: TLBIMVA,
  [TlbOperation.AddressAllAsids]: TLBIMVAA,
};
const PAGE = 0x1000;
const REGISTER_COUNT = 16;
/** Of the ways in which old and new values can combine, the latest so many are followed. */
const MAX_SETTINGS = 32;

/** What every MMU behind the ARM core shares: the TLB model, and registers whose writes may take effect late. */
export abstract class CheckedMmu implements ArmMmu, Permissions {
  abstract readonly longFormat: boolean;
  readonly model: TlbModel;
  /** The registers as last written, and then the other values that they may have until the next synchronisation. */
  private settings: readonly Setting[] = [{ registers: new Array<number>(REGISTER_COUNT).fill(0), context: MMU_OFF }];
  /** The last address translation, until the next synchronisation. */
  private asked: Place | undefined;

  constructor(
    protected readonly engine: Core,
    private readonly host: Host,
    private readonly options: TlbOptions,
    rules: Rules = ARM_RULES,
  ) {
    const barrierWords = engine.state.words.subarray(BARRIER_WORDS[0], BARRIER_WORDS[0] + BARRIER_WORDS.length);
    this.model = new TlbModel({ rules, core: engine, host, permissions: this, options, barrierWords });
  }

  abstract probe(address: number, bytes: number, access: Access, view: number): number;
  abstract translate(address: number, bytes: number, access: Access, view: number): number;
  abstract permits(attributes: number, access: Access, view: number): boolean;
  abstract addressTranslation(va: number, user: boolean, write: boolean): { low: number; high: number };
  abstract readHigh(register: MmuRegister): number;
  protected abstract contextFor(registers: Registers): Context;

  get cacheable(): boolean {
    return this.model.cacheable;
  }

  protected get registers(): Registers {
    return this.settings[0].registers;
  }

  read(register: MmuRegister): number {
    return this.registers[register];
  }

  write(register: MmuRegister, low: number, _high?: number): void {
    this.assign(register, low);
  }

  invalidate(operation: TlbOperation, operand: number): void {
    this.model.invalidate(OPERATIONS[operation], operand & 0xff, (operand & -PAGE) >>> 0, PAGE);
  }

  barrier(full: boolean): void {
    this.model.barrier(full);
  }

  expectResult(): void {
    if (this.options.tlb === "off") return;
    this.asked = this.host.place();
    this.wantSynchronisation();
  }

  useResult(): void {
    if (this.asked !== undefined) reportEarlyRead(this.host, this.asked);
  }

  synchronise(): void {
    this.asked = undefined;
    if (this.settings.length > 1) this.settings = [this.settings[0]];
    this.model.synchronise();
  }

  /** Lets every register write take effect, and empties the TLB. */
  forget(): void {
    this.synchronise();
    this.model.forget();
  }

  save(): unknown {
    return { settings: this.settings, asked: this.asked, model: this.model.save() } satisfies SavedMmu;
  }

  restore(saved: unknown): void {
    const { settings, asked, model } = saved as SavedMmu;
    this.asked = asked;
    this.settings = settings;
    this.model.restore(model);
  }

  /** Writes one register, or two that change together. The old value may combine with the others for a while. */
  protected assign(index: number, value: number, second = index, secondValue = value): void {
    const { settings } = this;
    const [current] = settings;
    const isUnchanged = ({ registers }: Setting): boolean =>
      registers[index] === value && registers[second] === secondValue;
    if (settings.every(isUnchanged)) return;
    const rewrite = (setting: Setting): Setting => {
      const registers = setting.registers.slice();
      registers[index] = value;
      registers[second] = secondValue;
      return { registers, context: this.contextFor(registers) };
    };
    const all = [rewrite(current)];
    if (settings.length === 1) all.push(current);
    else {
      const older = settings.slice(1).filter(({ registers }) => this.mayCombine(registers, index));
      for (const setting of [...settings, ...older.map(rewrite)]) {
        const isKnown = all.some(({ registers }) => registers.every((word, at) => word === setting.registers[at]));
        if (!isKnown && all.length < MAX_SETTINGS) all.push(setting);
      }
    }
    this.settings = all;
    this.wantSynchronisation();
    this.model.setContext(
      all[0].context,
      all.slice(1).map(({ context }) => context),
    );
  }

  /** Whether a write to a register may take effect while the others still have these older values. */
  protected mayCombine(_older: Registers, _written: number): boolean {
    return true;
  }

  protected wantSynchronisation(): void {
    this.engine.state.words[SYNCHRONISATION_WANTED] = 1;
  }
}
