import type { TlbMode } from "../check/tlb/rules.js";
import { InputError } from "../common/errors.js";
import type { OptionSpecs, OptionValues } from "../common/options.js";
import type { Image } from "../image/image.js";
import { chooseBoard, createMachine, hasDrive, type MachineOptions } from "../library/create.js";
import type { Emulator } from "../library/emulator.js";
import { isSource, loadImage } from "../library/load.js";
import { bootFrom } from "../library/media.js";
import { splitSymbolsOption } from "../library/names.js";
import { BOARDS } from "../machines/boards.js";
import { parseSuppressions } from "../report/suppressions.js";
import { readInput } from "../system/files.js";
import { checkOutput, writeOutput } from "../system/output-file.js";
import { BOARD_OPTIONS, modulePath } from "./board-options.js";
import { readLoadOptions, SOURCE_OPTIONS } from "./source.js";

/** The options that describe a machine, under the headings of the help. `run`, `debug` and `test` share them. */
export const MACHINE_OPTIONS: Readonly<Record<string, OptionSpecs>> = {
  Machine: {
    machine: { choices: BOARDS.map(({ name }) => name), help: "default: from the image" },
    memory: { short: "m", value: "SIZE", help: "RAM; default 128M" },
    bios: { value: "FILE", help: "firmware to put in flash and start" },
    initrd: { value: "FILE", help: "an initial RAM disk, or a Multiboot module" },
    append: { value: "TEXT", help: "the kernel's command line" },
    dtb: { value: "FILE", help: "a device tree to pass instead of the generated one" },
    disk: { value: "FILE", help: "a disk image, which is never changed; may be repeated" },
    cdrom: { value: "FILE", help: "an ISO image" },
    "host-files": { value: "FOLDER", help: "let semihosting read below this folder" },
    gic: { choices: ["2", "3"], help: "the version of ARM's interrupt controller; default 2" },
    virtio: { choices: ["legacy", "modern"], help: "the form of ARM's virtio disks; default legacy" },
    engine: { choices: ["compiler", "interpreter"], help: "interpreter turns the compiler off" },
    shortcuts: { choices: ["on", "off"], help: "off turns the checker's shortcuts off, which changes only the speed" },
  },
  Image: {
    base: { value: "ADDRESS", help: "the address of a raw binary, or of a source's .text" },
    entry: { short: "e", value: "ADDRESS", help: "where to start, as a number or a symbol" },
    symbols: {
      value: "FILE[@OFFSET]",
      help: "take names from this ELF file or System.map too; OFFSET is how far its code has moved",
    },
    ...SOURCE_OPTIONS,
  },
  Checking: {
    tlb: { choices: ["fresh", "sticky", "off"], help: "a stale access follows the tables (default) or the old entry" },
    caches: { choices: ["on", "off"], help: "on checks ARM's caches, memory types and start state; default: off" },
    strict: { help: "turn warnings and unflushed ranges into errors" },
    suppress: { value: "FILE", help: "known findings, which are counted but do not fail the run" },
    "drop-flush": { value: "ADDRESS", help: "ignore the invalidation at this address or in this symbol" },
  },
  Limits: {
    "max-instructions": { value: "N", help: "stop after so many instructions" },
    timeout: { value: "SECONDS", help: "stop after so much of the host's time" },
  },
  ...Object.fromEntries(BOARD_OPTIONS.map(({ machine, options }) => [`The ${machine} machine`, options])),
};

export const GDB_OPTIONS: OptionSpecs = {
  gdb: { value: "PORT", help: "wait for GDB on the loopback address; 0 picks a free port" },
  "gdb-architecture": { choices: ["i386", "x86-64"], help: "what GDB is told an x86 is; default: from the image" },
};

const FILE_OPTIONS = ["bios", "initrd", "dtb", "suppress", "eeprom", "disk", "cdrom", "floppy"];

/** The files that the options name, which no output may overwrite. */
export function inputFiles(options: OptionValues): string[] {
  return [
    ...FILE_OPTIONS.flatMap((name) => options.list(name)),
    ...options.list("symbols").map((text) => splitSymbolsOption(text).path),
    ...options.list("module").map(modulePath),
  ];
}

