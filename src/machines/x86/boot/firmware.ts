import { HPET_BASE, HPET_BYTES } from "../../../devices/pc/hpet.js";
import { IO_APIC_BASE, ioApicPin } from "../../../devices/pc/io-apic.js";
import { LOCAL_APIC_BASE } from "../../../devices/pc/local-apic.js";
import { EVENT_PORTS, POWER_PORTS, SCI_LINE, SMI_PORTS } from "../../../devices/pc/power.js";
import * as aml from "./aml.js";
import { Bytes } from "./bytes.js";
import { BIOS_AREA, type Loader } from "./loader.js";

export const ACPI_ROOT_POINTER = BIOS_AREA;
const RSDT = BIOS_AREA + 0x040;
const FACS = BIOS_AREA + 0x080;
const FADT = BIOS_AREA + 0x100;
const MADT = BIOS_AREA + 0x200;
const MP_POINTER = BIOS_AREA + 0x300;
const MP_TABLE = BIOS_AREA + 0x310;
const DSDT = BIOS_AREA + 0x400;

const OEM = "LOOKAS";
const IO_APIC_ID = 0;
const HPET_ID = 0x8086a201;

export function rootSystemPointer(): Uint8Array {
  return new Bytes().text("RSD PTR ").u8(0).text(OEM).u8(0).u32(RSDT).checksum(8).done();
}

function acpiTable(signature: string, body: Bytes): Uint8Array {
  const header = new Bytes()
    .text(signature)
    .u32(36 + body.length)
    .u8(1, 0);
  return header.text(`${OEM}LOOKASID`).u32(1).text("LOOK").u32(1).append(body.done()).checksum(9).done();
}

/** ACPI 1.0, section 5.2.5. The machine starts in ACPI mode. */
function fixedDescription(): Bytes {
  return new Bytes()
    .u32(FACS, DSDT)
    .u8(1, 0)
    .u16(SCI_LINE)
    .u32(SMI_PORTS)
    .u8(0xf1, 0xf0, 0, 0) // the SMI command port, and its commands to enable and disable ACPI
    .u32(POWER_PORTS, 0, POWER_PORTS + 4, 0, 0, POWER_PORTS + 8, EVENT_PORTS, 0) // events, control, the timer and GPE0
    .u8(4, 2, 0, 4, 4, 0, 0, 0) // their lengths
    .u16(0xfff, 0xfff, 0, 0) // no C2 or C3
    .u8(0, 0, 0, 0, 0x32, 0, 0, 0) // the century is in CMOS byte 0x32
    .u32(0x75); // wbinvd and hlt work; no fixed buttons and no wake-up by the clock
}

function interruptControllers(): Bytes {
  return new Bytes()
    .u32(LOCAL_APIC_BASE, 1) // there are 8259s too
    .u8(0, 8, 0, 0)
    .u32(1) // processor 0
    .u8(1, 12, IO_APIC_ID, 0)
    .u32(IO_APIC_BASE, 0)
    .u8(2, 10, 0, 0)
    .u32(ioApicPin(0))
    .u16(0) // the timer's pin
    .u8(2, 10, 0, SCI_LINE)
    .u32(SCI_LINE)
    .u16(0xd) // the SCI is level-triggered and active high
    .u8(4, 6, 0xff, 0, 0, 1); // NMI is on LINT1
}

/** IA-PC HPET Specification 1.0a, section 3.2.4. */
function timerDescription(): Bytes {
  return new Bytes().u32(HPET_ID, 0).u64(HPET_BASE).u32(0);
}

/** The differentiated system description: the devices that cannot be found by probing, and how to turn the power off. */
function definitionBlock(ramSize: number): Bytes {
  const { device, irq, ports, window, ZERO } = aml;
  const bridge = device(
    "PCI0",
    0x0a03,
    [
      window("buses", 0, 0xff),
      ports(0xcf8, 8),
      window("ports", 0, 0xcf7),
      window("ports", 0xd00, 0xffff),
      window("memory", 0xa0000, 0xbffff),
      window("memory", ramSize, IO_APIC_BASE - 1),
    ],
    aml.name("_UID", ZERO),
    device("KBD_", 0x0303, [ports(0x60, 1), ports(0x64, 1), irq(1)]),
    device("MOU_", 0x0f13, [irq(12)]),
    device("RTC_", 0x0b00, [ports(0x70, 2), irq(8)]),
    device("COM1", 0x0501, [ports(0x3f8, 8), irq(4)]),
  );
  const timer = device("HPET", 0x0103, [aml.fixedMemory(HPET_BASE, HPET_BYTES)]);
  const softOff = aml.name("_S5_", aml.list(ZERO, ZERO, ZERO, ZERO));
  return new Bytes().u8(...softOff, ...aml.scope("_SB_", aml.processor("CPU0", 0), bridge, timer));
}

/** MultiProcessor Specification 1.4, chapter 4. */
function multiprocessorTable(): Uint8Array {
  const lines = [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
  const entries = new Bytes()
    .u8(0, 0, 0x14, 3)
    .u32(0x600, 0x201, 0, 0) // the boot processor
    .u8(1, 0)
    .text("ISA   ")
    .u8(2, IO_APIC_ID, 0x20, 1)
    .u32(IO_APIC_BASE);
  for (const line of lines) entries.u8(3, 0, 0, 0, 0, line, IO_APIC_ID, ioApicPin(line));
  entries.u8(4, 3, 0, 0, 0, 0, 0, 0); // the 8259s are on LINT0
  const header = new Bytes()
    .text("PCMP")
    .u16(44 + entries.length)
    .u8(4, 0)
    .text("LOOKASIDx86 board   ");
  return header
    .u32(0)
    .u16(0, lines.length + 4)
    .u32(LOCAL_APIC_BASE, 0)
    .append(entries.done())
    .checksum(7)
    .done();
}

/** What a BIOS leaves behind for the kernel to find: the ACPI and MP tables. */
export function writeFirmwareTables(loader: Loader): void {
  loader.offer(ACPI_ROOT_POINTER, rootSystemPointer());
  const controllers = acpiTable("APIC", interruptControllers());
  // As on QEMU, the next table follows at once. Kernels that read past the MADT's end loop for ever on zeros.
  const hpet = MADT + controllers.length;
  loader.offer(RSDT, acpiTable("RSDT", new Bytes().u32(FADT, MADT, hpet)));
  loader.offer(FACS, new Bytes().text("FACS").u32(64).align(64).done());
  loader.offer(FADT, acpiTable("FACP", fixedDescription()));
  loader.offer(DSDT, acpiTable("DSDT", definitionBlock(loader.ram.length)));
  loader.offer(hpet, acpiTable("HPET", timerDescription()));
  loader.offer(MADT, controllers);

  loader.offer(MP_POINTER, new Bytes().text("_MP_").u32(MP_TABLE).u8(1, 4).align(16).checksum(10).done());
  loader.offer(MP_TABLE, multiprocessorTable());
}
