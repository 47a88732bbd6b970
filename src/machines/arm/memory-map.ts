// Where QEMU's `virt` board has its parts.
import { FIRST_PRIVATE, FIRST_SHARED } from "../../devices/gic.js";

export interface Window {
  readonly base: number;
  readonly size: number;
}

/** Two banks. */
export const FLASH: Window = { base: 0, size: 0x0800_0000 };
export const GIC_DISTRIBUTOR: Window = { base: 0x0800_0000, size: 0x1000 };
export const GIC_CPU_INTERFACE: Window = { base: 0x0801_0000, size: 0x2000 };
export const GIC3_DISTRIBUTOR: Window = { base: 0x0800_0000, size: 0x1_0000 };
/** Room for many cores. The first takes two frames of 64 KiB. */
export const GIC3_REDISTRIBUTORS: Window = { base: 0x080a_0000, size: 0xf6_0000 };
export const GIC3_REDISTRIBUTOR: Window = { base: 0x080a_0000, size: 0x2_0000 };
export const UART: Window = { base: 0x0900_0000, size: 0x1000 };
export const CLOCK: Window = { base: 0x0901_0000, size: 0x1000 };
export const VIRTIO: Window = { base: 0x0a00_0000, size: 0x4000 };
export const VIRTIO_TRANSPORTS = 32;
export const PCI_MEMORY: Window = { base: 0x1000_0000, size: 0x2eff_0000 };
export const PCI_IO: Window = { base: 0x3eff_0000, size: 0x1_0000 };
/** QEMU has this with `highmem=off`, and else the next two. */
export const LOW_PCI_CONFIGURATION: Window = { base: 0x3f00_0000, size: 0x100_0000 };
export const HIGH_PCI_CONFIGURATION: Window = { base: 0x40_1000_0000, size: 0x1000_0000 };
export const HIGH_PCI_MEMORY: Window = { base: 0x80_0000_0000, size: 0x80_0000_0000 };
export const FW_CFG: Window = { base: 0x0902_0000, size: 0x18 };
export const GPIO: Window = { base: 0x0903_0000, size: 0x1000 };
export const GIC_MESSAGE_FRAME: Window = { base: 0x0802_0000, size: 0x1000 };
export const RAM_BASE = 0x4000_0000;

export const MONITOR_INTERRUPT = FIRST_PRIVATE + 7;
export const VIRTUAL_TIMER_INTERRUPT = FIRST_PRIVATE + 11;
export const PHYSICAL_TIMER_INTERRUPT = FIRST_PRIVATE + 14;
export const UART_INTERRUPT = FIRST_SHARED + 1;
export const CLOCK_INTERRUPT = FIRST_SHARED + 2;
export const FIRST_PCI_INTERRUPT = FIRST_SHARED + 3;
export const FIRST_VIRTIO_INTERRUPT = FIRST_SHARED + 16;
