import type { GuestConsole } from "../common/console.js";
import type { Stateful } from "../engine/contracts.js";
import { type Register, RegisterBank, type RuleReporter } from "./registers.js";

/** UARTFR */
const RECEIVE_EMPTY = 1 << 4;
const RECEIVE_FULL = 1 << 6;
const TRANSMIT_EMPTY = 1 << 7;
/** UARTLCR_H */
const FIFOS_ENABLED = 1 << 4;

const RECEIVE_INTERRUPT = 1 << 4;
const TRANSMIT_INTERRUPT = 1 << 5;
const TIMEOUT_INTERRUPT = 1 << 6;
const INPUT_INTERRUPTS = RECEIVE_INTERRUPT | TIMEOUT_INTERRUPT;

/**
 * Drivers empty the receiver when they start, and monitors look for Ctrl-C while they print. So that neither swallows
 * piped input, a line arrives only once the guest waits for it: with an interrupt enabled, or by polling this often.
 */
const POLLS_BEFORE_A_LINE = 100;

type Name = "DR" | "RSR" | "FR" | "ILPR" | "IBRD" | "FBRD" | "LCR_H" | "CR" | InterruptName | "DMACR" | "ID";
type InterruptName = "IFLS" | "IMSC" | "RIS" | "MIS" | "ICR";

interface Pl011State {
  readonly registers: Uint32Array;
  readonly polls: number;
  readonly received: boolean;
}

/** The PrimeCell UART. As on QEMU, it sends at once, and works before it is enabled. */
export class Pl011 implements Stateful<Pl011State> {
  readonly registers: RegisterBank<Name>;
  /** Reads of the status since the last line, less those that only came before sending a byte. */
  private polls = 0;
  /** Whether the guest can see the console's next byte. */
  private received = false;
  /** The interrupt line. */
  private level = false;
  private readonly values: Uint32Array;
  private readonly rawStatus: number;
  private readonly mask: number;

  constructor(
    private readonly console: GuestConsole,
    private readonly interrupt: (level: boolean) => void,
    report: RuleReporter,
  ) {
    const restart = (): void => {
      this.polls = 0;
      this.dropReceived();
    };
    // The bus widens a narrower access, and the manual has each register ignore the bits above its own.
    const at = (offset: number, register: Omit<Register, "offset">): Register => ({
      offset,
      sizes: [1, 2, 4],
      ...register,
    });
    const registers: Record<Name, Register> = {
      DR: at(0x000, { read: () => this.take(), write: (value, _, lanes) => lanes & 0xff && this.send(value & 0xff) }),
      RSR: at(0x004, { access: "zero" }),
      FR: at(0x018, { access: "read-only", read: () => this.flags() }),
      ILPR: at(0x020, { writable: 0xff }),
      IBRD: at(0x024, { writable: 0xffff }),
      FBRD: at(0x028, { writable: 0x3f }),
      LCR_H: at(0x02c, { writable: 0xff, write: restart }),
      CR: at(0x030, { writable: 0xff87, reset: 0x300, write: restart }),
      IFLS: at(0x034, { writable: 0x3f, reset: 0x12 }),
      IMSC: at(0x038, { writable: 0x7ff, write: () => this.update() }),
      RIS: at(0x03c, { access: "read-only", read: () => this.poll() }),
      MIS: at(0x040, { access: "read-only", read: () => this.registers.get("RIS") & this.registers.get("IMSC") }),
      ICR: at(0x044, { access: "write-only", write: (value, _, lanes) => this.changeStatus(0, value & lanes) }),
      DMACR: at(0x048, { writable: 7 }),
      ID: at(0xfe0, { count: 8, access: "read-only", reset: [0x11, 0x10, 0x14, 0x00, 0x0d, 0xf0, 0x05, 0xb1] }),
    };
    this.registers = new RegisterBank({ name: "PL011", registers, tolerant: true }, report);
    this.values = this.registers.values;
    [this.rawStatus, this.mask] = [this.registers.slot("RIS"), this.registers.slot("IMSC")];
    console.listeners.add(() => this.update());
  }

  /** Whether input would raise the interrupt. */
  get armed(): boolean {
    return (this.values[this.mask] & INPUT_INTERRUPTS) !== 0;
  }

  save(): Pl011State {
    return { registers: this.registers.save(), polls: this.polls, received: this.received };
  }

  restore(saved: Pl011State): void {
    this.registers.restore(saved.registers);
    ({ polls: this.polls, received: this.received } = saved);
    this.level = (this.values[this.rawStatus] & this.values[this.mask]) !== 0;
  }

  private send(byte: number): void {
    this.console.write(byte);
    if (this.polls > 0 && this.polls < POLLS_BEFORE_A_LINE) this.polls--;
    this.changeStatus(TRANSMIT_INTERRUPT, 0);
  }

  private take(): number {
    const byte = this.console.read();
    if (byte === 0x0a || byte === 0x0d) this.polls = 0;
    this.dropReceived();
    return Math.max(byte, 0);
  }

  private poll(): number {
    if (this.polls < POLLS_BEFORE_A_LINE) this.polls++;
    this.update();
    return this.values[this.rawStatus];
  }

  private flags(): number {
    this.poll();
    if (!this.received) return TRANSMIT_EMPTY | RECEIVE_EMPTY;
    return TRANSMIT_EMPTY | (this.registers.get("LCR_H") & FIFOS_ENABLED ? 0 : RECEIVE_FULL);
  }

  private dropReceived(): void {
    this.received = false;
    this.changeStatus(0, INPUT_INTERRUPTS);
  }

  private changeStatus(raised: number, cleared: number): void {
    this.values[this.rawStatus] = (this.values[this.rawStatus] | raised) & ~cleared;
    this.update();
  }

  private update(): void {
    const { values } = this;
    const enabled = values[this.mask];
    if (!this.received && (this.armed || this.polls === POLLS_BEFORE_A_LINE) && this.console.hasInput()) {
      this.received = true;
      const onlyTimeout = (enabled & INPUT_INTERRUPTS) === TIMEOUT_INTERRUPT;
      values[this.rawStatus] |= onlyTimeout ? INPUT_INTERRUPTS : RECEIVE_INTERRUPT;
    }
    const level = (values[this.rawStatus] & enabled) !== 0;
    if (level !== this.level) this.interrupt((this.level = level));
  }
}
