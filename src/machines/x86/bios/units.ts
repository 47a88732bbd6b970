/** The drives as INT 13h numbers them. */
import type { Disk } from "../../../devices/disk.js";
import { geometryOf } from "../../../devices/pc/ata/geometry.js";
import { CD_SECTOR, FLOPPY_FORMATS, type Geometry, partitionsOf, SECTOR, sizeOf } from "../boot/media.js";
import type { Pc } from "./call.js";
import { type BootEntry, Emulation, readBootEntry } from "./el-torito.js";
import { Variable, Variables } from "./variables.js";

export const FIRST_DISK = 0x80;
const CD_DRIVE = 0xe0;
const MAX_CYLINDERS = 1024;

export interface Unit {
  readonly kind: "floppy" | "disk" | "cdrom";
  readonly disk: Disk;
  /** Where in `disk` its first sector lies, in bytes. */
  readonly offset: number;
  readonly sectorBytes: number;
  readonly sectors: number;
  /** For functions that take a cylinder, a head and a sector. */
  readonly geometry: Geometry & { readonly driveType?: number };
  readonly isReadOnly: boolean;
}

export function firstSector(disk: Disk, offset = 0): Uint8Array {
  const sector = new Uint8Array(SECTOR);
  disk.read(offset, sector);
  return sector;
}

/** As in QEMU, an image of no standard size is the start of a 2.88M floppy. */
function floppyUnit(disk: Disk): Unit {
  const geometry = FLOPPY_FORMATS.find((format) => sizeOf(format) === disk.size) ?? FLOPPY_FORMATS[4];
  const sectors = sizeOf(geometry) / SECTOR;
  return { kind: "floppy", disk, offset: 0, sectorBytes: SECTOR, sectors, geometry, isReadOnly: false };
}

/** The geometry that a partition table was made for, if it shows. */
function partitionedGeometry(disk: Disk, offset: number): Geometry | undefined {
  const partition = partitionsOf(firstSector(disk, offset)).find(({ lastHead, lastSector }) => lastHead && lastSector);
  if (!partition) return undefined;
  const [heads, sectors] = [partition.lastHead + 1, partition.lastSector];
  return { cylinders: Math.floor((disk.size - offset) / SECTOR / heads / sectors), heads, sectors };
}

/** A drive with more than 1,024 cylinders is shown with more heads: "LBA-assisted" translation. */
function logicalGeometry(disk: Disk): Geometry {
  const physical = geometryOf(disk);
  if (physical.cylinders <= MAX_CYLINDERS) return physical;
  const tracks = Math.floor(disk.sectors / 63);
  const heads = [16, 32, 64, 128].find((count) => Math.floor(tracks / MAX_CYLINDERS) <= count) ?? 255;
  return { cylinders: Math.min(Math.floor(tracks / heads), MAX_CYLINDERS), heads, sectors: 63 };
}

function diskUnit(disk: Disk): Unit {
  const { sectors } = disk;
  const geometry = logicalGeometry(disk);
  return { kind: "disk", disk, offset: 0, sectorBytes: SECTOR, sectors, geometry, isReadOnly: false };
}

function cdUnit(disk: Disk): Unit {
  const sectors = Math.ceil(disk.size / CD_SECTOR);
  const geometry = { cylinders: 0, heads: 0, sectors: 0 };
  return { kind: "cdrom", disk, offset: 0, sectorBytes: CD_SECTOR, sectors, geometry, isReadOnly: true };
}

/** The floppy or the disk whose image a CD holds. */
export function emulatedUnit(disk: Disk, { emulation, start }: BootEntry): Unit {
  const offset = start * CD_SECTOR;
  const common = { disk, offset, sectorBytes: SECTOR, sectors: (disk.size - offset) / SECTOR, isReadOnly: true };
  if (emulation !== Emulation.HardDisk) return { ...common, kind: "floppy", geometry: FLOPPY_FORMATS[emulation + 1] };
  return { ...common, kind: "disk", geometry: partitionedGeometry(disk, offset) ?? logicalGeometry(disk) };
}

export function driveOf({ emulation }: BootEntry): number {
  return emulation === Emulation.None ? CD_DRIVE : emulation === Emulation.HardDisk ? FIRST_DISK : 0;
}

/** What was booted from the CD, if anything. */
export function bootedEntry({ core, drives }: Pc): BootEntry | undefined {
  const catalog = new Variables(core.engine.memory).get(Variable.BootCatalog);
  const entry = catalog !== 0 && drives.cdrom ? readBootEntry(drives.cdrom, catalog) : undefined;
  return typeof entry === "string" ? undefined : entry;
}

/** All the floppy drives, or all the disks. An emulated one comes first. */
export function unitsOf(pc: Pc, kind: "floppy" | "disk"): Unit[] {
  const { floppy, disks, cdrom } = pc.drives;
  const real = kind === "disk" ? disks.map(diskUnit) : floppy ? [floppyUnit(floppy)] : [];
  const entry = bootedEntry(pc);
  const emulated = cdrom && entry && entry.emulation !== Emulation.None ? emulatedUnit(cdrom, entry) : undefined;
  return emulated?.kind === kind ? [emulated, ...real] : real;
}

export function unitOf(pc: Pc, drive: number): Unit | undefined {
  if (drive === CD_DRIVE) return pc.drives.cdrom && cdUnit(pc.drives.cdrom);
  return unitsOf(pc, drive < FIRST_DISK ? "floppy" : "disk").at(drive & ~FIRST_DISK);
}
