/** INT 14h and INT 17h: the serial and the parallel ports. */
import { type BiosCall, decline, type Functions } from "./call.js";
import { Bda } from "./variables.js";

const enum Register {
  Data = 0,
  DivisorHigh = 1,
  LineControl = 3,
  LineStatus = 5,
  ModemStatus = 6,
}

const DIVISOR_ACCESS = 0x80;
const [DATA_READY, TIME_OUT] = [0x01, 0x80];
/** In nanoseconds. */
const RECEIVE_TIME_OUT = 1_000_000;

function portOf(call: BiosCall): number {
  return call.dx < 4 ? call.word(Bda.SerialPorts + 2 * call.dx) : 0;
}

function giveStatus(call: BiosCall): void {
  call.ah = call.input(portOf(call) + Register.LineStatus);
  call.al = call.input(portOf(call) + Register.ModemStatus);
}

const FUNCTIONS: Functions = {
  0x00(call) {
    // Bits 7:5 choose 110 baud, or 150 and its doubles up to 9600.
    const divisor = call.al >> 5 === 0 ? 0x417 : 0x600 >> (call.al >> 5);
    call.output(portOf(call) + Register.LineControl, DIVISOR_ACCESS);
    call.output(portOf(call) + Register.Data, divisor & 0xff);
    call.output(portOf(call) + Register.DivisorHigh, divisor >> 8);
    call.output(portOf(call) + Register.LineControl, call.al & 0x1f);
    giveStatus(call);
  },
  0x01(call) {
    call.ah = call.input(portOf(call) + Register.LineStatus);
    call.output(portOf(call) + Register.Data, call.al);
  },
  0x02(call) {
    const status = call.input(portOf(call) + Register.LineStatus);
    call.ah = status & DATA_READY ? status : status | TIME_OUT;
    if (status & DATA_READY) call.al = call.input(portOf(call) + Register.Data);
    else call.spend(RECEIVE_TIME_OUT);
  },
  0x03: giveStatus,
};

export function serialService(call: BiosCall): void {
  const service = FUNCTIONS[call.ah];
  if (!service) return decline(call);
  call.setCarry(portOf(call) === 0);
  if (portOf(call) !== 0) service(call);
}

/** Loaders set the printer up, and ask for its status, whether there is one or not. */
export function printerService(call: BiosCall): void {
  if (call.ah === 0) call.lacks("print on the parallel port");
  call.setCarry(true);
}
