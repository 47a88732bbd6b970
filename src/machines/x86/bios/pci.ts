/** INT 1Ah, function B1h: PCI BIOS Specification 2.1, sections 4.1 to 4.4. */
import { type BiosCall, type Functions, lacking } from "./call.js";

const [ADDRESS_PORT, DATA_PORT] = [0xcf8, 0xcfc];
const [IDENTITY, CLASS] = [0, 8];

const enum Status {
  NotSupported = 0x81,
  BadVendor = 0x83,
  NotFound = 0x86,
  BadRegister = 0x87,
}

/** @param place The bus, the device and the function, as in BX. */
function select(call: BiosCall, place: number, register: number): number {
  call.output(ADDRESS_PORT, 0x80000000 | (place << 8) | (register & 0xfc), 4);
  return DATA_PORT + (register & 3);
}

/** Finds the SI-th function on the one bus whose register passes a test. */
function find(call: BiosCall, register: number, matches: (value: number) => boolean): void {
  const read = (place: number, at: number): number => call.input(select(call, place, at), 4);
  const places = Array.from({ length: 256 }, (_, place) => place);
  const found = places.filter((place) => read(place, IDENTITY) !== 0xffffffff && matches(read(place, register)));
  if (call.si >= found.length) return call.finish(Status.NotFound);
  call.bx = found[call.si];
  call.finish();
}

function access(call: BiosCall, part: "cl" | "cx" | "ecx", bytes: number, writes: boolean): void {
  if (call.di > 0xff || call.di % bytes !== 0) return call.finish(Status.BadRegister);
  const port = select(call, call.bx, call.di);
  if (writes) call.output(port, call[part], bytes);
  else call[part] = call.input(port, bytes);
  call.finish();
}

const FUNCTIONS: Functions = {
  0x01(call) {
    // Configuration mechanism 1, version 2.10, one bus, and "PCI ".
    [call.al, call.bx, call.cl, call.edx] = [1, 0x0210, 0, 0x20494350];
    call.finish();
  },
  0x02(call) {
    if (call.dx === 0xffff) call.finish(Status.BadVendor);
    else find(call, IDENTITY, (value) => value === call.cx * 0x10000 + call.dx);
  },
  0x03: (call) => find(call, CLASS, (value) => value >>> 8 === (call.ecx & 0xffffff)),
  0x08: (call) => access(call, "cl", 1, false),
  0x09: (call) => access(call, "cx", 2, false),
  0x0a: (call) => access(call, "ecx", 4, false),
  0x0b: (call) => access(call, "cl", 1, true),
  0x0c: (call) => access(call, "cx", 2, true),
  0x0d: (call) => access(call, "ecx", 4, true),
  0x0e: lacking("PCI interrupt routing"),
};

export function pciService(call: BiosCall): void {
  const service = FUNCTIONS[call.al];
  if (service) service(call);
  else call.finish(Status.NotSupported);
}
