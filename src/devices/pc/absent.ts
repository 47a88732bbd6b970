/** Devices that PCs or QEMU have and Lookaside lacks. A guest may look for them; one that needs one is stopped. */
import { UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { PlainDevice, type PortDevice, type PortRange } from "./ports.js";

interface AbsentCard {
  readonly name: string;
  readonly ports: PortRange;
}

export const ABSENT_CARDS: readonly AbsentCard[] = [
  { name: "sound (a Sound Blaster, at port 0x220)", ports: [0x220, 16] },
  { name: "networking (an NE2000, at port 0x300)", ports: [0x300, 32] },
  { name: "sound (an MPU-401, at port 0x330)", ports: [0x330, 2] },
  { name: "sound (an AdLib, at port 0x388)", ports: [0x388, 4] },
];

/** Where QEMU puts devices that a kernel may take for granted, and never look for. */
const ABSENT_REGISTERS = [
  { name: "the PCI Express configuration space of QEMU's q35 board", base: 0xb0000000, size: 0x100000 },
  { name: "a virtio PCI device", base: 0xfe000000, size: 0x10000 },
  {
    name: "a plug-in PCI device, such as a network card or a USB, AHCI or sound controller",
    base: 0xfeb00000,
    size: 0x100000,
  },
  { name: "the chipset registers of QEMU's q35 board", base: 0xfed1c000, size: 0x4000 },
];

/** No probe waits for so many reads. */
const MAX_READS = 2_000_000;

/** Their ports read as all ones, as any empty port does. */
export class AbsentCards extends PlainDevice implements PortDevice {
  protected state = { reads: 0, sought: new Set<string>() };

  /** The names of those that the guest has sent a command to. */
  get sought(): string[] {
    return [...this.state.sought];
  }

  read(port: number): number {
    if (++this.state.reads < MAX_READS) return 0xff;
    throw new UnsupportedError(cardAt(port));
  }

  write(port: number): void {
    this.state.sought.add(cardAt(port));
  }
}

function cardAt(port: number): string {
  return ABSENT_CARDS[ABSENT_CARDS.findLastIndex(({ ports }) => port >= ports[0])].name;
}

/** For a physical address at which nothing answers. */
export function stopAtAbsentDevice(physical: number): void {
  const device = ABSENT_REGISTERS.find(({ base, size }) => physical >= base && physical < base + size);
  if (device) throw new UnsupportedError(`${device.name}, at PA ${hex(physical, 8)}`);
}
