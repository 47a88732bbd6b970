/** INT 15h: the size of memory, the A20 gate, waiting and power management. */
import { Bytes } from "../boot/bytes.js";
import { LOW_MEMORY_END, MEGABYTE, memoryMapOf } from "../boot/loader.js";
import { type BiosCall, decline, type Functions, lacking, Next } from "./call.js";
import { Bda, Rom, ROM_SEGMENT } from "./variables.js";

/** A PC/AT with a second PIC, a clock, a keyboard intercept, an extended data area, and INT 16h's function 9. */
export const CONFIGURATION_TABLE = new Bytes().u16(8).u8(0xfc, 0, 1, 0x74, 0x40, 0, 0, 0).done();

const SMAP = 0x534d4150;
const RANGE_BYTES = 20;
const [SYSTEM_CONTROL_PORT, A20] = [0x92, 2];
/** In microseconds. It is shorter than a tick of the timer, so that a wait loses none. */
const WAIT_SLICE = 25_000;

function ramSize({ pc }: BiosCall): number {
  return pc.core.engine.memory.regions[0].size;
}

/** ACPI 6.5, section 15.1. */
function queryAddressMap(call: BiosCall): void {
  const ranges = memoryMapOf(ramSize(call));
  if (call.edx !== SMAP || call.bx >= ranges.length || call.ecx < RANGE_BYTES) return decline(call);
  const { start, size, type } = ranges[call.bx];
  call.write(call.esBase + call.di, new Bytes().u64(start, size).u32(type).done());
  [call.eax, call.ebx, call.ecx] = [SMAP, (call.bx + 1) % ranges.length, RANGE_BYTES];
  call.setCarry(false);
}

/** The kilobytes from 1M to 16M, and the blocks of 64K above. */
function extendedSizes(call: BiosCall): void {
  call.ax = call.cx = (Math.min(ramSize(call), 16 * MEGABYTE) - MEGABYTE) >> 10;
  call.bx = call.dx = Math.max(ramSize(call) - 16 * MEGABYTE, 0) >>> 16;
  call.setCarry(false);
}

function gateA20(call: BiosCall): void {
  const control = call.input(SYSTEM_CONTROL_PORT);
  if (call.al > 3) return decline(call);
  if (call.al === 3)
    call.bx = 3; // both the 8042 and port 0x92 work it
  else if (call.al === 2) call.al = Number(call.pc.core.a20);
  else call.output(SYSTEM_CONTROL_PORT, (control & ~(A20 | 1)) | (call.al ? A20 : 0));
  call.finish();
}

function wait(call: BiosCall): void {
  const left = call.byte(Bda.WaitActive) ? call.dword(Bda.WaitCount) : call.cx * 0x10000 + call.dx;
  const slice = Math.min(left, WAIT_SLICE);
  call.setDword(Bda.WaitCount, left - slice);
  call.setByte(Bda.WaitActive, Number(left > 0));
  call.spend(1000 * slice);
  if (left > 0) call.next = Next.Retry;
  else call.setCarry(false);
}

/** Copies CX words between the bases of descriptors 2 and 3 of the table at ES:SI. */
function moveBlock(call: BiosCall): void {
  const { core } = call.pc;
  const table = call.readFields(call.esBase + call.si, 32);
  const baseOf = (at: number): number => (table.getUint32(at + 2, true) & 0xffffff) + table.getUint8(at + 7) * 2 ** 24;
  const wasOpen = core.a20;
  core.setA20(true);
  try {
    call.write(baseOf(24), call.read(baseOf(16), 2 * call.cx));
  } finally {
    core.setA20(wasOpen);
  }
  call.finish();
}

const succeed = (call: BiosCall): void => call.setCarry(false);

/** APM 1.2, by AL, with the real-mode interface alone: enough to turn the power off. */
const POWER_FUNCTIONS: Functions = {
  0x00(call) {
    [call.ax, call.bx, call.cx] = [0x0102, 0x504d, 0];
    succeed(call);
  },
  0x01: succeed, // connect
  0x02: (call) => call.finish(0x06),
  0x03: (call) => call.finish(0x08),
  0x04: succeed, // disconnect
  0x05: succeed, // the processor is idle
  0x06: succeed, // and busy
  0x07(call) {
    if (call.bx === 1 && call.cx === 3) call.pc.core.host.finish({ reason: "exit", code: 0 });
    else if (call.bx === 1 && call.cx !== 0) call.lacks("APM standby and suspend");
    succeed(call);
  },
  0x08: succeed, // enable power management
  0x0a(call) {
    // On mains power, with no battery.
    [call.bx, call.cx, call.dx, call.si] = [0x01ff, 0x80ff, 0xffff, 0];
    succeed(call);
  },
  0x0b: (call) => call.finish(0x80), // no event is pending
  0x0d: succeed, // enable a device's power management
  0x0e(call) {
    call.ax = 0x0102;
    succeed(call);
  },
  0x0f: succeed, // engage
};

const FUNCTIONS: Functions = {
  0x24: gateA20,
  0x4f: (call) => call.setCarry(true), // the keyboard intercept passes every key
  0x52: (call) => call.finish(), // a medium may be ejected
  0x53: (call) => (POWER_FUNCTIONS[call.al] ?? decline)(call),
  0x83: lacking("set a flag after an interval"),
  0x86: wait,
  0x87: moveBlock,
  0x88(call) {
    call.ax = Math.min(ramSize(call) - MEGABYTE, 63 * MEGABYTE) >> 10;
    succeed(call);
  },
  0x89: lacking("switch to protected mode"),
  0x90: (call) => call.finish(), // a device is busy
  0x91: (call) => call.finish(), // and done
  0xc0(call) {
    call.finish();
    [call.bx, call.es] = [Rom.Configuration, ROM_SEGMENT];
  },
  0xc1(call) {
    succeed(call);
    call.es = LOW_MEMORY_END >> 4;
  },
  0xc2: lacking("the PS/2 mouse"),
  0xe8: (call) => (call.al === 0x20 ? queryAddressMap : call.al === 0x01 ? extendedSizes : decline)(call),
};

export function systemService(call: BiosCall): void {
  (FUNCTIONS[call.ah] ?? decline)(call);
}
