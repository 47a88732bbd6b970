// Turns the paths and bytes that a user gives for disks and folders into what a board reads.
import { InputError } from "../common/errors.js";
import { type DiskImage, diskImageOf } from "../devices/disk.js";
import { bootMedium, RECOGNISED_LENGTH } from "../image/formats.js";
import type { BoardSettings } from "../machines/setup.js";
import { openDisk, openFile } from "../system/disk-file.js";
import { openFolder } from "../system/host-folder.js";

/** A path, the bytes themselves, or anything that can give them. The guest's writes never reach it. */
export type Medium = string | Uint8Array | DiskImage;

export interface MediaOptions {
  /** ATA drives on x86, and virtio block devices on ARM. `undefined` leaves a place empty. */
  readonly disks?: readonly (Medium | undefined)[];
  readonly cdrom?: Medium;
  readonly floppy?: Medium;
  /** The folder below which semihosting may read. */
  readonly hostFiles?: string;
}

export function openMedia(options: MediaOptions): { [Key in keyof Required<MediaOptions>]: BoardSettings[Key] } {
  const { disks, cdrom, floppy, hostFiles } = options;
  return {
    disks: disks?.length ? disks.map((disk, index) => openMedium(disk, `disk ${index}`)) : undefined,
    cdrom: openMedium(cdrom, "the CD-ROM"),
    floppy: openMedium(floppy, "the floppy disk"),
    hostFiles: hostFiles === undefined ? undefined : openFolder(hostFiles),
  };
}

function openMedium(medium: Medium | undefined, name: string): DiskImage | undefined {
  if (typeof medium === "string") return openDisk(medium);
  return medium instanceof Uint8Array ? diskImageOf(name, medium) : medium;
}

/** If the file that was given as the image is a PC's boot disk or an ISO, the options that boot from it. */
export function bootFrom(
  path: string,
  options: MediaOptions & { readonly machine?: string; readonly bootOrder?: string },
): (MediaOptions & { readonly bootOrder: string }) | undefined {
  if ((options.machine ?? "x86") !== "x86") return undefined;
  try {
    openFile(path);
  } catch {
    // It may be a pipe. If it cannot be read at all, loading it says why.
    return undefined;
  }
  const disk = openDisk(path);
  const start = new Uint8Array(Math.min(disk.size, RECOGNISED_LENGTH));
  disk.read(0, start);
  const drive = bootMedium(start, disk.size);
  if (drive === undefined) return undefined;
  if (drive === "disk") return { disks: [disk, ...(options.disks ?? [])], bootOrder: options.bootOrder ?? "c" };
  if (options[drive] !== undefined) throw new InputError(`${path} and --${drive} both need the one ${drive} drive`);
  return { [drive]: disk, bootOrder: options.bootOrder ?? (drive === "cdrom" ? "d" : "a") };
}
