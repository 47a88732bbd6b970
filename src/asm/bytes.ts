/** The low `size` bytes of a value, least significant first. */
export function littleEndian(value: bigint | number, size: number): number[] {
  const bytes: number[] = [];
  if (typeof value === "number" && size <= 4) {
    for (let index = 0; index < size; index++) bytes.push((value >>> (8 * index)) & 0xff);
    return bytes;
  }
  for (let rest = BigInt(value); bytes.length < size; rest >>= 8n) bytes.push(Number(rest & 0xffn));
  return bytes;
}

/** DWARF's variable-length number, padded to at least `size` bytes. */
export function leb128(value: bigint | number, signed: boolean, size = 1): number[] {
  const bytes: number[] = [];
  for (let rest = signed ? BigInt(value) : BigInt.asUintN(64, BigInt(value)); ;) {
    const low = Number(rest & 0x7fn);
    rest >>= 7n;
    const complete = rest === (signed && low & 0x40 ? -1n : 0n);
    if (complete && bytes.length + 1 >= size) return [...bytes, low];
    bytes.push(low | 0x80);
  }
}

/** `size` bytes of a repeating pattern. */
export function repeated(pattern: readonly number[], size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  bytes.set(pattern.slice(0, size));
  for (let filled = pattern.length; filled > 0 && filled < size; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}

/** A growing little-endian buffer. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(256);

  bytes(bytes: ArrayLike<number>): this {
    const start = this.length;
    this.padTo(start + bytes.length).buffer.set(bytes, start);
    return this;
  }

  integer(value: bigint | number, size: number): this {
    return this.bytes(littleEndian(value, size));
  }

  /** With a closing zero. */
  string(text: string): this {
    return this.bytes(new TextEncoder().encode(`${text}\0`));
  }

  padTo(length: number): this {
    if (length > this.buffer.length) {
      const grown = new Uint8Array(Math.max(length, 2 * this.buffer.length));
      grown.set(this.buffer);
      this.buffer = grown;
    }
    this.length = length;
    return this;
  }

  finish(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }
}
