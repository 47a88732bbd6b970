import { InputError } from "../../../common/errors.js";
import { formatSize, hex } from "../../../common/format.js";
import type { Entry } from "../../../cpu/x86/system/start.js";
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import type { Image } from "../../../image/image.js";
import { loadableParts } from "../../../image/placement.js";
import { Bytes } from "./bytes.js";

export const PAGE = 0x1000;
export const MEGABYTE = 0x100000;
/** Conventional memory ends at the extended BIOS data area. */
export const LOW_MEMORY_END = 0x9fc00;
export const BIOS_AREA = 0xf0000;
/** Where QEMU puts boot information, clear of the page tables that tutorials build from 0x1000 up. */
const BOOT_INFORMATION = 0x9000;

export interface BootModule {
  readonly commandLine: string;
  readonly bytes: Uint8Array;
}

export interface BootRequest {
  readonly image: Image;
  /** The kernel's arguments, without its name. */
  readonly commandLine: string;
  readonly modules: readonly BootModule[];
}

export interface MemoryRange {
  readonly start: number;
  readonly size: number;
  /** As in the BIOS's E820 map: 1 is RAM, 2 is reserved. */
  readonly type: 1 | 2;
}

export function memoryMapOf(ramSize: number): MemoryRange[] {
  return [
    { start: 0, size: LOW_MEMORY_END, type: 1 },
    { start: LOW_MEMORY_END, size: 0xa0000 - LOW_MEMORY_END, type: 2 },
    { start: BIOS_AREA, size: MEGABYTE - BIOS_AREA, type: 2 },
    { start: MEGABYTE, size: ramSize - MEGABYTE, type: 1 },
  ];
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** RAM while the guest is loaded: it remembers what is taken, so that nothing is put on top of anything else. */
export class Loader {
  /** Only what has been taken may be written. */
  readonly ram: Uint8Array;
  private readonly taken: { start: number; end: number }[] = [];
  private imageEnd = MEGABYTE;
  /** The lowest address of the kernel. */
  imageStart = Infinity;

  constructor(private readonly memory: PhysicalMemory) {
    const host = memory.hostOf(0);
    this.ram = memory.bytes.subarray(host, host + memory.regions[0].size);
  }

  get memoryMap(): MemoryRange[] {
    return memoryMapOf(this.ram.length);
  }

  /** The kilobytes of RAM below 640K and above 1M. */
  get memorySizes(): [lower: number, upper: number] {
    return [LOW_MEMORY_END / 1024, (this.ram.length - MEGABYTE) / 1024];
  }

  loadSegments(image: Image): void {
    const parts = loadableParts(image, (address, size) => address + size <= this.ram.length);
    for (const { physicalAddress, bytes, size } of parts) this.load(image.name, physicalAddress, bytes, size);
  }

  /** Puts a part of the kernel where it asks to be. */
  load(name: string, address: bigint, bytes: Uint8Array, size: number): void {
    if (size === 0) return;
    if (address + BigInt(size) > this.ram.length) {
      const advice = address >> 32n ? "give it a load address with AT() in the linker script" : "see --memory";
      throw new InputError(
        `${name}: the segment at PA ${hex(address)} (${formatSize(size)}) lies outside the ` +
          `${formatSize(this.ram.length)} of RAM; ${advice}`,
      );
    }
    const start = Number(address);
    this.memory.write(start, bytes);
    this.taken.push({ start, end: start + size });
    this.imageStart = Math.min(this.imageStart, start);
    this.imageEnd = Math.max(this.imageEnd, start + size);
  }

  /** Puts bytes at a fixed address, unless the kernel itself is there. */
  offer(start: number, bytes: Uint8Array): void {
    if (!this.obstacle(start, bytes.length)) this.take(start, bytes);
  }

  /** Finds room in low memory for a piece of boot information, and returns its address. */
  place(bytes: Uint8Array): number {
    const start = this.firstFit(BOOT_INFORMATION, bytes.length, 8);
    return start + bytes.length <= LOW_MEMORY_END ? this.take(start, bytes) : this.placeHigh("boot information", bytes);
  }

  placeText(text: string): number {
    return this.place(new Bytes().text(text).u8(0).done());
  }

  /** Finds whole pages after the kernel. */
  placeHigh(what: string, bytes: Uint8Array): number {
    const start = this.firstFit(this.imageEnd, bytes.length, PAGE);
    if (start + bytes.length > this.ram.length) throw this.noRoom(what, bytes.length);
    return this.take(start, bytes);
  }

  /** Finds the highest free pages. */
  reserveTop(what: string, size: number): number {
    let start = this.ram.length - size;
    for (let obstacle; (obstacle = this.obstacle(start, size));)
      start = obstacle.start - (obstacle.start % PAGE) - size;
    if (start < MEGABYTE) throw this.noRoom(what, size);
    return this.take(start, new Uint8Array(size));
  }

  /** Puts a GDT in the BIOS area, where a kernel that takes all free memory for itself leaves it alone. */
  placeGdt(descriptors: bigint[]): Entry["gdt"] {
    const bytes = new Bytes().u64(...descriptors).done();
    return { base: this.take(this.firstFit(BIOS_AREA + PAGE, bytes.length, 8), bytes), limit: bytes.length - 1 };
  }

  private firstFit(from: number, size: number, alignment: number): number {
    let start = alignUp(from, alignment);
    for (let obstacle; (obstacle = this.obstacle(start, size));) start = alignUp(obstacle.end, alignment);
    return start;
  }

  private obstacle(start: number, size: number): { start: number; end: number } | undefined {
    return this.taken.find((range) => start < range.end && range.start < start + Math.max(size, 1));
  }

  private take(start: number, bytes: Uint8Array): number {
    if (start + bytes.length > this.ram.length) throw this.noRoom("boot information", bytes.length);
    this.memory.write(start, bytes);
    this.taken.push({ start, end: start + bytes.length });
    return start;
  }

  private noRoom(what: string, size: number): InputError {
    return new InputError(
      `no room for ${what} (${formatSize(size)}) in ${formatSize(this.ram.length)} of RAM; see --memory`,
    );
  }
}

/** Kernel code and data, then user data and code: the order that `syscall` and `sysret` need. */
export const enum Selector {
  Code = 0x08,
  Data = 0x10,
  UserData = 0x1b,
  UserCode = 0x23,
  /** Where a TSS may follow. */
  Task = 0x28,
}

export function flatGdt(long: boolean): bigint[] {
  const [code, data, user] = [long ? 0x00af9b000000ffffn : 0x00cf9b000000ffffn, 0x00cf93000000ffffn, 3n << 45n];
  return [0n, code, data, data | user, code | user];
}

/** The state that Multiboot and PVH share: flat 32-bit segments, paging and interrupts off. */
export function protectedModeEntry(loader: Loader, address: bigint, eax: number, ebx: number): Entry {
  const gdt = loader.placeGdt(flatGdt(false));
  // No protocol promises a stack, but kernels that forget to make one work under QEMU, which leaves its own here.
  return { address, gdt, codeSelector: Selector.Code, dataSelector: Selector.Data, eax, ebx, stack: 0x6f00 };
}
