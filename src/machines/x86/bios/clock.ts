/** The timer's tick, and INT 1Ah: the tick count and the real-time clock. */
import { Mode } from "../../../cpu/x86/mode.js";
import { realInterruptReturn } from "../../../cpu/x86/system/real-mode.js";
import { type BiosCall, decline, type Functions, lacking, linearOf, Next } from "./call.js";
import { pciService } from "./pci.js";
import { handlerOf, USER_TICK_VECTOR } from "./rom.js";
import { Bda } from "./variables.js";

const TICKS_PER_DAY = 0x1800b0;
/** In nanoseconds. Programs wait by reading the count again and again, which would otherwise take millions of calls. */
const COUNT_READ_TIME = 100_000;
const [CMOS_INDEX, CMOS_DATA] = [0x70, 0x71];

const enum Cmos {
  Seconds = 0,
  Minutes = 2,
  Hours = 4,
  Day = 7,
  Month,
  Year,
  Century = 0x32,
}

/** Whether the guest has put a handler of its own on any of these vectors. */
export function isHooked(call: BiosCall, ...vectors: number[]): boolean {
  return vectors.some((vector) => call.dword(4 * vector) !== handlerOf(vector));
}

/** Whether the code at a far pointer only ever jumps, halts and enables interrupts. */
function isEndlessLoop(call: BiosCall, pointer: number): boolean {
  const base = linearOf(pointer & ~0xffff);
  const seen = new Set<number>();
  for (let ip = pointer & 0xffff; !seen.has(ip) && seen.size < 8; ip &= 0xffff) {
    seen.add(ip);
    const opcode = call.byte(base + ip);
    if (opcode === 0xeb) ip += 2 + ((call.byte(base + ip + 1) << 24) >> 24);
    else if (opcode === 0xe9) ip += 3 + call.word(base + ip + 1);
    else if (opcode === 0xf4 || opcode === 0xfb || opcode === 0x90) ip++;
    else return false;
  }
  return seen.size < 8;
}

/** Whether an interrupt could run code of the guest's. */
function hasOwnHandlers(call: BiosCall): boolean {
  const masks = call.input(0x21) | (call.input(0xa1) << 8);
  const open = Array.from({ length: 16 }, (_, line) => line).filter((line) => !((masks >> line) & 1));
  return isHooked(call, USER_TICK_VECTOR, 0x15, ...open.map((line) => (line < 8 ? 8 + line : 0x68 + line)));
}

export function timerTick(call: BiosCall): void {
  const ticks = call.dword(Bda.Ticks) + 1;
  call.setDword(Bda.Ticks, ticks < TICKS_PER_DAY ? ticks : 0);
  if (ticks >= TICKS_PER_DAY) call.setByte(Bda.Midnight, 1);
  // Boot sectors end in `jmp .` with interrupts on, and the BIOS's own handlers will never end that.
  const { engine, host } = call.pc.core;
  if (engine.mode & Mode.Real && isEndlessLoop(call, call.returnAddress) && !hasOwnHandlers(call)) {
    // Leave the core in the guest's loop, where the report should show it.
    realInterruptReturn(call.pc.core, 2);
    call.next = Next.Stay;
    host.finish({ reason: "halt" });
  }
}

function readCmos(call: BiosCall, index: Cmos): number {
  call.output(CMOS_INDEX, index);
  return call.input(CMOS_DATA);
}

function writeCmos(call: BiosCall, ...fields: [Cmos, number][]): void {
  for (const [index, value] of fields) {
    call.output(CMOS_INDEX, index);
    call.output(CMOS_DATA, value);
  }
  call.finish();
}

const FUNCTIONS: Functions = {
  0x00(call) {
    const ticks = call.dword(Bda.Ticks);
    [call.cx, call.dx, call.al] = [ticks >>> 16, ticks, call.byte(Bda.Midnight)];
    call.setByte(Bda.Midnight, 0);
    call.finish();
    call.spend(COUNT_READ_TIME);
  },
  0x01(call) {
    call.setDword(Bda.Ticks, (call.cx << 16) | call.dx);
    call.setByte(Bda.Midnight, 0);
    call.finish();
  },
  0x02(call) {
    [call.ch, call.cl, call.dh] = [Cmos.Hours, Cmos.Minutes, Cmos.Seconds].map((index) => readCmos(call, index));
    [call.dl, call.al] = [0, call.ch];
    call.finish();
    call.spend(COUNT_READ_TIME);
  },
  0x03: (call) => writeCmos(call, [Cmos.Hours, call.ch], [Cmos.Minutes, call.cl], [Cmos.Seconds, call.dh]),
  0x04(call) {
    const fields = [Cmos.Century, Cmos.Year, Cmos.Month, Cmos.Day];
    [call.ch, call.cl, call.dh, call.dl] = fields.map((index) => readCmos(call, index));
    call.al = call.ch;
    call.finish();
  },
  0x05: (call) =>
    writeCmos(call, [Cmos.Century, call.ch], [Cmos.Year, call.cl], [Cmos.Month, call.dh], [Cmos.Day, call.dl]),
  0x06: lacking("set the alarm"),
  0x07: (call) => call.finish(), // cancel the alarm
  0xb1: pciService,
};

export function clockService(call: BiosCall): void {
  (FUNCTIONS[call.ah] ?? decline)(call);
}
