/**
 * The ROM's code. Each entry point is a few real instructions around an `int1`, at which the core runs a service. So a
 * guest can hook or chain any vector, and a virtual-8086 monitor sees the `iret`, and the EOI of an interrupt.
 */
import { Bytes } from "../boot/bytes.js";
import { Rom, romPointer } from "./variables.js";

const [CALL_SERVICE, IRET, STI, CLI, HLT, NOP, JMP, INT, RETF] = [0xf1, 0xcf, 0xfb, 0xfa, 0xf4, 0x90, 0xeb, 0xcd, 0xcb];
const [PUSH_AX, POP_AX, MOV_AL, IN_AL, OUT_AL, MOV_AH, STC, JNC] = [0x50, 0x58, 0xb0, 0xe4, 0xe6, 0xb4, 0xf9, 0x73];
const END_OF_INTERRUPT = 0x20;

export const TIMER_VECTOR = 0x08;
export const KEYBOARD_VECTOR = 0x09;
export const USER_TICK_VECTOR = 0x1c;
const SLAVE_VECTORS = 0x70;
const SERVICE_VECTORS = [0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x1a, 0x40];

/** The services that have no vector. */
export const enum Internal {
  /** After `Next.Sleep`. */
  Wake = 0x100,
  Reset,
  /** The bank switch that VBE offers as a far call. */
  VideoWindow,
}

class Code {
  readonly bytes = new Bytes();
  /** The vector or the `Internal` of each `int1`, by its offset. */
  readonly services = new Map<number, number>([[Rom.Reset, Internal.Reset]]);

  get here(): number {
    return Rom.Code + this.bytes.length;
  }

  emit(...bytes: number[]): this {
    this.bytes.u8(...bytes);
    return this;
  }

  call(service: number): this {
    this.services.set(this.here, service);
    return this.emit(CALL_SERVICE);
  }

  jumpTo(target: number): this {
    return this.emit(JMP, (target - this.here - 2) & 0xff);
  }

  /** The end of an interrupt handler that has pushed AX. */
  acknowledge(...ports: number[]): this {
    return this.emit(MOV_AL, END_OF_INTERRUPT, ...ports.flatMap((port) => [OUT_AL, port]), POP_AX, IRET);
  }
}

function build(): { code: Code; handlers: number[]; windowFunction: number } {
  const code = new Code();
  const handlers = new Array<number>(256).fill(code.here);
  code.emit(IRET);

  handlers.fill(code.here, TIMER_VECTOR, TIMER_VECTOR + 8);
  code.emit(PUSH_AX).acknowledge(0x20);
  handlers.fill(code.here, SLAVE_VECTORS, SLAVE_VECTORS + 8);
  code.emit(PUSH_AX).acknowledge(0xa0, 0x20);

  // IRQ 13 stands for an x87 exception, which programs expect on the NMI's vector, as on the first PC.
  handlers[SLAVE_VECTORS + 5] = code.here;
  code.emit(PUSH_AX, MOV_AL, END_OF_INTERRUPT, OUT_AL, 0xf0, OUT_AL, 0xa0, OUT_AL, 0x20, POP_AX, INT, 2, IRET);

  handlers[TIMER_VECTOR] = code.here;
  code.call(TIMER_VECTOR).emit(INT, USER_TICK_VECTOR, PUSH_AX).acknowledge(0x20);

  // INT 15h, function 4Fh, may change the scan code or swallow it.
  handlers[KEYBOARD_VECTOR] = code.here;
  code.emit(PUSH_AX, IN_AL, 0x60, MOV_AH, 0x4f, STC, INT, 0x15, JNC, 1).call(KEYBOARD_VECTOR).acknowledge(0x20);

  for (const vector of SERVICE_VECTORS) {
    handlers[vector] = code.here;
    // A caller that polls for a key may have interrupts off.
    if (vector === 0x16) code.emit(STI, NOP, CLI);
    const service = code.here;
    code.call(vector).emit(IRET);
    code.emit(STI, NOP).jumpTo(service); // Next.Retry
    code.emit(STI, HLT, CLI).call(Internal.Wake).jumpTo(service); // Next.Sleep
  }

  const windowFunction = code.here;
  code.call(Internal.VideoWindow).emit(RETF);
  return { code, handlers, windowFunction };
}

const { code, handlers, windowFunction } = build();

export const ROM_CODE = code.bytes.done();
export const RESET_CODE = Uint8Array.of(CALL_SERVICE, HLT);
export const SERVICES_BY_OFFSET: ReadonlyMap<number, number> = code.services;
export const WINDOW_FUNCTION = romPointer(windowFunction);

/** The far pointer with which a vector starts. */
export function handlerOf(vector: number): number {
  return romPointer(handlers[vector]);
}
