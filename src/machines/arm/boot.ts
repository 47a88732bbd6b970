// Puts a program in memory where QEMU would, with the registers of Linux's "Booting ARM Linux" for a raw kernel.
import { InputError } from "../../common/errors.js";
import { formatSize } from "../../common/format.js";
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
import { isArm64Kernel, otherInstructionSet } from "../../image/formats.js";
import { type Image, physicalEntry } from "../../image/image.js";
import { loadableParts } from "../../image/placement.js";
import type { BoardSetup } from "../setup.js";
import { describeBoard } from "./device-tree.js";
import { Loader } from "./loader.js";
import { FLASH, RAM_BASE, type Window } from "./memory-map.js";
import { readUImage, U_IMAGE_HEADER_BYTES } from "./u-image.js";

const MIB = 1 << 20;
const KERNEL_OFFSET = 0x10000;
/** Firmware finds the device tree at the start of RAM, so a kernel lies further on: at U-Boot's `kernel_addr_r`. */
const KERNEL_OFFSET_UNDER_FIRMWARE = 4 * MIB;
/** Linux unpacks itself within this much of the start of RAM. */
const KERNEL_ROOM = 128 * MIB;
/** QEMU gives an ELF image the device tree only if it leaves this much free at the start of RAM. */
const TREE_ROOM = MIB;
const TREE_SPARE = 0x4000;
const TOTAL_SIZE_FIELD = 4;
const ARM64_KERNEL_OFFSET = 0x80000;
/** An AArch64 kernel and its tree are placed in blocks of this size. */
const ARM64_BLOCK = 2 * MIB;
const NO_MACHINE_NUMBER = -1;

export interface EntryState {
  /** Bit 0 selects Thumb. */
  readonly entry: number;
  /** From r0 up. */
  readonly registers: readonly number[];
  readonly program: SemihostedProgram;
  readonly variablesInFlash: readonly Window[];
  /** All that was loaded, zeros included. */
  readonly windows: readonly Window[];
}

const pageAligned = (address: number): number => Math.ceil(address / 0x1000) * 0x1000;

export function loadProgram(
  memory: PhysicalMemory,
  setup: BoardSetup,
  architecture: "arm" | "arm64" = "arm",
): EntryState {
  const is64Bit = architecture === "arm64";
  const { image, bios, initrd, append } = setup;
  const ram = { base: RAM_BASE, size: setup.memory };
  const loader = new Loader(memory, ram);
  if (bios !== undefined) {
    if (bios.length === 0 || bios.length > FLASH_BANK_SIZE) {
      throw new InputError(
        `the BIOS has ${formatSize(bios.length)}: flash takes from 1 byte to ${formatSize(FLASH_BANK_SIZE)}`,
      );
    }
    if (!is64Bit) checkInstructionSet("the BIOS", bios);
    loader.place("the BIOS", FLASH.base, bios);
  }
  for (const { name, address, bytes } of setup.files ?? []) loader.place(name, address, bytes);
  const imageEntry = image && loadImage(loader, image, bios !== undefined, is64Bit);
  const entry = setup.start ?? (bios === undefined && imageEntry !== undefined ? imageEntry : startWithoutImage(setup));
  const free = [loader.end, Math.min(RAM_BASE + ram.size, 2 ** 32 - 8)] as const;
  const commandLine = setup.programArguments ?? [image?.name, append].filter(Boolean).join(" ");
  const loaded = {
    entry,
    windows: loader.loaded,
    program: { commandLine, free },
    variablesInFlash: image ? variablesInFlash(image) : [],
  };

  const initrdWindow =
    initrd && loader.place("the initrd", aboveKernel(loader), readUImage("the initrd", initrd)?.data ?? initrd);
  const tree = placeTree(loader, setup, initrdWindow, is64Bit);
  // An ELF file or firmware knows to look at the start of RAM.
  const isPassed = tree !== undefined && (tree !== RAM_BASE || (image?.format === "raw" && bios === undefined));
  return { ...loaded, registers: isPassed ? [...(is64Bit ? [] : [0, NO_MACHINE_NUMBER]), tree] : [] };
}

function aboveKernel({ end, ram }: Loader): number {
  return pageAligned(Math.max(end, RAM_BASE + Math.min(ram.size / 2, KERNEL_ROOM)));
}

