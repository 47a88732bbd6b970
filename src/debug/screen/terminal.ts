// Puts the screen on a real terminal, and gives the terminal back however the program ends.
import { EventEmitter } from "node:events";
import { constants } from "node:os";
import { type DebugSession, painter } from "../../library/debugging.js";
import { standardOutput } from "../../system/streams.js";
import { Controller } from "./controller.js";
import { splitKeys } from "./keys.js";
import { layOut } from "./layout.js";

/** The alternate screen, with no cursor and no wrapping. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";
const SIGNALS = ["SIGTERM", "SIGHUP", "SIGQUIT"] as const;
/** While the guest runs, drawing may take one part in so many of the time. */
const RUNNING_PER_DRAWING = 15;
/** In milliseconds. */
const SHORTEST_REFRESH = 100;

/** Takes ink's frames, and writes the rows that changed. Left to itself, ink wipes a full screen and its scrollback for each. */
class Display extends EventEmitter {
  private shown: string[] = [];
  private isOpen = false;

  get columns(): number {
    return process.stdout.columns || 80;
  }

  get rows(): number {
    return process.stdout.rows || 24;
  }

  readonly open = (): void => {
    process.stdin.setRawMode(true);
    if (!this.isOpen) standardOutput.write(ENTER);
    [this.shown, this.isOpen] = [[], true];
  };

  readonly close = (): void => {
    if (!this.isOpen) return;
    this.isOpen = false;
    standardOutput.write(LEAVE);
    process.stdin.setRawMode(false);
  };

  write(frame: string): boolean {
    if (!this.isOpen) return true;
    const lines = frame.split("\n").slice(0, this.rows);
    const changes = lines.map((line, row) => (line === this.shown[row] ? "" : `\x1b[${row + 1}H\x1b[0m\x1b[2K${line}`));
    // Synchronised output, on terminals that have it, keeps a frame from tearing.
    standardOutput.write(`\x1b[?2026h${changes.join("")}\x1b[?2026l`);
    this.shown = lines;
    return true;
  }
}

/** Returns the exit status. */
export async function runScreen(session: DebugSession, commands: readonly string[], notice = ""): Promise<number> {
  // React chooses its build as it loads, and the other is several times slower.
  process.env.NODE_ENV ??= "production";
  const { mount } = await import("./view.js");
  const display = new Display();
  const view = mount(display as unknown as NodeJS.WriteStream);

  const done = new Promise<number>((resolve, fail) => {
    let [isScheduled, nextRefresh] = [false, 0];
    const draw = (): void => {
      const began = performance.now();
      view.show(layOut(screen, display.columns, display.rows));
      const cost = performance.now() - began;
      nextRefresh = began + Math.max(SHORTEST_REFRESH, (screen.mode === "console" ? 4 : RUNNING_PER_DRAWING) * cost);
      isScheduled = false;
    };
    const redraw = (): void => {
      if (!isScheduled) new Promise((next) => setImmediate(next)).then(draw).catch(fail);
      isScheduled = true;
    };
    const reopen = (): void => {
      display.open();
      redraw();
    };
    const screen = new Controller(session, painter(standardOutput.hasColour), { redraw, fail, quit: () => resolve(0) });
    session.onSlice = () => {
      screen.catchUp();
      if (performance.now() >= nextRefresh) redraw();
    };

    process
      .on("exit", display.close)
      .on("SIGCONT", reopen)
      .on("SIGINT", () => session.interrupt());
    for (const signal of SIGNALS) process.on(signal, () => resolve(128 + constants.signals[signal]));
    process.stdout.on("resize", reopen);
    process.stdin
      .setEncoding("utf8")
      .on("end", () => resolve(0))
      .on("error", () => resolve(0));
    process.stdin.on("data", (text: string) => {
      for (const key of splitKeys(text)) {
        if (screen.mode === "console" || !["ctrl-l", "ctrl-z"].includes(key.name)) screen.press(key);
        else if (key.name === "ctrl-l") display.open();
        else {
          display.close();
          process.kill(process.pid, "SIGTSTP");
          display.open();
        }
      }
      redraw();
    });
    screen.message = notice;
    reopen();
    commands.reduce((before, line) => before.then(() => screen.execute(line)), Promise.resolve()).then(redraw, fail);
  });
  try {
    return await done;
  } finally {
    session.interrupt();
    display.close();
    view.unmount();
  }
}
