import { UnsupportedError } from "../../common/errors.js";
import { PlainDevice, type PortDevice } from "./ports.js";

export const FLOPPY_LINE = 6;

const enum Port {
  DigitalOutput = 0x3f2,
  /** Data Rate Select, when it is written. */
  MainStatus = 0x3f4,
  Fifo,
}

const enum Command {
  Specify = 0x03,
  SenseDriveStatus,
  Recalibrate = 0x07,
  SenseInterrupt,
  DumpRegisters = 0x0e,
  Seek,
  Version,
  Perpendicular = 0x12,
  Configure,
  Lock,
  PartId = 0x18,
}

/** How many bytes follow each of them. */
const PARAMETERS: Readonly<Record<number, number | undefined>> = {
  [Command.Specify]: 2,
  [Command.SenseDriveStatus]: 1,
  [Command.Recalibrate]: 1,
  [Command.Seek]: 2,
  [Command.Perpendicular]: 1,
  [Command.Configure]: 3,
};
/** Those that read, write, scan, verify or format, by their low five bits. */
const DATA_COMMANDS = [0x02, 0x05, 0x06, 0x09, 0x0a, 0x0c, 0x0d, 0x11, 0x16, 0x19, 0x1d];
const [RUNNING, INTERRUPTS] = [4, 8];
const INVALID = 0x80;
const SEEK_END = 0x20;

/** As much of an 82077AA as a driver needs to find it and set it up. A command that moves data stops the run. */
export class FloppyProbe extends PlainDevice implements PortDevice {
  protected state = {
    output: RUNNING | INTERRUPTS,
    command: [] as number[],
    result: [] as number[],
    /** What Sense Interrupt Status has yet to give, as values of status register 0. */
    events: [] as number[],
    cylinder: 0,
  };

  constructor(private readonly interrupt: (level: boolean) => void) {
    super();
  }

  read(port: Port): number {
    const { output, command, result } = this.state;
    if (port === Port.DigitalOutput) return output;
    if (port === Port.Fifo) return result.shift() ?? 0;
    if (port !== Port.MainStatus || !(output & RUNNING)) return 0;
    return result.length > 0 ? 0xd0 : command.length > 0 ? 0x90 : 0x80;
  }

  write(port: Port, value: number): void {
    const { state } = this;
    const resets =
      port === Port.DigitalOutput ? value & ~state.output & RUNNING : port === Port.MainStatus && value & 0x80;
    if (port === Port.DigitalOutput) state.output = value;
    if (resets) {
      Object.assign(state, { command: [], result: [] });
      this.signal([0xc0, 0xc1, 0xc2, 0xc3]);
    } else if (port === Port.Fifo && state.command.push(value) > (PARAMETERS[state.command[0]] ?? 0)) {
      state.result = this.execute(state.command.splice(0));
    }
  }

  private signal(events: number[]): void {
    this.state.events = events;
    this.interrupt(false);
    this.interrupt((this.state.output & INTERRUPTS) !== 0);
  }

  private execute([code, drive, cylinder = 0]: number[]): number[] {
    const { state } = this;
    if (DATA_COMMANDS.includes(code & 31)) {
      throw new UnsupportedError("the floppy controller (a floppy can be read only through the BIOS)");
    }
    switch ((code & 0x7f) as Command) {
      case Command.Recalibrate:
      case Command.Seek:
        state.cylinder = cylinder;
        this.signal([SEEK_END | (drive & 3)]);
        return [];
      case Command.SenseInterrupt:
        this.interrupt(false);
        return state.events.length > 0 ? [...state.events.splice(0, 1), state.cylinder] : [INVALID];
      case Command.SenseDriveStatus:
        return [0x28 | (state.cylinder === 0 ? 0x10 : 0) | (drive & 7)];
      case Command.DumpRegisters:
        return [state.cylinder, ...new Array<number>(9).fill(0)];
      case Command.Version:
        return [0x90];
      case Command.PartId:
        return [0x41];
      case Command.Lock:
        return [(code >> 7) << 4];
      default:
        return code in PARAMETERS ? [] : [INVALID];
    }
  }
}
