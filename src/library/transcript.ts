const CAPACITY = 1 << 20;

/** The last mebibyte of the guest's output. Bytes are kept by their position, so it follows a restored snapshot. */
export class Transcript {
  private ring = new Uint8Array(256);
  /** The oldest position that has not been overwritten. */
  private first = 0;

  record(position: number, byte: number): void {
    if (position >= this.ring.length && this.ring.length < CAPACITY) {
      const larger = new Uint8Array(Math.min(CAPACITY, 2 ** Math.ceil(Math.log2(position + 1))));
      larger.set(this.ring);
      this.ring = larger;
    }
    this.ring[position % CAPACITY] = byte;
    this.first = Math.min(position, Math.max(this.first, position + 1 - CAPACITY));
  }

  /** What was written before position `end`. */
  text(end: number): string {
    const bytes = new Uint8Array(Math.max(0, end - this.first));
    for (let index = 0; index < bytes.length; index++) bytes[index] = this.ring[(this.first + index) % CAPACITY];
    return new TextDecoder().decode(bytes);
  }
}
