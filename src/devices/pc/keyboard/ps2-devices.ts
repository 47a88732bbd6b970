/** What is plugged into the 8042: IBM's PS/2 Hardware Interface Technical Reference. */
import { UnsupportedError } from "../../../common/errors.js";
import { PlainDevice } from "../ports.js";
import { BREAK_BIT, BREAK_PREFIX, EXTENDED, SET_2 } from "./keys.js";

const ACKNOWLEDGE = 0xfa;
const PASSED = 0xaa;

const enum Command {
  None,
  Scale1 = 0xe6,
  Scale2,
  SetResolution,
  Status,
  StreamMode,
  ReadData,
  EndWrap,
  SetIndicators,
  /** The mouse's Set Wrap Mode. */
  Echo,
  /** The mouse's Set Remote Mode. */
  SelectCodeSet = 0xf0,
  Identify = 0xf2,
  SetRate,
  Enable,
  Disable,
  SetDefaults,
  /** From here to `Resend` they concern set 3 alone. */
  SetAllKeys,
  SetKey = 0xfb,
  Resend = 0xfe,
  Reset,
}

export interface Ps2Device {
  /** Takes a byte from the controller, and gives the reply. */
  receive(byte: Command): number[];
}

/** A 101-key keyboard. Its keys do not repeat. */
export class Keyboard extends PlainDevice implements Ps2Device {
  protected state = { awaited: Command.None, codeSet: 2, isScanning: true, last: PASSED };

  get isScanning(): boolean {
    return this.state.isScanning;
  }

  /** What it sends when a key goes down or up. */
  codesFor(key: number, isDown: boolean): number[] {
    if (this.state.codeSet === 3) throw new UnsupportedError("the keyboard's scan code set 3");
    const code = key & 0xff;
    const rest = this.state.codeSet === 1 ? [isDown ? code : code | BREAK_BIT] : [SET_2[code]];
    if (this.state.codeSet === 2 && !isDown) rest.unshift(BREAK_PREFIX);
    return this.sending(key > 0xff ? [EXTENDED, ...rest] : rest);
  }

  receive(byte: Command): number[] {
    const { state } = this;
    const { awaited } = state;
    state.awaited = Command.None;
    // A command in the place of an argument takes over.
    if (awaited === Command.None || byte >= Command.SetIndicators) return this.sending(this.obey(byte));
    if (awaited !== Command.SelectCodeSet) return this.sending([ACKNOWLEDGE]);
    if (byte > 3) return [Command.Resend];
    state.codeSet = byte || state.codeSet;
    return this.sending(byte === Command.None ? [ACKNOWLEDGE, state.codeSet] : [ACKNOWLEDGE]);
  }

  private sending(bytes: number[]): number[] {
    this.state.last = bytes[bytes.length - 1];
    return bytes;
  }

  private obey(command: Command): number[] {
    const { state } = this;
    switch (command) {
      case Command.Echo:
        return [command];
      case Command.Identify:
        return [ACKNOWLEDGE, 0xab, 0x83];
      case Command.Resend:
        return [state.last];
      case Command.Reset:
        Object.assign(state, { codeSet: 2, isScanning: true });
        return [ACKNOWLEDGE, PASSED];
      case Command.Enable:
      case Command.Disable:
      case Command.SetDefaults:
        state.isScanning = command !== Command.Disable;
        return [ACKNOWLEDGE];
      case Command.SetIndicators:
      case Command.SelectCodeSet:
      case Command.SetRate:
        state.awaited = command;
        return [ACKNOWLEDGE];
      default:
        if (command >= Command.SetKey) state.awaited = command;
        return [command >= Command.SetAllKeys ? ACKNOWLEDGE : Command.Resend];
    }
  }
}

const enum MouseStatus {
  Scale2 = 0x10,
  Enabled = 0x20,
  Remote = 0x40,
}

const MOUSE_DEFAULTS = { status: 0, resolution: 2, rate: 100 };
/** The commands that only change bits of the status: those that they clear, and those that they set. */
const MOUSE_SWITCHES: Readonly<Record<number, readonly [number, number] | undefined>> = {
  [Command.Scale1]: [MouseStatus.Scale2, 0],
  [Command.Scale2]: [0, MouseStatus.Scale2],
  [Command.StreamMode]: [MouseStatus.Remote, 0],
  [Command.SelectCodeSet]: [0, MouseStatus.Remote],
  [Command.Enable]: [0, MouseStatus.Enabled],
  [Command.Disable]: [MouseStatus.Enabled, 0],
};

/** A mouse with no wheel, which nobody moves. */
export class Mouse extends PlainDevice implements Ps2Device {
  protected state = { ...MOUSE_DEFAULTS, awaited: Command.None, wraps: false };

  receive(byte: Command): number[] {
    const { state } = this;
    const { awaited } = state;
    state.awaited = Command.None;
    if (state.wraps && byte !== Command.EndWrap && byte !== Command.Reset) return [byte];
    if (awaited !== Command.None) state[awaited === Command.SetRate ? "rate" : "resolution"] = byte;
    const reply = awaited === Command.None ? this.obey(byte) : [];
    return reply ? [ACKNOWLEDGE, ...reply] : [Command.Resend];
  }

  private obey(command: Command): number[] | undefined {
    const { state } = this;
    state.wraps = command === Command.Echo;
    switch (command) {
      case Command.Status:
        return [state.status, state.resolution, state.rate];
      case Command.ReadData:
        return [8, 0, 0];
      case Command.Identify:
        return [0];
      case Command.SetResolution:
      case Command.SetRate:
        state.awaited = command;
        return [];
      case Command.SetDefaults:
      case Command.Reset:
        Object.assign(state, MOUSE_DEFAULTS);
        return command === Command.Reset ? [PASSED, 0] : [];
      case Command.Echo:
      case Command.EndWrap:
        return [];
    }
    const change = MOUSE_SWITCHES[command];
    if (change) state.status = (state.status & ~change[0]) | change[1];
    return change && [];
  }
}
