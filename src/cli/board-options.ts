import type { OptionSpecs, OptionValues } from "../common/options.js";
import type { MachineOptions } from "../library/create.js";
import { readInput } from "../system/files.js";
import { CARD_OPTIONS } from "./card-options.js";

/** Options that belong to one machine. On any other they are refused. */
export interface BoardOptions {
  readonly machine: string;
  readonly options: OptionSpecs;
  /** Called only for that machine. What it passes to `onEnd` runs when the command ends, however it ends. */
  read(options: OptionValues, onEnd: (release: () => void) => void): MachineOptions | Promise<MachineOptions>;
}

/** As in QEMU and GRUB, a module's string begins with its file's name. */
export function modulePath(commandLine: string): string {
  return commandLine.trimStart().split(" ")[0];
}

export const BOARD_OPTIONS: readonly BoardOptions[] = [
  {
    machine: "x86",
    options: {
      floppy: { value: "FILE", help: "a disk image for drive A" },
      boot: { value: "ORDER", help: "the drives to try in turn: a (floppy), c (disk) and d (CD-ROM)" },
      module: { value: "'FILE ARGUMENTS'", help: "a Multiboot module, with that as its string; may be repeated" },
      screen: { help: "show the VGA text screen in the report" },
      screenshot: { value: "FILE", help: "save the screen as a PNG file when the run ends" },
    },
    read: (options) => ({
      screen: options.has("screen") || undefined,
      modules: options.has("module")
        ? options.list("module").map((commandLine) => ({ commandLine, bytes: readInput(modulePath(commandLine)) }))
        : undefined,
    }),
  },
  CARD_OPTIONS,
  {
    machine: "gpt",
    options: {
      counters: { choices: ["on", "off"], help: "count TLB hits and walk steps (default), or run at full speed" },
    },
    read: (options) => ({ counters: options.text("counters") !== "off" }),
  },
];
