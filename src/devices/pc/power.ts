/** ACPI's fixed registers: the 82371AB (PIIX4) data sheet, section 7.2. */
import { UnsupportedError } from "../../common/errors.js";
import { type Clock, TICKS_PER_SECOND, type Timer } from "../../engine/clock.js";
import { PlainDevice, type PortDevice } from "./ports.js";

export const POWER_PORTS = 0x600;
export const POWER_PORT_COUNT = 64;
/** APMC, and then APMS. */
export const SMI_PORTS = 0xb2;
/** Where QEMU has GPE0's status and enable registers. No such event ever comes. */
export const EVENT_PORTS = 0xafe0;
export const SCI_LINE = 9;

const enum Offset {
  Status = 0,
  Enable = 2,
  Control = 4,
  Timer = 8,
}

const TIMER_RATE = 3_579_545;
const TIMER_CARRY = 2 ** 23;
/** In the status and the enable register. */
const TIMER_EVENT = 1;
const ENABLE_BITS = 0x0521;
const SCI_ENABLE = 1;
const CONTROL_BITS = 0x1c03;
const SLEEP_ENABLE = 0x2000;
const [ACPI_DISABLE, ACPI_ENABLE] = [0xf0, 0xf1];

const enum SleepType {
  SoftOff,
  /** QEMU's suspend to disk, after which the power is off too. */
  Hibernate = 2,
  Working = 5,
}

export class PowerManagement extends PlainDevice implements PortDevice {
  protected state = { enable: 0, control: SCI_ENABLE, carriesCleared: 0, smi: [0, 0], eventEnable: [0, 0] };
  private readonly timer: Timer;

  /** The ports that do not move with the rest. */
  readonly fixedPorts: PortDevice = {
    read: (port) => (port < EVENT_PORTS ? this.state.smi[port & 1] : port & 2 ? this.state.eventEnable[port & 1] : 0),
    write: (port, value) => {
      const { state } = this;
      if (port < EVENT_PORTS) state.smi[port & 1] = value;
      else if (port & 2) state.eventEnable[port & 1] = value;
      if (port !== SMI_PORTS || (value !== ACPI_ENABLE && value !== ACPI_DISABLE)) return;
      state.control = (state.control & ~SCI_ENABLE) | Number(value === ACPI_ENABLE);
      this.update();
    },
  };

  constructor(
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
    private readonly turnOff: () => void,
  ) {
    super();
    this.timer = clock.timer(() => this.update());
  }

  get armed(): boolean {
    return this.timerInterrupts && !this.hasCarried;
  }

  read(offset: number): number {
    if (offset >> 2 === Offset.Timer >> 2) return (this.count % 2 ** 24) >> (8 * (offset & 3));
    const words = [this.hasCarried ? TIMER_EVENT : 0, this.state.enable, this.state.control];
    return (words[offset >> 1] ?? 0) >> (8 * (offset & 1));
  }

  write(offset: number, byte: number): void {
    const { state } = this;
    const register: Offset = offset & ~1;
    const [value, kept] = offset & 1 ? [byte << 8, 0xff] : [byte, 0xff00];
    if (register === Offset.Status && value & TIMER_EVENT) state.carriesCleared = Math.floor(this.count / TIMER_CARRY);
    else if (register === Offset.Enable) state.enable = (state.enable & kept) | (value & ENABLE_BITS);
    else if (register === Offset.Control) {
      state.control = (state.control & kept) | (value & CONTROL_BITS);
      if (value & SLEEP_ENABLE) this.sleep((value >> 10) & 7);
    }
    this.update();
  }

  private get count(): number {
    return Math.floor((this.clock.now / TICKS_PER_SECOND) * TIMER_RATE);
  }

  /** Whether the timer's top bit has changed since the status was cleared. */
  private get hasCarried(): boolean {
    return this.count >= (this.state.carriesCleared + 1) * TIMER_CARRY;
  }

  private get timerInterrupts(): boolean {
    return (this.state.enable & TIMER_EVENT) !== 0 && (this.state.control & SCI_ENABLE) !== 0;
  }

  private sleep(type: SleepType): void {
    if (type === SleepType.SoftOff || type === SleepType.Hibernate) this.turnOff();
    else if (type < SleepType.Working) throw new UnsupportedError("ACPI's sleeping states, such as suspend to RAM");
  }

  private update(): void {
    const carry = ((this.state.carriesCleared + 1) * TIMER_CARRY * TICKS_PER_SECOND) / TIMER_RATE;
    this.timer.set(this.armed ? carry + 1 : Infinity);
    this.interrupt(this.timerInterrupts && this.hasCarried);
  }
}
