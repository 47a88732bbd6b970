import { FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import { FIRST_PRIVATE, FIRST_SHARED } from "../../devices/gic.js";
import { TRANSPORT_SIZE } from "../../devices/virtio/transport.js";
import { type DeviceNode, deviceNode, type DeviceTree } from "../../image/device-tree.js";
import * as map from "./memory-map.js";
import type { Window } from "./memory-map.js";
import { WIDE_SERVICE } from "./psci.js";

const [CLOCK_HANDLE, CPU_HANDLE, GIC_HANDLE] = [0x8000, 0x8001, 0x8002];
const [EDGE_RISING, LEVEL_HIGH] = [1, 4];
/** The tree gives each part of the GIC more room than its registers take. */
const GIC_WINDOW_SIZE = 0x10000;
/** The first cell of a PCI address. */
const [PCI_IO_SPACE, PCI_MEMORY_32, PCI_MEMORY_64] = [1 << 24, 2 << 24, 3 << 24];
const PCI_SLOT_SHIFT = 11;
const PCI_BUS_SIZE = 1 << 20;
const FIRST_CPU = 1 << 8;
/** The timer's binding lists the Secure timer first and the Hyp one last. Neither line ever rises here. */
const [SECURE_TIMER_INTERRUPT, HYP_TIMER_INTERRUPT] = [FIRST_PRIVATE + 13, FIRST_PRIVATE + 10];

function interrupt(id: number, trigger = LEVEL_HIGH): number[] {
  return id >= FIRST_SHARED ? [0, id - FIRST_SHARED, trigger] : [1, id - FIRST_PRIVATE, trigger];
}

const pair = (value: number): number[] => [Math.floor(value / 2 ** 32), value % 2 ** 32];

function reg(...windows: Window[]): number[] {
  return windows.flatMap(({ base, size }) => [...pair(base), ...pair(size)]);
}

const at = (name: string, { base }: Window): string => `${name}@${base.toString(16)}`;

function gicProperties(version: 2 | 3): DeviceNode["properties"] {
  if (version === 3) {
    return {
      compatible: "arm,gic-v3",
      reg: reg(map.GIC3_DISTRIBUTOR, map.GIC3_REDISTRIBUTORS),
      "#redistributor-regions": [1],
    };
  }
  const windows = [map.GIC_DISTRIBUTOR, map.GIC_CPU_INTERFACE].map(({ base }) => ({ base, size: GIC_WINDOW_SIZE }));
  return { compatible: "arm,cortex-a15-gic", reg: reg(...windows) };
}

function virtioTransports(): Record<string, DeviceNode> {
  const nodes = Array.from({ length: map.VIRTIO_TRANSPORTS }, (_, number) => {
    const window = { base: map.VIRTIO.base + number * TRANSPORT_SIZE, size: TRANSPORT_SIZE };
    const interrupts = interrupt(map.FIRST_VIRTIO_INTERRUPT + number, EDGE_RISING);
    return [
      at("virtio_mmio", window),
      deviceNode({ compatible: "virtio,mmio", reg: reg(window), interrupts, "dma-coherent": [] }),
    ];
  });
  return Object.fromEntries(nodes);
}

function pciBus(highMemory: boolean): DeviceNode {
  const configuration = highMemory ? map.HIGH_PCI_CONFIGURATION : map.LOW_PCI_CONFIGURATION;
  const range = (space: number, window: Window, onBus = window.base): number[] => [
    space,
    ...pair(onBus),
    ...reg(window),
  ];
  const four = [0, 1, 2, 3];
  // Each slot's four pins are turned one further round the board's four lines.
  const wiring = four.flatMap((slot) =>
    four.flatMap((pin) => [
      slot << PCI_SLOT_SHIFT,
      0,
      0,
      pin + 1,
      GIC_HANDLE,
      0,
      0,
      ...interrupt(map.FIRST_PCI_INTERRUPT + ((slot + pin) % 4)),
    ]),
  );
  return deviceNode({
    compatible: "pci-host-ecam-generic",
    device_type: "pci",
    reg: reg(configuration),
    "bus-range": [0, configuration.size / PCI_BUS_SIZE - 1],
    ranges: [
      ...range(PCI_IO_SPACE, map.PCI_IO, 0),
      ...range(PCI_MEMORY_32, map.PCI_MEMORY),
      ...(highMemory ? range(PCI_MEMORY_64, map.HIGH_PCI_MEMORY) : []),
    ],
    "#address-cells": [3],
    "#size-cells": [2],
    "#interrupt-cells": [1],
    "interrupt-map": wiring,
    "interrupt-map-mask": [3 << PCI_SLOT_SHIFT, 0, 0, 7],
    "linux,pci-domain": [0],
    "dma-coherent": [],
  });
}

export interface BoardVariant {
  readonly highMemory?: boolean;
  readonly is64Bit?: boolean;
  readonly gic?: 2 | 3;
}

/** The board, less its RAM and what the boot loader chooses. The nodes have QEMU's names and QEMU's order. */
export function describeBoard({ highMemory = true, is64Bit = false, gic = 2 }: BoardVariant = {}): DeviceTree {
  const ofThisCore = (id: number): number[] => interrupt(id, gic === 2 ? FIRST_CPU | LEVEL_HIGH : LEVEL_HIGH);
  const service = (number: number): number[] => [number + (is64Bit ? WIDE_SERVICE : 0)];
  const banks = [0, FLASH_BANK_SIZE].map((offset) => ({ base: map.FLASH.base + offset, size: FLASH_BANK_SIZE }));
  const timers = [
    SECURE_TIMER_INTERRUPT,
    map.PHYSICAL_TIMER_INTERRUPT,
    map.VIRTUAL_TIMER_INTERRUPT,
    HYP_TIMER_INTERRUPT,
  ];
  const root = deviceNode(
    {
      model: "linux,dummy-virt",
      compatible: "linux,dummy-virt",
      "#address-cells": [2],
      "#size-cells": [2],
      "interrupt-parent": [GIC_HANDLE],
    },
    {
      psci: deviceNode({
        compatible: ["arm,psci-1.0", "arm,psci-0.2", "arm,psci"],
        method: "hvc",
        cpu_suspend: service(0x84000001),
        cpu_off: [0x84000002],
        cpu_on: service(0x84000003),
        migrate: service(0x84000005),
      }),
      ...virtioTransports(),
      [at("pcie", map.PCI_MEMORY)]: pciBus(highMemory),
      [at("pl031", map.CLOCK)]: deviceNode({
        compatible: ["arm,pl031", "arm,primecell"],
        reg: reg(map.CLOCK),
        interrupts: interrupt(map.CLOCK_INTERRUPT),
        clocks: [CLOCK_HANDLE],
        "clock-names": "apb_pclk",
      }),
      [at("pl011", map.UART)]: deviceNode({
        compatible: ["arm,pl011", "arm,primecell"],
        reg: reg(map.UART),
        interrupts: interrupt(map.UART_INTERRUPT),
        clocks: [CLOCK_HANDLE, CLOCK_HANDLE],
        "clock-names": ["uartclk", "apb_pclk"],
      }),
      ...(is64Bit && {
        pmu: deviceNode({ compatible: "arm,armv8-pmuv3", interrupts: ofThisCore(map.MONITOR_INTERRUPT) }),
      }),
      [at("intc", map.GIC_DISTRIBUTOR)]: deviceNode({
        ...gicProperties(gic),
        "#address-cells": [2],
        "#size-cells": [2],
        ranges: [],
        "interrupt-controller": [],
        "#interrupt-cells": [3],
        phandle: [GIC_HANDLE],
      }),
      [at("flash", map.FLASH)]: deviceNode({ compatible: "cfi-flash", reg: reg(...banks), "bank-width": [4] }),
      cpus: deviceNode(
        { "#address-cells": [1], "#size-cells": [0] },
        {
          "cpu-map": deviceNode(
            {},
            { socket0: deviceNode({}, { cluster0: deviceNode({}, { core0: deviceNode({ cpu: [CPU_HANDLE] }) }) }) },
          ),
          "cpu@0": deviceNode({
            device_type: "cpu",
            compatible: is64Bit ? "arm,cortex-a53" : "arm,cortex-a15",
            reg: [0],
            phandle: [CPU_HANDLE],
          }),
        },
      ),
      timer: deviceNode({
        compatible: [...(is64Bit ? ["arm,armv8-timer"] : []), "arm,armv7-timer"],
        interrupts: timers.flatMap(ofThisCore),
        "always-on": [],
      }),
      "apb-pclk": deviceNode({
        compatible: "fixed-clock",
        "#clock-cells": [0],
        "clock-frequency": [24_000_000],
        "clock-output-names": "clk24mhz",
        phandle: [CLOCK_HANDLE],
      }),
      chosen: deviceNode({ "stdout-path": `/${at("pl011", map.UART)}` }),
    },
  );
  return { root, reservations: new Uint8Array() };
}
