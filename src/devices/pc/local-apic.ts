/** The local APIC of a machine with one processor: Intel SDM, volume 3, chapter 10. */
import { UnsupportedError } from "../../common/errors.js";
import type { Clock, Timer } from "../../engine/clock.js";
import type { Stateful } from "../../engine/contracts.js";
import { type Register, RegisterBank, type RuleReporter } from "../registers.js";

export const LOCAL_APIC_BASE = 0xfee00000;
const GLOBAL_ENABLE = 1 << 11;
const BOOT_PROCESSOR = 1 << 8;
const SOFTWARE_ENABLE = 1 << 8;
const NONE = -1;

/** The fields that the local vector table, the ICR and the I/O APIC's entries share. */
export const enum Message {
  DeliveryMode = 7 << 8,
  Fixed = 0,
  LowestPriority = 1 << 8,
  NonMaskable = 4 << 8,
  Init = 5 << 8,
  StartUp = 6 << 8,
  External = 7 << 8,
  Logical = 1 << 11,
  Asserted = 1 << 14,
  LevelTriggered = 1 << 15,
  Masked = 1 << 16,
  Periodic = 1 << 17,
}

const enum LocalVector {
  Timer = 0,
  Lint0 = 3,
  Count = 6,
}

const enum Shorthand {
  None,
  Self,
  All,
  Others,
}

export interface ApicWiring {
  /** What the APIC asks of the core may have changed. */
  changed(): void;
  nonMaskable(): void;
  /** A level-triggered interrupt has ended. */
  ended(vector: number): void;
}

interface SavedApic {
  readonly registers: Uint32Array;
  readonly baseRegister: number;
  readonly deadline: number;
}

type Name =
  | "ID"
  | "VERSION"
  | "TPR"
  | "APR"
  | "PPR"
  | "EOI"
  | "LDR"
  | "DFR"
  | "SVR"
  | "ESR"
  | "ICR"
  | "ICR_HIGH"
  | "LVT"
  | "INITIAL"
  | "CURRENT"
  | "DIVIDE"
  | Bitmap;
type Bitmap = "ISR" | "TMR" | "IRR";

