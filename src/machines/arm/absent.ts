// What a guest may reach for that this board lacks. Each stops the run by name, where the guest would hang or go astray.
import { UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { Device } from "../../engine/memory/physical-memory.js";
import { FW_CFG, GIC_MESSAGE_FRAME, GPIO, PCI_IO, PCI_MEMORY, UART, type Window } from "./memory-map.js";

type Row = readonly [offset: number, size: number, device: string];

// prettier-ignore
const RASPBERRY_PI: readonly Row[] = [
  [0x003000, 0x1000,     "system timer"],
  [0x00b200, 0x200,      "interrupt controller"],
  [0x00b400, 0x100,      "timer"],
  [0x00b880, 0x80,       "mailbox"],
  [0x200000, 0x1000,     "GPIO controller"],
  [0x201000, 0x1000,     "PL011 UART"],
  [0x215000, 0x1000,     "mini UART"],
  [0x100000, 0x2000,     "power or clock manager"],
  [0x300000, 0x1000,     "SD controller"],
];

/** Each board with the address that its rows count from. The first match wins. */
// prettier-ignore
const BOARDS: readonly (readonly [name: string, base: number, rows: readonly Row[]])[] = [
  ["Raspberry Pi 1 or Zero", 0x2000_0000, RASPBERRY_PI],
  ["Raspberry Pi 2 or 3",    0x3f00_0000, RASPBERRY_PI],
  ["Raspberry Pi 4",         0xfe00_0000, [...RASPBERRY_PI, [0x184_0000, 0x8000, "GIC"]]],
  ["Versatile PB",           0x1010_0000, [
    [0x20000, 0x1000, "display controller"], [0x40000, 0x1000, "interrupt controller"],
    [0xe0000, 0x1000, "system controller"],  [0xe2000, 0x2000, "timers"], [0xf1000, 0x3000, "PL011 UART"],
  ]],
  ["Versatile Express A9 or RealView", 0x1000_0000, [
    [0, 0x2000, "system registers"], [0x9000, 0x4000, "PL011 UART"], [0x11000, 0x2000, "timers"],
    [0xe00_0000, 0xb000, "GIC, private timers or cache controller"], [0xf00_0000, 0x3000, "GIC or private timers"],
  ]],
  ["Versatile Express A15",  0x1c00_0000, [
    [0x10000, 0x1000, "system registers"], [0x90000, 0x40000, "PL011 UART"], [0x110000, 0x20000, "timers"],
    [0x1000_0000, 0x8000, "GIC"],
  ]],
  ["Integrator/CP",          0x1300_0000, [
    [0, 0x1000, "timers"], [0x100_0000, 0x1000, "interrupt controller"], [0x300_0000, 0x1000, "PL011 UART"],
  ]],
  ["Exynos 4",               0x1380_0000, [[0, 0x40000, "UART"]]],
  ["Zynq-7000",              0xe000_0000, [
    [4, 0x44, "UART"], [0x1000, 0x48, "UART"], [0x1800_0004, 0x2ffc, "system registers or timers"], [0x18f0_0000, 0x3000, "GIC or private timers"],
  ]],
];

/** What options add to QEMU's own board. */
// prettier-ignore
const QEMU_PARTS: readonly Row[] = [
  [0x0803_0000, 0x20000, "the GIC's virtual interface, with virtualization=on"],
  [0x0808_0000, 0x20000, "an ITS, with gic-version=3"],
  [0x080a_0000, 0x20000, "a redistributor, with gic-version=3: give --gic 3"],
  [0x0904_0000, 0x1000,  "a second PL011 UART, with secure=on"],
  [0x0905_0000, 0x20000, "an SMMU, with iommu=smmuv3"],
];

const PCI_FUNCTION_SIZE = 0x1000;
const NOTHING_ON_PCI = ", with no device behind it. The guest may be for another board";

const reached = (address: number): string => `the guest reached PA ${hex(address, 8)}, where`;
const windowOf = ([offset, size]: Row, base = 0): Window => ({ base: base + offset, size });
const holds = ({ base, size }: Window, address: number): boolean => address >= base && address < base + size;

/** Why the guest cannot go on from an access to this address, if it is one of those above. */
function absentAt(address: number): UnsupportedError | undefined {
  for (const [board, base, rows] of BOARDS) {
    const device = rows.find((row) => holds(windowOf(row, base), address))?.[2];
    if (device === undefined) continue;
    const advice = `Build it for QEMU's virt board, whose UART is at PA ${hex(UART.base, 8)}`;
    return new UnsupportedError(`${reached(address)} another board, the ${board}, has its ${device}. ${advice}`);
  }
  const part = QEMU_PARTS.find((row) => holds(windowOf(row), address))?.[2];
  return part === undefined ? undefined : new UnsupportedError(`${reached(address)} QEMU's board has ${part}`);
}

export function refuseAbsent(address: number): void {
  const error = absentAt(address);
  if (error) throw error;
}

/** Where QEMU's board answers and this one cannot. */
export const ABSENT_DEVICES: readonly (readonly [Window, Device])[] = Object.entries({
  "GICv2m frame": GIC_MESSAGE_FRAME,
  "fw_cfg device": FW_CFG,
  "PL061 GPIO controller": GPIO,
  "PCIe memory window": { base: PCI_MEMORY.base, size: PCI_MEMORY.size + PCI_IO.size },
}).map(([name, window]) => {
  const refuse = (offset: number): never => {
    const address = window.base + offset;
    throw (
      absentAt(address) ??
      new UnsupportedError(
        `${reached(address)} QEMU's board has a ${name}${window.base === PCI_MEMORY.base ? NOTHING_ON_PCI : ""}`,
      )
    );
  };
  // A kernel that cuts the high configuration space's address to 32 bits scans this window, and must find nothing.
  const read = (offset: number): void => {
    if (window.base !== PCI_MEMORY.base || offset % PCI_FUNCTION_SIZE !== 0) refuse(offset);
  };
  return [window, { name, read, write: refuse }];
});

/** Lets `check` stop an access before the device sees it. */
export function guarded(device: Device, check: (offset: number, isWrite: boolean) => void): Device {
  return {
    name: device.name,
    read(offset, data, split, fetch) {
      check(offset, false);
      device.read(offset, data, split, fetch);
    },
    write(offset, data, split) {
      check(offset, true);
      device.write(offset, data, split);
    },
  };
}
