import { describe, expect, test } from "vitest";
import { assemble, createMachine, type MachineOptions } from "../../../src/index.js";

const FOLDER = new URL("../../../programs/arm64/", import.meta.url).pathname;

async function run(source: string, options: MachineOptions = {}) {
  const machine = await createMachine({
    image: await assemble(source, { machine: "arm64", includeFolders: [FOLDER] }),
    ...options,
  });
  return {
    machine,
    stop: machine.run({ maxInstructions: 1e7 }),
    read: (name: string) => machine.board.cpu.readRegister(name),
  };
}

/** `body` runs with the MMU on, and with the macros of the examples. */
const withHarness = (body: string, options?: MachineOptions) =>
  run(`.include "harness.inc"\nmain:\n${body}\npass`, options);

test.each([
  ["msr hcr_el2, x0", /HCR_EL2 needs EL2/],
  ["mrs x0, scr_el3", /SCR_EL3 needs EL3/],
  ["smc #0", /EL3/],
  ["mov x0, #9; msr spsr_el1, x0; eret", /selects EL2/],
  ["mov x0, #0x10; msr spsr_el1, x0; eret", /AArch32/],
  ["mrs x0, icc_sre_el1", /GICv3/],
  ["mov x0, #1; msr mdscr_el1, x0", /MDSCR_EL1/],
  [".inst 0xb8200020 // ldadd", /LSE atomics/],
  [".inst 0xc8a07c41 // cas", /LSE atomics/],
  [".inst 0x4e284820 // aese", /AES/],
  [".inst 0xd65f0bff // retaa", /pointer authentication/],
  [".inst 0xd500419f // msr pan, #1", /PAN/],
  [".inst 0x1ee22820 // fadd h0, h1, h2", /half-precision/],
  [".inst 0x2518e3e0 // ptrue", /Scalable Vector/],
])("%s stops as unsupported, by name", async (line, name) => {
  expect((await run(`_start: ${line}`)).stop).toMatchObject({
    reason: "unsupported",
    message: expect.stringMatching(name),
  });
});

const VECTORS = "adr x9, table; msr vbar_el1, x9; b 1f; .balign 0x800; table: .skip 0x200; b .; .balign 0x200; b .; 1:";
const AT_EL0 = "adr x9, 2f; msr elr_el1, x9; mov x9, #0x3c0; msr spsr_el1, x9; eret; 2:";

test.each([
  ["floating point that is off", "fmov d0, x0", 0x1fe00000],
  ["a misaligned SP", "mov x0, #0x41000000; add sp, x0, #8; ldr x0, [sp]", 0x9a000000],
  ["a misaligned PC", "adr x0, . + 2; br x0", 0x8a000000],
  ["a misaligned exclusive", "ldr x0, =0x41000004; ldxr x1, [x0]", 0x96000021],
  ["a store to nothing", "mov x0, #0x100000000; str x1, [x0]", 0x96000050],
  ["an address beyond 40 bits", "mov x0, #1 << 40; ldr x1, [x0]", 0x96000000],
  ["an illegal return", "mov x0, #1; msr spsr_el1, x0; eret", 0x3a000000],
  ["a register of EL1 at EL0", `${AT_EL0} mrs x0, sctlr_el1`, 0x02000000],
  ["a counter that EL0 may not read", `${AT_EL0} mrs x1, cntvct_el0`, 0x6234f821],
])("%s has its syndrome", async (_, lines, syndrome) => {
  const { read } = await run(`_start: ${VECTORS} ${lines}; b .`);
  expect(read("esr_el1")).toBe(BigInt(syndrome));
});

test.each([
  ["vector-unwritten", "ldr q0, [x0]", /CPACR_EL1\.FPEN/],
  ["panic", `${VECTORS} udf #0`, /undefined instruction/],
  ["no-progress", "adr x9, 1f; msr vbar_el1, x9; brk #0; .balign 0x800; 1: .skip 0x200; eret", /without curing/],
  ["vector-unfetchable", "mov x0, #1; msr sctlr_el1, x0; isb; nop", /the MMU came on/],
])("a fault that ends the guest is a finding: %s", async (rule, lines, message) => {
  const { machine } = await run(`_start: ${lines}`);
  expect(machine.findings.filter(({ kind }) => kind === "fault")).toMatchObject([
    { rule, message: expect.stringMatching(message) },
  ]);
});

