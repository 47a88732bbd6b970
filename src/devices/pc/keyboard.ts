import { PlainDevice, type PortDevice } from "./ports.js";

const DATA_PORT = 0x60;
const ACKNOWLEDGE = 0xfa;
const MAX_REPLIES = 16;

const enum Command {
  ReadConfiguration = 0x20,
  WriteConfiguration = 0x60,
  WriteOutputs = 0xd1,
  WriteKeyboardBuffer = 0xd2,
  WriteMouseBuffer = 0xd3,
  WriteMouse = 0xd4,
  Reset = 0xfe,
}

/** The results of the controller's tests, and its output lines. */
const CONTROLLER_REPLIES: Readonly<Record<number, number | undefined>> = { 0xa9: 0, 0xaa: 0x55, 0xab: 0, 0xd0: 0xcf };
/** For echo, identify and reset. */
const KEYBOARD_REPLIES: Readonly<Record<number, number[] | undefined>> = {
  0xee: [0xee],
  0xf2: [ACKNOWLEDGE, 0xab, 0x41],
  0xff: [ACKNOWLEDGE, 0xaa],
};

/** The 8042, with no mouse and a keyboard on which nobody types. Kernels set it up, and reset the machine with it. */
export class KeyboardController extends PlainDevice implements PortDevice {
  protected state = { configuration: 0x61, command: 0, replies: [] as number[], last: 0 };

  constructor(
    private readonly interrupt: (level: boolean) => void,
    private readonly reset: () => void,
  ) {
    super();
  }

  read(port: number): number {
    const { state } = this;
    if (port !== DATA_PORT) return 0x1c | Number(state.replies.length > 0);
    state.last = state.replies.shift() ?? state.last;
    this.interrupt(false);
    this.reply([]);
    return state.last;
  }

  write(port: number, value: number): void {
    const { state } = this;
    const command: Command = port === DATA_PORT ? state.command : value;
    const takesData =
      command === Command.WriteConfiguration || (command >= Command.WriteOutputs && command <= Command.WriteMouse);
    state.command = port !== DATA_PORT && takesData ? command : 0;
    if (port !== DATA_PORT) {
      const answer = command === Command.ReadConfiguration ? state.configuration : CONTROLLER_REPLIES[command];
      if (answer !== undefined) this.reply([answer]);
      if (command === Command.Reset) this.reset();
    } else if (!takesData) this.reply(KEYBOARD_REPLIES[value] ?? [ACKNOWLEDGE]);
    else if (command === Command.WriteConfiguration) state.configuration = value;
    else if (command === Command.WriteKeyboardBuffer) this.reply([value]);
    else if (command === Command.WriteOutputs && !(value & 1)) this.reset();
  }

  private reply(bytes: readonly number[]): void {
    const { state } = this;
    state.replies = [...state.replies, ...bytes].slice(0, MAX_REPLIES);
    this.interrupt(state.replies.length > 0 && (state.configuration & 1) !== 0);
  }
}
