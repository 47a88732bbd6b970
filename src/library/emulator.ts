import { readAssertion } from "../check/assertions/assertion.js";
import type { PageTraits } from "../check/assertions/relations.js";
import { parseAll } from "../check/assertions/scanner.js";
import { checkedRange } from "../check/assertions/values.js";
import { fitted } from "../common/bytes.js";
import { InputError } from "../common/errors.js";
import type { Stop } from "../common/host.js";
import { checkKeys } from "../common/keys.js";
import { didYouMean } from "../common/suggest.js";
import { addressFromBigInt } from "../engine/address.js";
import { TICKS_PER_SECOND } from "../engine/clock.js";
import { Pause } from "../engine/core.js";
import type { Image } from "../image/image.js";
import type { Names } from "../image/names.js";
import type { RegisterInfo } from "../machines/cpu-view.js";
import type { Machine, Snapshot as BoardSnapshot } from "../machines/machine.js";
import { Recording } from "../machines/replay/recording.js";
import {
  faultReports,
  type FindingReport,
  findingReport,
  findingReports,
  jsonReport,
  type Report,
} from "../report/json.js";
import { findingText } from "../report/finding-text.js";
import { type Location, Locator } from "../report/locator.js";
import { painter } from "../report/style.js";
import { type TextOptions, textReport } from "../report/text.js";
import { type Address, resolveAddress } from "./address.js";
import { attachDevice, type CustomDevice } from "./device.js";
import { EventHub, type Events } from "./events.js";
import type { MemoryView } from "./memory.js";
import { MAP_KEYS, RUN_KEYS, TEXT_KEYS } from "./option-keys.js";
import { recordedView } from "./recorded-view.js";
import { Reporter } from "./reporter.js";
import { failureFinding } from "./snippet/failures.js";
import { readGiven } from "./snippet/given.js";
import { Mappings } from "./snippet/mappings.js";
import {
  type Operand,
  readOperand,
  Routine,
  type RoutineOptions,
  type RoutineResult,
  type Stretch,
} from "./snippet/routine.js";
import { SetUp } from "./snippet/set-up.js";
import { Transcript } from "./transcript.js";
import { type WalkResult, walkTables } from "./walk.js";

export interface RunLimits {
  /** How many more instructions may run. */
  readonly maxInstructions?: number;
  /** In seconds of the host's time. */
  readonly timeout?: number;
  /** Pause before the instruction at this virtual address, or at any of these. */
  readonly until?: Address | readonly Address[];
}

/**
 * Why `run` or `step` returned. The machine can go on after `limit`, `breakpoint` (see `until`), `paused` (see `pause`)
 * and `idle` (only console input can wake it). The other reasons end it.
 */
export interface RunResult extends Omit<Stop, "reason"> {
  readonly reason: Stop["reason"] | "breakpoint" | "paused" | "idle";
}

/** Valid for the machine that made it, any number of times. */
export interface Snapshot {
  readonly instructions: number;
}

export interface MapOptions extends PageTraits {
  /** In bytes; by default one page. */
  readonly size?: number | bigint;
  /** A space that `given` has declared; by default the first. */
  readonly space?: string;
}

interface SavedState {
  readonly setUp: ReturnType<SetUp["save"]> | undefined;
  readonly board: BoardSnapshot;
  readonly devices: readonly unknown[];
  readonly past: ReturnType<Recording["save"]>;
}

/** A machine, as `createMachine` makes it. Bad arguments throw an `InputError`. */
export class Emulator {
  /** Memory by virtual address, through the page tables in use. */
  readonly virtual: MemoryView;
  /** Memory by physical address. A symbol stands for its load address. */
  readonly physical: MemoryView;
  /** @internal */
  readonly locator: Locator;
  private readonly events: EventHub;
  private readonly recording: Recording;
  private readonly reporter: Reporter;
  private readonly transcript = new Transcript();
  private readonly devices: CustomDevice[] = [];
  private readonly snapshots = new WeakMap<Snapshot, SavedState>();
  private breakpoints: readonly number[] = [];
  private declared: SetUp | undefined;

  /** @internal */
  constructor(
    /** @internal The board itself, for Lookaside's own debugger and test runner. */
    readonly board: Machine,
    readonly names: Names,
    readonly image: Image | undefined,
    /** Equal for machines that can take each other's place. */
    private kind?: string,
  ) {
    // The card has no TLB, and its EEPROM is a file.
    const recording = (this.recording = new Recording(board, board.tlbModel !== undefined));
    this.virtual = recordedView(recording, board, names, "VA");
    this.physical = recordedView(recording, board, names, "PA");
    this.locator = new Locator(board, names, image);
    this.reporter = new Reporter(board, names, this.locator, recording, () => this.breakpoints);
    this.events = new EventHub(board, this.locator);
    board.console.output = (byte) => {
      this.transcript.record(board.console.written - 1, byte);
      this.events.emit("output", byte);
    };
  }

  /** `arm`, `x86`, `card` or `gpt`. */
  get name(): string {
    return this.board.name;
  }

  get pc(): bigint {
    return this.board.place().pc;
  }

