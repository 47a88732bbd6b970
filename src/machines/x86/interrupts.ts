import type { Events } from "../../cpu/x86/system/events.js";
import { IoApic, ioApicPin, PINS } from "../../devices/pc/io-apic.js";
import { LocalApic } from "../../devices/pc/local-apic.js";
import { Pic, PIC_LINES } from "../../devices/pc/pic.js";
import { PlainDevice } from "../../devices/pc/ports.js";
import type { RuleReporter } from "../../devices/registers.js";
import type { Core } from "../../engine/core.js";

const ALL_LINES = (1 << PINS) - 1;

/** The wiring from the devices' lines, through the PIC or the APICs, to the core. */
export class Interrupts extends PlainDevice {
  readonly pic = new Pic(() => this.update());
  readonly apic: LocalApic;
  readonly ioApic: IoApic;
  /** Told after anything that may have opened a line. */
  onChange: (() => void) | undefined;
  protected state = {
    /** The vectors that the host has raised. */
    injected: [] as number[],
    /** The lines that each source holds high, as bits. */
    levels: [] as number[],
  };
  private readonly armedLines: (() => number)[] = [];

  constructor(
    private readonly core: Events,
    { clock, memory }: Core,
    report: RuleReporter,
  ) {
    super();
    const wiring = {
      changed: () => this.update(),
      nonMaskable: () => core.raiseNmi(),
      ended: (vector: number) => this.ioApic.end(vector),
    };
    this.apic = new LocalApic(clock, memory, wiring, report);
    this.ioApic = new IoApic(this.apic, wiring.changed, report);
  }

  /**
   * Adds a source, and gives the function by which it drives the lines. `armed` gives those that could rise while the
   * core waits. Both have a bit for each line. A line is high while any source holds it so.
   */
  attach(armed: () => number): (lines: number) => void {
    const source = this.armedLines.push(armed) - 1;
    this.state.levels.push(0);
    return (lines) => {
      const { levels } = this.state;
      if (levels[source] === lines) return;
      const before = this.highLines;
      levels[source] = lines;
      const after = this.highLines;
      for (let changed = before ^ after; changed !== 0; changed &= changed - 1) {
        const line = lowest(changed);
        const level = (after & (1 << line)) !== 0;
        if (line < PIC_LINES) this.pic.setLevel(line, level);
        this.ioApic.setLevel(ioApicPin(line), level);
      }
    };
  }

  /** Makes a device with one line. It has no way out while `isCut` holds. */
  connect<Source extends object>(
    line: number,
    create: (drive: (level: boolean) => void) => Source & { readonly armed?: boolean },
    isCut = () => false,
  ): Source {
    const drive = this.attach(() => (source.armed && !isCut() ? 1 << line : 0));
    const source = create((level) => drive(level && !isCut() ? 1 << line : 0));
    return source;
  }

  /** An interrupt that goes past the controllers, and so needs no EOI. */
  inject(vector: number): void {
    const { injected } = this.state;
    if (!injected.includes(vector)) injected.push(vector);
    this.update();
  }

  acknowledge(): number {
    const injected = this.state.injected.shift();
    if (injected === undefined) return this.apic.isRequesting ? this.apic.acknowledge() : this.pic.acknowledge();
    this.update();
    return injected;
  }

  /** Whether a request on this line would make the core take an interrupt, or with `maskable` false an NMI. */
  passes(line: number, maskable: boolean): boolean {
    const passesPic = maskable && line < PIC_LINES && this.hearsPic && this.pic.passes(line);
    return passesPic || this.ioApic.passes(ioApicPin(line), maskable);
  }

  expects(maskable: boolean): boolean {
    if (maskable && this.apic.armed) return true;
    for (const armed of this.armedLines) {
      for (let lines = armed() & ALL_LINES; lines !== 0; lines &= lines - 1) {
        if (this.passes(lowest(lines), maskable)) return true;
      }
    }
    return false;
  }

  private get highLines(): number {
    return this.state.levels.reduce((all, lines) => all | lines, 0) & ALL_LINES;
  }

  private get hearsPic(): boolean {
    return this.apic.passesPic || this.ioApic.passesPic;
  }

  private update(): void {
    const { pic, apic, state } = this;
    this.core.setLine(state.injected.length > 0 || apic.isRequesting || (this.hearsPic && pic.isRequesting));
    this.onChange?.();
  }
}

function lowest(lines: number): number {
  return 31 - Math.clz32(lines & -lines);
}
