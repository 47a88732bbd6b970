import { InputError, UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { Psr } from "../../cpu/arm/status.js";
import { CfiFlash, FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import { withDoublewords } from "../../devices/doublewords.js";
import { GenericTimer } from "../../devices/generic-timer.js";
import { Gic, INTERRUPTS } from "../../devices/gic.js";
import { Gic3 } from "../../devices/gic3.js";
import { PciConfiguration } from "../../devices/pci-express.js";
import { PerformanceMonitors } from "../../devices/performance-monitors.js";
import { Pl011 } from "../../devices/pl011.js";
import { Pl031 } from "../../devices/pl031.js";
import { reportTo } from "../../devices/registers.js";
import { Semihosting } from "../../devices/semihosting.js";
import { RECEIVE_QUEUE } from "../../devices/virtio/console.js";
import { transportRow, VirtioTransport } from "../../devices/virtio/transport.js";
import type { Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import type { Device, MemoryRegion } from "../../engine/memory/physical-memory.js";
import type { ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { ABSENT_DEVICES, guarded, refuseAbsent } from "./absent.js";
import * as map from "./memory-map.js";
import { virtioFunctions } from "./virtio.js";

/** As far from SP as one instruction can push. */
const NEAR_STACK = 128;
/** Where a GICv3 has registers of 64 bits. */
const GICD_IROUTER = [0x6000, 0x8000] as const;
const GICR_TYPER = [8, 16] as const;

interface InterruptSource extends Stateful {
  /** Whether its line could rise while the core waits. */
  readonly armed: boolean;
}

/** What the devices ask of the core. */
export interface VirtCore {
  setLines(irq: boolean, fiq: boolean): void;
  stackPointer(): number;
}

export function virtRegions(setup: BoardSetup): MemoryRegion[] {
  return [
    { name: "RAM", base: map.RAM_BASE, size: setup.memory },
    { name: "flash", ...map.FLASH, readOnly: true },
  ];
}

/** The devices of QEMU's `virt` board, for a core of any instruction set. */
export class VirtDevices {
  readonly gic: Gic;
  readonly semihosting: Semihosting;
  readonly timers: readonly [physical: GenericTimer, virtual: GenericTimer];
  readonly monitors: PerformanceMonitors;
  /** What holds state. */
  readonly parts: Stateful[] = [];
  /** The loaded program's writable sections that lie in flash. */
  variablesInFlash: readonly map.Window[] = [];
  /** By interrupt number. */
  private readonly sources = new Map<number, InterruptSource>();

  constructor(
    private readonly host: Host,
    private readonly engine: Core,
    setup: BoardSetup,
    private readonly core: VirtCore,
  ) {
    this.gic = new (setup.gic === 3 ? Gic3 : Gic)((irq, fiq) => core.setLines(irq, fiq), reportTo(host));
    this.semihosting = new Semihosting(engine, host, setup.hostFiles);
    this.parts.push(this.gic, this.semihosting, this.semihosting.files);
    this.addMappedDevices(setup);
    const timer = (id: number): GenericTimer => this.connect(id, (line) => new GenericTimer(engine.clock, line));
    this.timers = [timer(map.PHYSICAL_TIMER_INTERRUPT), timer(map.VIRTUAL_TIMER_INTERRUPT)];
    this.monitors = this.connect(map.MONITOR_INTERRUPT, (line) => new PerformanceMonitors(engine, line));
  }

  makePending(id: number): void {
    if (Number.isInteger(id) && id >= 0 && id < INTERRUPTS) this.gic.makePending(id);
    else throw new InputError(`the GIC's interrupts are numbered from 0 to ${INTERRUPTS - 1}, not ${id}`);
  }

  /** Which of Psr.Irq and Psr.Fiq could rise while the core does nothing. */
  expectedLines(): number {
    let lines = 0;
    for (const [id, source] of this.sources) {
      const line = source.armed ? this.gic.route(id) : undefined;
      if (line !== undefined) lines |= line === "fiq" ? Psr.Fiq : Psr.Irq;
    }
    return lines;
  }

  reportSections(): ReportSection[] {
    const { refused } = this.semihosting.files;
    return refused.length > 0 ? [{ title: "Semihosting", lines: refused }] : [];
  }

  private addMappedDevices(setup: BoardSetup): void {
    const { memory, clock } = this.engine;
    const add = ({ base, size }: map.Window, device: Device): void => memory.addDevice(base, size, device);
    const report = reportTo(this.host);
    add(map.UART, this.connect(map.UART_INTERRUPT, (line) => new Pl011(this.host.console, line, report)).registers);
    add(map.CLOCK, this.connect(map.CLOCK_INTERRUPT, (line) => new Pl031(clock, line, report)).registers);
    if (this.gic instanceof Gic3) {
      add(map.GIC3_DISTRIBUTOR, withDoublewords(this.gic.sharedRegisters, ...GICD_IROUTER));
      add(map.GIC3_REDISTRIBUTOR, withDoublewords(this.gic.redistributor, ...GICR_TYPER));
    } else {
      add(map.GIC_CPU_INTERFACE, this.gic.cpuInterface);
      add(map.GIC_DISTRIBUTOR, this.gic.distributor);
    }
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
    const wiring = { memory, clock, isModern: setup.virtio === "modern", report: reportTo(this.host) };
    const transports = new Map<number, Device>();
    for (const [number, device] of virtioFunctions(setup, this.host)) {
      const id = map.FIRST_VIRTIO_INTERRUPT + number;
      const transport = this.connect(id, (interrupt) => new VirtioTransport(device, { ...wiring, interrupt }));
      if (device.awaitsInput) this.host.console.listeners.add(() => transport.serve(RECEIVE_QUEUE));
      transports.set(number, transport);
    }
    return transportRow(transports, wiring.isModern);
  }

  /** A program for a board with RAM at address 0 loads into flash here, and would lose its stores without a word. */
  private checkFlashStore(address: number): void {
    const isOnStack = Math.abs(this.core.stackPointer() - address) <= NEAR_STACK && address > NEAR_STACK;
    const isVariable = this.variablesInFlash.some(({ base, size }) => address >= base && address < base + size);
    if (!isOnStack && !isVariable) return;
    throw new UnsupportedError(
      `the guest keeps its ${isOnStack ? "stack" : "variables"} at PA ${hex(address, 8)}, which is RAM on another board, such as ` +
        `a Raspberry Pi or a Versatile, and flash on this one. Build it for QEMU's virt board, whose RAM is at PA ${hex(map.RAM_BASE, 8)}`,
    );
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
