import type { TlbModel } from "../../check/tlb/model.js";
import { InputError } from "../../common/errors.js";
import { X86Cpu, type X86Platform } from "../../cpu/x86/cpu.js";
import { Vector } from "../../cpu/x86/fault.js";
import { startCore } from "../../cpu/x86/system/start.js";
import {
  Chipset,
  CONFIGURATION_PORTS,
  POWER_PORTS,
  RESET_PORT,
  SYSTEM_CONTROL_PORT,
} from "../../devices/pc/chipset.js";
import { Cmos } from "../../devices/pc/cmos.js";
import { IO_APIC_BASE } from "../../devices/pc/io-apic.js";
import { KeyboardController } from "../../devices/pc/keyboard.js";
import { LOCAL_APIC_BASE, type LocalApic } from "../../devices/pc/local-apic.js";
import { TRIGGER_PORTS } from "../../devices/pc/pic.js";
import { Pit, SPEAKER_PORT } from "../../devices/pc/pit.js";
import { PortBus, type PortDevice } from "../../devices/pc/ports.js";
import { Uart16550 } from "../../devices/pc/uart.js";
import { VgaText } from "../../devices/pc/vga.js";
import { reportTo } from "../../devices/registers.js";
import { addressFromBigInt, NON_CANONICAL } from "../../engine/address.js";
import type { Stateful } from "../../engine/contracts.js";
import type { Engine } from "../../engine/engine.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Machine, type ReportFields, type ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { boot } from "./boot/boot.js";
import { MEGABYTE, PAGE } from "./boot/loader.js";
import { Interrupts } from "./interrupts.js";
import { X86View } from "./view.js";

const PIC_MASK_PORT = 0x21;
const DEBUG_CONSOLE = 0xe9;
const EXIT_PORT = 0xf4;
const PCI_ADDRESS_PORT = 0xcf8;
const FIRST_FREE_VECTOR = 32;
/** What a BIOS leaves running, as ports and values: the timer at 18.2 Hz, and the lines that it uses open. */
const BIOS_WRITES = [
  [0x43, 0x34],
  [0x40, 0],
  [0x40, 0],
  [PIC_MASK_PORT, 0xb8],
  [0xa1, 0x8e],
];

/** A PC with one core, as QEMU's is with no plug-in devices. */
export class X86Machine extends Machine implements X86Platform {
  readonly name = "x86";
  readonly core: X86Cpu;
  readonly engine: Engine;
  readonly cpu: X86View;
  readonly ports = new PortBus();
  readonly apic: LocalApic;
  readonly screen: VgaText;
  /** The stack pointer that the boot loader gave. */
  bootStack = 0;
  private readonly interrupts: Interrupts;
  private readonly showsScreen: boolean;

  constructor(setup: BoardSetup) {
    super();
    if (setup.memory < 2 * MEGABYTE) throw new InputError("the x86 machine needs at least 2M of --memory");
    this.showsScreen = setup.screen === true;
    const core = (this.core = new X86Cpu(this, this, {
      ...setup,
      regions: [{ name: "RAM", base: 0, size: setup.memory }],
    }));
    const { memory, clock } = (this.engine = core.engine);
    this.cpu = new X86View(core);
    const { pic, apic, ioApic } = (this.interrupts = new Interrupts(core.events, clock, reportTo(this)));
    this.apic = apic;
    this.screen = new VgaText(memory);
    memory.addDevice(LOCAL_APIC_BASE, PAGE, apic.registers);
    memory.addDevice(IO_APIC_BASE, PAGE, ioApic.registers);
    this.parts.push(...core.parts, this.interrupts, apic, ioApic);
    this.addPorts(pic, [0x20, 2], [0xa0, 2], [TRIGGER_PORTS, 2]);
    this.addPorts(this.screen, [0x3c0, 0x20]);
    this.addLegacyDevices(setup.memory);
  }

  override get tlbModel(): TlbModel {
    return this.core.mmu.model;
  }

  load({ image, append = "", initrd }: BoardSetup): void {
    const modules = initrd ? [{ commandLine: "initrd", bytes: initrd }] : [];
    const entry = boot(this.engine.memory, image && { image, commandLine: append, modules });
    startCore(this.core, entry);
    this.bootStack = entry.stack;
    if (entry.pageTables === undefined) for (const [port, value] of BIOS_WRITES) this.ports.write(port, 1, value);
  }

