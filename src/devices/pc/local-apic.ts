/** The local APIC of a machine with one processor: Intel SDM, volume 3, chapter 10. */
import { UnsupportedError } from "../../common/errors.js";
import type { Clock, Timer } from "../../engine/clock.js";
import type { Stateful } from "../../engine/contracts.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import type { RegisterBank, RuleReporter } from "../registers.js";
import { Message } from "./apic-message.js";
import { apicRegisters, type Bitmap, disabledApic, ENTRY_BITS, LocalVector, type Name } from "./apic-registers.js";
import { MovableDevice } from "./movable-device.js";

export const LOCAL_APIC_BASE = 0xfee00000;
const GLOBAL_ENABLE = 1 << 11;
const BOOT_PROCESSOR = 1 << 8;
const SOFTWARE_ENABLE = 1 << 8;
const PAGE = 0x1000;
const FIRST_LEGAL_VECTOR = 16;
const NONE = -1;

const enum ApicError {
  SendIllegalVector = 0x20,
  ReceiveIllegalVector = 0x40,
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
  readonly divisor: number;
  readonly errors: number;
}

/** It starts as a BIOS leaves it: enabled, with the PIC passing through LINT0. Its timer counts guest time. */
export class LocalApic implements Stateful<SavedApic> {
  readonly registers: RegisterBank<Name>;
  private baseRegister = LOCAL_APIC_BASE + GLOBAL_ENABLE + BOOT_PROCESSOR;
  private deadline = Infinity;
  private divisor = 2;
  /** Those since ESR was last written. */
  private errors = 0;
  private readonly timer: Timer;
  private readonly windows: Record<"enabled" | "disabled", MovableDevice>;

  constructor(
    private readonly clock: Clock,
    private readonly memory: PhysicalMemory,
    private readonly wiring: ApicWiring,
    report: RuleReporter,
  ) {
    this.timer = clock.timer(() => this.expire());
    const behaviour = {
      TPR: { write: () => wiring.changed() },
      PPR: { read: () => this.priority },
      EOI: { write: () => this.endInterrupt() },
      SVR: { write: () => this.maskIfDisabled() },
      ESR: { write: () => this.latchErrors() },
      ICR: { write: (command: number) => this.send(command) },
      LVT: { write: (entry: number, index: number) => this.setEntry(entry, index) },
      INITIAL: { write: (count: number) => this.countDown(count) },
      CURRENT: { read: () => this.current },
      DIVIDE: { write: (field: number) => this.divide(field) },
    };
    this.registers = apicRegisters(behaviour, report);
    this.windows = {
      enabled: new MovableDevice(memory, PAGE, this.registers),
      disabled: new MovableDevice(memory, PAGE, disabledApic(report)),
    };
    this.place();
  }

  /** IA32_APIC_BASE. */
  get base(): number {
    return this.baseRegister;
  }

  set base(value: number) {
    if (value & GLOBAL_ENABLE && this.memory.regionAt(value))
      throw new UnsupportedError("moving the local APIC's registers over memory");
    if (!(value & GLOBAL_ENABLE)) {
      this.registers.reset();
      this.registers.set("SVR", 0xff);
      this.countDown(0);
      this.divide(0);
    }
    this.baseRegister = value;
    this.place();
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
    if (!this.isEnabled) return;
    if (vector < FIRST_LEGAL_VECTOR) return this.signalError(ApicError.ReceiveIllegalVector);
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
    const { baseRegister, deadline, divisor, errors } = this;
    return { registers: this.registers.save(), baseRegister, deadline, divisor, errors };
  }

  restore(saved: SavedApic): void {
    this.registers.restore(saved.registers);
    ({ baseRegister: this.baseRegister, deadline: this.deadline, divisor: this.divisor, errors: this.errors } = saved);
    this.place();
  }

  private get isEnabled(): boolean {
    return (this.baseRegister & GLOBAL_ENABLE) !== 0 && (this.registers.get("SVR") & SOFTWARE_ENABLE) !== 0;
  }

  private get priority(): number {
    return Math.max(this.taskPriority, Math.max(this.highest("ISR"), 0) & 0xf0);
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

  private place(): void {
    const address = this.baseRegister - (this.baseRegister % PAGE);
    const isOn = (this.baseRegister & GLOBAL_ENABLE) !== 0;
    this.windows.enabled.place(isOn ? address : undefined);
    this.windows.disabled.place(isOn ? undefined : address);
  }

  private signalError(error: ApicError): void {
    const entry = this.registers.get("LVT", LocalVector.Error);
    this.errors |= error;
    if (!(entry & Message.Masked) && (entry & 0xff) >= FIRST_LEGAL_VECTOR) this.receive(entry & 0xff);
  }

  private latchErrors(): void {
    this.registers.set("ESR", this.errors);
    this.errors = 0;
  }

  private setEntry(entry: number, index: number): void {
    this.registers.set("LVT", entry & ENTRY_BITS[index], index);
    this.maskIfDisabled();
  }

  private maskIfDisabled(): void {
    for (let index = 0; index < ENTRY_BITS.length && !this.isEnabled; index++) {
      this.registers.set("LVT", this.registers.get("LVT", index) | Message.Masked, index);
    }
    this.wiring.changed();
  }

  private send(command: number): void {
    const shorthand: Shorthand = (command >> 18) & 3;
    const isInitDeassert = (command & (Message.DeliveryMode | Message.Asserted)) === Message.Init;
    const isFixed = (command & Message.DeliveryMode) <= Message.LowestPriority;
    if (isFixed && (command & 0xff) < FIRST_LEGAL_VECTOR) this.signalError(ApicError.SendIllegalVector);
    if (isInitDeassert || shorthand === Shorthand.Others) return;
    if (shorthand !== Shorthand.None || this.isAddressed(command, this.registers.get("ICR_HIGH") >>> 24)) {
      this.receive(command & ~Message.LevelTriggered);
    }
  }

  private countDown(count: number): void {
    this.deadline = count === 0 ? Infinity : this.clock.now + count * this.divisor;
    this.timer.set(this.deadline);
  }

  /** The count goes on from where it is, at the new rate. */
  private divide(field: number): void {
    const { current } = this;
    this.divisor = 1 << (((field & 3) + ((field & 8) >> 1) + 1) & 7);
    this.countDown(current);
  }

  private expire(): void {
    const entry = this.registers.get("LVT", LocalVector.Timer);
    this.countDown(entry & Message.Periodic ? this.registers.get("INITIAL") : 0);
    if (!(entry & Message.Masked)) this.receive(entry & 0xff);
  }
}
