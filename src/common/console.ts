/**
 * What the guest wrote to: a serial port by its number from 0, a PC's debug console (port 0xe9), the screen through the
 * BIOS, semihosting's output or its standard error, or a virtio console.
 */
export type Channel = `serial${number}` | "debug" | "screen" | "semihosting" | "errors" | "virtio";

interface SavedConsole {
  readonly pending: Uint8Array;
  readonly position: number;
  readonly written: number;
  readonly closed: boolean;
}

/** The guest's terminal, which all its serial ports and semihosting share. Input waits here until the guest reads it. */
export class GuestConsole {
  /** Gets each byte that the guest writes. */
  output: ((byte: number) => void) | undefined;
  /** While `output` runs, where its byte came from. */
  channel: Channel = "serial0";
  /** Asked when the guest looks for input and none is waiting, so that what is there already never arrives late. */
  source: (() => Uint8Array | undefined) | undefined;
  /** Devices that raise an interrupt when input arrives. They are called between two instructions. */
  readonly listeners = new Set<() => void>();
  /** How many bytes the guest has written. */
  written = 0;
  /** Set once no more input will come. A UART cannot tell, but semihosting reports the end of the file. */
  closed = false;
  /** Never changed in place, so that snapshots can share it. */
  private pending: Uint8Array = new Uint8Array();
  private position = 0;

  /** How many bytes were sent that the guest has not read. */
  get unread(): number {
    return this.pending.length - this.position;
  }

  write(byte: number, channel: Channel = "serial0"): void {
    this.channel = channel;
    this.written++;
    this.output?.(byte);
  }

  /** Whether `read` has a byte to give. */
  hasInput(): boolean {
    if (this.position < this.pending.length) return true;
    const bytes = this.source?.();
    if (bytes !== undefined) this.append(bytes);
    return this.unread > 0;
  }

  /** The next byte of input, or -1 if none has come. */
  read(): number {
    return this.hasInput() ? this.pending[this.position++] : -1;
  }

  /** Types at the guest. Call it between runs. */
  send(input: Uint8Array | string): void {
    this.append(typeof input === "string" ? new TextEncoder().encode(input) : input);
    for (const listener of this.listeners) listener();
  }

  save(): SavedConsole {
    return { pending: this.pending, position: this.position, written: this.written, closed: this.closed };
  }

  restore(saved: SavedConsole): void {
    ({ pending: this.pending, position: this.position, written: this.written, closed: this.closed } = saved);
  }

  private append(bytes: Uint8Array): void {
    const joined = new Uint8Array(this.unread + bytes.length);
    joined.set(this.pending.subarray(this.position));
    joined.set(bytes, this.unread);
    [this.pending, this.position] = [joined, 0];
  }
}
