import type { Events } from "../../cpu/x86/system/events.js";
import { IoApic, ioApicPin } from "../../devices/pc/io-apic.js";
import { LocalApic } from "../../devices/pc/local-apic.js";
import { Pic } from "../../devices/pc/pic.js";
import { PlainDevice } from "../../devices/pc/ports.js";
import type { RuleReporter } from "../../devices/registers.js";
import type { Clock } from "../../engine/clock.js";

interface InterruptSource {
  /** Whether its line could rise while the core waits. */
  readonly armed?: boolean;
}

/** The wiring from the ISA lines, through the PIC or the APICs, to the core. Its own state is the host's interrupts. */
export class Interrupts extends PlainDevice {
  readonly pic = new Pic(() => this.update());
  readonly apic: LocalApic;
  readonly ioApic: IoApic;
  protected state: number[] = [];
  private readonly sources = new Map<number, InterruptSource>();

  constructor(
    private readonly core: Events,
    clock: Clock,
    report: RuleReporter,
  ) {
    super();
    const wiring = {
      changed: () => this.update(),
      nonMaskable: () => core.raiseNmi(),
      ended: (vector: number) => this.ioApic.end(vector),
    };
    this.apic = new LocalApic(clock, wiring, report);
    this.ioApic = new IoApic(this.apic, report);
  }

  /** Makes a device with its line. */
  connect<Source extends object>(line: number, create: (drive: (level: boolean) => void) => Source): Source {
    const source = create((level) => {
      this.pic.setLevel(line, level);
      this.ioApic.setLevel(ioApicPin(line), level);
    });
    this.sources.set(line, source);
    return source;
  }

  /** An interrupt that goes past the controllers, and so needs no EOI. */
  inject(vector: number): void {
    if (!this.state.includes(vector)) this.state.push(vector);
    this.update();
  }

  acknowledge(): number {
    const injected = this.state.shift();
    if (injected === undefined) return this.apic.isRequesting ? this.apic.acknowledge() : this.pic.acknowledge();
    this.update();
    return injected;
  }

  expects(maskable: boolean): boolean {
    const { pic, apic, ioApic } = this;
    for (const [line, { armed }] of this.sources) {
      if (armed && ((maskable && apic.passesPic && pic.passes(line)) || ioApic.passes(ioApicPin(line), maskable)))
        return true;
    }
    return maskable && apic.armed;
  }

  private update(): void {
    const { pic, apic } = this;
    this.core.setLine(this.state.length > 0 || apic.isRequesting || (apic.passesPic && pic.isRequesting));
  }
}
