/** The layout of the disks, CDs and floppies that a PC boots. */

export const SECTOR = 512;
export const CD_SECTOR = 2048;
/** ISO 9660 leaves 16 sectors to the system. */
export const FIRST_VOLUME_DESCRIPTOR = 16;

export interface Geometry {
  readonly cylinders: number;
  readonly heads: number;
  /** In each track. */
  readonly sectors: number;
}

/** The standard floppies, each with the CMOS type of the drive that takes it. */
export const FLOPPY_FORMATS: readonly (Geometry & { readonly driveType: number })[] = [
  { cylinders: 40, heads: 2, sectors: 9, driveType: 2 },
  { cylinders: 80, heads: 2, sectors: 9, driveType: 4 },
  { cylinders: 80, heads: 2, sectors: 15, driveType: 2 },
  { cylinders: 80, heads: 2, sectors: 18, driveType: 4 },
  { cylinders: 80, heads: 2, sectors: 36, driveType: 5 },
];

export interface Partition {
  readonly isActive: boolean;
  readonly type: number;
  readonly start: number;
  readonly sectors: number;
  /** The head and the sector at which it ends, which betray the geometry that it was made for. */
  readonly lastHead: number;
  readonly lastSector: number;
}

export function sizeOf({ cylinders, heads, sectors }: Geometry): number {
  return cylinders * heads * sectors * SECTOR;
}

export function holdsText(bytes: Uint8Array, offset: number, text: string): boolean {
  return [...text].every((letter, index) => bytes[offset + index] === letter.charCodeAt(0));
}

export function hasBootSignature(sector: Uint8Array): boolean {
  return holdsText(sector, SECTOR - 2, "\x55\xaa");
}

/** The used entries of a master boot record. There are none if the table's place holds something else, such as code. */
export function partitionsOf(sector: Uint8Array): Partition[] {
  if (!hasBootSignature(sector)) return [];
  const view = new DataView(sector.buffer, sector.byteOffset, SECTOR);
  const entries = [0x1be, 0x1ce, 0x1de, 0x1ee];
  if (entries.some((at) => sector[at] & 0x7f)) return [];
  return entries
    .map((at) => ({
      isActive: sector[at] !== 0,
      type: sector[at + 4],
      lastHead: sector[at + 5],
      lastSector: sector[at + 6] & 63,
      start: view.getUint32(at + 8, true),
      sectors: view.getUint32(at + 12, true),
    }))
    .filter(({ type, sectors }) => type !== 0 && sectors !== 0);
}
