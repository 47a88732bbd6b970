import { readFileSync, readSync } from "node:fs";
import { errorCode } from "./files.js";
import { isEndless, isTerminal } from "./streams.js";

const [CONTROL_A, CONTROL_C] = [1, 3];
const CHUNK_BYTES = 4096;

export const KEYBOARD_HELP = "Keys go to the guest. Ctrl-A x ends the run.";

/**
 * Standard input as the guest's keyboard. It is left alone until the guest first looks for input, and a pipe or a file
 * is read only as fast as the guest takes it.
 */
export class GuestInput {
  /** No more will come. */
  ended = false;
  /** What standard input is, once the guest has looked for input. */
  kind: "keyboard" | "stream" | undefined;
  private readonly arrived: Uint8Array[] = [];
  /** A guest may poll in a tight loop, and asking the host each time would be slow. */
  private mayAsk = true;
  private listening = false;
  private afterEscape = false;
  private keysOffered = 0;
  private wake: (() => void) | undefined;

  constructor(
    private readonly guest: { readonly unreadInput: number },
    /** Called when the user asks to end the run. */
    private readonly quit: (key: string) => void,
  ) {}

  /** Whatever has come, without waiting. */
  read(): Uint8Array | undefined {
    if (!this.kind) this.open();
    if (this.listening) return this.takeArrived();
    if (this.ended || !this.mayAsk) return undefined;
    const chunk = new Uint8Array(CHUNK_BYTES);
    try {
      const count = readSync(0, chunk);
      if (count > 0) return chunk.subarray(0, count);
      this.ended = true;
    } catch (error) {
      this.ended = errorCode(error) !== "EAGAIN";
      this.mayAsk = false;
    }
    return undefined;
  }

  /** Lets the next `read` ask the host again. */
  refresh(): void {
    this.mayAsk = true;
  }

  /** Waits so long, or until a key is pressed. */
  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.arrived.length > 0 && this.guest.unreadInput === 0 ? 0 : milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  close(): void {
    if (!this.listening) return;
    if (this.kind === "keyboard" && !this.ended) process.stdin.setRawMode(false);
    process.stdin.pause();
  }

  private open(): void {
    this.kind = "stream";
    if (isTerminal(0)) {
      this.ended = isInBackground();
      if (this.ended) return;
      this.kind = "keyboard";
      this.listen((keys) => this.onKeys(keys));
      process.stdin.setRawMode(true);
    } else if (isEndless(0)) {
      // Opening the stream makes the descriptor non-blocking, except on Windows.
      const stream = process.stdin;
      if (process.platform === "win32") this.listen((chunk) => void (this.arrived.push(chunk) && stream.pause()));
    }
  }

  private listen(onData: (chunk: Uint8Array) => void): void {
    const end = (): void => void (this.ended = true);
    this.listening = true;
    process.stdin.on("data", onData).on("end", end).on("error", end);
  }

  private takeArrived(): Uint8Array | undefined {
    const chunk = this.arrived.shift();
    if (chunk) this.keysOffered += chunk.length;
    if (chunk && this.kind === "stream") process.stdin.resume();
    return chunk;
  }

  /** Ctrl-C keeps its usual meaning until the guest has shown that it reads keys. */
  private onKeys(keys: Uint8Array): void {
    const keysTaken = this.keysOffered - this.guest.unreadInput;
    const passed: number[] = [];
    for (const key of keys) {
      const escaped = this.afterEscape;
      this.afterEscape = !escaped && key === CONTROL_A;
      if (escaped && "xX\x18\x03".includes(String.fromCharCode(key))) this.quit("Ctrl-A x");
      else if (key === CONTROL_C && keysTaken === 0) this.quit("Ctrl-C");
      else if (!this.afterEscape) passed.push(...(escaped && key !== CONTROL_A ? [CONTROL_A, key] : [key]));
    }
    if (passed.length > 0) this.arrived.push(Uint8Array.from(passed));
    this.wake?.();
  }
}

/** A background job, as under `timeout`, is suspended if it touches the terminal. Only Linux tells. */
function isInBackground(): boolean {
  try {
    const [, , group, , , foregroundGroup] = readFileSync("/proc/self/stat", "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return foregroundGroup !== "-1" && group !== foregroundGroup;
  } catch {
    return false;
  }
}