  /** Closes the lines that the BIOS left open. */
  maskInterrupts(): void {
    this.ports.write(PIC_MASK_PORT, 1, 0xff);
  }

  acknowledge(): number {
    return this.interrupts.acknowledge();
  }

  expectsInterrupt(maskable: boolean): boolean {
    return this.interrupts.expects(maskable);
  }

  /** Raises this vector past the interrupt controllers. Vector 2 is the NMI. */
  override interrupt(vector = FIRST_FREE_VECTOR): void {
    if (!Number.isInteger(vector) || vector < 0 || vector > 255)
      throw new InputError(`a vector must be from 0 to 255, not ${vector}`);
    if (vector === Vector.NonMaskable) this.core.events.raiseNmi();
    else this.interrupts.inject(vector);
  }

  physicalAddress(virtual: bigint): number | undefined {
    const address = addressFromBigInt(virtual);
    if (address >= (this.core.long ? NON_CANONICAL : 2 ** 32)) return undefined;
    const walk = this.core.mmu.walk(address);
    return walk.mapped ? walk.pa : undefined;
  }

  override addressSpace(root?: bigint): AddressSpace | undefined {
    const { mmu } = this.core;
    if (root !== undefined) return mmu.spaceOf(root);
    return mmu.model.context.enabled ? mmu.model.context.space : undefined;
  }

  override forgetTlb(): void {
    this.core.mmu.forget();
  }

  override conclude(): void {
    this.tlbModel.conclude();
  }

  reportFields(): ReportFields {
    return { ...this.tlbModel.reportFields(), ...(this.showsScreen && { screen: this.screen.lines }) };
  }

  override reportSections(): ReportSection[] {
    const { lines } = this.screen;
    if (this.showsScreen) return [{ title: "Screen", lines: lines.length > 0 ? lines : ["(blank)"] }];
    const isOnlyOutput = lines.length > 0 && this.console.written === 0;
    return isOnlyOutput
      ? [{ title: "Screen", lines: ["the guest wrote to the VGA text buffer; --screen shows it"] }]
      : [];
  }

  private addPorts(device: PortDevice & Stateful, ...ranges: (readonly [first: number, count: number])[]): void {
    this.ports.add(device, ...ranges);
    this.parts.push(device);
  }

  private addLegacyDevices(memory: number): void {
    const { interrupts, ports, console } = this;
    const { clock } = this.engine;
    const power = {
      off: () => this.finish({ reason: "exit", code: 0 }),
      reset: () => this.finish({ reason: "exit", code: 0, message: "the guest reset the machine" }),
    };
    this.addPorts(
      interrupts.connect(0, (line) => new Pit(clock, line)),
      [0x40, 4],
      [SPEAKER_PORT, 1],
    );
    this.addPorts(
      interrupts.connect(1, (line) => new KeyboardController(line, power.reset)),
      [0x60, 1],
      [0x64, 1],
    );
    this.addPorts(
      interrupts.connect(4, (line) => new Uart16550(console, clock, line)),
      [0x3f8, 8],
    );
    this.addPorts(
      interrupts.connect(8, (line) => new Cmos(clock, line, memory)),
      [0x70, 2],
    );
    const chipset = new Chipset(clock, power, memory);
    this.addPorts(chipset, [POWER_PORTS, 12], [SYSTEM_CONTROL_PORT, 1], [RESET_PORT, 1], [CONFIGURATION_PORTS + 1, 1]);
    ports.onWrite(CONFIGURATION_PORTS, (item) => chipset.select(item));
    // The PCI bus is empty. A configuration address overlaps the reset port, which must not see it.
    ports.onWrite(PCI_ADDRESS_PORT, () => undefined);
    ports.add({ read: () => DEBUG_CONSOLE, write: (_, byte) => console.write(byte) }, [DEBUG_CONSOLE, 1]);
    ports.onWrite(EXIT_PORT, (code) => this.finish({ reason: "exit", code }));
  }
}

export function createBoard(setup: BoardSetup): X86Machine {
  return new X86Machine(setup).start(setup);
}
