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
const U_IMAGE_MAGIC = [0x27, 0x05, 0x19, 0x56];

export interface EntryState {
  /** Bit 0 selects Thumb. */
  readonly entry: number;
  /** From r0 up. */
  readonly registers: readonly number[];
  readonly program: SemihostedProgram;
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

  isFree({ base, size }: Window): boolean {
    return this.memory.isBacked(base, size) && this.overlapping({ base, size }) === undefined;
  }

  place(what: string, base: number, bytes: Uint8Array, size = bytes.length): Window {
    const window = { base, size };
    if (!this.memory.isBacked(base, size)) {
      const advice = base >= RAM_BASE ? "give --memory a larger size" : `link it for RAM, or use --base`;
      throw new InputError(`${what} lies at ${span(window)}, outside RAM (${span(this.ram)}) and flash: ${advice}`);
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
  const isKernel = image?.format === "raw" && image.segments.length === 0;
  let entry = bios === undefined ? RAM_BASE : FLASH.base;
  if (image !== undefined) {
    const kernelBase = RAM_BASE + (bios === undefined ? KERNEL_OFFSET : KERNEL_OFFSET_UNDER_FIRMWARE);
    const imageEntry = isKernel ? loadKernel(loader, image, kernelBase) : loadSegments(loader, image);
    if (bios === undefined) entry = imageEntry;
  }
  const free = [loader.end, Math.min(RAM_BASE + ram.size, 2 ** 32 - 8)] as const;
  const program = { commandLine: [image?.name, append].filter(Boolean).join(" "), free };

  const aboveKernel = (): number => pageAligned(Math.max(loader.end, RAM_BASE + Math.min(ram.size / 2, KERNEL_ROOM)));
  const initrdWindow = initrd && loader.place("the initrd", aboveKernel(), initrd);
  const tree = (): Uint8Array => writeDeviceTree(chooseTree(setup, ram, initrdWindow), TREE_SPARE);
  if (isKernel && bios === undefined) {
    const { base } = loader.place("the device tree", aboveKernel(), tree());
    return { entry, registers: [0, NO_MACHINE_NUMBER, base], program };
  }
  const wanted = bios !== undefined || initrd !== undefined || dtb !== undefined;
  if (wanted || (image !== undefined && loader.isFree({ base: RAM_BASE, size: TREE_ROOM }))) {
    loader.place("the device tree", RAM_BASE, tree());
  }
  return { entry, registers: [], program };
}

function loadKernel(loader: Loader, { name, file }: Image, base: number): number {
  if (U_IMAGE_MAGIC.every((byte, index) => file[index] === byte) && base === RAM_BASE + KERNEL_OFFSET) {
    throw new InputError(`${name} is a U-Boot image: give the kernel inside it, or U-Boot as --bios`);
  }
  return loader.place(name, base, file).base;
}

function loadSegments(loader: Loader, image: Image): number {
  for (const { physicalAddress, bytes, size } of image.segments) {
    loader.place(`a segment of ${image.name}`, Number(physicalAddress), bytes, size);
  }
  return Number(physicalEntry(image));
}

/** The user's tree or the board's, with the RAM, the command line and the initrd filled in. */
function chooseTree({ dtb, append }: BoardSetup, ram: Window, initrd: Window | undefined): DeviceTree {
  const tree = dtb === undefined ? describeBoard() : readDeviceTree("the file given to --dtb", dtb);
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