  /** How many instructions have run. */
  get instructions(): number {
    return this.board.engine.instructions;
  }

  /** Guest time in seconds: a nanosecond for each instruction, plus the idle waits. */
  get time(): number {
    return this.board.engine.clock.now / TICKS_PER_SECOND;
  }

  /** Why the machine has ended, once it has. */
  get stop(): Stop | undefined {
    return this.board.stop;
  }

  /** In the order of their first occurrence, as in the JSON report. New ones have the run replayed, for their stacks. */
  get findings(): FindingReport[] {
    return findingReports(this.reporter.verdict, this.locator);
  }

  /** The exceptions that the guest has taken, as in the JSON report. */
  get faults(): Report["faults"] {
    return faultReports(this.board, this.locator);
  }

  /** The last mebibyte of what the guest has written to its console. */
  get output(): string {
    return this.transcript.text(this.board.console.written);
  }

  /** The status that `lookaside run` would exit with. */
  get status(): number {
    return this.reporter.status;
  }

  /** Runs until the guest ends or one of the limits is reached. */
  run(limits: RunLimits = {}): RunResult {
    checkKeys("run", limits, RUN_KEYS);
    const { maxInstructions = Infinity, timeout = Infinity, until = [] } = limits;
    if (!(maxInstructions >= 0 && timeout >= 0)) throw new InputError("a limit must be a number from 0 up");
    const limit = this.instructions + Math.floor(maxInstructions);
    const deadline = Date.now() + 1000 * timeout;
    this.setBreakpoints([until].flat());
    return this.advance(() => {
      const onBreakpoint = maxInstructions >= 1 && this.breakpoints.includes(this.board.engine.pc);
      let pause = onBreakpoint ? this.recording.step() : Pause.Limit;
      if (pause !== Pause.Limit) return pause;
      do pause = this.recording.runUntil(limit);
      while (pause === Pause.Turn && Date.now() < deadline);
      return pause;
    });
  }

  /** Runs one instruction, or takes one interrupt or fault; or so many. */
  step(count = 1): RunResult {
    return this.advance(() => {
      let pause = Pause.Limit;
      for (let done = 0; done < count && pause === Pause.Limit; done++) pause = this.recording.step();
      return pause;
    });
  }

  /** From a listener or a device: makes `run` return after the current instruction. */
  pause(): void {
    this.board.engine.stop();
  }

  /** Ends the machine for good, and adds the findings that can be judged only then. */
  end(stop: Stop = { reason: "limit" }): void {
    this.advance(() => {
      this.board.finish(stop);
      this.board.conclude();
      return Pause.Stopped;
    });
  }

  /** Types at the guest's console. The bytes wait until the guest reads them. */
  send(input: Uint8Array | string): void {
    const bytes = typeof input === "string" ? input : new Uint8Array(input);
    this.recording.deliver(bytes.length, () => this.board.console.send(bytes));
  }

  /** Says that no more input will come, so that a guest that reads by semihosting sees the end of the file. */
  closeInput(): void {
    const { console } = this.board;
    if (!console.closed) this.recording.deliver(0, () => (console.closed = true));
  }

  /** Calls `source` whenever the guest looks for console input and none is waiting. */
  readInputFrom(source: (() => Uint8Array | undefined) | undefined): void {
    this.board.console.source = source && this.recording.logged(source);
  }

  /** How many bytes of console input the guest has yet to read. */
  get unreadInput(): number {
    return this.board.console.unread;
  }

  /** Every register that `register` and `setRegister` know. */
  get registers(): readonly RegisterInfo[] {
    return this.board.cpu.registers;
  }

  register(name: string): bigint {
    return this.board.cpu.readRegister(this.registerNamed(name).name);
  }

  /** The value may be negative, or a symbol. */
  setRegister(name: string, value: bigint | number | string): void {
    const register = this.registerNamed(name);
    const number = typeof value === "string" ? this.addressOf(value) : value;
    this.recording.interrupt();
    this.board.cpu.writeRegister(register.name, fitted(number, register.bits));
  }

  addressOf(address: Address): bigint {
    return resolveAddress(this.names, address);
  }

  /** The symbol and source line of an address, where they are known. */
  locate(address: Address): Location {
    return this.locator.locate(this.addressOf(address));
  }

  /** Walks the page tables in use, with no effect on the guest. */
  walk(address: Address): WalkResult {
    return walkTables(this.board, this.addressOf(address));
  }

  /** Maps a range in real page tables, and turns the MMU on. As in a test file, the image and a stack are mapped too. */
  map(va: Operand, pa: Operand, options: MapOptions = {}): void {
    checkKeys("map", options, MAP_KEYS);
    const { size, space, ...traits } = options;
    const range = checkedRange(this.evaluate(va), BigInt(size ?? 1), this.board.engine.addressBits);
    this.setUp.map({ ...range, pa: fitted(this.evaluate(pa), 64), ...traits }, space);
  }

  /** Does what `given:` lines do in a test file, such as `space user asid 2` or `handler irq -> tick`. */
  given(...lines: string[]): void {
    for (const line of lines) parseAll(line, readGiven)(this.setUp);
  }

