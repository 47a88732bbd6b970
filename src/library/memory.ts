import { fitted, littleEndianBytes, littleEndianValue } from "../common/bytes.js";
import { InputError } from "../common/errors.js";
import { hex } from "../common/format.js";
import type { Names } from "../image/names.js";
import type { Machine } from "../machines/machine.js";
import { translate } from "../machines/peek.js";
import { type Address, resolveAddress } from "./address.js";

/** The smallest page of any machine. */
const GRANULE = 16;
const LONGEST_ACCESS = 2 ** 30;

interface Piece {
  readonly physical: number;
  readonly offset: number;
  length: number;
}

/**
 * RAM and ROM, by virtual or by physical address. Permissions do not apply, no device is reached, and no TLB entry or
 * accessed bit changes. The checker sees a write to a page table as it would see the guest's.
 */
export class MemoryView {
  constructor(
    private readonly machine: Machine,
    private readonly names: Names,
    private readonly label: "VA" | "PA",
  ) {}

  read(address: Address, length: number): Uint8Array {
    const pieces = this.pieces(address, length);
    const bytes = new Uint8Array(length);
    for (const piece of pieces) bytes.set(this.machine.engine.memory.read(piece.physical, piece.length), piece.offset);
    return bytes;
  }

  /** Writes all of the bytes or, if it throws, none. */
  write(address: Address, bytes: Uint8Array): void {
    for (const { physical, offset, length } of this.pieces(address, bytes.length)) {
      this.machine.engine.memory.write(physical, bytes.subarray(offset, offset + length));
    }
  }

  /** An unsigned little-endian number of `size` bytes. */
  readValue(address: Address, size = 4): bigint {
    return littleEndianValue(this.read(address, size));
  }

  /** A negative value is written in two's complement. */
  writeValue(address: Address, value: bigint | number, size = 4): void {
    this.write(address, littleEndianBytes(fitted(value, 8 * size), size));
  }

  private pieces(address: Address, length: number): Piece[] {
    if (!Number.isInteger(length) || length < 0 || length > LONGEST_ACCESS) {
      throw new InputError(`${length} is not a length from 0 to 1G`);
    }
    const resolved = resolveAddress(this.names, address);
    const isName = this.label === "PA" && typeof address === "string";
    const start = isName ? (this.names.withLoadAddress(resolved).at(-1) ?? resolved) : resolved;
    const pieces: Piece[] = [];
    for (let offset = 0; offset < length;) {
      const next = start + BigInt(offset);
      const step = Math.min(length - offset, GRANULE - Number(next % BigInt(GRANULE)));
      const physical = this.locate(next);
      const last = pieces.at(-1);
      if (last && last.physical + last.length === physical) last.length += step;
      else pieces.push({ physical, offset, length: step });
      offset += step;
    }
    return pieces;
  }

  private locate(address: bigint): number {
    const physical = this.label === "PA" ? Number(address) : translate(this.machine, address);
    if (physical === undefined) throw new InputError(`VA ${hex(address, 8)} is not mapped`);
    if (this.machine.engine.memory.hostOf(physical) !== 0) return physical;
    const through = this.label === "VA" ? `, where VA ${hex(address, 8)} leads` : "";
    throw new InputError(`there is no memory at PA ${hex(physical, 8)}${through}`);
  }
}
