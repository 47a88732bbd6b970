import { POWER_PORTS } from "../../../devices/pc/chipset.js";
import { IO_APIC_BASE, ioApicPin } from "../../../devices/pc/io-apic.js";
import { LOCAL_APIC_BASE } from "../../../devices/pc/local-apic.js";
import { Bytes } from "./bytes.js";
import { BIOS_AREA, type Loader, LOW_MEMORY_END } from "./loader.js";

export const ACPI_ROOT_POINTER = BIOS_AREA;
const RSDT = BIOS_AREA + 0x040;
const FACS = BIOS_AREA + 0x080;
const FADT = BIOS_AREA + 0x100;
const DSDT = BIOS_AREA + 0x180;
const MADT = BIOS_AREA + 0x200;
const MP_POINTER = BIOS_AREA + 0x300;
const MP_TABLE = BIOS_AREA + 0x310;

const OEM = "LOOKAS";
const IO_APIC_ID = 0;
const SCI_LINE = 9;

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

/** ACPI 1.0, section 5.2.5. There is no SMI command port: the machine is always in ACPI mode. */
function fixedDescription(): Bytes {
  return new Bytes()
    .u32(FACS, DSDT)
    .u8(1, 0)
    .u16(SCI_LINE)
    .u32(0, 0)
    .u32(POWER_PORTS, 0, POWER_PORTS + 4, 0, 0, POWER_PORTS + 8, 0, 0) // the event, control and timer blocks
    .u8(4, 2, 0, 4, 0, 0, 0, 0) // their lengths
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
    .u16(0); // the timer's pin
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

/** What a BIOS leaves behind for the kernel to find: its data area, and the ACPI and MP tables. */
export function writeFirmwareTables(loader: Loader): void {
  loader.offer(0x400, new Bytes().u16(0x3f8, 0, 0, 0, 0, 0, 0, LOW_MEMORY_END >> 4).done()); // serial ports, EBDA
  loader.offer(
    0x410,
    new Bytes()
      .u16(0x0222)
      .u8(0)
      .u16(LOW_MEMORY_END >> 10)
      .done(),
  ); // equipment, memory size
  loader.offer(0x449, new Bytes().u8(3).u16(80).done()); // video mode, columns
  loader.offer(0x463, new Bytes().u16(0x3d4).done()); // the CRT controller's port

  loader.offer(ACPI_ROOT_POINTER, rootSystemPointer());
  loader.offer(RSDT, acpiTable("RSDT", new Bytes().u32(FADT, MADT)));
  loader.offer(FACS, new Bytes().text("FACS").u32(64).align(64).done());
  loader.offer(FADT, acpiTable("FACP", fixedDescription()));
  // Name (_S5, Package () { 0, 0, 0, 0 }): sleep type 0 turns the power off.
  loader.offer(DSDT, acpiTable("DSDT", new Bytes().u8(0x08).text("_S5_").u8(0x12, 6, 4, 0, 0, 0, 0)));
  loader.offer(MADT, acpiTable("APIC", interruptControllers()));

  loader.offer(MP_POINTER, new Bytes().text("_MP_").u32(MP_TABLE).u8(1, 4).align(16).checksum(10).done());
  loader.offer(MP_TABLE, multiprocessorTable());
}
