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
export const UART: Window = { base: 0x0900_0000, size: 0x1000 };
export const CLOCK: Window = { base: 0x0901_0000, size: 0x1000 };
export const VIRTIO: Window = { base: 0x0a00_0000, size: 0x4000 };
/** QEMU has the first with `highmem=off`, and else the second. */
export const PCI_CONFIGURATION: readonly Window[] = [
  { base: 0x3f00_0000, size: 0x100_0000 },
  { base: 0x40_1000_0000, size: 0x1000_0000 },
];
export const RAM_BASE = 0x4000_0000;

export const MONITOR_INTERRUPT = FIRST_PRIVATE + 7;
export const VIRTUAL_TIMER_INTERRUPT = FIRST_PRIVATE + 11;
export const PHYSICAL_TIMER_INTERRUPT = FIRST_PRIVATE + 14;
export const UART_INTERRUPT = FIRST_SHARED + 1;
export const CLOCK_INTERRUPT = FIRST_SHARED + 2;

/** What QEMU's board has and this one lacks. */
export const ABSENT: readonly (Window & { readonly name: string })[] = [
  { name: "GICv2m frame", base: 0x0802_0000, size: 0x1000 },
  { name: "fw_cfg device", base: 0x0902_0000, size: 0x18 },
  { name: "PL061 GPIO controller", base: 0x0903_0000, size: 0x1000 },
  { name: "PCIe memory window", base: 0x1000_0000, size: 0x2f00_0000 },
];
