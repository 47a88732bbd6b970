import { GENERIC_TIMER, GIC_INTERFACE, PERFORMANCE_MONITORS } from "../../../isa/arm64/system-registers.js";
import type { TlbModel } from "../../check/tlb/model.js";
import type { ArmBoard } from "../../cpu/arm/cpu.js";
import { CONSOLE_INPUT, waitFor } from "../../cpu/arm/system/waiting.js";
import { Arm64Cpu } from "../../cpu/arm64/cpu.js";
import { parseSystemRows } from "../../encoding/arm64/system-rows.js";
import { GENERAL, stackSlot } from "../../cpu/arm64/state.js";
import { Abort } from "../../cpu/arm64/syndromes.js";
import { Gic3 } from "../../devices/gic3.js";
import { CYCLE_COUNTER } from "../../devices/performance-monitors.js";
import { addressFromBigInt } from "../../engine/address.js";
import type { Core } from "../../engine/core.js";
import type { AddressSpace } from "../../mmu/format.js";
import { refuseAbsent } from "../arm/absent.js";
import { loadProgram } from "../arm/boot.js";
import { monitorBehaviours, timerBehaviours } from "../arm/counters.js";
import { gicBehaviours } from "../arm/gic-registers.js";
import { callPsci } from "../arm/psci.js";
import { VirtDevices, virtRegions } from "../arm/virt-devices.js";
import { Machine, type ReportFields, type ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { Arm64View } from "./cpu-view.js";

/** QEMU's `virt` board with a Cortex-A53. */
export class Arm64Machine extends Machine implements ArmBoard {
  readonly name = "arm64";
  readonly core: Arm64Cpu;
  readonly engine: Core;
  readonly cpu: Arm64View;
  private readonly devices: VirtDevices;

  constructor(setup: BoardSetup) {
    super();
    const { engine, hotRuns, shortcuts, stats } = setup;
    const core = (this.core = new Arm64Cpu(
      this,
      { engine, hotRuns, shortcuts, stats, regions: virtRegions(setup) },
      setup,
    ));
    this.engine = core.engine;
    this.cpu = new Arm64View(core);
    this.devices = new VirtDevices(this, core.engine, setup, {
      setLines: (irq, fiq) => core.lines.drive(irq, fiq),
      stackPointer: () => addressFromBigInt(core.engine.state.read(stackSlot(core.engine.mode))),
    });
    this.parts.push(...core.parts, ...this.devices.parts);
    this.addCounters();
    const { gic } = this.devices;
    if (gic instanceof Gic3) core.registers.add(parseSystemRows(GIC_INTERFACE), gicBehaviours(gic));
  }

  override get tlbModel(): TlbModel {
    return this.core.mmu.model;
  }

  load(setup: BoardSetup): void {
    const { engine, devices } = this;
    const loaded = loadProgram(engine.memory, setup, "arm64");
    devices.variablesInFlash = loaded.variablesInFlash;
    devices.semihosting.program = loaded.program;
    loaded.registers.forEach((value, register) => engine.state.write(GENERAL[register], BigInt(value)));
    engine.pc = loaded.entry;
  }

  /** Makes an interrupt of the GIC pending or, with no number, holds the IRQ line high until the core takes it. */
  override interrupt(id?: number): void {
    if (id === undefined) this.core.lines.inject();
    else this.devices.makePending(id);
  }

  physicalAddress(virtual: bigint): number | undefined {
    return this.core.mmu.physicalOf(addressFromBigInt(virtual));
  }

  override addressSpace(root?: bigint): AddressSpace | undefined {
    return this.core.mmu.addressSpace(root);
  }

  override forgetTlb(): void {
    this.core.mmu.forget();
  }

  hypervisorCall(): void {
    const { state } = this.engine;
    state.write(GENERAL[0], BigInt(callPsci(this, state.unsigned[GENERAL[0]], state.unsigned[GENERAL[1]])));
  }

  /** A call with a bad address fails, as it would under a debugger: the guest takes no abort. */
  semihostingCall(): boolean {
    const { state } = this.engine;
    try {
      const result = this.devices.semihosting.call(
        state.unsigned[GENERAL[0]],
        addressFromBigInt(state.read(GENERAL[1])),
      );
      if (result === undefined) waitFor(this.engine, CONSOLE_INPUT);
      else state.write(GENERAL[0], BigInt(result));
      return result !== undefined;
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
      state.write(GENERAL[0], -1n);
      return true;
    }
  }

  readonly expectedLines = (): number => this.devices.expectedLines();
  readonly intercept = (): boolean => false;
  readonly unassigned = refuseAbsent;

  reportFields(): ReportFields {
    return this.tlbModel.reportFields();
  }

  override reportSections(): ReportSection[] {
    return this.devices.reportSections();
  }

  override conclude(): void {
    this.tlbModel.conclude();
  }

  private addCounters(): void {
    const { registers } = this.core;
    const { timers, monitors } = this.devices;
    const numberIn = (name: string): number => Number(/\d(?=_)/.exec(name)?.[0] ?? CYCLE_COUNTER);
    registers.add(parseSystemRows(GENERIC_TIMER), timerBehaviours(...timers));
    registers.add(parseSystemRows(PERFORMANCE_MONITORS), {
      ...monitorBehaviours(monitors, () => this.engine.state.words[registers.slotOf("PMSELR_EL0")]),
      eventCount: ({ name }) => ({
        read: () => monitors.value(numberIn(name)),
        write: (value) => monitors.setValue(numberIn(name), value),
      }),
      eventType: ({ name }) => ({
        read: () => monitors.type(numberIn(name)),
        write: (type) => monitors.setType(numberIn(name), type),
      }),
    });
  }
}

export function createBoard(setup: BoardSetup): Arm64Machine {
  return new Arm64Machine(setup).start(setup);
}
