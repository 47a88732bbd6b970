import { InputError, UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { type ArmBoard, ArmCpu } from "../../cpu/arm/cpu.js";
import { Abort, type ArmMmu } from "../../cpu/arm/mmu.js";
import { registerSlot } from "../../cpu/arm/state.js";
import { Psr, writeCpsr } from "../../cpu/arm/status.js";
import { CONSOLE_INPUT, waitFor } from "../../cpu/arm/system/waiting.js";
import { CfiFlash, FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import { GenericTimer } from "../../devices/generic-timer.js";
import { Gic, INTERRUPTS } from "../../devices/gic.js";
import { PciConfiguration } from "../../devices/pci-express.js";
import { PerformanceMonitors } from "../../devices/performance-monitors.js";
import { Pl011 } from "../../devices/pl011.js";
import { Pl031 } from "../../devices/pl031.js";
import { reportTo } from "../../devices/registers.js";
import { Semihosting } from "../../devices/semihosting.js";
import { RECEIVE_QUEUE } from "../../devices/virtio/console.js";
import { transportRow, VirtioTransport } from "../../devices/virtio/transport.js";
import type { GuestFault, Stateful } from "../../engine/contracts.js";
import type { Engine, EngineOptions } from "../../engine/engine.js";
import type { Device } from "../../engine/memory/physical-memory.js";
import { Machine, type ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { ABSENT_DEVICES, guarded, refuseAbsent } from "./absent.js";
import { loadProgram } from "./boot.js";
import { addMonitorRegisters, addTimerRegisters } from "./counters.js";
import * as map from "./memory-map.js";
import { callPsci } from "./psci.js";
import { addRemovedOperations } from "./removed-operations.js";
import { ArmView, bankedRegisters, coprocessorRegisters, floatingPointRegisters } from "./view.js";
import { virtioFunctions } from "./virtio.js";

const STACK_POINTER = 13;
/** As far from SP as one instruction can push. */
const NEAR_STACK = 128;

interface InterruptSource extends Stateful {
  /** Whether its line could rise while the core waits. */
  readonly armed: boolean;
}

/** The core and the devices of QEMU's `virt` board. A machine adds the MMU. */
export abstract class VirtBoard<Mmu extends ArmMmu> extends Machine implements ArmBoard {
  readonly core: ArmCpu<Mmu>;
  readonly engine: Engine;
  readonly cpu: ArmView;
  readonly gic: Gic;
  private readonly semihosting: Semihosting;
  /** By interrupt number. */
  private readonly sources = new Map<number, InterruptSource>();
  private variablesInFlash: readonly map.Window[] = [];

  constructor(
    setup: BoardSetup,
    createMmu: (engine: Engine, machine: Machine) => Mmu,
    geometry: Pick<EngineOptions, "pageBits" | "granuleBits"> = {},
  ) {
    super();
    const regions = [
      { name: "RAM", base: map.RAM_BASE, size: setup.memory },
      { name: "flash", ...map.FLASH, readOnly: true },
    ];
    const { engine, hotRuns, shortcuts, stats } = setup;
    const options = { engine, hotRuns, shortcuts, stats, regions, ...geometry };
    const core = (this.core = new ArmCpu(this, options, (engine) => createMmu(engine, this)));
    this.engine = core.engine;
    this.cpu = new ArmView(core.engine, () => [
      ...bankedRegisters(core.engine),
      ...coprocessorRegisters(core.coprocessors),
      ...floatingPointRegisters(core.engine),
    ]);
    this.gic = new Gic((irq, fiq) => core.setLines(irq, fiq), reportTo(this));
    this.semihosting = new Semihosting(this.engine, this, setup.hostFiles);
    this.parts.push(...core.parts, this.gic, this.semihosting, this.semihosting.files);
    this.addMappedDevices(setup);
    this.addCounters();
    addRemovedOperations(core.coprocessors, reportTo(this));
  }

  /** Puts the program in memory, and the core at its entry. */
  load(setup: BoardSetup): void {
    const { engine } = this;
    const { entry, registers, program, variablesInFlash } = loadProgram(engine.memory, setup);
    this.variablesInFlash = variablesInFlash;
    this.semihosting.program = program;
    registers.forEach((value, register) => this.setRegister(register, value));
    writeCpsr(engine, entry & 1 ? Psr.Thumb : 0, Psr.Thumb);
    engine.pc = entry & (entry & 1 ? ~1 : ~3);
  }

  /** Makes an interrupt of the GIC pending or, with no number, holds the IRQ line high until the core takes it. */
  override interrupt(id?: number): void {
    if (id === undefined) this.core.injectInterrupt();
    else if (Number.isInteger(id) && id >= 0 && id < INTERRUPTS) this.gic.makePending(id);
    else throw new InputError(`the GIC's interrupts are numbered from 0 to ${INTERRUPTS - 1}, not ${id}`);
  }

  hypervisorCall(): void {
    this.setRegister(0, callPsci(this, this.register(0), this.register(1)));
  }

  /** A call with a bad address fails, as it would under a debugger: the guest takes no abort. */
  semihostingCall(): boolean {
    let result: number | undefined = -1;
    try {
      result = this.semihosting.call(this.register(0), this.register(1));
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
    }
    if (result === undefined) waitFor(this.engine, CONSOLE_INPUT);
    else this.setRegister(0, result);
    return result !== undefined;
  }

  expectedLines(): number {
    let lines = 0;
    for (const [id, source] of this.sources) {
      const line = source.armed ? this.gic.route(id) : undefined;
      if (line !== undefined) lines |= line === "fiq" ? Psr.Fiq : Psr.Irq;
    }
    return lines;
  }

  intercept(_fault: GuestFault): boolean {
    return false;
  }

  unassigned(physical: number): void {
    refuseAbsent(physical);
  }

  override reportSections(): ReportSection[] {
    const { refused } = this.semihosting.files;
    return refused.length > 0 ? [{ title: "Semihosting", lines: refused }] : [];
  }

  private register(register: number): number {
    return this.engine.state.unsigned[registerSlot(this.engine.mode, register)];
  }

  private setRegister(register: number, value: number): void {
    this.engine.state.words[registerSlot(this.engine.mode, register)] = value;
  }

  private addMappedDevices(setup: BoardSetup): void {
    const { memory, clock } = this.engine;
    const add = ({ base, size }: map.Window, device: Device): void => memory.addDevice(base, size, device);
    const report = reportTo(this);
    add(map.UART, this.connect(map.UART_INTERRUPT, (line) => new Pl011(this.console, line, report)).registers);
    add(map.CLOCK, this.connect(map.CLOCK_INTERRUPT, (line) => new Pl031(clock, line, report)).registers);
    add(map.GIC_CPU_INTERFACE, this.gic.cpuInterface);
    add(map.GIC_DISTRIBUTOR, this.gic.distributor);
    for (let base = map.FLASH.base; base < map.FLASH.base + map.FLASH.size; base += FLASH_BANK_SIZE) {
      const bank = new CfiFlash(memory, base);
      this.parts.push(bank);
      add(
        { base, size: FLASH_BANK_SIZE },
        guarded(bank, (offset, isWrite) => isWrite && this.checkFlashStore(base + offset)),
      );
    }
    add(map.VIRTIO, this.createVirtio(setup));
    const pci = new PciConfiguration();
    this.parts.push(pci);
    const { base } = map.LOW_PCI_CONFIGURATION;
    // A Raspberry Pi has its devices here. A guest that means the PCI bus looks at the host bridge first.
    add(
      map.LOW_PCI_CONFIGURATION,
      guarded(pci, (offset) => pci.wasFound || refuseAbsent(base + offset)),
    );
    add(map.HIGH_PCI_CONFIGURATION, pci);
    for (const [window, device] of ABSENT_DEVICES) add(window, device);
  }

  private createVirtio(setup: BoardSetup): Device {
    const { memory, clock } = this.engine;
    const wiring = { memory, clock, isModern: setup.virtio === "modern", report: reportTo(this) };
    const transports = new Map<number, Device>();
    for (const [number, device] of virtioFunctions(setup, this)) {
      const id = map.FIRST_VIRTIO_INTERRUPT + number;
      const transport = this.connect(id, (interrupt) => new VirtioTransport(device, { ...wiring, interrupt }));
      if (device.awaitsInput) this.console.listeners.add(() => transport.serve(RECEIVE_QUEUE));
      transports.set(number, transport);
    }
    return transportRow(transports, wiring.isModern);
  }

  /** A program for a board with RAM at address 0 loads into flash here, and would lose its stores without a word. */
  private checkFlashStore(address: number): void {
    const isOnStack = Math.abs(this.register(STACK_POINTER) - address) <= NEAR_STACK && address > NEAR_STACK;
    const isVariable = this.variablesInFlash.some(({ base, size }) => address >= base && address < base + size);
    if (!isOnStack && !isVariable) return;
    throw new UnsupportedError(
      `the guest keeps its ${isOnStack ? "stack" : "variables"} at PA ${hex(address, 8)}, which is RAM on another board, such as ` +
        `a Raspberry Pi or a Versatile, and flash on this one. Build it for QEMU's virt board, whose RAM is at PA ${hex(map.RAM_BASE, 8)}`,
    );
  }

  private addCounters(): void {
    const { engine, core } = this;
    const [physical, virtual] = [map.PHYSICAL_TIMER_INTERRUPT, map.VIRTUAL_TIMER_INTERRUPT].map((id) =>
      this.connect(id, (line) => new GenericTimer(engine.clock, line)),
    );
    addTimerRegisters(core.coprocessors, physical, virtual);
    const monitors = this.connect(map.MONITOR_INTERRUPT, (line) => new PerformanceMonitors(engine, line));
    addMonitorRegisters(core.coprocessors, monitors);
  }

  /** Makes a device with its interrupt line. */
  private connect<Source extends InterruptSource>(
    id: number,
    create: (line: (level: boolean) => void) => Source,
  ): Source {
    const source = create((level) => this.gic.setLevel(id, level));
    this.sources.set(id, source);
    this.parts.push(source);
    return source;
  }
}
