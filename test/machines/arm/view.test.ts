// The core as the host sees it: registers, trace events and injected interrupts.
import { expect, it } from "vitest";
import type { ArmMachine } from "../../../src/machines/arm/board.js";
import { machineFor } from "./guest.js";

const VECTORS = "adr r0, 1f; mcr p15, 0, r0, c12, c0, 0; b main; .balign 32; 1: .rept 6; movs pc, lr; .endr";

it.each([
  ["cpsr", 0x680000b1n, "nZCvQ fiq thumb, masked: I"],
  ["spsr_abt", 0x80000215n, "Nzcv mode 0x15 arm big-endian"],
  ["sctlr", 0x10c5287cn, "MMU off, data cache, branch prediction, high vectors, TEX remap"],
  ["ttbr0", 0x4000406an, "table at PA 0x40004000"],
  ["ttbcr", 0x12n, "short descriptors, N=2, PD0"],
  ["contextidr", 0x305n, "ASID 5, process 3"],
  ["dacr", 0x35n, "client: 0 1; manager: 2"],
  ["dfsr", 0x81fn, "level-2 permission fault, write"],
  ["dfsr", 0x207n, "level-3 translation fault, read"],
  ["ifsr", 0x002n, "debug event"],
  ["par", 0x00bn, "level-1 translation fault"],
  ["par", 0x1_2345_6800n, "PA 0x123456000"],
  ["cpacr", 0x80500000n, "floating point: privileged only; Advanced SIMD: disabled"],
  ["d3", 0x3ff8000000000000n, "1.5"],
])("writes %s, reads it back and puts it in words", async (name, value, words) => {
  const machine = await machineFor("b .");
  machine.setRegister(name, value);
  expect(machine.register(name)).toBe(value);
  expect(machine.registers.find((register) => register.name === name)?.describe?.(value)).toBe(words);
});

it("reads every register with no effect on the machine", async () => {
  const machine = await machineFor("b .");
  const values = () => machine.registers.map(({ name }) => `${name} ${machine.register(name)}`);
  machine.board.snapshot();
  const before = machine.board.snapshot();
  expect(values()).toEqual(expect.arrayContaining([`midr ${0x414fc0f0}`, "r8_fiq 0", "cntvct 0"]));
  expect(machine.board.snapshot()).toEqual(before);
  expect(() => machine.setRegister("midr", 0)).toThrow(/read-only/);
});

it("shows the bank of the current mode", async () => {
  const machine = await machineFor("b .");
  machine.setRegister("sp_irq", 7);
  expect(machine.register("sp")).toBe(0n);
  machine.setRegister("cpsr", 0x12);
  expect(machine.register("sp")).toBe(7n);
});

it("traces entries and returns", async () => {
  const machine = await machineFor(`${VECTORS}; main: cps #0x10; svc #7; udf #0; b .`);
  const events: string[] = [];
  machine.board.trace = ({ topic, kind, text }) => topic === "exceptions" && events.push(`${kind}: ${text}`);
  machine.run();
  expect(events).toEqual([
    "call: supervisor call 0x7, from usr to svc at VA 0x40010028",
    "return: return from svc to usr at VA 0x40010040",
    "fault: undefined instruction, from usr to und at VA 0x40010024",
    "return: return from und to usr at VA 0x40010044",
  ]);
});

it("holds an injected IRQ until it is unmasked, and takes it once", async () => {
  const machine = await machineFor(
    `${VECTORS}; add r5, r6; subs pc, lr, #4; main: mov r6, #3; cpsie i; mov r6, #100; b .`,
  );
  (machine.board as ArmMachine).interrupt();
  expect([machine.run(), machine.register("r5")]).toEqual([{ reason: "halt" }, 3n]);
});
