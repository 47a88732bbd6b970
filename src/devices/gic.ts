import { type Register, RegisterBank, type RuleReporter } from "./registers.js";

/** Interrupt numbers: 16 software-generated, 16 private, then as many shared ones as QEMU's `virt` board has. */
export const FIRST_PRIVATE = 16;
export const FIRST_SHARED = 32;
export const INTERRUPTS = 288;
const WORDS = INTERRUPTS / 32;
const SOFTWARE_BITS = 0xffff;
export const SPURIOUS = 1023;
/** What the group 0 registers answer when the interrupt is in group 1. */
const OTHER_GROUP = 1022;
export const IDLE_PRIORITY = 0x100;

/** GICC_CTLR. Its lowest two bits, as the distributor's, enable the groups. */
const ACKNOWLEDGE_BOTH = 1 << 2;
const GROUP_0_IS_FIQ = 1 << 3;
const COMMON_BINARY_POINT = 1 << 4;
const SPLIT_END = 1 << 9;

const BYTE_OR_WORD = [1, 4];
const DISTRIBUTOR_ID = [0x04, 0, 0, 0, 0x90, 0xb4, 0x2b, 0, 0x0d, 0xf0, 0x05, 0xb1];

/** Where each one-bit-per-interrupt state starts in `bits`. */
const [ENABLED, LATCHED, ACTIVE, LEVEL, EDGE] = [0, 1, 2, 3, 4].map((field) => field * WORDS);

export interface GicState {
  readonly bits: Int32Array;
  readonly distributor: Uint32Array;
  readonly cpuInterface: Uint32Array;
}

/** A GICv2 for one core, without the Security Extensions (ARM Generic Interrupt Controller Architecture, 2.0). */
export class Gic {
  readonly distributor: RegisterBank;
  readonly cpuInterface: RegisterBank;
  private readonly bits = new Int32Array(5 * WORDS);
  /** The interrupts that are always enabled, and that only their own registers make pending. */
  private readonly fixedBits: number;

  constructor(
    private readonly signal: (irq: boolean, fiq: boolean) => void,
    report: RuleReporter,
    { softwareInterruptsAreFixed = true } = {},
  ) {
    this.fixedBits = softwareInterruptsAreFixed ? SOFTWARE_BITS : 0;
    // The architecture makes every reserved offset RAZ/WI.
    const bank = (name: string, registers: Record<string, Register>): RegisterBank =>
      new RegisterBank({ name, registers, gapsAreZero: true, tolerant: true }, report);
    this.distributor = bank("GIC distributor", this.distributorRegisters());
    this.cpuInterface = bank("GIC CPU interface", this.cpuInterfaceRegisters());
    [this.bits[ENABLED], this.bits[EDGE]] = [this.fixedBits, SOFTWARE_BITS];
  }

  /** Drives the input line of an interrupt. */
  setLevel(id: number, level: boolean): void {
    if (this.bit(LEVEL, id) === level) return;
    this.setBit(LEVEL, id, level);
    if (level && this.bit(EDGE, id)) this.setBit(LATCHED, id, true);
    this.update();
  }

  makePending(id: number): void {
    this.changeBits(LATCHED + (id >> 5), 1 << id, true);
  }

  /** How the interrupt would reach the core if its line rose now, if at all. */
  route(id: number): "irq" | "fiq" | undefined {
    const forwarded = this.bit(ENABLED, id) && !this.bit(ACTIVE, id) && this.isForwarded(id);
    if (!forwarded || !this.groupEnabled(this.cpuInterface, id)) return undefined;
    if (this.priority(id) >= this.cpuInterface.get("PMR")) return undefined;
    if (this.priority(id) >= (this.runningPriority() & this.preemptionMask(id))) return undefined;
    return this.group(id) === 0 && this.cpuInterface.get("CTLR") & GROUP_0_IS_FIQ ? "fiq" : "irq";
  }

  save(): GicState {
    return { bits: this.bits.slice(), distributor: this.distributor.save(), cpuInterface: this.cpuInterface.save() };
  }

  restore(saved: GicState): void {
    this.bits.set(saved.bits);
    this.distributor.restore(saved.distributor);
    this.cpuInterface.restore(saved.cpuInterface);
  }