/** It starts as a BIOS leaves it: enabled, with the PIC passing through LINT0. Its timer counts guest time. */
export class LocalApic implements Stateful<SavedApic> {
  readonly registers: RegisterBank<Name>;
  private baseRegister = LOCAL_APIC_BASE + GLOBAL_ENABLE + BOOT_PROCESSOR;
  private deadline = Infinity;
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly wiring: ApicWiring,
    report: RuleReporter,
  ) {
    this.timer = clock.timer(() => this.expire());
    const changed = (): void => wiring.changed();
    const bitmap = (offset: number): Register => ({ offset, count: 8, stride: 16, access: "read-only" });
    const registers: Record<Name, Register> = {
      ID: { offset: 0x20, writable: 0xff000000 },
      VERSION: { offset: 0x30, access: "read-only", reset: 0x50014 },
      TPR: { offset: 0x80, writable: 0xff, write: changed },
      APR: { offset: 0x90, access: "read-only" },
      PPR: { offset: 0xa0, access: "read-only", read: () => this.priority },
      EOI: { offset: 0xb0, access: "write-only", write: () => this.endInterrupt() },
      LDR: { offset: 0xd0, writable: 0xff000000 },
      DFR: { offset: 0xe0, writable: 0xf0000000, reset: 0xffffffff },
      SVR: { offset: 0xf0, writable: 0x3ff, reset: 0x1ff, write: () => this.maskIfDisabled() },
      ISR: bitmap(0x100),
      TMR: bitmap(0x180),
      IRR: bitmap(0x200),
      ESR: { offset: 0x280, writable: 0 },
      ICR: { offset: 0x300, writable: 0xccfff, write: (command) => this.send(command) },
      ICR_HIGH: { offset: 0x310, writable: 0xff000000 },
      LVT: {
        offset: 0x320,
        count: LocalVector.Count,
        stride: 16,
        writable: 0x3a7ff,
        reset: [Message.Masked, Message.Masked, Message.Masked, Message.External, Message.NonMaskable, Message.Masked],
        write: () => this.maskIfDisabled(),
      },
      INITIAL: { offset: 0x380, write: (count) => this.countDown(count) },
      CURRENT: { offset: 0x390, access: "read-only", read: () => this.current },
      DIVIDE: { offset: 0x3e0, writable: 0xb },
    };
    this.registers = new RegisterBank({ name: "local APIC", registers }, report);
  }

  /** IA32_APIC_BASE. */
  get base(): number {
    return this.baseRegister;
  }

  set base(value: number) {
    if (value & GLOBAL_ENABLE && value - (value % 0x1000) !== LOCAL_APIC_BASE)
      throw new UnsupportedError("moving the local APIC's registers");
    if (!(value & GLOBAL_ENABLE)) {
      this.registers.reset();
      this.registers.set("SVR", 0xff);
      this.countDown(0);
    }
    this.baseRegister = value;
    this.maskIfDisabled();
  }

  get taskPriority(): number {
    return this.registers.get("TPR");
  }

  set taskPriority(value: number) {
    this.registers.set("TPR", value);
    this.wiring.changed();
  }

  get isRequesting(): boolean {
    return this.outranks(this.highest("IRR"));
  }

  /** Whether the PIC's requests reach the core. */
  get passesPic(): boolean {
    const entry = this.registers.get("LVT", LocalVector.Lint0);
    return (
      !(this.baseRegister & GLOBAL_ENABLE) || (entry & (Message.Masked | Message.DeliveryMode)) === Message.External
    );
  }

  /** Whether the timer will bring an interrupt that gets through. */
  get armed(): boolean {
    return this.deadline < Infinity && this.passes(this.registers.get("LVT", LocalVector.Timer), true);
  }

  /** Whether a message would make the core take an interrupt, or with `maskable` false an NMI. */
  passes(message: number, maskable: boolean): boolean {
    if (message & Message.Masked) return false;
    if ((message & Message.DeliveryMode) === Message.NonMaskable) return !maskable;
    return maskable && this.outranks(message & 0xff);
  }

  isAddressed(message: number, destination: number): boolean {
    if (destination === 0xff) return true;
    if (!(message & Message.Logical)) return destination === this.registers.get("ID") >>> 24;
    const own = this.registers.get("LDR") >>> 24;
    const isFlat = this.registers.get("DFR") >>> 28 === 15;
    return isFlat ? (own & destination) !== 0 : own >> 4 === destination >> 4 && (own & destination & 15) !== 0;
  }

  receive(message: number): void {
    const mode: Message = message & Message.DeliveryMode;
    const vector = message & 0xff;
    if (mode === Message.NonMaskable) return this.wiring.nonMaskable();
    if (mode === Message.StartUp) return;
    if (mode > Message.LowestPriority)
      throw new UnsupportedError(`APIC delivery mode ${mode >> 8}, such as INIT or SMI, to the boot processor`);
    if (!this.isEnabled || vector < 16) return;
    this.mark("IRR", vector, true);
    this.mark("TMR", vector, (message & Message.LevelTriggered) !== 0);
    this.wiring.changed();
  }

  acknowledge(): number {
    const vector = this.highest("IRR");
    this.mark("IRR", vector, false);
    this.mark("ISR", vector, true);
    this.wiring.changed();
    return vector;
  }

  save(): SavedApic {
    return { registers: this.registers.save(), baseRegister: this.baseRegister, deadline: this.deadline };
  }

  restore(saved: SavedApic): void {
    this.registers.restore(saved.registers);
    ({ baseRegister: this.baseRegister, deadline: this.deadline } = saved);
  }

  private get isEnabled(): boolean {
    return (this.baseRegister & GLOBAL_ENABLE) !== 0 && (this.registers.get("SVR") & SOFTWARE_ENABLE) !== 0;
  }

  private get priority(): number {
    return Math.max(this.taskPriority, Math.max(this.highest("ISR"), 0) & 0xf0);
  }

  private get divisor(): number {
    const field = this.registers.get("DIVIDE");
    return 1 << (((field & 3) + ((field & 8) >> 1) + 1) & 7);
  }

  private get current(): number {
    return this.deadline === Infinity ? 0 : Math.ceil((this.deadline - this.clock.now) / this.divisor);
  }

  private outranks(vector: number): boolean {
    return vector >> 4 > this.priority >> 4 && this.isEnabled;
  }

  private highest(bitmap: Bitmap): number {
    for (let index = 7; index >= 0; index--) {
      const bits = this.registers.get(bitmap, index);
      if (bits !== 0) return 32 * index + 31 - Math.clz32(bits);
    }
    return NONE;
  }

  private mark(bitmap: Bitmap, vector: number, on: boolean): void {
    const bits = this.registers.get(bitmap, vector >> 5);
    this.registers.set(bitmap, on ? bits | (1 << vector) : bits & ~(1 << vector), vector >> 5);
  }

  private endInterrupt(): void {
    const vector = this.highest("ISR");
    if (vector === NONE) return;
    this.mark("ISR", vector, false);
    if (this.registers.get("TMR", vector >> 5) & (1 << vector)) this.wiring.ended(vector);
    this.wiring.changed();
  }

  private maskIfDisabled(): void {
    for (let index = 0; index < LocalVector.Count && !this.isEnabled; index++) {
      this.registers.set("LVT", this.registers.get("LVT", index) | Message.Masked, index);
    }
    this.wiring.changed();
  }

  private send(command: number): void {
    const shorthand: Shorthand = (command >> 18) & 3;
    const isInitDeassert = (command & (Message.DeliveryMode | Message.Asserted)) === Message.Init;
    if (isInitDeassert || shorthand === Shorthand.Others) return;
    if (shorthand !== Shorthand.None || this.isAddressed(command, this.registers.get("ICR_HIGH") >>> 24)) {
      this.receive(command & ~Message.LevelTriggered);
    }
  }

  private countDown(count: number): void {
    this.deadline = count === 0 ? Infinity : this.clock.now + count * this.divisor;
    this.timer.set(this.deadline);
  }

  private expire(): void {
    const entry = this.registers.get("LVT", LocalVector.Timer);
    this.countDown(entry & Message.Periodic ? this.registers.get("INITIAL") : 0);
    if (!(entry & Message.Masked)) this.receive(entry & 0xff);
  }
}
