/** A PC's BIOS. It answers as SeaBIOS does under QEMU, where the interfaces' documents leave a choice. */
import type { Firmware } from "../../../cpu/x86/cpu.js";
import { SERIAL_PORTS } from "../../../devices/pc/uart.js";
import { Bytes } from "../boot/bytes.js";
import { type Loader, LOW_MEMORY_END } from "../boot/loader.js";
import { bootNext } from "./bootstrap.js";
import { BiosCall, type Pc, type Service } from "./call.js";
import { clockService, timerTick } from "./clock.js";
import { DISKETTE_PARAMETERS, diskService } from "./disk.js";
import { keyboardService, keyPressed, releaseTimer } from "./keyboard.js";
import { handlerOf, Internal, KEYBOARD_VECTOR, RESET_CODE, ROM_CODE, SERVICES_BY_OFFSET, TIMER_VECTOR } from "./rom.js";
import { printerService, serialService } from "./serial.js";
import { CONFIGURATION_TABLE, systemService } from "./system.js";
import { Bda, Rom, ROM_BASE, romPointer } from "./variables.js";
import { moveWindow } from "./vbe.js";
import { videoService } from "./video.js";

const MODEL_AT = 0xfc;
const DISKETTE_VECTOR = 0x1e;
/** These are a program's own, or point at tables that are not there. */
const EMPTY_VECTORS = [0x1d, 0x41, 0x46, 0x60, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x79];
/** A coprocessor, a mouse, and colour text. Bit 0 stands for a floppy drive, and bits 11:9 count the serial ports. */
const EQUIPMENT = 0x0026;

/** What a BIOS leaves running, as ports and values: the timer at 18.2 Hz, and the lines that it uses open. */
const POWER_ON_WRITES = [
  [0x43, 0x34],
  [0x40, 0],
  [0x40, 0],
  [0x21, 0xb8],
  [0xa1, 0x8e],
];

const restart =
  (how: string): Service =>
  ({ pc }) =>
    pc.core.host.finish({ reason: "exit", code: 0, message: `the guest reset the machine, by ${how}` });

const SERVICES: Readonly<Record<number, Service>> = {
  [TIMER_VECTOR]: timerTick,
  [KEYBOARD_VECTOR]: keyPressed,
  0x10: videoService,
  0x11: (call) => (call.ax = call.word(Bda.Equipment)),
  0x12: (call) => (call.ax = call.word(Bda.MemorySize)),
  0x13: diskService,
  0x14: serialService,
  0x15: systemService,
  0x16: keyboardService,
  0x17: printerService,
  0x18: bootNext,
  0x19: restart("INT 19h"),
  0x1a: clockService,
  0x40: diskService,
  [Internal.Wake]: releaseTimer,
  [Internal.Reset]: restart("a jump to the reset vector"),
  [Internal.VideoWindow]: moveWindow,
};

class Bios implements Firmware {
  constructor(private readonly pc: Pc) {}

  serve(): boolean {
    const { mmu, engine } = this.pc.core;
    const service = SERVICES_BY_OFFSET.get(mmu.walk(engine.pc).pa - ROM_BASE);
    if (service === undefined) return false;
    const call = new BiosCall(this.pc, service);
    SERVICES[service](call);
    call.commit();
    return true;
  }
}

/** The BIOS data area, which kernels read even if they never call the BIOS. */
export function writeDataArea({ drives }: Pc, loader: Loader, serialPorts: number): void {
  const keyBuffer = Bda.KeyBuffer - Bda.SerialPorts;
  const fields: [number, Bytes][] = [
    [Bda.SerialPorts, new Bytes().u16(...SERIAL_PORTS.slice(0, serialPorts).map(({ first }) => first))],
    [Bda.ExtendedArea, new Bytes().u16(LOW_MEMORY_END >> 4, EQUIPMENT | (serialPorts << 9) | (drives.floppy ? 1 : 0))],
    [Bda.MemorySize, new Bytes().u16(LOW_MEMORY_END >> 10)],
    [Bda.KeyHead, new Bytes().u16(keyBuffer, keyBuffer)],
    [Bda.VideoMode, new Bytes().u8(3).u16(80, 0x1000)],
    [Bda.CursorShape, new Bytes().u16(0x0607).u8(0).u16(0x3d4)],
    [Bda.DiskCount, new Bytes().u8(drives.disks.length)],
    [Bda.KeyBufferStart, new Bytes().u16(keyBuffer, keyBuffer + 32)],
    [Bda.LastRow, new Bytes().u8(24).u16(16).u8(0x60, 0xf9, 0x51)],
    [Bda.KeyboardMode, new Bytes().u8(0x10)], // 101 keys
    [LOW_MEMORY_END, new Bytes().u8(1)], // the extended area's size, in K
  ];
  for (const [address, bytes] of fields) loader.offer(address, bytes.done());
}

/** What the power-on self-test leaves behind: the ROM, its vectors and a running timer. */
export function installBios(pc: Pc, loader: Loader): void {
  const vectors = Array.from({ length: 256 }, (_, vector) => (EMPTY_VECTORS.includes(vector) ? 0 : handlerOf(vector)));
  vectors[DISKETTE_VECTOR] = romPointer(Rom.DisketteParameters);
  loader.offer(0, new Uint8Array(Uint32Array.from(vectors).buffer));
  loader.offer(ROM_BASE + Rom.Code, ROM_CODE);
  loader.offer(ROM_BASE + Rom.Configuration, CONFIGURATION_TABLE);
  loader.offer(ROM_BASE + Rom.DisketteParameters, DISKETTE_PARAMETERS);
  loader.offer(ROM_BASE + Rom.Reset, RESET_CODE);
  loader.offer(ROM_BASE + Rom.Date, new Bytes().text("01/01/00").u8(0, MODEL_AT).done());
  for (const [port, value] of POWER_ON_WRITES) pc.ports.write(port, 1, value);
  pc.core.firmware = new Bios(pc);
}
