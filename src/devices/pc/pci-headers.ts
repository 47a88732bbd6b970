/** The PCI functions of QEMU's `pc` board, with the addresses and interrupt lines that its BIOS gives them. */
import type { PciHeader } from "./pci.js";
import { POWER_PORTS, SCI_LINE } from "./power.js";
import { FRAMEBUFFER_BASE, VIDEO_MEMORY_BYTES } from "./video/registers.js";

const INTEL = 0x8086;
const PREFETCHABLE = 8;

export const BUS_MASTER_BAR = 4;
export const [FRAMEBUFFER_BAR, VGA_REGISTERS_BAR] = [0, 2];
/** PMBA and PMREGMISC. */
export const [POWER_BASE, POWER_ENABLE] = [0x40, 0x80];

/** The 82441FX. Its PAM registers, which say what shadows the BIOS, read back and have no effect. */
export const HOST_BRIDGE: PciHeader = {
  vendor: INTEL,
  device: 0x1237,
  classCode: 0x060000,
  revision: 2,
  fields: { 0x58: [0x11111000, -1], 0x5c: [0x33111111, -1], 0x70: [0x000a0000, 0] },
};

/** The 82371SB's function 0, with the routes of PIRQA to PIRQD. */
export const ISA_BRIDGE: PciHeader = {
  vendor: INTEL,
  device: 0x7000,
  classCode: 0x060100,
  revision: 0,
  status: 0x200,
  hasMoreFunctions: true,
  fields: { 0x4c: [0x0003004d, 0x01f700ff], 0x60: [0x0b0b0a0a, 0x8f8f8f8f] },
};

/** The 82371SB's function 1, with both channels enabled in IDETIM. */
export const IDE_CONTROLLER: PciHeader = {
  vendor: INTEL,
  device: 0x7010,
  classCode: 0x010180,
  revision: 0,
  status: 0x280,
  bars: { [BUS_MASTER_BAR]: [0xc001, 16] },
  fields: { 0x40: [0x80008000, 0xf3fff3ff], 0x44: [0, 0xff] },
};

/** The 82371AB's function 3. Its SMBus controller is off. */
export const POWER_MANAGEMENT: PciHeader = {
  vendor: INTEL,
  device: 0x7113,
  classCode: 0x068000,
  revision: 3,
  status: 0x280,
  fields: { 0x3c: [0x100 | SCI_LINE, 0xff], [POWER_BASE]: [POWER_PORTS | 1, 0xffc0], [POWER_ENABLE]: [1, 1] },
};

export const STANDARD_VGA: PciHeader = {
  vendor: 0x1234,
  device: 0x1111,
  classCode: 0x030000,
  revision: 2,
  bars: {
    [FRAMEBUFFER_BAR]: [FRAMEBUFFER_BASE | PREFETCHABLE, VIDEO_MEMORY_BYTES],
    [VGA_REGISTERS_BAR]: [0xfebf0000, 0x1000],
  },
};
