/** Thrown when a structure runs past the bytes that hold it, or makes no sense. */
export class MalformedData extends Error {}

/** Undefined if `read` meets damage. */
export function unlessMalformed<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedData) return undefined;
    throw error;
  }
}

/** Whatever `read` gives before it meets damage. */
export function salvage<Item>(read: Iterable<Item>): Item[] {
  const items: Item[] = [];
  unlessMalformed(() => {
    for (const item of read) items.push(item);
  });
  return items;
}

const decoder = new TextDecoder();
/** Longer names are cut, so that many references to one huge string stay cheap. */
const LONGEST_STRING = 4096;

/** The zero-terminated string at an offset of a string table, or "" if the offset is outside it. */
export function stringAt(table: Uint8Array, offset: number): string {
  const window = table.subarray(offset, offset + LONGEST_STRING);
  const end = window.indexOf(0);
  return decoder.decode(end < 0 ? window : window.subarray(0, end));
}

/** Reads little-endian fields in sequence, and never past the end. */
export class ByteReader {
  private readonly view: DataView;

  constructor(
    private readonly data: Uint8Array,
    public offset = 0,
  ) {
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
  }

  get remaining(): number {
    return this.data.length - this.offset;
  }

  /** Moves past `count` bytes, and returns where they start. */
  skip(count: number): number {
    if (!(count >= 0 && count <= this.remaining && this.offset >= 0)) throw new MalformedData("it ends too early");
    this.offset += count;
    return this.offset - count;
  }

  bytes(count: number): Uint8Array {
    return this.data.subarray(this.skip(count), this.offset);
  }

  u8(): number {
    return this.data[this.skip(1)];
  }

  u16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  u32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  /** An address of 4 or 8 bytes. */
  address(size: number): bigint {
    if (size === 8) return this.view.getBigUint64(this.skip(8), true);
    if (size !== 4) throw new MalformedData(`it has an address of ${size} bytes`);
    return BigInt(this.u32());
  }

  /** A size or offset of 4 or 8 bytes. One too large to be exact is too large for any file, too. */
  length(size: number): number {
    return size === 4 ? this.u32() : this.u32() + this.u32() * 2 ** 32;
  }

  leb128(signed = false): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 140; scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale * 128 : value;
    }
    throw new MalformedData("it has an endless number");
  }

  /** For a number that must be exact beyond 53 bits. */
  wideLeb128(signed = false): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 140n; shift += 7n) {
      const byte = this.u8();
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return signed && byte & 0x40 ? value - (128n << shift) : value;
    }
    throw new MalformedData("it has an endless number");
  }

  string(): string {
    const length = this.data.indexOf(0, this.offset) - this.offset;
    if (length < 0) throw new MalformedData("it has an endless string");
    return stringAt(this.bytes(length + 1), 0);
  }
}
