import type { Disk } from "../../disk.js";

export interface Geometry {
  readonly cylinders: number;
  readonly heads: number;
  /** On each track. */
  readonly sectors: number;
}

/** The default translation of ATA-5, annex C. As on QEMU, even the smallest disk claims two cylinders. */
export function geometryOf(disk: Disk): Geometry {
  const [heads, sectors] = [16, 63];
  return { cylinders: Math.max(2, Math.min(Math.floor(disk.sectors / (heads * sectors)), 16383)), heads, sectors };
}
