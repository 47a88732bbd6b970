// What the brute-force model leaves out on x86: PAE's PDPTEs, swaps that are not looked at, and the texts.
import { expect, test } from "vitest";
import { run, withHarness } from "../../machines/x86/guest.js";

const MOVE = (swap: string) => `movq $0x200003, pt; mov $0x201003, %eax; ${swap}; mov 0x40000000, %ebx; hlt`;

test.each([
  ["xchg %rax, pt; test $0x20, %al", 0],
  ["mov %rax, %rcx; mov pt, %rax; lock cmpxchg %rcx, pt", 0],
  ["xchg %rax, pt; xor %eax, %eax", 1],
  ["xchg %rax, pt; nop; mov $1, %eax", 1],
  ["mov pt, %rcx; mov %rax, pt; test $0x20, %cl", 1],
])("`%s` on an unaccessed descriptor draws %i findings", async (swap, count) => {
  expect((await run(await withHarness(MOVE(swap)))).findings).toHaveLength(count);
});

test("a kernel with no PCIDs is not told of one", async () => {
  expect((await run(await withHarness(MOVE("mov %rax, pt")))).reportText()).toMatch(/^error(?![^]*PCID)/);
});

test("a stale read of the IDT is called that", async () => {
  const body =
    "movq $0x200003, pt; lidt 1f; movq $idt + 3, pt; set_gate 3, 2f; int3; 2: hlt; 1: .word 4095; .quad 0x40000000";
  expect((await run(await withHarness(body))).findings[0].message).toMatch(/^read of the IDT at VA 0x40000030/);
});

const pae = (before: string, after: string) =>
  withHarness(
    `movl $0x83, 0x301000; movl $0x200083, 0x301008; movl $0x400083, 0x302000; movl $0x600083, 0x303000
    movl $0x400083, 0x304000; movl $1, 0x400000; movl $2, 0x600000; movl $0x301001, 0x300000; movl $${before}, 0x300008
    mov $0x20, %eax; mov %eax, %cr4; mov $0x300000, %ebx; mov %ebx, %cr3; mov %cr0, %eax; bts $31, %eax; mov %eax, %cr0
    change: ${after}; mov 0x40000000, %esi; hlt`,
    ".set STAY_32BIT, 1",
  );

test.each([
  ["moves", "0x302001", "movl $0x303001, 0x300008; invlpg 0x40000000", 1, 2n],
  ["becomes present", "0", "movl $0x303001, 0x300008", 1, 2n],
  ["moves, and CR3 is loaded", "0x302001", "movl $0x303001, 0x300008; mov %ebx, %cr3", 0, 2n],
  ["moves to a directory that says the same", "0x302001", "movl $0x304001, 0x300008", 0, 1n],
])("a PDPTE that %s", async (_, before, after, count, value) => {
  const machine = await run(await pae(before, after));
  expect(machine.findings).toMatchObject(Array(count).fill({ kind: "tlb-stale", origin: { symbol: "change" } }));
  expect(machine.register("rsi")).toBe(value);
});

test("--tlb sticky keeps the PDPTE that was loaded", async () => {
  expect((await run(await pae("0x302001", "movl $0x303001, 0x300008"), { tlb: "sticky" })).register("rsi")).toBe(1n);
});

test.each([
  ["keeps CR3 invalidates nothing", 0x300000, 1],
  ["changes CR3 does", 0x301000, 0],
])("a task switch that %s", async (_, root, count) => {
  const body = `lgdt 2f; ljmp $8, $1f
    1: mov $0x10, %eax; mov %eax, %ds; mov %eax, %ss; mov %eax, %cr4; mov $0x18, %eax; ltr %ax
    movl $0x83, 0x300000; movl $0x83, 0x301000; movl $0x400083, 0x300400; movl $0x800083, 0x301400
    mov $0x300000, %eax; mov %eax, %cr3; mov %cr0, %eax; bts $31, %eax; mov %eax, %cr0
    movl $${root}, 0x1101c; movl $task, 0x11020; movl $2, 0x11024; movl $8, 0x1104c; movl $0x10, 0x11050; movl $0x10, 0x11054
    movl $0x800083, 0x300400; ljmp $0x20, $0
    task: mov 0x40000000, %eax; hlt
    2: .word 39; .long 3f
    3: .quad 0, 0x00cf9b000000ffff, 0x00cf93000000ffff, 0x0000890100000067, 0x0000890110000067`;
  const machine = await run(await withHarness(body, ".set STAY_32BIT, 1"));
  expect(machine.findings).toMatchObject(Array(count).fill({ kind: "tlb-stale", access: { symbol: "task" } }));
  expect(machine.register("rip")).toBe(machine.addressOf("task") + 6n);
});
