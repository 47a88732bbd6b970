import { FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import { FIRST_PRIVATE, FIRST_SHARED } from "../../devices/gic.js";
import { deviceNode, type DeviceTree } from "../../image/device-tree.js";
import {
  CLOCK,
  CLOCK_INTERRUPT,
  FLASH,
  GIC_CPU_INTERFACE,
  GIC_DISTRIBUTOR,
  PHYSICAL_TIMER_INTERRUPT,
  UART,
  UART_INTERRUPT,
  VIRTUAL_TIMER_INTERRUPT,
  type Window,
} from "./memory-map.js";

const [GIC_HANDLE, CLOCK_HANDLE] = [1, 2];
const LEVEL_HIGH = 4;
const FIRST_CPU = 1 << 8;
/** The timer's binding lists the Secure timer first and the Hyp one last. Neither line ever rises here. */
const [SECURE_TIMER_INTERRUPT, HYP_TIMER_INTERRUPT] = [FIRST_PRIVATE + 13, FIRST_PRIVATE + 10];

function interrupt(id: number): number[] {
  return id >= FIRST_SHARED ? [0, id - FIRST_SHARED, LEVEL_HIGH] : [1, id - FIRST_PRIVATE, FIRST_CPU | LEVEL_HIGH];
}

function reg(...windows: Window[]): number[] {
  return windows.flatMap(({ base, size }) => [0, base, 0, size]);
}

const at = (name: string, { base }: Window): string => `${name}@${base.toString(16)}`;

/** The board, less its RAM and what the boot loader chooses. */
export function describeBoard(): DeviceTree {
  const banks = [0, FLASH_BANK_SIZE].map((offset) => ({ base: FLASH.base + offset, size: FLASH_BANK_SIZE }));
  const timers = [SECURE_TIMER_INTERRUPT, PHYSICAL_TIMER_INTERRUPT, VIRTUAL_TIMER_INTERRUPT, HYP_TIMER_INTERRUPT];
  const root = deviceNode(
    {
      model: "linux,dummy-virt",
      compatible: "linux,dummy-virt",
      "#address-cells": [2],
      "#size-cells": [2],
      "interrupt-parent": [GIC_HANDLE],
    },
    {
      cpus: deviceNode(
        { "#address-cells": [1], "#size-cells": [0] },
        { "cpu@0": deviceNode({ device_type: "cpu", compatible: "arm,cortex-a15", reg: [0] }) },
      ),
      psci: deviceNode({ compatible: ["arm,psci-1.0", "arm,psci-0.2"], method: "hvc" }),
      [at("intc", GIC_DISTRIBUTOR)]: deviceNode({
        compatible: "arm,cortex-a15-gic",
        reg: reg(GIC_DISTRIBUTOR, GIC_CPU_INTERFACE),
        "interrupt-controller": [],
        "#interrupt-cells": [3],
        phandle: [GIC_HANDLE],
      }),
      timer: deviceNode({ compatible: "arm,armv7-timer", interrupts: timers.flatMap(interrupt), "always-on": [] }),
      "apb-pclk": deviceNode({
        compatible: "fixed-clock",
        "#clock-cells": [0],
        "clock-frequency": [24_000_000],
        "clock-output-names": "clk24mhz",
        phandle: [CLOCK_HANDLE],
      }),
      [at("pl011", UART)]: deviceNode({
        compatible: ["arm,pl011", "arm,primecell"],
        reg: reg(UART),
        interrupts: interrupt(UART_INTERRUPT),
        clocks: [CLOCK_HANDLE, CLOCK_HANDLE],
        "clock-names": ["uartclk", "apb_pclk"],
      }),
      [at("pl031", CLOCK)]: deviceNode({
        compatible: ["arm,pl031", "arm,primecell"],
        reg: reg(CLOCK),
        interrupts: interrupt(CLOCK_INTERRUPT),
        clocks: [CLOCK_HANDLE],
        "clock-names": "apb_pclk",
      }),
      [at("flash", FLASH)]: deviceNode({ compatible: "cfi-flash", reg: reg(...banks), "bank-width": [4] }),
      chosen: deviceNode({ "stdout-path": `/${at("pl011", UART)}` }),
    },
  );
  return { root, reservations: new Uint8Array() };
}
