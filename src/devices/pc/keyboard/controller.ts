/** The 8042, as in a PS/2: IBM's Hardware Interface Technical Reference, "Keyboard and Auxiliary Device Controller". */
import type { SystemLines } from "../chipset.js";
import { PlainDevice, type PortDevice } from "../ports.js";
import { BREAK_BIT, BREAK_PREFIX, SET_2 } from "./keys.js";
import { Keyboard, Mouse } from "./ps2-devices.js";

export const [KEYBOARD_DATA_PORT, KEYBOARD_STATUS_PORT] = [0x60, 0x64];
export const [KEYBOARD_LINE, MOUSE_LINE] = [1, 12];
const MAX_QUEUED = 16;

const enum Command {
  None = 0,
  /** The low five bits choose a byte of RAM. Byte 0 is the configuration. */
  ReadRam = 0x20,
  WriteRam = 0x60,
  DisableMouse = 0xa7,
  EnableMouse,
  DisableKeyboard = 0xad,
  EnableKeyboard,
  ReadOutputs = 0xd0,
  WriteOutputs,
  WriteKeyboardBuffer,
  WriteMouseBuffer,
  WriteMouse,
  CloseA20 = 0xdd,
  OpenA20 = 0xdf,
  /** It pulses the outputs whose bits are clear, of the low four. */
  Pulse = 0xf0,
}

const enum Configuration {
  KeyboardInterrupts = 0x01,
  MouseInterrupts = 0x02,
  KeyboardDisabled = 0x10,
  MouseDisabled = 0x20,
  Translates = 0x40,
}

const enum Status {
  OutputFull = 0x01,
  System = 0x04,
  WasCommand = 0x08,
  Unlocked = 0x10,
  FromMouse = 0x20,
}

const enum Output {
  Running = 0x01,
  A20 = 0x02,
  /** The clock and data lines of both devices, at rest. */
  Idle = 0xcc,
}

/** No password; the tests of the mouse, the controller and the keyboard; the input port; the test inputs. */
const FIXED_REPLIES: Readonly<Record<number, number | undefined>> = {
  0xa4: 0xf1,
  0xa9: 0,
  0xaa: 0x55,
  0xab: 0,
  0xc0: 0x80,
  0xe0: 0,
};
/** What translation makes of the bytes of set 2 that are no key of ours. */
const OTHER_TRANSLATIONS: Readonly<Record<number, number | undefined>> = { 0x00: 0xff, 0x02: 0x41 };

/** Follows what the guest does with the controller. */
export interface KeyboardObserver {
  /** It has looked for a byte, and found none. */
  polled(): void;
  /** It has written to the controller. */
  commanded(): void;
}

/** It starts as a BIOS leaves it: translating, with the keyboard's interrupt on and the mouse off. */
export class KeyboardController extends PlainDevice implements PortDevice {
  readonly keyboard = new Keyboard();
  readonly mouse = new Mouse();
  observer: KeyboardObserver | undefined;
  protected state = {
    ram: Uint8Array.from({ length: 32 }, (_, index) => (index === 0 ? 0x61 : 0)),
    awaited: Command.None,
    status: Status.System | Status.WasCommand | Status.Unlocked,
    output: 0,
    /** What waits for the output buffer. The controller's own bytes have 0x100 added if they pose as the mouse's. */
    queues: { controller: [] as number[], keyboard: [] as number[], mouse: [] as number[] },
  };

  /** `drive` is given all the lines that are high, as bits. */
  constructor(
    private readonly drive: (lines: number) => void,
    private readonly lines: SystemLines,
  ) {
    super();
  }

  /** Whether a key that was pressed now would come straight to the output buffer. */
  get takesKeys(): boolean {
    return (
      this.keyboard.isScanning && !this.has(Configuration.KeyboardDisabled) && !(this.state.status & Status.OutputFull)
    );
  }

  get interruptsForKeys(): boolean {
    return this.takesKeys && this.has(Configuration.KeyboardInterrupts);
  }

  moveKey(key: number, isDown: boolean): void {
    this.fromKeyboard(this.keyboard.codesFor(key, isDown));
    this.update();
  }

  read(port: number): number {
    const { state } = this;
    if (!(state.status & Status.OutputFull)) this.observer?.polled();
    if (port === KEYBOARD_STATUS_PORT) return state.status;
    const { output } = state;
    if (!(state.status & Status.OutputFull)) return output;
    state.status &= ~(Status.OutputFull | Status.FromMouse);
    this.drive(0);
    this.update();
    return output;
  }

