import { littleEndianBytes } from "../../../common/bytes.js";
import { InputError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import type { Machine } from "../../../machines/machine.js";

/** Stores values one after another at a virtual address. */
export function storeOnStack(machine: Machine, va: bigint, size: number, values: readonly bigint[]): void {
  const { memory } = machine.engine;
  for (const [index, byte] of values.flatMap((value) => [...littleEndianBytes(value, size)]).entries()) {
    const pa = machine.physicalAddress(va + BigInt(index));
    if (pa === undefined || !memory.isBacked(pa, 1))
      throw new InputError(`the stack at VA ${hex(va, 8)} is not mapped to memory`);
    memory.write(pa, Uint8Array.of(byte));
  }
}
