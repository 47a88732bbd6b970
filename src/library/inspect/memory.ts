// Values that lie in a machine's memory.
import { fitted, littleEndianBytes } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { Machine } from "../../machines/machine.js";
import { peek, peekValue, translate } from "../../machines/peek.js";
import type { Emulator } from "../emulator.js";
import type { Storage } from "./value.js";

/** Why `peek` gives nothing at an address. */
export function whyUnreadable(board: Machine, address: bigint, physical = false): string {
  const place = physical ? Number(address) : translate(board, address);
  if (place === undefined) return `VA ${hex(address, 8)} is not mapped`;
  const device = board.engine.memory.deviceAt(place)?.device.name;
  return `PA ${hex(place, 8)} is ${device ? `a device (${device}), which looking must not disturb` : "not memory"}`;
}

/** `whole` with some of its bits replaced by a value, which must fit them. */
export function withBits(whole: bigint, shift: number, bits: number, value: bigint): bigint {
  return (whole & ~(((1n << BigInt(bits)) - 1n) << BigInt(shift))) | (fitted(value, bits) << BigInt(shift));
}

export function inMemory(emulator: Emulator, address: bigint, physical = false): Storage {
  const { board } = emulator;
  const bytesAround = (
    bitOffset: number,
    bits: number,
  ): { start: bigint; size: number; shift: number; whole: bigint } => {
    const offset = Math.floor(bitOffset / 8);
    const [start, shift] = [BigInt.asUintN(64, address + BigInt(offset)), bitOffset - 8 * offset];
    const size = Math.ceil((shift + bits) / 8);
    const whole = peekValue(board, start, size, physical);
    if (whole !== undefined) return { start, size, shift, whole };
    throw new InputError(whyUnreadable(board, start + BigInt(peek(board, start, size, physical).length), physical));
  };
  return {
    address,
    physical,
    read(bitOffset, bits) {
      const { shift, whole } = bytesAround(bitOffset, bits);
      return BigInt.asUintN(bits, whole >> BigInt(shift));
    },
    writer(bitOffset, bits, value) {
      const { start, size, shift, whole } = bytesAround(bitOffset, bits);
      const bytes = littleEndianBytes(withBits(whole, shift, bits, value), size);
      return () => (physical ? emulator.physical : emulator.virtual).write(start, bytes);
    },
  };
}
