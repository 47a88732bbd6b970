import { InputError } from "../../common/errors.js";
import { Disk } from "../../devices/disk.js";
import type { BoardSettings } from "../setup.js";

const ATA_PLACES = 4;
/** The secondary master, as on QEMU. */
const CDROM_PLACE = 2;

/** The PC's drives, which the BIOS and the controllers share. */
export class Drives {
  /** In the BIOS's order. */
  readonly disks: readonly Disk[];
  readonly cdrom: Disk | undefined;
  readonly floppy: Disk | undefined;
  /** The primary master and slave, and then the secondary ones. */
  readonly positions: readonly (Disk | undefined)[];

  constructor({ disks = [], cdrom, floppy }: BoardSettings) {
    const positions = Array.from(disks, (image) => image && new Disk(image));
    this.disks = positions.filter((disk) => disk !== undefined);
    this.cdrom = cdrom && new Disk(cdrom);
    this.floppy = floppy && new Disk(floppy);
    if (this.cdrom) {
      const free = [CDROM_PLACE, 3, 1, 0].find((place) => !positions[place]);
      positions[free ?? positions.length] = this.cdrom;
    }
    if (positions.length > ATA_PLACES) {
      throw new InputError(`the x86 machine has room for ${ATA_PLACES} drives, counting the CD-ROM`);
    }
    this.positions = positions;
  }

  get all(): Disk[] {
    return [...this.positions, this.floppy].filter((disk) => disk !== undefined);
  }
}