test.each([2, 3] as const)("the timer wakes WFI through a GICv%i", async (gic) => {
  const enable =
    gic === 2
      ? "mov w1, #1; str w1, [x0]; str w2, [x0, #0x100]; add x0, x0, #0x10000; str w1, [x0]; mov w1, #0xff; str w1, [x0, #4]"
      : `mov w1, #0x12; str w1, [x0]; str xzr, [x0, #0x6100]; add x0, x0, #0xa0000; ldr x7, [x0, #8]; str wzr, [x0, #0x14]; add x0, x0, #0x10000; str w2, [x0, #0x80]
         str w2, [x0, #0x100]; mov x1, #0xff; msr icc_pmr_el1, x1; msr icc_igrpen1_el1, x1`;
  const acknowledge = gic === 2 ? "ldr w5, [x0, #12]" : "mrs x5, icc_iar1_el1";
  const { machine, read } = await run(
    `_start: adr x9, table; msr vbar_el1, x9; mov x0, #0x8000000; mov w2, #1 << 27; ${enable}
     mov x1, #5000; msr cntv_tval_el0, x1; mov x1, #1; msr cntv_ctl_el0, x1; msr daifclr, #2; wfi; udf #0
     .balign 0x800; table: .skip 0x280; ${acknowledge}; mrs x6, cntvct_el0; b .`,
    { gic },
  );
  expect(machine.findings).toEqual([]);
  expect(read("x5")).toBe(27n);
  expect(read("x6")).toBeGreaterThanOrEqual(5000n);
});

describe("the TLB model", () => {
  const unmapThen = (slot: string, va: string, flags: string, operand: string): string => `
    map ${slot}, FRAME_A+${flags}; read ${va}, FRAME_A; poke ${slot}, 0
    dsb ishst; ldr x0, =${operand}; tlbi vae1, x0; dsb ish; isb; faults ${va}, PAGE_UNMAPPED`;

  test.each([
    [/shifted right by 16/, unmapThen("L3_A", "VA", "PAGE", "(VA>>16)+ASID")],
    [/spilled into its ASID/, unmapThen("L3_K", "KVA", "PAGE", "KVA>>12")],
    [/wrong bits/, unmapThen("L3_A", "VA", "PAGE", "(VA>>12)+(1<<44)")],
  ])("names the near miss %s", async (text, body) => {
    const { machine } = await withHarness(body);
    expect(machine.board.findings.all.map(({ notes }) => notes?.find(({ label }) => label === "missed")?.text)).toEqual(
      [expect.stringMatching(text)],
    );
  });

  test("takes a DSB for loads for no barrier", async () => {
    const { machine } = await withHarness(
      unmapThen("L3_A", "VA", "PAGE", "(VA>>12)+ASID").replace("dsb ish;", "dsb ld;"),
    );
    expect(machine.findings).toMatchObject([{ kind: "tlb-barrier" }]);
  });

  test("sees a stale entry through a tagged address, and FAR keeps the tag", async () => {
    const { machine, read } =
      await withHarness(`set tcr_el1, TCR|TBI0; map L3_A, FRAME_A+PAGE; read VA+(0x5a<<56), FRAME_A
      map L3_A, 0; faults VA+(0xa5<<56), PAGE_UNMAPPED`);
    expect(machine.findings).toMatchObject([{ kind: "tlb-stale", evidence: "loaded" }]);
    expect(read("far_el1")).toBe(0xa500_0000_1000_0000n);
  });

  test.each([
    ["ttbr0_el1, x1; msr ttbr1_el1, x2; msr ttbr0_el1, x3", []],
    ["ttbr1_el1, x2; msr ttbr0_el1, x3", ["tlb-stale"]],
  ])("lets writes to the TTBRs take effect in order: msr %s", async (writes, kinds) => {
    const { machine } =
      await withHarness(`set ttbr1_el1, L1_K+ASID; set tcr_el1, TCR|A1; map L3_A, FRAME_A+PAGE; map L3_B, FRAME_B+PAGE
      flush vmalle1; ldr x1, =L1_C; ldr x2, =L1_K+2*ASID; ldr x3, =L1_B; poke L1_C, 0; dsb ish; ldr x1, =L1_C; msr ${writes}; isb; read VA, FRAME_B`);
    expect(machine.findings.map(({ kind }) => kind)).toEqual(kinds);
  });
});
