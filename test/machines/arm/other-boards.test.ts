import { expect, it } from "vitest";
import { assemble, createMachine } from "../../../src/index.js";
import { machineFor } from "./guest.js";

const EXIT = "ldr r0, =0x84000008; .arch_extension virt; hvc 0";

async function run(source: string) {
  const machine = await machineFor(`${source}\n${EXIT}`);
  machine.run({ maxInstructions: 1000 });
  return machine;
}

it.each([
  [0x20201018, "Raspberry Pi 1 or Zero, has its PL011 UART"],
  [0x3f215054, "Raspberry Pi 2 or 3, has its mini UART"],
  [0xfe200004, "Raspberry Pi 4, has its GPIO controller"],
  [0x101f1018, "Versatile PB, has its PL011 UART"],
  [0x10009018, "Versatile Express A9 or RealView, has its PL011 UART"],
  [0x2c001004, "Versatile Express A15, has its GIC"],
  [0xe000102c, "Zynq-7000, has its UART"],
  [0x080a0014, "gic-version=3"],
  [0x09020000, "fw_cfg"],
  [0x30000004, "PCIe memory window"],
])("a read of %i stops the run by name", async (address, name) => {
  const { stop, status } = await run(`ldr r0, =${address}; ldr r0, [r0]`);
  expect([status, stop?.message]).toEqual([5, expect.stringContaining(name)]);
  expect(stop?.message).toContain(address.toString(16));
});

it("any other address where nothing is gives an external abort", async () => {
  expect((await run("ldr r0, =0xe0000000; ldr r0, [r0]")).findings[0].message).toContain("external abort");
});

it("a scan of the PCI bus finds the host bridge, and passes over the Raspberry Pi's addresses", async () => {
  const machine = await run("ldr r3, =0x3f000000; ldr r4, [r3]; ldrh r5, [r3, #10]; ldr r3, =0x3f201000; ldr r6, [r3]");
  expect([machine.status, ...["r4", "r5", "r6"].map((name) => machine.register(name))]).toEqual([
    0,
    0x81b36n,
    0x600n,
    0xffffffffn,
  ]);
});

it("a scan of the PCI memory window finds nothing, as on QEMU", async () => {
  const machine = await run("ldr r3, =0x10000000; ldr r4, [r3]");
  expect([machine.status, machine.register("r4")]).toEqual([0, 0xffffffffn]);
});

it("a stack or variables in flash stop the run by name", async () => {
  expect((await run("mov sp, #0x8000; push {r4, lr}")).stop?.message).toMatch(
    /its stack at PA 0x00007ff8.*Raspberry Pi/,
  );
  const image = await assemble("_start: ldr r0, =count; str r0, [r0]; b .; .data; count: .word 0", {
    machine: "arm",
    base: 0x8000,
  });
  const machine = await createMachine({ image });
  expect(machine.run({ maxInstructions: 10 })).toMatchObject({
    reason: "unsupported",
    message: expect.stringContaining("its variables"),
  });
});

it.each([
  ["ldr r3, =0x09000044; ldr r4, [r3]; orr r5, r4, #16; str r5, [r3]", ["write-only"]],
  ["ldr r3, =0x09000018; str r3, [r3]; ldr r4, [r3, #4]", ["read-only", "no-register"]],
  ["ldr r3, =0x09010fec; ldrb r4, [r3]; ldr r3, =0x08000fd4; ldrb r4, [r3]", []],
  ["mcr p15, 0, r4, c7, c7, 0", ["removed-operation"]],
])("%s is at most a warning", async (source, rules) => {
  const machine = await run(source);
  expect(machine.findings.map(({ rule, severity }) => [rule, severity])).toEqual(
    rules.map((rule) => [rule, "warning"]),
  );
  expect([machine.status, machine.register("r4")]).toEqual([0, 0n]);
});
