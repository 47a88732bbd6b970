import { expect, test } from "vitest";
import { assemble, createMachine, crypto, guarded, parseImage } from "../../src/index.js";
import "../../src/vitest.js";

const image = await assemble("_start: f: bx lr", { machine: "arm" });
const machine = await createMachine({ image });
const misspelt = (options: object) => options as never;

test.each([
  ["maxInstructions", () => machine.run(misspelt({ maxInstruction: 1 }))],
  ["user", () => machine.map(0x10000000, 0x41000000, misspelt({ usre: true }))],
  ["post", () => machine.call("f", [], misspelt({ pots: "r0 = 1" }))],
  ["number", () => machine.call("f", [], { interrupt: misspelt({ at: 0, nunber: 1 }) })],
  ["until", () => machine.runStretch(misspelt({ untill: "f" }))],
  ["colour", () => machine.reportText(misspelt({ color: true }))],
  ["write", () => machine.addDevice(misspelt({ name: "d", base: 0x30000000, size: 4, wirte: () => 0 }))],
  ["entry", () => parseImage("a.elf", image.file, misspelt({ entyr: 0 }))],
  ["machine", () => assemble("nop", misspelt({ machin: "arm" }))],
  ["stages", () => crypto.modularPower(2n, 3n, 5n, misspelt({ stage: 1 }))],
  ["hints", () => guarded.build([], misspelt({ width: 32, hint: true }))],
  ["origin", () => expect(machine).not.toHaveFinding({ orign: "f" })],
  ["tlb-stale", () => expect(machine).not.toHaveFinding({ kind: "tlb-stael" })],
  ["count", () => expect(machine).not.toHaveFault("svc", { cont: 1 })],
])("a misspelling of %s is refused", async (meant, action) => {
  await expect(async () => action()).rejects.toThrow(`did you mean ${meant}?`);
});

test("a machine's options may be given to the assembler too", async () => {
  expect((await assemble("_start: nop", misspelt({ machine: "arm", tlb: "off", strict: true }))).machine).toBe("arm");
});

test.each([
  [32, "__i386__", "__x86_64__"],
  [64, "__x86_64__", "__i386__"],
] as const)("%i-bit x86 source sees %s and not %s", async (bits, own, other) => {
  const source = `#if !defined(${own}) || defined(${other})\n#error\n#endif\n_start: hlt\n`;
  expect((await assemble(source, { name: "k.S", machine: "x86", bits })).bits).toBe(bits);
});
