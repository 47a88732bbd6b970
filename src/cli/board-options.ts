import type { OptionSpecs, OptionValues } from "../common/options.js";
import type { BoardSettings } from "../machines/setup.js";
import { CARD_OPTIONS } from "./card-options.js";

/** Options that belong to one machine. On any other they are refused. */
export interface BoardOptions {
  readonly machine: string;
  readonly options: OptionSpecs;
  /** Called only for that machine. What it passes to `onEnd` runs when the command ends, however it ends. */
  read(options: OptionValues, onEnd: (release: () => void) => void): BoardSettings | Promise<BoardSettings>;
}

export const BOARD_OPTIONS: readonly BoardOptions[] = [
  {
    machine: "x86",
    options: { screen: { help: "show the VGA text screen in the report" } },
    read: (options) => ({ screen: options.has("screen") }),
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
