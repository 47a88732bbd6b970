// A real pseudo-terminal with a real screen, which tmux provides.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE = 20_000;

export class Terminal {
  private readonly folder = mkdtempSync(join(tmpdir(), "lookaside-terminal-"));

  /** Starts a shell script. The terminal outlives it. */
  constructor(script: string, columns: number, rows: number) {
    const size = ["-x", String(columns), "-y", String(rows)];
    this.tmux("new-session", "-d", ...size, "sh", "-c", `unset NO_COLOR FORCE_COLOR; ${script}; sleep 300`);
  }

  /** What is shown; with `colours`, with their escape sequences. */
  screen(colours = false): string {
    return this.tmux("capture-pane", "-p", ...(colours ? ["-e", "-N"] : []));
  }

  /** Keys by tmux's names, such as `Enter` and `C-c`, or text. */
  press(...keys: string[]): void {
    this.tmux("send-keys", ...keys);
  }

  resize(columns: number, rows: number): void {
    this.tmux("resize-window", "-x", String(columns), "-y", String(rows));
  }

  /** One of tmux's format variables, such as `alternate_on`. */
  variable(name: string): string {
    return this.tmux("display-message", "-p", `#{${name}}`).trim();
  }

  /** Waits until the screen shows something. */
  async shows(pattern: RegExp): Promise<string> {
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(30)) {
      const screen = this.screen();
      if (pattern.test(screen)) return screen;
    }
    throw new Error(`the screen does not show ${pattern}:\n${this.screen()}`);
  }

  close(): void {
    this.tmux("kill-server");
    rmSync(this.folder, { recursive: true, force: true });
  }

  private tmux(...args: string[]): string {
    return execFileSync("tmux", ["-u", "-S", join(this.folder, "socket"), "-f", "/dev/null", ...args], {
      encoding: "utf8",
    });
  }
}