  write(port: number, value: number): void {
    const { state } = this;
    const { awaited } = state;
    state.awaited = Command.None;
    state.status = port === KEYBOARD_STATUS_PORT ? state.status | Status.WasCommand : state.status & ~Status.WasCommand;
    if (port === KEYBOARD_STATUS_PORT) this.obey(value);
    else this.takeData(awaited, value);
    this.observer?.commanded();
    this.update();
  }

  private has(bit: Configuration): boolean {
    return (this.state.ram[0] & bit) !== 0;
  }

  private configure(bit: Configuration, on: boolean): void {
    const { ram } = this.state;
    ram[0] = on ? ram[0] | bit : ram[0] & ~bit;
  }

  private obey(command: Command): void {
    const { state, lines } = this;
    const group: Command = command & 0xe0;
    const fixed = FIXED_REPLIES[command];
    if (fixed !== undefined) this.reply(fixed);
    else if (group === Command.ReadRam) this.reply(state.ram[command & 31]);
    else if (group === Command.WriteRam || (command >= Command.WriteOutputs && command <= Command.WriteMouse)) {
      state.awaited = command;
    } else if (command === Command.DisableMouse || command === Command.EnableMouse) {
      this.configure(Configuration.MouseDisabled, command === Command.DisableMouse);
    } else if (command === Command.DisableKeyboard || command === Command.EnableKeyboard) {
      this.configure(Configuration.KeyboardDisabled, command === Command.DisableKeyboard);
    } else if (command === Command.ReadOutputs) this.reply(Output.Idle | Output.Running | (lines.a20 ? Output.A20 : 0));
    else if (command === Command.CloseA20 || command === Command.OpenA20) lines.a20 = command === Command.OpenA20;
    else if (command >= Command.Pulse && !(command & Output.Running)) lines.reset();
  }

  private takeData(command: Command, value: number): void {
    const { ram, queues } = this.state;
    switch (command) {
      case Command.None:
        // Sending to a device enables its interface, and the device drops what it had to say.
        this.configure(Configuration.KeyboardDisabled, false);
        queues.keyboard = [];
        return this.fromKeyboard(this.keyboard.receive(value));
      case Command.WriteMouse:
        this.configure(Configuration.MouseDisabled, false);
        return void (queues.mouse = this.mouse.receive(value));
      case Command.WriteOutputs:
        this.lines.a20 = (value & Output.A20) !== 0;
        return value & Output.Running ? undefined : this.lines.reset();
      case Command.WriteKeyboardBuffer:
        return this.reply(value);
      case Command.WriteMouseBuffer:
        return this.reply(value + 0x100);
      default:
        ram[command & 31] = value;
    }
  }

  private reply(byte: number): void {
    const { controller } = this.state.queues;
    if (controller.length < MAX_QUEUED) controller.push(byte);
  }

  private fromKeyboard(bytes: readonly number[]): void {
    const queue = this.state.queues.keyboard;
    if (!this.has(Configuration.Translates)) return void queue.push(...bytes);
    bytes.forEach((byte, index) => {
      const code = OTHER_TRANSLATIONS[byte] ?? (SET_2.includes(byte) ? SET_2.indexOf(byte) : byte);
      if (byte !== BREAK_PREFIX) queue.push(bytes[index - 1] === BREAK_PREFIX ? code | BREAK_BIT : code);
    });
  }

  /** The next byte for the output buffer, as the controller's queue would hold it. */
  private next(): number | undefined {
    const { controller, keyboard, mouse } = this.state.queues;
    if (controller.length > 0) return controller.shift();
    if (keyboard.length > 0 && !this.has(Configuration.KeyboardDisabled)) return keyboard.shift();
    return mouse.length > 0 && !this.has(Configuration.MouseDisabled) ? 0x100 + mouse.splice(0, 1)[0] : undefined;
  }

  private update(): void {
    const { state } = this;
    const next = state.status & Status.OutputFull ? undefined : this.next();
    if (next !== undefined) {
      state.output = next & 0xff;
      state.status |= Status.OutputFull | (next > 0xff ? Status.FromMouse : 0);
    }
    const [line, enable] =
      state.status & Status.FromMouse
        ? [MOUSE_LINE, Configuration.MouseInterrupts]
        : [KEYBOARD_LINE, Configuration.KeyboardInterrupts];
    this.drive(state.status & Status.OutputFull && this.has(enable) ? 1 << line : 0);
  }
}
