import type { Channel, GuestConsole } from "../../common/console.js";
import {
  KEYBOARD_DATA_PORT,
  KEYBOARD_LINE,
  KEYBOARD_STATUS_PORT,
  KeyboardController,
} from "../../devices/pc/keyboard/controller.js";
import { Typist } from "../../devices/pc/keyboard/typist.js";
import { SERIAL_PORTS, Uart16550 } from "../../devices/pc/uart.js";
import { ScreenEcho } from "../../devices/pc/video/echo.js";
import { PromptFinder } from "../../devices/pc/video/prompt.js";
import type { Vga } from "../../devices/pc/video/vga.js";
import type { ReportSection } from "../machine.js";
import type { BoardSettings } from "../setup.js";
import type { Motherboard } from "./peripherals.js";

const DEBUG_CONSOLE = 0xe9;

/** How a PC and its user meet: the serial ports, port 0xe9, the keyboard and the screen share the one console. */
export class Terminal {
  private readonly echo: ScreenEcho;
  private readonly prompts = new PromptFinder(() => this.lines.at(-1) ?? "");
  private readonly typist: Typist;

  constructor(
    board: Motherboard,
    private readonly console: GuestConsole,
    private readonly vga: Vga,
    { serialPorts }: BoardSettings,
  ) {
    const { engine, ports, interrupts, lines, keep } = board;
    const { clock } = engine;
    const { count, input } = serialPorts ?? { count: 1, input: 0 };
    const uarts = SERIAL_PORTS.slice(0, count).map(({ first, line }, index) => {
      const send = (byte: number): void => this.print(byte, `serial${index}`);
      const uart = interrupts.connect(
        line,
        (drive) => new Uart16550(index === input ? console : undefined, send, clock, drive),
      );
      ports.add(keep(uart), [first, 8]);
      return uart;
    });
    ports.add({ read: () => DEBUG_CONSOLE, write: (_, byte) => this.print(byte, "debug") }, [DEBUG_CONSOLE, 1]);

    const drive = interrupts.attach(() => Number(this.typist.armed) << KEYBOARD_LINE);
    const controller = keep(new KeyboardController(drive, lines));
    [controller.keyboard, controller.mouse].forEach(keep);
    ports.add(controller, [KEYBOARD_DATA_PORT, 1], [KEYBOARD_STATUS_PORT, 1]);
    const reader = input === undefined ? undefined : uarts.at(input);
    this.typist = keep(
      new Typist(controller, console, clock, {
        isLineOpen: () => interrupts.passes(KEYBOARD_LINE, true),
        readsSerial: () => reader?.isRead === true,
        rival: () =>
          !reader || this.prompts.hasPrompt ? "none" : reader.isUsed ? "used" : serialPorts ? "unused" : "none",
        instructions: () => engine.instructions,
        typing: () => this.echo.insist(),
      }),
    );
    keep(this.prompts);
    board.onBusy = () => this.typist.commanded();
    interrupts.onChange = () => this.typist.consider();
    this.echo = keep(new ScreenEcho(vga, console, clock, () => this.typist.noteActivity()));
  }

  /** The rows of the text screen, without the empty ones at the end. */
  get lines(): string[] {
    const rows = this.vga.rows ?? [];
    return rows.slice(0, rows.findLastIndex((row) => row !== "") + 1);
  }

  conclude(): void {
    this.echo.finish();
  }

  /** The screen if it is wanted, and otherwise a word about what the console did not get. */
  reportSections(showsScreen: boolean): ReportSection[] {
    const { lines } = this;
    const size = this.vga.graphicsSize;
    const section = (...text: string[]): ReportSection[] => [{ title: "Screen", lines: text }];
    if (size) return section(`in a graphics mode of ${size.width} by ${size.height}; --screenshot FILE.png saves it`);
    if (showsScreen) return lines.length > 0 ? section(...lines) : section("(blank)");
    const isUnheard = !this.echo.isOn && lines.join("").length > this.console.written;
    return isUnheard ? section("the guest wrote more to the text screen than to the console; --screen shows it") : [];
  }

  private print(byte: number, channel: Channel): void {
    this.echo.yieldToSerial();
    this.prompts.log(byte);
    this.typist.noteActivity();
    this.console.write(byte, channel);
  }
}
