// Puts a program in memory where QEMU would, with the registers of Linux's "Booting ARM Linux" for a raw kernel.
import { InputError } from "../../common/errors.js";
import { formatSize, hex } from "../../common/format.js";
import { FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import type { SemihostedProgram } from "../../devices/semihosting.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import {
  deviceNode,
  type DeviceTree,
  encodeProperty,
  readDeviceTree,
  writeDeviceTree,
} from "../../image/device-tree.js";
import { type Image, physicalEntry } from "../../image/image.js";
import { readUImage, U_IMAGE_HEADER_BYTES } from "./u-image.js";
import { loadableParts } from "../../image/placement.js";
import type { BoardSetup } from "../setup.js";
import { describeBoard } from "./device-tree.js";
import { FLASH, RAM_BASE, type Window } from "./memory-map.js";

const MIB = 1 << 20;
const KERNEL_OFFSET = 0x10000;
/** Firmware finds the device tree at the start of RAM, so a kernel lies further on: at U-Boot's `kernel_addr_r`. */
const KERNEL_OFFSET_UNDER_FIRMWARE = 4 * MIB;
/** Linux unpacks itself within this much of the start of RAM. */
const KERNEL_ROOM = 128 * MIB;
/** QEMU gives an ELF image the device tree only if it leaves this much free at the start of RAM. */
const TREE_ROOM = MIB;
const TREE_SPARE = 0x4000;
const NO_MACHINE_NUMBER = -1;
/** Where other boards have RAM, which is what an image that is linked there was probably made for. */
const OTHER_RAM: Readonly<Record<number, string | undefined>> = {
  0x1: "an i.MX6",
  0x6: "a Versatile Express A9",
  0x8: "a Versatile Express A15 or a BeagleBone",
};

export interface EntryState {
  /** Bit 0 selects Thumb. */
  readonly entry: number;
  /** From r0 up. */
  readonly registers: readonly number[];
  readonly program: SemihostedProgram;
  readonly variablesInFlash: readonly Window[];
}

const pageAligned = (address: number): number => Math.ceil(address / 0x1000) * 0x1000;
const span = ({ base, size }: Window): string => `PA ${hex(base, 8)} to ${hex(base + size - 1, 8)}`;

/** Refuses what lies outside memory, or on top of something else. */
class Loader {
  readonly loaded: (Window & { readonly what: string })[] = [];

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly ram: Window,
  ) {}

  /** The end of all that is in RAM. */
  get end(): number {
    return Math.max(RAM_BASE, ...this.loaded.map(({ base, size }) => base + size));
  }

  readonly isBacked = (base: number, size: number): boolean => this.memory.isBacked(base, size);

  isFree({ base, size }: Window): boolean {
    return this.memory.isBacked(base, size) && this.overlapping({ base, size }) === undefined;
  }

  place(what: string, base: number, bytes: Uint8Array, size = bytes.length): Window {
    const window = { base, size };
    if (!this.memory.isBacked(base, size)) {
      const advice = base >= RAM_BASE ? "give --memory a larger size" : `link it for RAM, or use --base`;
      const board = OTHER_RAM[Math.floor(base / 2 ** 28)];
      const guess =
        board === undefined ? "" : `. If it is for another board, such as ${board}, build it for QEMU's virt`;
      throw new InputError(
        `${what} lies at ${span(window)}, outside RAM (${span(this.ram)}) and flash: ${advice}${guess}`,
      );
    }
    const other = this.overlapping(window);
    if (other !== undefined)
      throw new InputError(`${what} at ${span(window)} overlaps ${other.what} at ${span(other)}`);
    this.memory.write(base, bytes);
    if (size > 0) this.loaded.push({ ...window, what });
    return window;
  }

  private overlapping({ base, size }: Window): (typeof this.loaded)[number] | undefined {
    return this.loaded.find((other) => size > 0 && base < other.base + other.size && other.base < base + size);
  }
}

