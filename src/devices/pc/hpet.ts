/** The High Precision Event Timer: IA-PC HPET Specification 1.0a, section 2.3. */
import { formatSize, hex } from "../../common/format.js";
import type { Clock, Timer } from "../../engine/clock.js";
import type { Device } from "../../engine/memory/physical-memory.js";
import type { RuleReporter } from "../registers.js";
import { PlainDevice } from "./ports.js";

export const HPET_BASE = 0xfed00000;
export const HPET_BYTES = 0x400;
const TIMERS = 3;
const TICKS_PER_COUNT = 10;
/** The period in femtoseconds; Intel; legacy routes; a 64-bit counter; three timers; revision 1. */
const CAPABILITIES = (BigInt(TICKS_PER_COUNT * 1e6) << 32n) | 0x8086a201n;
/** Each timer can be periodic, has 64 bits, and can reach pin 2 of the I/O APIC. */
const TIMER_CAPABILITIES = (4n << 32n) | 0x30n;
const LEGACY_LINES = [0, 8];
/** No run lasts for so many counts. */
const NEVER = 1n << 49n;

const enum Offset {
  Capabilities = 0x00,
  Configuration = 0x10,
  InterruptStatus = 0x20,
  Counter = 0xf0,
  FirstTimer = 0x100,
}

const enum General {
  Enable = 1,
  LegacyRoutes = 2,
}

const enum Setting {
  LevelTriggered = 0x002,
  Interrupts = 0x004,
  Periodic = 0x008,
  SetsValue = 0x040,
  Narrow = 0x100,
  Route = 0x3e00,
  Writable = LevelTriggered | Interrupts | Periodic | SetsValue | Narrow | Route,
}

class Comparator {
  settings = 0;
  value = BigInt.asUintN(64, -1n);
  period = 0n;
  isDue = false;
}

function bitsOf({ settings }: Comparator): number {
  return settings & Setting.Narrow ? 32 : 64;
}

export class Hpet extends PlainDevice implements Device {
  readonly name = "HPET";
  protected state = {
    general: 0,
    status: 0,
    /** The counter's value at `startedAt`. */
    base: 0n,
    startedAt: 0,
    comparators: Array.from({ length: TIMERS }, () => new Comparator()),
  };
  private readonly timers: Timer[];

  /** `drive` is given all the lines that are high, as bits. */
  constructor(
    private readonly clock: Clock,
    private readonly drive: (lines: number) => void,
    private readonly report: RuleReporter,
  ) {
    super();
    this.timers = this.state.comparators.map((_, index) => clock.timer(() => this.match(index)));
  }

  /** Whether it has cut the PIT and the real-time clock off from their lines. */
  get replacesLegacy(): boolean {
    return (this.state.general & General.LegacyRoutes) !== 0;
  }

  /** The lines that will rise, as bits. */
  get armedLines(): number {
    return this.linesWhere(({ isDue }, index) => isDue && !(this.state.status & (1 << index)));
  }

  read(offset: number, data: Uint8Array): void {
    this.check("read", offset, data.length);
    const value = this.register(offset & ~7) >> BigInt(8 * (offset & 7));
    const [low, high] = [Number(value & 0xffffffffn), Number(value >> 32n)];
    for (let byte = 0; byte < data.length; byte++) data[byte] = (byte < 4 ? low : high) >>> (8 * (byte & 3));
  }

