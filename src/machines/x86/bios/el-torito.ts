/** The boot catalog of a CD: "El Torito" Bootable CD-ROM Format Specification 1.0, section 2. */
import { formatSize } from "../../../common/format.js";
import { InputError } from "../../../common/errors.js";
import type { Disk } from "../../../devices/disk.js";
import { viewOf } from "../boot/bytes.js";
import { CD_SECTOR, FIRST_VOLUME_DESCRIPTOR, holdsText } from "../boot/media.js";

export const enum Emulation {
  None,
  /** 1 to 3 are floppies of 1.2M, 1.44M and 2.88M. */
  HardDisk = 4,
}

export interface BootEntry {
  readonly emulation: number;
  readonly segment: number;
  /** Of 512 bytes. */
  readonly count: number;
  /** The CD's sector at which the boot image starts. */
  readonly start: number;
}

const [BOOT_RECORD, PRIMARY_VOLUME, TERMINATOR] = [0, 1, 255];
const [PLATFORM_X86, PLATFORM_EFI] = [0, 0xef];
const [BOOTABLE, MORE_SECTIONS, LAST_SECTION] = [0x88, 0x90, 0x91];
const ENTRY_BYTES = 32;
const DEFAULT_SEGMENT = 0x7c0;
const MAX_DESCRIPTORS = 32;

function sectorOf(disk: Disk, sector: number): Uint8Array {
  const bytes = new Uint8Array(CD_SECTOR);
  disk.read(sector * CD_SECTOR, bytes);
  return bytes;
}

/** The sector of the boot catalog, or why there is none. */
export function findCatalog(disk: Disk): number | string {
  let catalog: number | undefined;
  for (let index = 0; index < MAX_DESCRIPTORS; index++) {
    const descriptor = sectorOf(disk, FIRST_VOLUME_DESCRIPTOR + index);
    const isValid = holdsText(descriptor, 1, "CD001");
    if (!isValid && index === 0) return "it is no ISO 9660 image";
    if (!isValid || descriptor[0] === TERMINATOR) break;
    const fields = viewOf(descriptor);
    if (descriptor[0] === PRIMARY_VOLUME) requireWhole(disk, fields.getUint32(80, true) * CD_SECTOR);
    if (descriptor[0] === BOOT_RECORD && holdsText(descriptor, 7, "EL TORITO")) catalog = fields.getUint32(71, true);
  }
  return catalog ?? "it has no El Torito boot record; grub-mkrescue needs GRUB's i386-pc files to write one";
}

function requireWhole({ name, size }: Disk, needed: number): void {
  if (size >= needed) return;
  throw new InputError(`${name} is truncated: it has ${formatSize(size)} of its volume's ${formatSize(needed)}`);
}

/** The catalog's first bootable entry for a BIOS; `efi` if it has only one for UEFI; or what is wrong. */
export function readBootEntry(disk: Disk, catalog: number): BootEntry | string {
  const bytes = sectorOf(disk, catalog);
  const fields = viewOf(bytes);
  if (bytes[0] !== 1 || !holdsText(bytes, 30, "\x55\xaa")) return "its El Torito boot catalog is damaged";
  let platform = bytes[1];
  let hasEfi = false;
  for (let at = ENTRY_BYTES; at < CD_SECTOR; at += ENTRY_BYTES) {
    if (bytes[at] === MORE_SECTIONS || bytes[at] === LAST_SECTION) platform = bytes[at + 1];
    if (bytes[at] !== BOOTABLE) continue;
    hasEfi ||= platform === PLATFORM_EFI;
    if (platform !== PLATFORM_X86) continue;
    const entry = {
      emulation: bytes[at + 1] & 15,
      segment: fields.getUint16(at + 2, true) || DEFAULT_SEGMENT,
      count: fields.getUint16(at + 6, true),
      start: fields.getUint32(at + 8, true),
    };
    if (entry.emulation > Emulation.HardDisk) return `its boot image is of the unknown type ${entry.emulation}`;
    return entry.start * CD_SECTOR < disk.size ? entry : "its boot image lies past its end";
  }
  return hasEfi ? "efi" : "its El Torito boot catalog has no bootable entry";
}
