/** Builds the little-endian structures that firmware and boot loaders leave in memory. */
export class Bytes {
  private readonly bytes: number[] = [];

  get length(): number {
    return this.bytes.length;
  }

  u8(...values: number[]): this {
    return this.integers(1, values);
  }

  u16(...values: number[]): this {
    return this.integers(2, values);
  }

  u32(...values: number[]): this {
    return this.integers(4, values);
  }

  u64(...values: (number | bigint)[]): this {
    return this.integers(8, values);
  }

  /** UTF-8, with no terminator. */
  text(text: string): this {
    return this.append(new TextEncoder().encode(text));
  }

  append(bytes: Uint8Array): this {
    for (const byte of bytes) this.bytes.push(byte);
    return this;
  }

  /** Adds zeros up to a multiple of `alignment`. */
  align(alignment: number): this {
    while (this.bytes.length % alignment) this.bytes.push(0);
    return this;
  }

  /** Sets the byte at `offset` so that all bytes so far add up to zero. */
  checksum(offset: number): this {
    this.bytes[offset] = (this.bytes[offset] - this.bytes.reduce((sum, byte) => sum + byte, 0)) & 0xff;
    return this;
  }

  done(): Uint8Array {
    return Uint8Array.from(this.bytes);
  }

  private integers(size: number, values: (number | bigint)[]): this {
    for (const value of values) {
      for (let byte = 0; byte < size; byte++) this.bytes.push(Number((BigInt(value) >> BigInt(8 * byte)) & 0xffn));
    }
    return this;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
