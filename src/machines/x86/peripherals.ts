/** Wires up the devices of QEMU's `pc` board, but for the interrupt controllers and the user's terminal. */
import type { Host, Stop } from "../../common/host.js";
import { ABSENT_CARDS, AbsentCards } from "../../devices/pc/absent.js";
import { BUS_MASTER_PORT_COUNT, BusMaster } from "../../devices/pc/ata/bus-master.js";
import { Cdrom } from "../../devices/pc/ata/cdrom.js";
import { ATA_CHANNELS, AtaChannel } from "../../devices/pc/ata/channel.js";
import { Drive } from "../../devices/pc/ata/drive.js";
import { HardDisk } from "../../devices/pc/ata/hard-disk.js";
import { Chipset, DMA_PAGE_PORTS, SYSTEM_CONTROL_PORT, type SystemLines } from "../../devices/pc/chipset.js";
import { Cmos } from "../../devices/pc/cmos.js";
import { CONFIGURATION_PORTS, FirmwareConfiguration } from "../../devices/pc/firmware-configuration.js";
import { FLOPPY_LINE, FloppyProbe } from "../../devices/pc/floppy.js";
import { Hpet, HPET_BASE, HPET_BYTES } from "../../devices/pc/hpet.js";
import { PINS } from "../../devices/pc/io-apic.js";
import { MovableDevice } from "../../devices/pc/movable-device.js";
import * as headers from "../../devices/pc/pci-headers.js";
import { PCI_PORTS, PciBus, PciCommand } from "../../devices/pc/pci.js";
import { Pit, SPEAKER_PORT } from "../../devices/pc/pit.js";
import type { PortBus } from "../../devices/pc/ports.js";
import { EVENT_PORTS, POWER_PORT_COUNT, PowerManagement, SCI_LINE, SMI_PORTS } from "../../devices/pc/power.js";
import { TEST_LINE_PORTS, TestLines } from "../../devices/pc/test-lines.js";
import { DISPI_PORTS, FRAMEBUFFER_BASE, type Vga, VGA_PORTS, VIDEO_MEMORY_BYTES } from "../../devices/pc/video/vga.js";
import { WINDOW_BASE, WINDOW_BYTES } from "../../devices/pc/video/window.js";
import { reportTo } from "../../devices/registers.js";
import type { Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import type { ReportSection } from "../machine.js";
import type { Drives } from "./drives.js";
import type { Interrupts } from "./interrupts.js";

/** What devices are plugged into. */
export interface Motherboard {
  readonly host: Host;
  readonly engine: Core;
  readonly ports: PortBus;
  readonly interrupts: Interrupts;
  readonly lines: SystemLines;
  /** Told while the guest waits for a drive, and so not for a key. */
  onBusy?: () => void;
  /** Makes a part's state part of snapshots. */
  keep<Part extends Stateful>(part: Part): Part;
}

export interface Peripherals {
  /** What may explain why the guest got no further. */
  reportSections(stop: Stop | undefined): ReportSection[];
}

export function addPeripherals(board: Motherboard, ramBytes: number, drives: Drives, vga: Vga): Peripherals {
  const { ports, keep } = board;
  const chipset = keep(new Chipset(board.lines));
  const pci = keep(new PciBus(chipset));
  ports.add(chipset, [DMA_PAGE_PORTS, 16], [SYSTEM_CONTROL_PORT, 1]);
  ports.addWide(pci, [PCI_PORTS, 8]);
  ports.addWide(keep(new FirmwareConfiguration(ramBytes)), [CONFIGURATION_PORTS, 2]);
  ports.add(keep(new TestLines(board.interrupts.attach(() => 0))), [TEST_LINE_PORTS, PINS]);
  keep(pci.add(0, 0, headers.HOST_BRIDGE));
  keep(pci.add(1, 0, headers.ISA_BRIDGE));
  addTimers(board, ramBytes, drives);
  addPower(board, pci);
  addIde(board, pci, drives);
  addVideo(board, pci, vga);
  const absent = addAbsent(board);
  return {
    reportSections(stop) {
      const lines = absent.sought.map((name) => `the guest looked for ${name}, which Lookaside lacks`);
      return lines.length > 0 && stop?.reason !== "exit" ? [{ title: "Devices", lines }] : [];
    },
  };
}

function addTimers({ host, engine, ports, interrupts, keep }: Motherboard, ramBytes: number, drives: Drives): void {
  const { clock, memory } = engine;
  const hpet: Hpet = keep(
    new Hpet(
      clock,
      interrupts.attach(() => hpet.armedLines),
      reportTo(host),
    ),
  );
  memory.addDevice(HPET_BASE, HPET_BYTES, hpet);
  const isCut = (): boolean => hpet.replacesLegacy;
  const pit = interrupts.connect(0, (line) => new Pit(clock, line), isCut);
  const cmos = interrupts.connect(8, (line) => new Cmos(clock, line, ramBytes, drives.floppy !== undefined), isCut);
  ports.add(keep(pit), [0x40, 4], [SPEAKER_PORT, 1]);
  ports.add(keep(cmos), [0x70, 2]);
}

function addPower({ host, engine, ports, interrupts, keep }: Motherboard, pci: PciBus): void {
  const turnOff = (): void => host.finish({ reason: "exit", code: 0, message: "the guest turned the power off" });
  const header = keep(pci.add(1, 3, headers.POWER_MANAGEMENT));
  const power = keep(interrupts.connect(SCI_LINE, (line) => new PowerManagement(engine.clock, line, turnOff)));
  ports.add(power.fixedPorts, [SMI_PORTS, 2], [EVENT_PORTS, 4]);
  ports.addMovable({
    device: power,
    count: POWER_PORT_COUNT,
    base: () => (header.read(headers.POWER_ENABLE) & 1 ? header.read(headers.POWER_BASE) & ~1 : undefined),
  });
}

function addIde(board: Motherboard, pci: PciBus, drives: Drives): void {
  const { host, engine, ports, interrupts, keep } = board;
  const header = keep(pci.add(1, 1, headers.IDE_CONTROLLER));
  const driveAt = (place: number): Drive => {
    const disk = drives.positions.at(place);
    return keep(!disk ? new Drive({}) : disk === drives.cdrom ? new Cdrom(disk, place) : new HardDisk(disk, place));
  };
  drives.all.forEach(keep);
  ATA_CHANNELS.forEach(({ ports: first, controlPort, line }, index) => {
    const pair = [driveAt(2 * index), driveAt(2 * index + 1)];
    const channel = keep(interrupts.connect(line, (drive) => new AtaChannel(pair, engine.clock, drive)));
    channel.onTimingOut = () => board.onBusy?.();
    ports.addWide(channel, [first, 8], [controlPort, 1]);
    ports.addMovable({
      device: keep(new BusMaster(channel, engine.memory, () => header.allows(PciCommand.BusMaster), reportTo(host))),
      count: BUS_MASTER_PORT_COUNT,
      base: () => (header.base(headers.BUS_MASTER_BAR) ?? Infinity) + index * BUS_MASTER_PORT_COUNT,
    });
  });
}

function addVideo({ engine: { memory }, ports, keep }: Motherboard, pci: PciBus, vga: Vga): void {
  ports.add(keep(vga), [VGA_PORTS, 0x30]);
  ports.addWide(vga.dispiPorts, [DISPI_PORTS, 3]);
  memory.addDevice(WINDOW_BASE, WINDOW_BYTES, keep(vga.window));
  const header = keep(pci.add(2, 0, headers.STANDARD_VGA));
  const registers = keep(new MovableDevice(memory, 0x1000, vga.mappedRegisters));
  // Video memory itself cannot move. At any other address it is reached as a device, which is slower.
  const moved = keep(
    new MovableDevice(memory, VIDEO_MEMORY_BYTES, {
      name: "framebuffer",
      read: (offset, data) => data.set(memory.read(FRAMEBUFFER_BASE + offset, data.length)),
      write: (offset, data) => memory.write(FRAMEBUFFER_BASE + offset, data),
    }),
  );
  header.changed = () => {
    const base = header.base(headers.FRAMEBUFFER_BAR);
    moved.place(base === FRAMEBUFFER_BASE ? undefined : base);
    registers.place(header.base(headers.VGA_REGISTERS_BAR));
  };
  header.changed();
}

function addAbsent({ ports, interrupts, keep }: Motherboard): AbsentCards {
  const cards = keep(new AbsentCards());
  ports.add(keep(interrupts.connect(FLOPPY_LINE, (line) => new FloppyProbe(line))), [0x3f0, 6], [0x3f7, 1]);
  ports.add(cards, ...ABSENT_CARDS.map((card) => card.ports));
  return cards;
}
