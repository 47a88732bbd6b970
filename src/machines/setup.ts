import type { TlbMode } from "../check/tlb/rules.js";
import type { DiskImage } from "../devices/disk.js";
import type { HostFiles } from "../devices/semihosting-files.js";
import type { DraftPolicy, EepromChip } from "../eeprom/index.js";
import type { EngineSettings } from "../engine/settings.js";
import type { Image } from "../image/image.js";
import type { Names } from "../image/names.js";
import type { Machine } from "./machine.js";

export const DEFAULT_MEMORY = 128 * 2 ** 20;

/** What lies behind a virtio transport. A `test` device is a console that is QEMU's `-chardev testdev`. */
export type VirtioDevice = { readonly transport?: number } & (
  | { readonly kind: "block"; readonly image: DiskImage; readonly readOnly?: boolean }
  | { readonly kind: "console" | "test"; readonly hasInput?: boolean }
  | { readonly kind: "entropy" | "network" | "absent" }
);

export interface LoadedFile {
  readonly name: string;
  /** Physical. */
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** The settings that only some boards take. docs/running.md describes each as an option. */
export interface BoardSettings {
  /** RAM, in bytes. */
  readonly memory?: number;
  readonly bios?: Uint8Array;
  readonly initrd?: Uint8Array;
  /** The kernel's command line. */
  readonly append?: string;
  readonly dtb?: Uint8Array;
  readonly tlb?: TlbMode;
  /** The invalidation instructions to ignore: each an address, a symbol (all within it) or `symbol+offset`. */
  readonly dropFlush?: readonly (bigint | number | string)[];

  /** By place: ATA drives 0 to 3 on x86, and virtio block devices on ARM. */
  readonly disks?: readonly (DiskImage | undefined)[];
  readonly cdrom?: DiskImage;

  /** arm: whether to check caches and memory types. By default `on`. */
  readonly caches?: "on" | "off";
  /** arm: the version of the interrupt controller. By default 2. */
  readonly gic?: 2 | 3;
  /** arm: the form of the virtio transports. By default `legacy`, as on QEMU. */
  readonly virtio?: "legacy" | "modern";
  /** arm: these take their transports before `disks` and `cdrom` do. */
  readonly virtioDevices?: readonly VirtioDevice[];
  /** arm: QEMU's `highmem`. Unless it is false, the device tree puts PCI's configuration space above 4 GiB. */
  readonly highMemory?: boolean;
  /** arm: what else to put in RAM or flash. */
  readonly files?: readonly LoadedFile[];
  /** arm: where the core starts, if not at the image's entry point. */
  readonly start?: number;
  /** arm: semihosting's whole command line, if it is not the image's name and `append`. */
  readonly programArguments?: string;
  /** arm: what semihosting may read. */
  readonly hostFiles?: HostFiles;

  /** x86: drive A. */
  readonly floppy?: DiskImage;
  /** x86: the drives to try in turn, in QEMU's letters: `a` the floppy, `c` the first disk, `d` the CD-ROM. */
  readonly bootOrder?: string;
  /** x86: Multiboot or PVH modules, each with its string. They follow `initrd`, if there is one. */
  readonly modules?: readonly { readonly commandLine: string; readonly bytes: Uint8Array }[];
  /** x86: how many serial ports there are, from COM1 on, and which of them gets the console's input. By default 1 and 0. */
  readonly serialPorts?: { readonly count: number; readonly input: number | undefined };
  /** x86: where QEMU's `isa-debug-exit` lies. By default 0xf4, with 4 bytes. */
  readonly exitPort?: { readonly base: number; readonly size: number };
  /** x86: whether the report shows the VGA text screen. */
  readonly screen?: boolean;

  /** card: a trap drops its operation, and does not end the run. */
  readonly keepGoing?: boolean;
  /** card: a store to a block of SL that lacks PASL lands before its trap. */
  readonly belatedMpsf?: boolean;
  /** card: by default an empty one, which lasts for the run. */
  readonly eeprom?: EepromChip;
  readonly eepromPolicy?: DraftPolicy;
  /** card: for each power-on, how many page writes land before the power fails; or every such list in turn. */
  readonly tear?: readonly number[] | "all";

  /** gpt: whether to count TLB hits and walk steps, which runs every instruction alone. It does by default. */
  readonly counters?: boolean;
}

/** The settings with their defaults filled in and their names resolved. */
export interface BoardSetup extends BoardSettings, EngineSettings {
  /**
   * Absent if there is only a BIOS or a disk, or if the machine is to start empty. A raw image has segments only if the user gave
   * its base: otherwise the board recognises it (a zImage, a Multiboot header), places it, or asks for `--base`.
   */
  readonly image?: Image;
  /** A multiple of 4 KiB. */
  readonly memory: number;
  readonly tlb: TlbMode;
  readonly strict: boolean;
  readonly names: Names;
  /** Whether to ignore the invalidation instruction at this address. Absent if none is ignored. */
  readonly dropsFlush?: (pc: bigint) => boolean;
}

/** What each board's module exports as `createBoard`. It throws an InputError if it cannot load what it is given. */
export type BoardFactory = (setup: BoardSetup) => Machine;
