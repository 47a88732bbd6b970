import { InputError } from "../common/errors.js";
import { formatSize } from "../common/format.js";
import { didYouMean } from "../common/suggest.js";
import type { EngineSettings } from "../engine/settings.js";
import type { Image } from "../image/image.js";
import { type Board, BOARDS } from "../machines/boards.js";
import { type BoardSettings, DEFAULT_MEMORY } from "../machines/setup.js";
import { type Suppression, suppressor } from "../report/suppressions.js";
import { Emulator } from "./emulator.js";
import { isSource, loadImage } from "./load.js";
import { bootFrom, type MediaOptions, openMedia } from "./media.js";
import { flushDropper, loadNames } from "./names.js";

export interface MachineOptions extends Omit<BoardSettings, keyof MediaOptions>, MediaOptions, EngineSettings {
  /** `arm`, `x86`, `card` or `gpt`. By default it follows from the image. */
  readonly machine?: string;
  /** A path, or what `loadImage`, `parseImage` or `assemble` returned. Without one the machine starts empty. */
  readonly image?: Image | string;
  /** ELF files or System.maps that give further names. */
  readonly symbols?: readonly (Image | string)[];
  /** Turns warnings into errors, and adds the checks that working kernels often fail. */
  readonly strict?: boolean;
  /** Known findings, which are counted but do not fail the run: see `parseSuppressions`. */
  readonly suppress?: readonly Suppression[];
  /** A machine that is no longer needed and must not be used again. Taking over its memory is faster than making more. */
  readonly reuse?: Emulator;
}

const ARCHITECTURE_NAMES = { arm: "ARM", arm64: "AArch64", x86: "x86" };
/** The settings whose options have other names. */
const OPTION_NAMES: Readonly<Record<string, string | undefined>> = {
  disks: "disk",
  modules: "module",
  bootOrder: "boot",
};
const CHOICES = {
  virtio: ["legacy", "modern"],
  tlb: ["fresh", "sticky", "off"],
  engine: ["compiler", "interpreter"],
  shortcuts: ["on", "off"],
  caches: ["on", "off"],
};

/** Makes a machine with its image loaded, about to run its first instruction. */
export async function createMachine(options: MachineOptions): Promise<Emulator> {
  const drive = typeof options.image === "string" && !isSource(options.image) && bootFrom(options.image, options);
  if (drive) return createMachine({ ...options, ...drive, machine: "x86", image: undefined });
  const {
    machine: name,
    image: given,
    symbols = [],
    strict = false,
    suppress,
    engine,
    hotRuns,
    shortcuts,
    stats,
    reuse,
    ...rest
  } = options;
  const settings = { ...rest, ...openMedia(rest) };
  const image = typeof given === "string" ? await loadImage(given, { machine: name }) : given;
  const board = chooseBoard(name, image, rest);
  checkSettings(board, settings, options);
  const names = loadNames(image, symbols);
  const { memory = DEFAULT_MEMORY, tlb = "fresh", dropFlush = [] } = settings;
  const dropsFlush = dropFlush.length > 0 ? flushDropper(names, dropFlush) : undefined;

  const { createBoard } = await board.load();
  const hardware = { ...settings, engine, hotRuns, shortcuts, stats, memory, tlb, strict };
  const setup = { ...hardware, image, names, dropsFlush };
  const isPlain = Object.values(hardware).every((value) => typeof value !== "object" && typeof value !== "function");
  const kind = isPlain ? JSON.stringify([board.name, hardware]) : undefined;
  const machine = kind !== undefined && reuse?.surrender(kind) ? reuse.board.start(setup) : createBoard(setup);
  machine.findings.strict = strict;
  if (suppress) machine.findings.suppresses = suppressor(suppress, names);
  return new Emulator(machine, names, image, kind);
}

/** The board that was named, or else the one that the image, the BIOS or a disk calls for. */
export function chooseBoard(name: string | undefined, image: Image | undefined, settings: MachineOptions = {}): Board {
  const known = BOARDS.map((board) => board.name);
  const wanted = name ?? image?.machine;
  const board = BOARDS.find((each) => {
    if (wanted !== undefined) return each.name === wanted;
    if (image?.architecture) return each.architecture === image.architecture;
    if (settings.bios) return each.takes.includes("bios");
    return !image && hasDrive(settings) && each.takes.includes("bootOrder");
  });
  if (!board) {
    const choices = known.join(", ");
    if (wanted !== undefined) throw new InputError(`there is no machine "${wanted}"; use one of ${choices}`);
    throw new InputError(`${image ? `${image.name} is a raw binary; give` : "give"} --machine, one of ${choices}`);
  }
  if (image?.architecture && image.architecture !== board.architecture) {
    const architecture = ARCHITECTURE_NAMES[image.architecture];
    throw new InputError(`${image.name} is an ${architecture} image, which the ${board.name} machine cannot run`);
  }
  return board;
}

export function hasDrive({ disks, cdrom, floppy }: MediaOptions): boolean {
  return [...(disks ?? []), cdrom, floppy].some((medium) => medium !== undefined);
}

function checkSettings(board: Board, settings: BoardSettings, options: MachineOptions): void {
  const all = new Set<string>(BOARDS.flatMap(({ takes }) => takes));
  for (const [key, value] of Object.entries(settings)) {
    if (value === undefined || board.takes.includes(key as keyof BoardSettings)) continue;
    if (!all.has(key)) throw new InputError(`unknown option ${key}${didYouMean(key, [...all, "image", "machine"])}`);
    const option = OPTION_NAMES[key] ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--${option} does not apply to the ${board.name} machine`);
  }
  for (const key of ["tlb", "engine", "virtio", "shortcuts", "caches"] as const) {
    const value = options[key];
    if (value === undefined || CHOICES[key].includes(value)) continue;
    throw new InputError(`--${key} takes one of ${CHOICES[key].join(", ")}, not "${value}"`);
  }
  const { memory, bootOrder, gic = 2 } = settings;
  if (gic !== 2 && gic !== 3) throw new InputError(`--gic takes 2 or 3, not ${gic}`);
  if (bootOrder !== undefined && !/^[acd]+$/.test(bootOrder)) {
    throw new InputError(`--boot takes the letters a (floppy), c (disk) and d (CD-ROM), not "${bootOrder}"`);
  }
  if (memory !== undefined && !(memory > 0 && memory % 4096 === 0)) {
    throw new InputError(`--memory must be a multiple of 4K, not ${formatSize(memory)}`);
  }
}