  protected distributorRegisters(): Record<string, Register> {
    const write = (): void => this.update();
    /** A register whose written ones set or clear a state. `fixed` masks those of the first 32 that they do not. */
    const ones = (offset: number, field: number, set: boolean, fixed = 0): Register => ({
      offset,
      count: WORDS,
      read: (word) => (field === LATCHED ? this.pending(word) : this.bits[field + word]),
      write: (value, word) => this.changeBits(field + word, word === 0 ? value & ~fixed : value, set),
    });
    const softwarePending = (offset: number, set: boolean): Register => ({
      offset,
      count: 4,
      sizes: BYTE_OR_WORD,
      read: (word) => spread(this.bits[LATCHED] >>> (4 * word), 4, 8),
      write: (value, word, lanes) => this.changeBits(LATCHED, gather(value & lanes, 4, 8) << (4 * word), set),
    });
    return {
      CTLR: { offset: 0x000, writable: 3, write },
      TYPER: { offset: 0x004, access: "read-only", reset: WORDS - 1 },
      IIDR: { offset: 0x008, access: "read-only", reset: 0x43b },
      IGROUPR: { offset: 0x080, count: WORDS, write },
      ISENABLER: ones(0x100, ENABLED, true),
      ICENABLER: ones(0x180, ENABLED, false, this.fixedBits),
      ISPENDR: ones(0x200, LATCHED, true, this.fixedBits),
      ICPENDR: ones(0x280, LATCHED, false, this.fixedBits),
      ISACTIVER: ones(0x300, ACTIVE, true),
      ICACTIVER: ones(0x380, ACTIVE, false),
      IPRIORITYR: { offset: 0x400, count: INTERRUPTS / 4, sizes: BYTE_OR_WORD, write },
      ITARGETSR: { offset: 0x800, count: INTERRUPTS / 4, sizes: BYTE_OR_WORD, access: "zero" },
      ICFGR: {
        offset: 0xc00,
        count: 2 * WORDS,
        read: (half) => spread(this.bits[EDGE + (half >> 1)] >>> (16 * (half & 1)), 16, 2) << 1,
        write: (value, half) => {
          if (half === 0) return;
          const [word, shift] = [EDGE + (half >> 1), 16 * (half & 1)];
          this.bits[word] &= ~(0xffff << shift);
          this.changeBits(word, gather(value >>> 1, 16, 2) << shift, true);
        },
      },
      SGIR: {
        offset: 0xf00,
        access: "write-only",
        write: (value) => {
          const filter = (value >>> 24) & 3;
          if (filter === 2 || (filter === 0 && value & (1 << 16))) this.makePending(value & 15);
        },
      },
      CPENDSGIR: softwarePending(0xf10, false),
      SPENDSGIR: softwarePending(0xf20, true),
      ID: { offset: 0xfd0, count: 12, sizes: [1, 2, 4], access: "read-only", reset: DISTRIBUTOR_ID },
    };
  }

  private cpuInterfaceRegisters(): Record<string, Register> {
    const write = (): void => this.update();
    const end = (value: number): void => this.endInterrupt(value & 0x3ff);
    return {
      CTLR: { offset: 0x00, writable: 0x21f, write },
      PMR: { offset: 0x04, writable: 0xff, write },
      BPR: { offset: 0x08, writable: 7, write },
      IAR: { offset: 0x0c, access: "read-only", read: () => this.acknowledge(this.visible(this.signalled(), false)) },
      EOIR: { offset: 0x10, access: "write-only", write: end },
      RPR: { offset: 0x14, access: "read-only", read: () => Math.min(this.runningPriority(), 0xff) },
      HPPIR: { offset: 0x18, access: "read-only", read: () => this.visible(this.highestPending(), false) },
      ABPR: { offset: 0x1c, writable: 7, reset: 1, write: (value) => this.cpuInterface.set("ABPR", value || 1) },
      AIAR: { offset: 0x20, access: "read-only", read: () => this.acknowledge(this.visible(this.signalled(), true)) },
      AEOIR: { offset: 0x24, access: "write-only", write: end },
      AHPPIR: { offset: 0x28, access: "read-only", read: () => this.visible(this.highestPending(), true) },
      APR: { offset: 0xd0, count: 4, write },
      IIDR: { offset: 0xfc, access: "read-only", reset: 0x2043b },
      DIR: {
        offset: 0x1000,
        access: "write-only",
        write: (value) => {
          if (this.cpuInterface.get("CTLR") & SPLIT_END) this.deactivate(value & 0x3ff);
        },
      },
    };
  }

  private bit(field: number, id: number): boolean {
    return ((this.bits[field + (id >> 5)] >>> id) & 1) === 1;
  }

