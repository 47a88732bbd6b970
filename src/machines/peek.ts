// Reading a machine's memory without any effect on the guest.
import { littleEndianValue } from "../common/bytes.js";
import type { Machine } from "./machine.js";

/** The smallest page of any machine. */
const GRANULE = 16n;

export function translate(machine: Machine, virtual: bigint): number | undefined {
  return virtual >> BigInt(machine.engine.addressBits) ? undefined : machine.physicalAddress(virtual);
}

/** As many of the bytes as are mapped to RAM or ROM, from the first on. */
export function peek(machine: Machine, address: bigint, length: number, physical = false): Uint8Array {
  const { memory } = machine.engine;
  const bytes = new Uint8Array(length);
  let done = 0;
  while (done < length && address >= 0n) {
    const next = address + BigInt(done);
    const place = physical ? Number(next) : translate(machine, next);
    const host = place === undefined ? 0 : memory.hostOf(place);
    if (host === 0) break;
    const count = Math.min(length - done, Number(GRANULE - (next % GRANULE)));
    bytes.set(memory.bytes.subarray(host, host + count), done);
    done += count;
  }
  return bytes.subarray(0, done);
}

export function peekValue(machine: Machine, address: bigint, size: number, physical = false): bigint | undefined {
  const bytes = peek(machine, address, size, physical);
  return bytes.length === size ? littleEndianValue(bytes) : undefined;
}
