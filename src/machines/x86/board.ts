import type { TlbModel } from "../../check/tlb/model.js";
import { InputError } from "../../common/errors.js";
import { X86Cpu, type X86Platform } from "../../cpu/x86/cpu.js";
import { Vector } from "../../cpu/x86/fault.js";
import { stopAtAbsentDevice } from "../../devices/pc/absent.js";
import { IO_APIC_BASE } from "../../devices/pc/io-apic.js";
import type { LocalApic } from "../../devices/pc/local-apic.js";
import { TRIGGER_PORTS } from "../../devices/pc/pic.js";
import { PortBus } from "../../devices/pc/ports.js";
import type { Picture } from "../../devices/pc/video/picture.js";
import { FRAMEBUFFER_BASE, Vga, VIDEO_MEMORY_BYTES } from "../../devices/pc/video/vga.js";
import { reportTo } from "../../devices/registers.js";
import { addressFromBigInt, NON_CANONICAL } from "../../engine/address.js";
import type { Core } from "../../engine/core.js";
import type { Names } from "../../image/names.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Machine, type ReportFields, type ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { awaitsKey } from "./bios/keyboard.js";
import { boot } from "./boot/boot.js";
import { MEGABYTE, PAGE } from "./boot/loader.js";
import { Drives } from "./drives.js";
import { addFloatErrorLatch } from "./float-error.js";
import { Interrupts } from "./interrupts.js";
import { distanceMoved } from "./moved-kernel.js";
import { addPeripherals, type Motherboard, type Peripherals } from "./peripherals.js";
import { portName } from "./port-names.js";
import { Terminal } from "./terminal.js";
import { X86View } from "./view.js";

const PIC_MASK_PORT = 0x21;
const EXIT_PORT = { base: 0xf4, size: 4 };
const FIRST_FREE_VECTOR = 32;

/** A PC with one core, as QEMU's is with no plug-in devices. */
export class X86Machine extends Machine implements X86Platform {
  readonly name = "x86";
  readonly core: X86Cpu;
  readonly engine: Core;
  readonly cpu: X86View;
  readonly ports = new PortBus();
  readonly apic: LocalApic;
  readonly drives: Drives;
  readonly vga: Vga;
  readonly signalFloatError: () => void;
  /** The stack pointer that the boot loader gave. */
  bootStack = 0;
  private names: Names | undefined;
  private readonly interrupts: Interrupts;
  private readonly peripherals: Peripherals;
  private readonly terminal: Terminal;
  private readonly showsScreen: boolean;

  constructor(setup: BoardSetup) {
    super();
    if (setup.memory < 2 * MEGABYTE) throw new InputError("the x86 machine needs at least 2M of --memory");
    this.showsScreen = setup.screen === true;
    this.drives = new Drives(setup);
    const regions = [
      { name: "RAM", base: 0, size: setup.memory },
      { name: "video memory", base: FRAMEBUFFER_BASE, size: VIDEO_MEMORY_BYTES },
    ];
    const core = (this.core = new X86Cpu(this, this, { ...setup, regions }));
    const { memory } = (this.engine = core.engine);
    this.cpu = new X86View(core);
    this.vga = new Vga(memory);
    const { pic, apic, ioApic } = (this.interrupts = new Interrupts(core.events, this.engine, reportTo(this)));
    this.apic = apic;
    memory.addDevice(IO_APIC_BASE, PAGE, ioApic.registers);
    this.ports.add(pic, [0x20, 2], [0xa0, 2], [TRIGGER_PORTS, 2]);
    this.parts.push(...core.parts, this.interrupts, pic, apic, ioApic);

    const board = this.motherboard();
    this.peripherals = addPeripherals(board, setup.memory, this.drives, this.vga);
    this.signalFloatError = addFloatErrorLatch(board);
    this.terminal = new Terminal(board, this.console, this.vga, setup);
    const { base, size } = setup.exitPort ?? EXIT_PORT;
    const exit = (_port: number, _bytes: number, code: number): void => this.finish({ reason: "exit", code });
    this.ports.addWide({ read: () => -1, write: exit }, [base, size]);
  }

  override get tlbModel(): TlbModel {
    return this.core.mmu.model;
  }

  load(setup: BoardSetup): void {
    this.bootStack = boot(this, setup);
    this.names = setup.names;
  }

  /** Closes the lines that the BIOS left open. */
  maskInterrupts(): void {
    this.ports.write(PIC_MASK_PORT, 1, 0xff);
  }

  /** Stops the run if QEMU would have a device there. */
  noteUnbacked(physical: number): void {
    stopAtAbsentDevice(physical);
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
    this.terminal.conclude();
    this.tlbModel.conclude();
    const space = this.core.long ? this.addressSpace() : undefined;
    if (space) this.names?.follow((image) => distanceMoved(this.engine.memory, space, image));
  }

  reportFields(): ReportFields {
    return { ...this.tlbModel.reportFields(), ...(this.showsScreen && { screen: this.terminal.lines }) };
  }

  override reportSections(): ReportSection[] {
    const sections = [...this.terminal.reportSections(this.showsScreen), ...this.peripherals.reportSections(this.stop)];
    const waiting = {
      title: "Keyboard",
      lines: ["the guest is waiting for a key; a line on standard input presses Enter"],
    };
    return awaitsKey(this) ? [...sections, waiting] : sections;
  }

  /** The rows of the text screen, without the empty ones at the end. */
  textScreen(): string[] {
    return this.terminal.lines;
  }

  override portName(port: number): string | undefined {
    return portName(port, this.drives);
  }

  picture(): Picture {
    return this.vga.picture();
  }

  private motherboard(): Motherboard {
    const { core, engine, ports, interrupts } = this;
    const lines = {
      get a20() {
        return core.a20;
      },
      set a20(open) {
        core.setA20(open);
      },
      reset: () => this.finish({ reason: "exit", code: 0, message: "the guest reset the machine" }),
    };
    const keep: Motherboard["keep"] = (part) => {
      this.parts.push(part);
      return part;
    };
    return { host: this, engine, ports, interrupts, lines, keep };
  }
}

export function createBoard(setup: BoardSetup): X86Machine {
  return new X86Machine(setup).start(setup);
}
