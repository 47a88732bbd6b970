import { RegisterBank, type RuleReporter } from "../registers.js";
import { Message } from "./apic-message.js";
import type { LocalApic } from "./local-apic.js";
import { PlainDevice } from "./ports.js";

export const IO_APIC_BASE = 0xfec00000;
export const PINS = 24;
const FIRST_ENTRY = 0x10;
const VERSION = ((PINS - 1) << 16) | 0x20;
const REMOTE_REQUEST = 1 << 14;
const WRITABLE = 0x1afff;

/** The pin of an ISA line: as on a PC, the timer is on pin 2. */
export function ioApicPin(line: number): number {
  return line === 0 ? 2 : line;
}

/** The 82093AA. */
export class IoApic extends PlainDevice {
  readonly registers: RegisterBank;
  protected state = {
    selected: 0,
    id: 0,
    levels: 0,
    entries: new Int32Array(PINS).fill(Message.Masked),
    destinations: new Uint8Array(PINS),
  };

  constructor(
    private readonly apic: LocalApic,
    private readonly changed: () => void,
    report: RuleReporter,
  ) {
    super();
    const select = (value: number): void => void (this.state.selected = value & 0xff);
    const registers = {
      IOREGSEL: { offset: 0x00, sizes: [1, 2, 4], read: () => this.state.selected, write: select },
      IOWIN: { offset: 0x10, read: () => this.readSelected(), write: (value: number) => this.writeSelected(value) },
      EOI: { offset: 0x40, access: "write-only", write: (value: number) => this.end(value & 0xff) },
    } as const;
    this.registers = new RegisterBank({ name: "I/O APIC", registers, tolerant: true }, report);
  }

  /** The PIC's output is on pin 0. */
  get passesPic(): boolean {
    return (this.state.entries[0] & (Message.Masked | Message.DeliveryMode)) === Message.External;
  }

  /** Whether a request on this pin would make the core take an interrupt, or with `maskable` false an NMI. */
  passes(pin: number, maskable: boolean): boolean {
    return this.isOpen(pin) && this.apic.passes(this.state.entries[pin], maskable);
  }

  setLevel(pin: number, level: boolean): void {
    const { state } = this;
    const rises = level && !(state.levels & (1 << pin));
    state.levels = level ? state.levels | (1 << pin) : state.levels & ~(1 << pin);
    if (rises) this.send(pin);
  }

  /** The handler of a level-triggered interrupt has finished. */
  end(vector: number): void {
    const { entries } = this.state;
    for (let pin = 0; pin < PINS; pin++) {
      if ((entries[pin] & 0xff) !== vector) continue;
      entries[pin] &= ~REMOTE_REQUEST;
      this.resend(pin);
    }
  }

  private isOpen(pin: number): boolean {
    const { entries, destinations } = this.state;
    return (
      !(entries[pin] & (Message.Masked | REMOTE_REQUEST)) && this.apic.isAddressed(entries[pin], destinations[pin])
    );
  }

  private send(pin: number): void {
    const { entries } = this.state;
    if (!this.isOpen(pin)) return;
    // Only the fixed modes can be level-triggered (section 3.2.4).
    const isFixed = (entries[pin] & Message.DeliveryMode) <= Message.LowestPriority;
    if (entries[pin] & Message.LevelTriggered && isFixed) entries[pin] |= REMOTE_REQUEST;
    this.apic.receive(entries[pin]);
  }

  private resend(pin: number): void {
    if (this.state.entries[pin] & Message.LevelTriggered && this.state.levels & (1 << pin)) this.send(pin);
  }

  private readSelected(): number {
    const { selected, id, entries, destinations } = this.state;
    const pin = (selected - FIRST_ENTRY) >> 1;
    if (selected <= 2) return selected === 1 ? VERSION : id;
    return pin < 0 || pin >= PINS ? 0 : selected & 1 ? destinations[pin] << 24 : entries[pin];
  }

  private writeSelected(value: number): void {
    const { selected, entries, destinations } = this.state;
    const pin = (selected - FIRST_ENTRY) >> 1;
    if (selected === 0) this.state.id = value & 0x0f000000;
    if (pin < 0 || pin >= PINS) return;
    if (selected & 1) destinations[pin] = value >>> 24;
    else entries[pin] = (value & WRITABLE) | (value & Message.LevelTriggered ? entries[pin] & REMOTE_REQUEST : 0);
    this.resend(pin);
    this.changed();
  }
}
