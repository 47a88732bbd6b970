import { ATA_CHANNELS } from "../../devices/pc/ata/channel.js";
import type { Drives } from "./drives.js";

/** The ports that guests wait on. */
const NAMES: Readonly<Record<number, string | undefined>> = {
  0x40: "the PIT's counter 0",
  0x42: "the PIT's counter 2",
  0x60: "the keyboard's data",
  0x61: "the output of the PIT's counter 2",
  0x64: "the keyboard controller's status",
  0x71: "the real-time clock",
  0x2fd: "COM2's line status",
  0x379: "a parallel port, which is absent",
  0x3da: "the VGA's status",
  0x3f4: "the floppy controller's status",
  0x3fd: "COM1's line status",
  0x608: "the ACPI timer",
};

/** What lies behind a port, in words. */
export function portName(port: number, { positions }: Drives): string | undefined {
  const channel = ATA_CHANNELS.findIndex(({ ports, controlPort }) => port === ports + 7 || port === controlPort);
  if (channel < 0) return NAMES[port];
  const empty = ["master", "slave"].filter((_, drive) => !positions[2 * channel + drive]);
  const lack =
    empty.length === 0 ? "" : `, which has no ${empty.length === 2 ? "drive; --disk gives it one" : empty[0]}`;
  return `the status of the ${channel === 0 ? "primary" : "secondary"} ATA channel${lack}`;
}
