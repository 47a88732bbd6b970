// Reading a machine without any effect on the guest.
import { littleEndianValue } from "../../common/bytes.js";
import { hex } from "../../common/format.js";
import { codeSizeOf } from "../../cpu/x86/mode.js";
import { translate } from "../../library/memory.js";
import type { Machine } from "../../machines/machine.js";

/** The smallest page of any machine. */
const GRANULE = 16n;

/** As many of the bytes as are mapped to RAM or ROM, from the first on. */
export function peek(board: Machine, address: bigint, length: number, physical = false): Uint8Array {
  const { memory } = board.engine;
  const bytes = new Uint8Array(length);
  let done = 0;
  while (done < length && address >= 0n) {
    const next = address + BigInt(done);
    const place = physical ? Number(next) : translate(board, next);
    const host = place === undefined ? 0 : memory.hostOf(place);
    if (host === 0) break;
    const count = Math.min(length - done, Number(GRANULE - (next % GRANULE)));
    bytes.set(memory.bytes.subarray(host, host + count), done);
    done += count;
  }
  return bytes.subarray(0, done);
}

export function peekValue(board: Machine, address: bigint, size: number, physical = false): bigint | undefined {
  const bytes = peek(board, address, size, physical);
  return bytes.length === size ? littleEndianValue(bytes) : undefined;
}

/** Why `peek` gives nothing at an address. */
export function whyUnreadable(board: Machine, address: bigint, physical = false): string {
  const place = physical ? Number(address) : translate(board, address);
  if (place === undefined) return `VA ${hex(address, 8)} is not mapped`;
  const device = board.engine.memory.deviceAt(place)?.device.name;
  return `PA ${hex(place, 8)} is ${device ? `a device (${device}), which looking must not disturb` : "not memory"}`;
}

/** The size of a pointer in the code that is running. */
export function wordBytes({ cpu, engine }: Machine): number {
  return cpu.architecture === "x86" && codeSizeOf(engine.mode) === 64 ? 8 : 4;
}

export function stackPointer({ cpu }: Machine): bigint {
  return cpu.readRegister(cpu.architecture === "x86" ? "rsp" : "sp");
}
