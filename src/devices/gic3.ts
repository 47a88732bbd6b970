import { FIRST_SHARED, Gic, type GicState, IDLE_PRIORITY, INTERRUPTS, SPURIOUS } from "./gic.js";
import { type Register, RegisterBank, type RuleReporter } from "./registers.js";

/** GICD_CTLR: affinity routing is always on, and there is one Security state. */
const ALWAYS_SET = (1 << 4) | (1 << 6);
/** GICD_TYPER: no 1 of N routing, four affinity levels, and 16 bits of interrupt number. */
const DISTRIBUTOR_TYPE = (1 << 25) | (1 << 24) | (15 << 19);
/** GICR_TYPER */
const LAST_REDISTRIBUTOR = 1 << 4;
/** GICR_WAKER */
const [PROCESSOR_SLEEP, CHILDREN_ASLEEP] = [2, 4];
/** The redistributor's second frame has the first 32 interrupts' registers, at their offsets in the distributor. */
const PRIVATE_FRAME = 0x10000;
const PER_INTERRUPT = [
  "IGROUPR",
  "ISENABLER",
  "ICENABLER",
  "ISPENDR",
  "ICPENDR",
  "ISACTIVER",
  "ICACTIVER",
  "IPRIORITYR",
  "ICFGR",
];
const identification = (part: number): Register => ({
  offset: 0xffd0,
  count: 12,
  sizes: [1, 2, 4],
  access: "read-only",
  reset: [0x44, 0, 0, 0, part, 0xb4, 0x3b, 0, 0x0d, 0xf0, 0x05, 0xb1],
});

/** Where GICC_CTLR has what the system registers control. */
export const enum Control {
  Group0 = 1,
  Group1 = 2,
  Group0IsFiq = 1 << 3,
  CommonBinaryPoint = 1 << 4,
  SplitEnd = 1 << 9,
}

interface Gic3State extends GicState {
  readonly banks: readonly Uint32Array[];
  readonly servingGroup1: Uint32Array;
}

/**
 * A GICv3 for one core, with one Security state and no LPIs (Arm Generic Interrupt Controller Architecture, versions 3
 * and 4). It chooses interrupts as a GICv2 does, so it is one, behind other registers.
 */
export class Gic3 extends Gic {
  readonly sharedRegisters: RegisterBank;
  readonly redistributor: RegisterBank;
  /** Which of the active priorities belong to group 1. */
  private readonly servingGroup1 = new Uint32Array(4);

  constructor(signal: (irq: boolean, fiq: boolean) => void, report: RuleReporter) {
    super(signal, report, { softwareInterruptsAreFixed: false });
    const bank = (name: string, registers: Record<string, Register>): RegisterBank =>
      new RegisterBank({ name, registers, gapsAreZero: true, tolerant: true }, report);
    this.sharedRegisters = bank("GIC distributor", {
      CTLR: {
        offset: 0,
        read: () => this.distributor.get("CTLR") | ALWAYS_SET,
        write: (value) => writeWord(this.distributor, 0, value),
      },
      TYPER: { offset: 4, access: "read-only", reset: DISTRIBUTOR_TYPE | (INTERRUPTS / 32 - 1) },
      IIDR: { offset: 8, access: "read-only", reset: 0x43b },
      ...this.perInterrupt(0, FIRST_SHARED, INTERRUPTS),
      IROUTER: {
        offset: 0x6000 + 8 * FIRST_SHARED,
        count: 2 * (INTERRUPTS - FIRST_SHARED),
        writable: 0xffffff,
        write: () => this.update(),
      },
      ID: identification(0x92),
    });
    this.redistributor = bank("GIC redistributor", {
      IIDR: { offset: 4, access: "read-only", reset: 0x43b },
      TYPER: { offset: 8, count: 2, access: "read-only", reset: [LAST_REDISTRIBUTOR, 0] },
      WAKER: {
        offset: 0x14,
        reset: PROCESSOR_SLEEP | CHILDREN_ASLEEP,
        write: (value) =>
          this.redistributor.set("WAKER", value & PROCESSOR_SLEEP ? PROCESSOR_SLEEP | CHILDREN_ASLEEP : 0),
      },
      ...this.perInterrupt(PRIVATE_FRAME, 0, FIRST_SHARED),
      ID: identification(0x93),
    });
    this.cpuInterface.set("CTLR", Control.Group0IsFiq);
  }

