import { expect, test } from "vitest";
import { run, withHarness } from "./guest.js";

const PAGING_32 = "movl $spare, %eax; movl %eax, %cr3; movl %cr0, %eax; orl $CR0_PG, %eax";

test.each([
  {
    name: "a stack that overflows with no IST",
    source: "movq $frame1 + PTE_RW, pt + 8; movl $VA + 0x2000, %esp; victim: call victim",
    rule: "triple",
    says: ["delivering #DF raised #PF", "an IST entry"],
  },
  {
    name: "gates that are not present",
    source: "andb $0x7f, idt + 6 * 16 + 5; andb $0x7f, idt + 11 * 16 + 5; movb $0x8c, idt + 8 * 16 + 5; victim: ud2",
    rule: "triple",
    says: ["IDT entry 6 is not present", "IDT entry 11 at VA", "IDT entry 8 is not a 64-bit interrupt or trap gate"],
  },
  {
    name: "a handler that faults until its stack is gone",
    source: `set_gate 14, bad; movq $frame1 + PTE_RW, pt + 8; movl $VA + 0x2000, %esp
             victim: movl 0, %eax; bad: nop; movl 8, %eax`,
    rule: "triple",
    says: ["read of VA 0x8", "times"],
  },
  {
    name: "a handler on an IST that faults for ever",
    source: `set_gate 13, bad; movq $user_stack_top, tss + 36; movb $1, idt + 13 * 16 + 4
             movl $0x38, %eax; victim: movl %eax, %ds; bad: nop; movl %eax, %es`,
    rule: "loop",
    says: ["its handler faults too", "GDT entry 7"],
  },
  {
    name: "a fault that was handled long before",
    source: "set_gate 6, handler; ud2; handler: lidt no_idt; victim: movl 0, %eax; no_idt: .skip 10",
    rule: "triple",
    says: ["earlier", "no IDT is loaded"],
  },
  {
    name: "sti with the BIOS's timer still running",
    source: "sti; hlt; victim: nop",
    is32: true,
    rule: "triple",
    says: ["interrupt 0x8", "remap or mask the PIC"],
  },
  {
    name: "paging turned on with empty tables",
    source: `${PAGING_32}; culprit: movl %eax, %cr0; victim: nop`,
    is32: true,
    rule: "triple",
    says: ["turning paging on unmapped the running code"],
  },
  {
    name: "a PDPTE with R/W set",
    source: `movl $pd + 3, spare; movl $CR4_PAE, %eax; movl %eax, %cr4; ${PAGING_32}; victim: movl %eax, %cr0`,
    is32: true,
    rule: "triple",
    says: ["PDPTE at PA", "reserved"],
  },
  {
    name: "a stack pointer that is not canonical",
    source: "btsq $60, %rsp; victim: pushq %rax",
    rule: "triple",
    says: ["after #SS"],
  },
])("$name is explained", async ({ source, is32, rule, says }) => {
  const machine = await run(await withHarness(source, is32 ? ".set STAY_32BIT, 1" : ""));
  expect(machine.stop?.reason).toBe("fault");
  expect(machine.findings).toMatchObject([{ kind: "fault", rule, access: { symbol: "victim" } }]);
  expect(machine.findings[0].origin?.symbol).toBe(source.includes("culprit") ? "culprit" : undefined);
  for (const text of says) expect(machine.reportText()).toContain(text);
});

test("a handler that counts its faults in a register is making progress", async () => {
  const source = `set_gate 6, count; xorl %ebx, %ebx; ud2
                  count: incl %ebx; cmpl $3000, %ebx; je pass; iretq`;
  expect((await run(await withHarness(source))).status).toBe(0);
});

test("a halt in a handler names the fault", async () => {
  const machine = await run(await withHarness("set_gate 0, stop; xorl %ecx, %ecx; divl %ecx; stop: hlt"));
  expect(machine.stop).toEqual({ reason: "halt", message: expect.stringContaining("#DE") });
});

test("an instruction that ends at the end of its page fetches nothing from the next", async () => {
  const source = "movq $frame1 + PTE_RW, pt; movb $0xc3, VA + 0xfff; movl $VA + 0xfff, %eax; call *%rax; jmp pass";
  const machine = await run(await withHarness(source));
  expect([machine.status, machine.faults]).toEqual([0, []]);
});

test("a watchpoint traps after its store, and one that a load of SS holds back traps in the handler of int", async () => {
  const source = `set_gate 1, trap; set_gate 0x40, called; xorl %ebx, %ebx
        movl $spare, %eax; movq %rax, %dr0; movl $0xf0001, %eax; movq %rax, %dr7
        movl $0, spare + 4; check 0, %ebx
        movl $0x10, spare; stored: check stored, %ebx
        movw spare, %ss; int $0x40
called: check called, %ebx; jmp pass
trap:   movq (%rsp), %rbx; iretq`;
  expect((await run(await withHarness(source))).stop).toEqual({ reason: "exit", code: 0 });
});
