import { printable } from "../common/printable.js";
import type { Emulator, RunResult } from "../library/emulator.js";
import { counted } from "../report/style.js";
import { GuestInput, KEYBOARD_HELP } from "../system/guest-input.js";
import { SIGNALS } from "../system/signals.js";
import { standardError } from "../system/streams.js";
import type { RunOutput } from "./run-output.js";

export interface SessionLimits {
  readonly maxInstructions?: number;
  /** In seconds. */
  readonly timeout?: number;
}

// Times are in milliseconds.
const SLICE = 15;
const PROGRESS_DELAY = 1500;
const PROGRESS_INTERVAL = 250;
const KEYBOARD_HELP_DELAY = 100;
/** A guest that has been silent for so much of its own time is taken to wait for a key. */
const SILENCE = 2000;

/** Runs a machine to its end in slices, and between them attends to the keyboard, signals, limits and progress. */
export class Session {
  private readonly input: GuestInput;
  private readonly start = Date.now();
  private readonly deadline: number;
  private nextProgress = this.start + PROGRESS_DELAY;
  private interrupted = false;
  private keyboardExplained = false;
  /** The guest's time when it last wrote or was given a key. */
  private lastActive = 0;

  constructor(
    private readonly emulator: Emulator,
    private readonly output: RunOutput,
    private readonly limits: SessionLimits,
  ) {
    this.deadline = this.start + 1000 * (limits.timeout ?? Infinity);
    this.input = new GuestInput(emulator, (key) => this.interrupt(key));
    emulator.readInputFrom(() => this.input.read());
    emulator.on("output", (byte) => output.guest(byte));
    output.onFlood = () => emulator.pause();
    output.giveUpSoon(this.deadline);
  }

  async run(): Promise<void> {
    const { emulator, output, input } = this;
    const onSignal = (signal: string): void => this.interrupt(signal === "SIGINT" ? "Ctrl-C" : signal);
    for (const signal of SIGNALS) process.on(signal, onSignal);
    try {
      while (!emulator.stop) {
        const before = { time: emulator.time, bytes: output.guestBytes };
        const maxInstructions = Math.max(0, (this.limits.maxInstructions ?? Infinity) - emulator.instructions);
        const paced = input.kind === "keyboard" && 1000 * (before.time - this.lastActive) > SILENCE;
        const result = emulator.run({ maxInstructions, timeout: paced ? 0 : SLICE / 1000 });
        output.flush();
        this.checkLimits();
        if (emulator.stop) break;
        if (output.guestBytes !== before.bytes) this.lastActive = emulator.time;
        this.showProgress();
        // Guest time skips idle waits. Left to race at a prompt, it would keep a host core busy.
        const skipped = paced && output.guestBytes === before.bytes ? 1000 * (emulator.time - before.time) : 0;
        await this.yieldToHost(result, skipped);
        while (!emulator.stop && output.isCongested) await input.wait(1).then(() => this.checkLimits());
      }
    } finally {
      // A signal may come twice, from the terminal and from a wrapper such as npx, and must not cut the report short.
      if (!this.interrupted) for (const signal of SIGNALS) process.off(signal, onSignal);
      input.close();
      output.finish();
    }
  }

  private checkLimits(): void {
    const { emulator, limits, output } = this;
    if (emulator.instructions >= (limits.maxInstructions ?? Infinity)) this.end("--max-instructions was reached");
    else if (Date.now() >= this.deadline) this.end(`--timeout ${limits.timeout} was reached`);
    else if (output.console.failure) this.end(`${output.console.name} takes no more`);
    else if (standardError.failure) this.end(`${standardError.name} takes no more`);
  }

  private async yieldToHost({ reason }: RunResult, skipped: number): Promise<void> {
    const { emulator, input } = this;
    if (reason === "idle") {
      const listens = input.kind !== undefined && !input.ended && emulator.unreadInput === 0;
      if (!listens) return emulator.board.console.closed ? emulator.end({ reason: "halt" }) : emulator.closeInput();
      if (this.deliverInput()) return this.turn();
      await input.wait(input.kind === "keyboard" ? PROGRESS_INTERVAL : SLICE);
    } else if (skipped >= 1) await input.wait(Math.min(skipped, SILENCE, this.deadline - Date.now()));
    else await this.turn();
    this.deliverInput();
  }

  private turn(): Promise<void> {
    return new Promise((resolve) => setImmediate(resolve));
  }

  /** A guest that waits for an interrupt does not look for input, so it has to be brought. */
  private deliverInput(): boolean {
    const { emulator, input } = this;
    input.refresh();
    const bytes = input.kind !== undefined && emulator.unreadInput === 0 ? input.read() : undefined;
    if (!bytes) return false;
    emulator.send(bytes);
    this.lastActive = emulator.time;
    return true;
  }

  private showProgress(): void {
    const { emulator, input, output } = this;
    const now = Date.now();
    if (input.kind === "keyboard" && !this.keyboardExplained && now - this.start >= KEYBOARD_HELP_DELAY) {
      this.keyboardExplained = true;
      output.line(`[${KEYBOARD_HELP}]`);
      output.flush();
    }
    if (now < this.nextProgress) return;
    this.nextProgress = standardError.isTerminal && process.env.TERM !== "dumb" ? now + PROGRESS_INTERVAL : Infinity;
    if (this.nextProgress === Infinity) return;
    const seconds = (now - this.start) / 1000;
    const { symbol, pc } = emulator.locate(emulator.pc);
    const parts = [
      `${seconds.toFixed(0)} s`,
      counted(emulator.instructions, "instruction"),
      counted(emulator.board.findings.all.length, "finding"),
      `in ${symbol?.split("+")[0] ?? `VA ${pc}`}`,
    ];
    output.status(printable(parts.join(", ")));
  }

  private interrupt(cause: string): void {
    this.interrupted = true;
    this.output.giveUpSoon();
    this.end(`interrupted by ${cause}`);
  }

  private end(message: string): void {
    this.emulator.end({ reason: "limit", message });
  }
}