  hasControl(bit: Control): boolean {
    return (this.cpuInterface.get("CTLR") & bit) !== 0;
  }

  setControl(bit: Control, on: boolean): void {
    const others = this.cpuInterface.get("CTLR") & ~bit;
    this.setInterface("CTLR", on ? others | bit : others);
  }

  /** Sets a register that the two versions share, by its name in GICv2. */
  setInterface(name: "CTLR" | "PMR" | "BPR" | "ABPR", value: number): void {
    this.cpuInterface.set(name, value);
    this.update();
  }

  /** Whatever the priority mask. */
  highestPendingIn(group: number): number {
    return this.ifIn(group, this.highestPending(IDLE_PRIORITY));
  }

  acknowledgeIn(group: number): number {
    const id = this.acknowledge(this.ifIn(group, this.signalled()));
    if (id === SPURIOUS) return id;
    const level = this.runningPriority() >> 1;
    this.servingGroup1[level >> 5] = (this.servingGroup1[level >> 5] & ~(1 << level)) | (group << level);
    return id;
  }

  activePriorities(group: number, word: number): number {
    return this.cpuInterface.get("APR", word) & (group === 1 ? this.servingGroup1[word] : ~this.servingGroup1[word]);
  }

  setActivePriorities(group: number, word: number, value: number): void {
    const others = this.activePriorities(1 - group, word);
    this.servingGroup1[word] = group === 1 ? value : others;
    this.cpuInterface.set("APR", value | others, word);
    this.update();
  }

  /** A write to ICC_SGI0R or ICC_SGI1R. The only core has affinity 0.0.0.0. */
  generate(group: number, low: number, high: number): void {
    const id = (low >>> 24) & 15;
    const isForThisCore = (low & 0xff0001) === 1 && (high & 0xfff1ff) === 0;
    // With one Security state, ICC_SGI1R raises an interrupt of either group.
    if (isForThisCore && (group === 1 || this.group(id) === 0)) this.makePending(id);
  }

  override save(): Gic3State {
    const banks = [this.sharedRegisters.save(), this.redistributor.save()];
    return { ...super.save(), banks, servingGroup1: this.servingGroup1.slice() };
  }

  override restore(saved: Gic3State): void {
    super.restore(saved);
    this.sharedRegisters.restore(saved.banks[0]);
    this.redistributor.restore(saved.banks[1]);
    this.servingGroup1.set(saved.servingGroup1);
  }

  /** A group that the CPU interface has disabled hides nothing of the other. */
  protected override isForwarded(id: number): boolean {
    if (!super.isForwarded(id) || !this.hasControl(this.group(id) === 0 ? Control.Group0 : Control.Group1))
      return false;
    const word = 2 * (id - FIRST_SHARED);
    return (
      id < FIRST_SHARED ||
      (this.sharedRegisters.get("IROUTER", word) | this.sharedRegisters.get("IROUTER", word + 1)) === 0
    );
  }

  private ifIn(group: number, id: number): number {
    return id !== SPURIOUS && this.group(id) === group ? id : SPURIOUS;
  }

  /** The parts of the GICv2 distributor's arrays that serve the interrupts from `first` up to `end`. */
  private perInterrupt(frame: number, first: number, end: number): Record<string, Register> {
    const rows = this.distributorRegisters();
    return Object.fromEntries(
      PER_INTERRUPT.map((name): [string, Register] => {
        const { offset, count = 1, sizes } = rows[name];
        const [skipped, last] = [first, end].map((id) => (id * count) / INTERRUPTS);
        const at = (index: number): number => offset + 4 * (skipped + index);
        const read = (index: number): number => readWord(this.distributor, at(index));
        const write = (value: number, index: number, lanes: number): void =>
          writeWord(this.distributor, at(index), (value & lanes) | (read(index) & ~lanes));
        return [name, { offset: frame + at(0), count: last - skipped, sizes, read, write }];
      }),
    );
  }
}

const word = new Uint32Array(1);
const bytes = new Uint8Array(word.buffer);

function readWord(bank: RegisterBank, offset: number): number {
  bank.read(offset, bytes, false);
  return word[0];
}

function writeWord(bank: RegisterBank, offset: number, value: number): void {
  word[0] = value;
  bank.write(offset, bytes, false);
}
