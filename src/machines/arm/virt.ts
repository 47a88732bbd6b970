import { type ArmBoard, ArmCpu } from "../../cpu/arm/cpu.js";
import { Abort, type ArmMmu } from "../../cpu/arm/mmu.js";
import { registerSlot } from "../../cpu/arm/state.js";
import { Psr, writeCpsr } from "../../cpu/arm/status.js";
import { CONSOLE_INPUT, waitFor } from "../../cpu/arm/system/waiting.js";
import { Gic3 } from "../../devices/gic3.js";
import { reportTo } from "../../devices/registers.js";
import type { GuestFault } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import type { EngineOptions } from "../../engine/settings.js";
import { Machine, type ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { refuseAbsent } from "./absent.js";
import { loadProgram } from "./boot.js";
import { addMonitorRegisters, addTimerRegisters } from "./counters.js";
import { addGicRegisters } from "./gic-registers.js";
import { callPsci } from "./psci.js";
import { addRemovedOperations } from "./removed-operations.js";
import { ArmView, bankedRegisters, coprocessorRegisters, floatingPointRegisters } from "./view.js";
import { VirtDevices, virtRegions } from "./virt-devices.js";

const STACK_POINTER = 13;

/** The core and the devices of QEMU's `virt` board. A machine adds the MMU. */
export abstract class VirtBoard<Mmu extends ArmMmu> extends Machine implements ArmBoard {
  readonly core: ArmCpu<Mmu>;
  readonly engine: Core;
  readonly cpu: ArmView;
  private readonly devices: VirtDevices;

  constructor(
    setup: BoardSetup,
    createMmu: (engine: Core, machine: Machine) => Mmu,
    geometry: Pick<EngineOptions, "pageBits" | "granuleBits"> = {},
  ) {
    super();
    const { engine, hotRuns, shortcuts, stats } = setup;
    const options = { engine, hotRuns, shortcuts, stats, regions: virtRegions(setup), ...geometry };
    const core = (this.core = new ArmCpu(this, options, (engine) => createMmu(engine, this)));
    this.engine = core.engine;
    this.cpu = new ArmView(core.engine, () => [
      ...bankedRegisters(core.engine),
      ...coprocessorRegisters(core.coprocessors),
      ...floatingPointRegisters(core.engine),
    ]);
    const devices = (this.devices = new VirtDevices(this, core.engine, setup, {
      setLines: (irq, fiq) => core.setLines(irq, fiq),
      stackPointer: () => this.register(STACK_POINTER),
    }));
    this.parts.push(...core.parts, ...devices.parts);
    addTimerRegisters(core.coprocessors, ...devices.timers);
    addMonitorRegisters(core.coprocessors, devices.monitors);
    if (devices.gic instanceof Gic3) addGicRegisters(core.coprocessors, devices.gic);
    addRemovedOperations(core.coprocessors, reportTo(this));
  }

  /** Puts the program in memory, and the core at its entry. */
  load(setup: BoardSetup): void {
    const { engine } = this;
    const { entry, registers, program, variablesInFlash, windows } = loadProgram(engine.memory, setup);
    if (this.core.mmu.start) this.core.mmu.start.loaded = windows;
    this.devices.variablesInFlash = variablesInFlash;
    this.devices.semihosting.program = program;
    registers.forEach((value, register) => this.setRegister(register, value));
    writeCpsr(engine, entry & 1 ? Psr.Thumb : 0, Psr.Thumb);
    engine.pc = entry & (entry & 1 ? ~1 : ~3);
  }

  /** Makes an interrupt of the GIC pending or, with no number, holds the IRQ line high until the core takes it. */
  override interrupt(id?: number): void {
    if (id === undefined) this.core.injectInterrupt();
    else this.devices.makePending(id);
  }

  hypervisorCall(): void {
    this.setRegister(0, callPsci(this, this.register(0), this.register(1)));
  }

  /** A call with a bad address fails, as it would under a debugger: the guest takes no abort. */
  semihostingCall(): boolean {
    let result: number | undefined = -1;
    try {
      result = this.devices.semihosting.call(this.register(0), this.register(1));
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
    }
    if (result === undefined) waitFor(this.engine, CONSOLE_INPUT);
    else this.setRegister(0, result);
    return result !== undefined;
  }

  expectedLines(): number {
    return this.devices.expectedLines();
  }

  intercept(_fault: GuestFault): boolean {
    return false;
  }

  unassigned(physical: number): void {
    refuseAbsent(physical);
  }

  override reportSections(): ReportSection[] {
    return this.devices.reportSections();
  }

  private register(register: number): number {
    return this.engine.state.unsigned[registerSlot(this.engine.mode, register)];
  }

  private setRegister(register: number, value: number): void {
    this.engine.state.words[registerSlot(this.engine.mode, register)] = value;
  }
}