  write(offset: number, data: Uint8Array): void {
    if (!this.check("write", offset, data.length)) return;
    const { state } = this;
    const shift = BigInt(8 * (offset & 7));
    const written = data.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n) << shift;
    const merge = (old: bigint): bigint => (old & ~(((1n << BigInt(8 * data.length)) - 1n) << shift)) | written;
    const register: Offset = offset & ~7;
    const comparator = this.comparatorAt(register);
    if (comparator) this.writeComparator(comparator, register & 0x1f, merge);
    else if (register === Offset.InterruptStatus) state.status &= ~Number(written & 0xffn);
    else if (register === Offset.Counter || register === Offset.Configuration) {
      state.base = register === Offset.Counter ? merge(this.counter) : this.counter;
      state.startedAt = this.clock.now - ((this.clock.now - state.startedAt) % TICKS_PER_COUNT);
      if (register === Offset.Configuration) state.general = Number(merge(BigInt(state.general)) & 3n);
    }
    state.comparators.forEach((each, index) => {
      if (!(each.settings & Setting.LevelTriggered)) state.status &= ~(1 << index);
      this.schedule(index);
    });
    this.drive(this.heldLines);
  }

  private get counts(): number {
    const { general, startedAt } = this.state;
    return general & General.Enable ? Math.floor((this.clock.now - startedAt) / TICKS_PER_COUNT) : 0;
  }

  private get counter(): bigint {
    return BigInt.asUintN(64, this.state.base + BigInt(this.counts));
  }

  private get heldLines(): number {
    return this.linesWhere((_, index) => (this.state.status & (1 << index)) !== 0);
  }

  private linesWhere(test: (comparator: Comparator, index: number) => boolean): number {
    if (!(this.state.general & General.Enable)) return 0;
    return this.state.comparators.reduce((lines, comparator, index) => {
      const { settings } = comparator;
      const line = (this.replacesLegacy ? LEGACY_LINES.at(index) : undefined) ?? (settings & Setting.Route) >> 9;
      return settings & Setting.Interrupts && test(comparator, index) ? lines | (1 << line) : lines;
    }, 0);
  }

  private comparatorAt(offset: number): Comparator | undefined {
    return this.state.comparators[(offset - Offset.FirstTimer) >> 5];
  }

  private register(offset: Offset): bigint {
    if (offset === Offset.Counter) return this.counter;
    if (offset === Offset.Capabilities) return CAPABILITIES;
    if (offset === Offset.Configuration) return BigInt(this.state.general);
    if (offset === Offset.InterruptStatus) return BigInt(this.state.status);
    const comparator = this.comparatorAt(offset);
    if (!comparator || offset & 0x10) return 0n;
    return offset & 8 ? comparator.value : TIMER_CAPABILITIES | BigInt(comparator.settings & ~Setting.SetsValue);
  }

  private writeComparator(comparator: Comparator, offset: number, merge: (old: bigint) => bigint): void {
    const { settings } = comparator;
    if (offset === 0) comparator.settings = Number(merge(BigInt(settings)) & BigInt(Setting.Writable));
    else if (offset === 8) {
      if (!(settings & Setting.Periodic) || settings & Setting.SetsValue) comparator.value = merge(comparator.value);
      comparator.period = merge(comparator.period);
      comparator.settings &= ~Setting.SetsValue;
    }
    comparator.value = BigInt.asUintN(bitsOf(comparator), comparator.value);
    comparator.period = BigInt.asUintN(bitsOf(comparator), comparator.period);
  }

  /** A timer fires when the counter comes to equal it. A one-shot of 32 bits also fires when the counter wraps. */
  private schedule(index: number): void {
    const { general, startedAt, comparators } = this.state;
    const comparator = comparators[index];
    const until = (value: bigint): bigint => BigInt.asUintN(bitsOf(comparator), value - this.counter - 1n) + 1n;
    const [match, wrap] = [until(comparator.value), until(0n)];
    const wait =
      (comparator.settings & (Setting.Narrow | Setting.Periodic)) === Setting.Narrow && wrap < match ? wrap : match;
    comparator.isDue = (general & General.Enable) !== 0 && wait < NEVER;
    this.timers[index].set(comparator.isDue ? startedAt + (this.counts + Number(wait)) * TICKS_PER_COUNT : Infinity);
  }

  private match(index: number): void {
    const comparator = this.state.comparators[index];
    const { settings, value, period } = comparator;
    if (settings & Setting.Periodic) comparator.value = BigInt.asUintN(bitsOf(comparator), value + period);
    if (settings & Setting.LevelTriggered) this.state.status |= 1 << index;
    else this.drive(this.heldLines | this.linesWhere((each) => each === comparator));
    this.drive(this.heldLines);
    this.schedule(index);
  }

  /** Section 2.4.7: aligned accesses of 32 or 64 bits. A narrower read does no harm. */
  private check(type: "read" | "write", offset: number, size: number): boolean {
    if ((size === 4 || size === 8) && offset % size === 0) return true;
    this.report({
      rule: "size",
      type,
      severity: type === "read" ? "warning" : "error",
      message: `${type} of ${formatSize(size)} at HPET offset ${hex(offset)}: its registers take 4 or 8 aligned bytes`,
      fix: "access it through a volatile pointer to 32 or 64 bits",
    });
    return false;
  }
}