export function loadProgram(memory: PhysicalMemory, setup: BoardSetup): EntryState {
  const { image, bios, initrd, append, dtb } = setup;
  const ram = { base: RAM_BASE, size: setup.memory };
  const loader = new Loader(memory, ram);
  if (bios !== undefined) {
    if (bios.length === 0 || bios.length > FLASH_BANK_SIZE) {
      throw new InputError(
        `the BIOS has ${formatSize(bios.length)}: flash takes from 1 byte to ${formatSize(FLASH_BANK_SIZE)}`,
      );
    }
    loader.place("the BIOS", FLASH.base, bios);
  }
  for (const { name, address, bytes } of setup.files ?? []) loader.place(name, address, bytes);
  const imageEntry = image && loadImage(loader, image, bios !== undefined);
  const entry = setup.start ?? (bios === undefined && imageEntry !== undefined ? imageEntry : startWithoutImage(setup));
  const free = [loader.end, Math.min(RAM_BASE + ram.size, 2 ** 32 - 8)] as const;
  const commandLine = setup.programArguments ?? [image?.name, append].filter(Boolean).join(" ");
  const loaded = { entry, program: { commandLine, free }, variablesInFlash: image ? variablesInFlash(image) : [] };

  const aboveKernel = (): number => pageAligned(Math.max(loader.end, RAM_BASE + Math.min(ram.size / 2, KERNEL_ROOM)));
  const initrdWindow =
    initrd && loader.place("the initrd", aboveKernel(), readUImage("the initrd", initrd)?.data ?? initrd);
  const tree = (): Uint8Array => writeDeviceTree(chooseTree(setup, ram, initrdWindow), TREE_SPARE);
  const isRaw = image?.format === "raw" && bios === undefined;
  const isWanted = bios !== undefined || initrd !== undefined || dtb !== undefined;
  const isPlaced = image !== undefined || setup.files !== undefined;
  const fitsAtStart = isPlaced ? loader.isFree({ base: RAM_BASE, size: TREE_ROOM }) : isWanted;
  if (!isRaw && !isWanted && !fitsAtStart) return { ...loaded, registers: [] };
  const bytes = tree();
  const isAtStart =
    (fitsAtStart && !(isRaw && image.segments.length === 0)) ||
    (!isRaw && loader.isFree({ base: RAM_BASE, size: bytes.length }));
  const base = isAtStart ? RAM_BASE : aboveKernel();
  // A raw binary with --base may leave no room, and need none.
  if (!isWanted && image?.segments.length && !loader.isFree({ base, size: bytes.length }))
    return { ...loaded, registers: [] };
  loader.place("the device tree", base, bytes);
  return { ...loaded, registers: isRaw || !isAtStart ? [0, NO_MACHINE_NUMBER, base] : [] };
}

/** A core comes out of reset at the start of flash. A machine that is empty waits at the start of RAM for its program. */
function startWithoutImage({ bios, files }: BoardSetup): number {
  return bios === undefined && files === undefined ? RAM_BASE : FLASH.base;
}

/** Gives the entry point. Firmware gets a raw kernel or a uImage whole, and boots it itself. */
function loadImage(loader: Loader, image: Image, isUnderFirmware: boolean): number {
  const { name, file, format, segments } = image;
  const uImage = format === "raw" ? readUImage(name, file) : undefined;
  if (isUnderFirmware && format === "raw" && (uImage || segments.length === 0)) {
    return loader.place(name, RAM_BASE + KERNEL_OFFSET_UNDER_FIRMWARE, file).base;
  }
  if (uImage?.kind === "unplaced kernel") {
    return loader.place(name, RAM_BASE + KERNEL_OFFSET + U_IMAGE_HEADER_BYTES, uImage.data).base + uImage.entry;
  }
  if (format === "raw" && segments.length === 0) return loader.place(name, RAM_BASE + KERNEL_OFFSET, file).base;
  for (const { physicalAddress, bytes, size } of loadableParts(image, loader.isBacked)) {
    loader.place(`a segment of ${name}`, Number(physicalAddress), bytes, size);
  }
  return Number(physicalEntry(image));
}

/** The writable sections that are linked to run in flash, and are loaded there too. */
function variablesInFlash({ format, sections, segments }: Image): Window[] {
  const isInPlace = (address: bigint): boolean =>
    segments.some(
      ({ virtualAddress, physicalAddress, size }) =>
        virtualAddress === physicalAddress && address >= virtualAddress && address < virtualAddress + BigInt(size),
    );
  return sections
    .filter(({ writable, address }) => format !== "raw" && writable && address < FLASH.size && isInPlace(address))
    .map(({ address, size }) => ({ base: Number(address), size }));
}

/** The user's tree or the board's, with the RAM, the command line and the initrd filled in. */
function chooseTree({ dtb, append, highMemory }: BoardSetup, ram: Window, initrd: Window | undefined): DeviceTree {
  const tree = dtb === undefined ? describeBoard(highMemory) : readDeviceTree("the file given to --dtb", dtb);
  const { properties, children } = tree.root;
  const cells = (count: "#address-cells" | "#size-cells", value: number): number[] =>
    encodeProperty(properties[count] ?? [1]).at(-1) === 2 ? [0, value] : [value];

  for (const name of children.keys()) if (/^memory(@|$)/.test(name)) children.delete(name);
  const reg = [...cells("#address-cells", ram.base), ...cells("#size-cells", ram.size)];
  children.set(`memory@${ram.base.toString(16)}`, deviceNode({ device_type: "memory", reg }));

  const chosen = children.get("chosen") ?? deviceNode({});
  children.set("chosen", chosen);
  if (append !== undefined) chosen.properties.bootargs = append;
  if (initrd !== undefined) {
    chosen.properties["linux,initrd-start"] = cells("#address-cells", initrd.base);
    chosen.properties["linux,initrd-end"] = cells("#address-cells", initrd.base + initrd.size);
  }
  return tree;
}