/** Gives the device tree's address, unless there is no room for it and nothing says that the program needs one. */
function placeTree(
  loader: Loader,
  setup: BoardSetup,
  initrd: Window | undefined,
  is64Bit: boolean,
): number | undefined {
  const { image, bios, dtb, files } = setup;
  const isRaw = image?.format === "raw" && bios === undefined;
  const mayBeLinux = isRaw && (image.segments.length === 0 || readUImage(image.name, image.file) !== undefined);
  const isNeeded = mayBeLinux || bios !== undefined || initrd !== undefined || dtb !== undefined;
  const hasRoomAtStart = (image ?? files) !== undefined && loader.isFree({ base: RAM_BASE, size: TREE_ROOM });
  if (!isNeeded && !isRaw && !hasRoomAtStart) return undefined;

  const bytes = writeDeviceTree(chooseTree(setup, loader.ram, initrd, is64Bit), TREE_SPARE);
  const isAtStart = isRaw ? hasRoomAtStart && !mayBeLinux : loader.isFree({ base: RAM_BASE, size: bytes.length });
  const alignment = is64Bit ? ARM64_BLOCK : 1;
  const base = isAtStart ? RAM_BASE : Math.ceil(aboveKernel(loader) / alignment) * alignment;
  if (!isNeeded && !loader.isFree({ base, size: bytes.length })) return undefined;
  // QEMU's tree has a megabyte, in which firmware adds its own nodes. The free part need not be written.
  const size =
    dtb === undefined && loader.isFree({ base, size: TREE_ROOM }) ? Math.max(TREE_ROOM, bytes.length) : bytes.length;
  new DataView(bytes.buffer).setUint32(TOTAL_SIZE_FIELD, size);
  return loader.place("the device tree", base, bytes, size).base;
}

/** A core comes out of reset at the start of flash. A machine that is empty waits at the start of RAM for its program. */
function startWithoutImage({ bios, files }: BoardSetup): number {
  return bios === undefined && files === undefined ? RAM_BASE : FLASH.base;
}

/** Gives the entry point. Firmware gets a raw kernel or a uImage whole, and boots it itself. */
function loadImage(loader: Loader, image: Image, isUnderFirmware: boolean, is64Bit: boolean): number {
  const { name, file, format, segments } = image;
  const uImage = format === "raw" ? readUImage(name, file) : undefined;
  if (isUnderFirmware && format === "raw" && (uImage || segments.length === 0)) {
    return loader.place(name, RAM_BASE + KERNEL_OFFSET_UNDER_FIRMWARE, file).base;
  }
  if (uImage?.kind === "unplaced kernel") {
    return loader.place(name, RAM_BASE + KERNEL_OFFSET + U_IMAGE_HEADER_BYTES, uImage.data).base + uImage.entry;
  }
  if (format === "raw" && segments.length === 0) {
    if (is64Bit) return loadArm64Kernel(loader, image);
    checkInstructionSet(name, file);
    return loader.place(name, RAM_BASE + KERNEL_OFFSET, file).base;
  }
  for (const { physicalAddress, bytes, size } of loadableParts(image, loader.isBacked)) {
    loader.place(`a segment of ${name}`, Number(physicalAddress), bytes, size);
  }
  return Number(physicalEntry(image));
}

/** By Linux's "Booting AArch64 Linux", if the file has that header. */
function loadArm64Kernel(loader: Loader, { name, file }: Image): number {
  const header = new DataView(file.buffer, file.byteOffset, file.length);
  const [offset, size] = isArm64Kernel(file)
    ? [8, 16].map((field) => Number(header.getBigUint64(field, true)))
    : [0, 0];
  // Before Linux 3.17 the header had no size, and its offset meant nothing.
  if (size === 0) return loader.place(name, RAM_BASE + ARM64_KERNEL_OFFSET, file).base;
  // QEMU keeps the first page of RAM for its own start-up code.
  return loader.place(name, RAM_BASE + offset + (offset < 0x1000 ? ARM64_BLOCK : 0), file, Math.max(size, file.length))
    .base;
}

function checkInstructionSet(name: string, file: Uint8Array): void {
  const other = otherInstructionSet(file);
  if (other === undefined) return;
  const advice =
    other === "AArch64"
      ? "give --machine arm64, or -cpu cortex-a53"
      : "Lookaside runs ARM, AArch64 and x86, so build it for one of those";
  throw new InputError(`${name} holds ${other} code; ${advice}`);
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
function chooseTree(
  { bios, dtb, append, gic, highMemory = true }: BoardSetup,
  ram: Window,
  initrd: Window | undefined,
  is64Bit: boolean,
): DeviceTree {
  // As on QEMU, 32-bit firmware is not expected to reach above 4 GiB.
  const tree =
    dtb === undefined
      ? describeBoard({ highMemory: highMemory && (is64Bit || bios === undefined), is64Bit, gic })
      : readDeviceTree("the file given to --dtb", dtb);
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
