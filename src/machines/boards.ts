import type { Architecture } from "../image/image.js";
import type { BoardFactory, BoardSettings } from "./setup.js";

export interface Board {
  readonly name: string;
  readonly architecture: Architecture;
  /** The settings that mean something on it. The others are refused, not ignored. */
  readonly takes: readonly (keyof BoardSettings)[];
  load(): Promise<{ createBoard: BoardFactory }>;
}

const VIRT_SETTINGS: Board["takes"] = [
  "memory",
  "bios",
  "initrd",
  "append",
  "dtb",
  "tlb",
  "dropFlush",
  "disks",
  "cdrom",
  "hostFiles",
  "gic",
  "virtio",
  "virtioDevices",
  "highMemory",
  "files",
  "start",
  "programArguments",
];

/** Every machine. The first of an architecture is its default, and only the one in use is loaded. */
export const BOARDS: readonly Board[] = [
  {
    name: "arm",
    architecture: "arm",
    takes: [...VIRT_SETTINGS, "caches"],
    load: () => import("./arm/board.js"),
  },

  {
    name: "x86",
    architecture: "x86",
    takes: [
      "memory",
      "initrd",
      "append",
      "tlb",
      "dropFlush",
      "screen",
      "disks",
      "cdrom",
      "floppy",
      "bootOrder",
      "modules",
      "serialPorts",
      "exitPort",
    ],
    load: () => import("./x86/board.js"),
  },

  {
    name: "card",
    architecture: "arm",
    takes: ["keepGoing", "belatedMpsf", "eeprom", "eepromPolicy", "tear"],
    load: () => import("./card/board.js"),
  },

  {
    name: "gpt",
    architecture: "arm",
    takes: ["memory", "bios", "tlb", "dropFlush", "counters"],
    load: () => import("./gpt/board.js"),
  },

  { name: "arm64", architecture: "arm64", takes: VIRT_SETTINGS, load: () => import("./arm64/board.js") },
];
