import { hex } from "../../common/format.js";
import type { Stop } from "../../common/host.js";
import { Psr, writeCpsr } from "../../cpu/arm/status.js";
import { CryptoCoprocessor } from "../../devices/crypto-coprocessor.js";
import { reportTo } from "../../devices/registers.js";
import type { Stateful } from "../../engine/contracts.js";
import { type Core, Pause, type SavedCore } from "../../engine/core.js";
import { packageName } from "../../mmu/package/layout.js";
import { ArmView, coprocessorRegisters } from "../arm/view.js";
import { Machine, type Mapping, type ReportFields, type ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { CardCore, type CardHost } from "./core.js";
import { loadCard } from "./loader.js";
import { COPROCESSOR_BASE, DEVICE_SIZE, EEPROM_BASE } from "./memory-map.js";
import { PoweredEeprom } from "./power.js";
import { TearSweep } from "./tear-sweep.js";
import { describeReturns, explainAddress, mappedPages } from "./views.js";

/** All that a tear resets, as it was before the first instruction. */
interface ResetState {
  readonly engine: SavedCore;
  readonly parts: readonly unknown[];
}

const LISTED_RETURNS = 32;

/** A smart card: the ARM core behind the package MMU, a crypto coprocessor and a transacted EEPROM. */
export class CardMachine extends Machine implements CardHost {
  readonly name = "card";
  readonly core: CardCore;
  readonly engine: Core;
  readonly cpu: ArmView;
  readonly coprocessor: CryptoCoprocessor;
  readonly eeprom: PoweredEeprom;
  /** What loses its state with the power. */
  private readonly volatile: Stateful[];
  /** Undefined until the power first comes on, which is when the run starts. */
  private resetState: ResetState | undefined;
  private loaded: BoardSetup | undefined;
  private sweep: TearSweep | undefined;

  constructor(private readonly setup: BoardSetup) {
    super();
    const core = (this.core = new CardCore(this, setup));
    const engine = (this.engine = core.engine);
    this.cpu = new ArmView(engine, () => coprocessorRegisters(core.coprocessors));
    this.coprocessor = new CryptoCoprocessor(reportTo(this), (cycles) => engine.clock.advance(cycles));
    this.eeprom = new PoweredEeprom(this, setup);
    engine.memory.addDevice(COPROCESSOR_BASE, DEVICE_SIZE, this.coprocessor.bank);
    engine.memory.addDevice(EEPROM_BASE, DEVICE_SIZE, this.eeprom.controller.bank);
    this.volatile = [core.mmu, core.semihosting, this.coprocessor.bank, this.eeprom.controller];
    this.parts.push(...this.volatile, this.eeprom, {
      save: () => this.resetState,
      restore: (saved: ResetState | undefined) => {
        this.resetState = saved;
        this.sweep = undefined;
      },
    });
    engine.attend();
  }

  /** Puts the image in memory, and the core at its entry. */
  load(setup: BoardSetup): void {
    const { image } = (this.loaded = setup);
    if (!image) return;
    const { engine } = this;
    loadCard(image, this.core.mmu.unit.tables, (physical, bytes) => engine.memory.write(physical, bytes));
    const entry = Number(image.entry);
    writeCpsr(engine, entry & 1 ? Psr.Thumb : 0, Psr.Thumb);
    engine.pc = entry & (entry & 1 ? ~1 : ~3);
  }

  poll(): void {
    if (this.resetState) return;
    this.core.mmu.reviewImage();
    this.resetState = { engine: this.engine.save(), parts: this.volatile.map((part) => part.save()) };
    this.eeprom.powerOn();
  }

  powerCut(): void {
    const { engine, parts } = this.resetState as ResetState;
    this.trace?.({ topic: "exceptions", kind: "interrupt", text: "the power fails, and the card starts again" });
    this.engine.restore({ ...engine, instructions: this.engine.instructions });
    this.volatile.forEach((part, index) => part.restore(parts[index]));
    this.eeprom.powerOn();
  }

  /** Under `--tear all` the end of the untorn run is held back until every torn one has been tried. */
  override runUntil(limit: number): Pause {
    if (this.sweep && !this.stop) {
      if (this.sweep.advance()) return Pause.Turn;
      this.stop = this.sweep.untornStop;
    }
    const running = !this.stop;
    const pause = super.runUntil(limit);
    const stop = this.stop as Stop | undefined;
    if (!running || !stop || this.setup.tear !== "all" || (stop.reason !== "halt" && stop.code !== 0)) return pause;
    const twin = createBoard({ ...(this.loaded ?? this.setup), eeprom: this.eeprom.start.copy(), tear: [] });
    this.sweep = new TearSweep(this, stop, twin);
    this.stop = undefined;
    return Pause.Turn;
  }

  physicalAddress(virtual: bigint): number | undefined {
    return this.core.mmu.unit.tables.physical(Number(virtual));
  }

  override mappings(): Generator<Mapping> {
    return mappedPages(this.core.mmu.unit.tables);
  }

  override explain(virtual: bigint): string[] {
    return explainAddress(this.core.mmu.unit, Number(virtual));
  }

  override mmuSections(): ReportSection[] {
    const { unit } = this.core.mmu;
    const returns = describeReturns(unit, LISTED_RETURNS);
    return [
      { title: "current package", lines: [packageName(unit.current)] },
      { title: "return stack", lines: returns.length > 0 ? returns : ["empty"] },
    ];
  }

  reportFields(): ReportFields {
    return {
      package: this.core.mmu.unit.current,
      coprocessor: { cycles: this.coprocessor.cycles },
      eeprom: { ...this.eeprom.counts, ...this.sweep?.counts },
    };
  }

  override reportSections(): ReportSection[] {
    const { pageWrites, recoveryWrites, highestWear } = this.eeprom.counts;
    const { cycles } = this.coprocessor;
    const tears = this.eeprom.tears.map(
      ({ landed, command, place }) =>
        `torn after ${landed} page writes, during ${command}${command === "recovery" ? "" : ` at VA ${hex(place.pc, 8)}`}`,
    );
    const writes = `page writes: ${pageWrites}; by recovery: ${recoveryWrites}; most to one page: ${highestWear}`;
    const eeprom = [
      ...(pageWrites > 0 || this.setup.tear !== undefined ? [writes] : []),
      ...tears,
      ...(this.sweep ? [this.sweep.summary] : []),
    ];
    return [
      { title: "coprocessor", lines: cycles > 0 ? [`${cycles} cycles`] : [] },
      { title: "EEPROM", lines: eeprom },
    ];
  }
}

export function createBoard(setup: BoardSetup): CardMachine {
  const machine = new CardMachine(setup);
  machine.load(setup);
  return machine;
}
