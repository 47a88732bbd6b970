import { littleEndianBytes, littleEndianValue } from "../common/bytes.js";
import { InputError } from "../common/errors.js";
import { hex } from "../common/format.js";
import { didYouMean } from "../common/suggest.js";
import type { PhysicalMemory } from "../engine/memory/physical-memory.js";

/** A memory-mapped device of your own. Offsets and sizes are in bytes. */
export interface CustomDevice<Saved = unknown> {
  readonly name: string;
  /** Its physical address, where the board has neither memory nor a device. */
  readonly base: number;
  readonly size: number;
  /** Without it, reads give 0. */
  read?(offset: number, size: number): bigint | number;
  write?(offset: number, size: number, value: bigint): void;
  /** With these two, its state is part of snapshots. */
  save?(): Saved;
  restore?(saved: Saved): void;
}

const METHODS = ["read", "write", "save", "restore"] as const;

export function attachDevice(memory: PhysicalMemory, device: CustomDevice): void {
  const { name, base, size } = device;
  if (!(Number.isSafeInteger(base) && base >= 0 && Number.isSafeInteger(size) && size > 0)) {
    throw new InputError(`the device ${name} needs a base and a size that are whole numbers`);
  }
  // A device may keep its state under any other key.
  const missing = METHODS.filter((method) => device[method] === undefined);
  for (const key of [...Object.keys(device), ...Object.getOwnPropertyNames(Object.getPrototypeOf(device) ?? {})]) {
    const hint = typeof Reflect.get(device, key) === "function" ? didYouMean(key, missing) : "";
    if (hint) throw new InputError(`the device ${name} has a method "${key}"${hint}`);
  }
  checkVacant(memory, name, base, size);
  memory.addDevice(base, size, {
    name,
    read: (offset, data) => data.set(littleEndianBytes(BigInt(device.read?.(offset, data.length) ?? 0), data.length)),
    write: (offset, data) => device.write?.(offset, data.length, littleEndianValue(data)),
  });
}

export function checkVacant(memory: PhysicalMemory, name: string, base: number, size: number): void {
  const taken = [...memory.regions, ...memory.devices.map((mapping) => ({ ...mapping, name: mapping.device.name }))];
  const other = taken.find((range) => base < range.base + range.size && range.base < base + size);
  if (other) throw new InputError(`the device ${name} overlaps ${other.name} at PA ${hex(other.base, 8)}`);
}