/** All but the image and the options of a single board. */
export function readMachineOptions(options: OptionValues): MachineOptions {
  const [bios, initrd, dtb] = ["bios", "initrd", "dtb"].map((name) => {
    const path = options.text(name);
    return path === undefined ? undefined : readInput(path);
  });
  return {
    machine: options.text("machine"),
    memory: options.size("memory"),
    bios,
    initrd,
    dtb,
    append: options.text("append"),
    disks: options.list("disk"),
    cdrom: options.text("cdrom"),
    floppy: options.text("floppy"),
    bootOrder: options.text("boot"),
    hostFiles: options.text("host-files"),
    gic: options.count("gic") as MachineOptions["gic"],
    virtio: options.text("virtio") as MachineOptions["virtio"],
    engine: options.text("engine") as MachineOptions["engine"],
    shortcuts: options.text("shortcuts") as MachineOptions["shortcuts"],
    stats: options.has("stats"),
    symbols: options.list("symbols"),
    tlb: options.text("tlb") as TlbMode | undefined,
    caches: options.text("caches") as MachineOptions["caches"],
    strict: options.has("strict"),
    suppress: options.list("suppress").flatMap((path) => parseSuppressions(readInput(path), path)),
    dropFlush: options.has("drop-flush") ? options.list("drop-flush") : undefined,
  };
}

/** The options of one board. Those of any other are refused. */
export async function readBoardOptions(
  name: string,
  options: OptionValues,
  onEnd: (release: () => void) => void,
): Promise<MachineOptions> {
  const own = BOARD_OPTIONS.find(({ machine }) => machine === name);
  for (const { machine, options: specs } of BOARD_OPTIONS) {
    const given = Object.keys(specs).find((option) => options.has(option) && !own?.options[option]);
    if (given) throw new InputError(`--${given} is for the ${machine} machine, not for ${name}`);
  }
  return (await own?.read(options, onEnd)) ?? {};
}

/** What a command has read by itself, to which the options add. */
export interface Prepared {
  readonly settings?: MachineOptions & { readonly image?: Image };
  /** The files behind those settings. */
  readonly inputs?: readonly string[];
}

/** Lists are joined. Otherwise the second wins where it says anything. */
function combine(first: MachineOptions, second: MachineOptions): MachineOptions {
  const combined: Record<string, unknown> = { ...first };
  for (const [key, value] of Object.entries(second)) {
    const old = combined[key];
    if (Array.isArray(old) && Array.isArray(value)) combined[key] = [...old, ...value];
    else combined[key] = value ?? old;
  }
  return combined;
}

/** Makes the machine that a command line describes, lends it to `use`, and then releases its files. */
export async function withMachine<Result>(
  path: string | undefined,
  options: OptionValues,
  use: (emulator: Emulator) => Promise<Result> | Result,
  { settings: defaults = {}, inputs = [] }: Prepared = {},
): Promise<Result> {
  const given = combine(defaults, readMachineOptions(options));
  const drive = path !== undefined && !isSource(path) && !options.has("base") && bootFrom(path, given);
  const settings = { ...given, ...drive };
  if (
    path === undefined &&
    !settings.image &&
    !settings.files &&
    !settings.bios &&
    !(hasDrive(settings) && (settings.machine ?? "x86") === "x86")
  ) {
    throw new InputError("give an image, or firmware with --bios FILE, or on x86 a disk with --disk FILE");
  }
  const image = defaults.image ?? (await readImage(drive ? undefined : path, options));
  const { name } = chooseBoard(settings.machine, image, settings);
  const screenshot = options.text("screenshot");
  if (screenshot !== undefined) checkOutput(screenshot, [...(path ? [path] : []), ...inputs, ...inputFiles(options)]);
  const releases: (() => void)[] = [];
  try {
    const own = await readBoardOptions(name, options, (release) => releases.unshift(release));
    const emulator = await createMachine({ ...combine(settings, own), machine: name, image });
    const result = await use(emulator);
    if (screenshot !== undefined) writeOutput(screenshot, (await import("./screenshot.js")).takeScreenshot(emulator));
    return result;
  } finally {
    for (const release of releases) release();
  }
}

export async function readImage(path: string | undefined, options: OptionValues): Promise<Image | undefined> {
  const image = path === undefined ? undefined : await loadImage(path, readLoadOptions(options));
  const unused = [...(image ? [] : ["base", "entry"]), ...(path && isSource(path) ? [] : Object.keys(SOURCE_OPTIONS))];
  const given = unused.find((option) => options.has(option));
  if (given)
    throw new InputError(`--${given} applies only to ${given in SOURCE_OPTIONS ? "source files" : "an image"}`);
  return image;
}