  private setBit(field: number, id: number, value: boolean): void {
    if (value) this.bits[field + (id >> 5)] |= 1 << id;
    else this.bits[field + (id >> 5)] &= ~(1 << id);
  }

  private changeBits(word: number, mask: number, set: boolean): void {
    this.bits[word] = set ? this.bits[word] | mask : this.bits[word] & ~mask;
    this.update();
  }

  private pending(word: number): number {
    return this.bits[LATCHED + word] | (this.bits[LEVEL + word] & ~this.bits[EDGE + word]);
  }

  protected group(id: number): number {
    return (this.distributor.get("IGROUPR", id >> 5) >>> id) & 1;
  }

  /** Whether the distributor passes the interrupt on to this core. */
  protected isForwarded(id: number): boolean {
    return this.groupEnabled(this.distributor, id);
  }

  private groupEnabled(bank: RegisterBank, id: number): boolean {
    return (bank.get("CTLR") & (1 << this.group(id))) !== 0;
  }

  private priority(id: number): number {
    return (this.distributor.get("IPRIORITYR", id >> 2) >>> (8 * (id & 3))) & 0xff;
  }

  /** The part of the priority that decides preemption. */
  private preemptionMask(id: number): number {
    const own = this.group(id) === 1 && !(this.cpuInterface.get("CTLR") & COMMON_BINARY_POINT);
    return -1 << (own ? this.cpuInterface.get("ABPR") : this.cpuInterface.get("BPR") + 1);
  }

  /** APR has a bit for each even priority that is being served. */
  runningPriority(): number {
    for (let word = 0; word < 4; word++) {
      const served = this.cpuInterface.get("APR", word);
      if (served) return 2 * (32 * word + lowestBit(served));
    }
    return IDLE_PRIORITY;
  }

  protected highestPending(mask = this.cpuInterface.get("PMR")): number {
    let best = SPURIOUS;
    for (let word = 0; word < WORDS; word++) {
      let candidates = this.pending(word) & this.bits[ENABLED + word] & ~this.bits[ACTIVE + word];
      for (; candidates !== 0; candidates &= candidates - 1) {
        const id = 32 * word + lowestBit(candidates);
        if (!this.isForwarded(id) || this.priority(id) >= mask) continue;
        if (best === SPURIOUS || this.priority(id) < this.priority(best)) best = id;
      }
    }
    return best;
  }

  protected signalled(): number {
    const id = this.highestPending();
    return id !== SPURIOUS && this.route(id) ? id : SPURIOUS;
  }

  /** The number that a register shows for `id`. The aliased registers serve group 1 alone. */
  private visible(id: number, aliased: boolean): number {
    if (id === SPURIOUS) return id;
    if (aliased) return this.group(id) === 1 ? id : SPURIOUS;
    return this.group(id) === 0 || this.cpuInterface.get("CTLR") & ACKNOWLEDGE_BOTH ? id : OTHER_GROUP;
  }

  protected acknowledge(id: number): number {
    if (id >= INTERRUPTS) return id;
    const level = (this.priority(id) & this.preemptionMask(id)) >> 1;
    this.cpuInterface.set("APR", this.cpuInterface.get("APR", level >> 5) | (1 << level), level >> 5);
    this.setBit(LATCHED, id, false);
    this.changeBits(ACTIVE + (id >> 5), 1 << id, true);
    return id;
  }

  endInterrupt(id: number): void {
    const running = this.runningPriority();
    if (id >= INTERRUPTS || running === IDLE_PRIORITY) return;
    const served = this.cpuInterface.get("APR", running >> 6);
    this.cpuInterface.set("APR", served & (served - 1), running >> 6);
    if (this.cpuInterface.get("CTLR") & SPLIT_END) this.update();
    else this.deactivate(id);
  }

  deactivate(id: number): void {
    if (id < INTERRUPTS) this.changeBits(ACTIVE + (id >> 5), 1 << id, false);
  }

  protected update(): void {
    const id = this.highestPending();
    const line = id === SPURIOUS ? undefined : this.route(id);
    this.signal(line === "irq", line === "fiq");
  }
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Moves the low `count` bits apart, to every `step`th position. */
function spread(bits: number, count: number, step: number): number {
  let result = 0;
  for (let bit = 0; bit < count; bit++) result |= ((bits >>> bit) & 1) << (bit * step);
  return result;
}

/** The inverse of `spread`. */
function gather(bits: number, count: number, step: number): number {
  let result = 0;
  for (let bit = 0; bit < count; bit++) result |= ((bits >>> (bit * step)) & 1) << bit;
  return result;
}