  /** Calls a routine by the AAPCS or the System V convention. What breaks its contract becomes a finding. */
  call(routine: Operand, args: readonly Operand[] = [], options: RoutineOptions = {}): RoutineResult {
    return new Routine(this, this.setUp, options).call(routine, args);
  }

  /** Does what a caller would, up to the routine's first instruction, and gives the address that it will return to. */
  enter(routine: Operand, args: readonly Operand[] = []): bigint {
    return new Routine(this, this.setUp, {}).enter(routine, args).returnAddress;
  }

  /** As `call`, for code that is no routine. */
  runStretch(stretch: Stretch, options: RoutineOptions = {}): RoutineResult {
    return new Routine(this, this.setUp, options).run(stretch);
  }

  /** A value as a test file would write it, such as `u32[table + 4]` or `entry(0x1000)`. */
  evaluate(value: Operand): bigint {
    return readOperand(value)(this.setUp.scope);
  }

  /** Why an assertion of docs/assertions.md does not hold now: nothing if it does. It changes nothing. */
  check(assertion: string): FindingReport[] {
    return parseAll(
      assertion,
      readAssertion,
    )(this.setUp.scope).failures.map((failure) => {
      return findingReport({ ...failureFinding(failure), count: 1, suppressed: false }, this.locator);
    });
  }

  /** Throws if the assertion does not hold. */
  assert(assertion: string): void {
    const failures = this.check(assertion).map((failure) => findingText(failure, painter(false)));
    if (failures.length > 0) throw new Error(failures.join("\n\n"));
  }

  /** The current address space, or the one with this root, as it is now. */
  mappings(root?: Operand): Mappings {
    return new Mappings(this.setUp, root);
  }

  /** Raises an x86 vector, an interrupt of ARM's GIC or, with no number, ARM's IRQ pin. It is pending until taken. */
  interrupt(number?: number): void {
    this.recording.interrupt();
    this.board.interrupt(number);
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof Events>(event: Name, listener: (event: Events[Name]) => void): () => void {
    return this.events.on(event, listener);
  }

  addDevice<Saved>(device: CustomDevice<Saved>): void {
    attachDevice(this.board.engine.memory, device);
    this.devices.push(device);
    this.recording.isPossible = false;
    this.recording.interrupt();
  }

  /** The whole state: registers, memory, devices, what the TLB may hold, and the findings. */
  snapshot(): Snapshot {
    const snapshot = { instructions: this.instructions };
    this.snapshots.set(snapshot, {
      setUp: this.declared?.save(),
      board: this.board.snapshot(),
      devices: this.devices.map((each) => each.save?.()),
      past: this.recording.save(),
    });
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const saved = this.snapshots.get(snapshot);
    if (!saved) throw new InputError("this snapshot is of another machine");
    this.board.restore(saved.board);
    this.recording.restore(saved.past);
    this.reporter.witness.forget();
    if (saved.setUp) this.setUp.restore(saved.setUp);
    else this.declared?.clear();
    saved.devices.forEach((state, index) => this.devices[index].restore?.(state));
  }

  /** What `--json` writes. */
  report(): Report {
    return jsonReport(this.reporter.outcome);
  }

  /** What `lookaside run` prints at the end. */
  reportText(options: TextOptions = {}): string {
    checkKeys("reportText", options, TEXT_KEYS);
    return textReport(this.reporter.outcome, options);
  }

  /** @internal Likely mistakes in the assertions since the last call of this. */
  takeHints(): string[] {
    const hints = [...(this.declared?.hints ?? [])];
    this.declared?.hints.clear();
    return hints;
  }

  /** @internal Whether a new machine of this kind may have the board. Only one may. */
  surrender(kind: string): boolean {
    const fits = this.kind === kind && this.devices.length === 0 && this.board.isReusable;
    this.kind = undefined;
    if (fits) this.declared?.clear();
    return fits;
  }

  private get setUp(): SetUp {
    this.board.isHarnessed = true;
    this.recording.interrupt();
    return (this.declared ??= new SetUp(this.board, this.names, this.image));
  }

  private advance(run: () => Pause): RunResult {
    if (this.board.stop) return this.board.stop;
    const pause = run();
    const { stop } = this;
    if (stop) return stop;
    if (pause === Pause.Breakpoint) return { reason: "breakpoint" };
    return { reason: pause === Pause.Idle ? "idle" : pause === Pause.Stopped ? "paused" : "limit" };
  }

  /** A change of breakpoints empties the fast TLB. */
  private setBreakpoints(places: readonly Address[]): void {
    const addresses = places.flatMap((place) => this.names.withLoadAddress(this.addressOf(place)));
    const wanted = addresses.map(addressFromBigInt);
    if (wanted.join() !== this.breakpoints.join()) this.board.engine.setBreakpoints(wanted);
    this.breakpoints = wanted;
  }

  private registerNamed(name: string): RegisterInfo {
    const register = this.registers.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (register) return register;
    const known = this.registers.map((each) => each.name);
    throw new InputError(`the ${this.name} machine has no register "${name}"${didYouMean(name, known)}`);
  }
}
