import { expect, test } from "vitest";
import { assemble, createMachine } from "../../../src/index.js";

test.each(["legacy", "pae"])("a 32-bit routine takes its arguments on the stack, under %s tables", async (format) => {
  const source =
    ".code32; add: movl 4(%esp), %eax; movl (%eax), %eax; addl 8(%esp), %eax; ret; fault: movl (%esp), %eax; hlt";
  const machine = await createMachine({ image: await assemble(source, { machine: "x86", elfBits: 32 }) });
  machine.given(`tables ${format}`, "maps 0xc0000000..+4K -> 0x400000 user", "holds 0xc0000000 u32 40");
  machine.given("handler page-fault -> fault", "mode user");
  machine.call("add", [0xc0000000, 2]);
  expect(machine.register("rax")).toBe(42n);
  machine.call("add", [0xc0001000, 2]);
  expect(machine.register("rax")).toBe(4n);
});

test("a 64-bit routine of a Multiboot kernel runs in long mode, with its seventh argument on an aligned stack", async () => {
  const source = ".long 0x1badb002, 0, -0x1badb002; last: leaq 8(%rsp), %rdx; movq (%rdx), %rax; addq %r9, %rax; ret";
  const machine = await createMachine({ image: await assemble(source, { machine: "x86" }) });
  machine.call("last", [1, 2, 3, 4, 5, 2n ** 40n, 7]);
  expect([machine.register("rax"), machine.register("rdx") % 16n]).toEqual([2n ** 40n + 7n, 0n]);
});
