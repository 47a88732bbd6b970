// What the brute-force model leaves out: the options, the DACR, long descriptors, the texts and the limits.
import { describe, expect, test } from "vitest";
import { MAX_FINDINGS_OF_ORIGIN, MAX_OCCURRENCES_OF_ORIGIN } from "../../../src/check/tlb/repeats.js";
import { assemble, createMachine, type MachineOptions } from "../../../src/index.js";
import { ARM_MMU_ON } from "../../support/guests.js";

const FLUSH = "dsb; flush: mcr p15, 0, r6, c8, c7, 3; dsb; isb";
const SKIP_ABORTS = `adr r0, 8f; mcr p15, 0, r0, c12, c0, 0; b 9f; .balign 32; 8: .skip 16; add r11, r11, #1; subs pc, lr, #4; 9:`;

async function run(source: string, options: MachineOptions = {}) {
  const machine = await createMachine({ image: await assemble(`${source}\nwfi`, { machine: "arm" }), ...options });
  machine.physical.writeValue(0x41000000, 1);
  machine.physical.writeValue(0x42000000, 2);
  expect(machine.run().reason).toBe("halt");
  machine.end();
  return machine;
}

const findings = async (body: string, options?: MachineOptions) => (await run(ARM_MMU_ON + body, options)).findings;

describe("what the guest sees", () => {
  const stale = `${ARM_MMU_ON} ldr r7, [r6]; str r5, [r4]; dsb; isb; ldr r7, [r6]`;

  test.each([
    ["fresh", 2n, 1],
    ["sticky", 1n, 1],
    ["off", 2n, 0],
  ] as const)("--tlb %s", async (tlb, value, count) => {
    const machine = await run(stale, { tlb });
    expect([machine.register("r7"), machine.findings.length]).toEqual([value, count]);
  });

  test("sticky follows only an entry that was loaded", async () => {
    const machine = await run(`${ARM_MMU_ON} str r5, [r4]; dsb; isb; ldr r7, [r6]`, { tlb: "sticky" });
    expect(machine.register("r7")).toBe(2n);
    expect(machine.findings).toMatchObject([{ kind: "tlb-stale", evidence: "possible" }]);
  });
});

describe("invalidations", () => {
  const twice = `ldr r7, [r6]; str r5, [r4]; mov r8, #2; 1: ${FLUSH}; subs r8, r8, #1; bne 1b; ldr r7, [r6]`;

  test("are listed with how often they were needed", async () => {
    expect((await run(ARM_MMU_ON + twice)).report()).toMatchObject({
      findings: [],
      flushes: [
        { executed: 1, needed: 0 },
        { executed: 2, needed: 1 },
      ],
    });
  });

  test("can be dropped", async () => {
    const machine = await run(ARM_MMU_ON + twice, { dropFlush: ["flush"] });
    expect(machine.reportText()).toContain("TLBIMVAA was ignored, as --drop-flush asked");
  });

  test.each([
    ["dsb; add r0, r6, #1 << 20; mcr p15, 0, r0, c8, c7, 3; dsb; isb", "named VA 0x10100000"],
    ["dsb; mov r0, #0; mcr p15, 0, r0, c8, c7, 2; dsb; isb", "leaves global entries"],
    ["dmb; mcr p15, 0, r6, c8, c7, 3; dsb; isb", "ran with no DSB after the store"],
    ["dsb; mcr p15, 0, r6, c8, c7, 3; dsb ishst; isb", "covers stores only"],
    ["dsb; mcr p15, 0, r6, c8, c7, 3; dsb", "no ISB has followed its DSB"],
  ])("miss in `%s`", async (maintenance, reason) => {
    expect((await run(`${ARM_MMU_ON} str r5, [r4]; ${maintenance}; ldr r7, [r6]`)).reportText()).toContain(reason);
  });
});

describe("--strict", () => {
  test("makes an error of a range that stays inconsistent", async () => {
    const body = "remap: str r5, [r4]; dsb; isb";
    expect((await run(ARM_MMU_ON + body)).report()).toMatchObject({
      findings: [],
      inconsistent: [{ va: "0x10000000", size: "0x100000" }],
    });
    expect(await findings(body, { strict: true })).toMatchObject([
      { kind: "tlb-unflushed", origin: { symbol: "remap" } },
    ]);
  });

  test("reports a new mapping that is used before its barriers", async () => {
    const map = (barriers: string) => `str r5, [r4, #4]; ${barriers}; add r6, r6, #1 << 20; ldr r7, [r6]; dsb; isb`;
    expect(await findings(map("nop"))).toEqual([]);
    expect(await findings(map("dsb"), { strict: true })).toMatchObject([{ rule: "new-mapping" }]);
    expect(await findings(map("nop"), { strict: true })).toMatchObject([{ kind: "tlb-barrier", rule: "new-mapping" }]);
    expect(await findings(map("dsb; isb"), { strict: true })).toEqual([]);
  });
});

describe("the DACR", () => {
  const inDomain1 = `${SKIP_ABORTS} mov r0, #5; mcr p15, 0, r0, c3, c0, 0; isb; orr r5, r5, #0x20; str r5, [r4]; ${FLUSH}`;
  const set = (value: number) => `mov r0, #${value}; mcr p15, 0, r0, c3, c0, 0`;

  test.each(["ldr", "ldrt"])("is read at each %s, with no invalidation", async (load) => {
    const use = `isb; ${load} r7, [r6]`;
    const machine = await run(`${ARM_MMU_ON} ${inDomain1}; ${use}; ${set(1)}; ${use}; ${set(5)}; ${use}`);
    expect([machine.register("r11"), machine.findings]).toEqual([1n, []]);
  });

  test("is read at User mode's accesses too", async () => {
    const user = "adr r9, 1f; cps #0x10; ldr r7, [r6]; svc 0; 1:";
    const vectors = `adr r0, 8f; mcr p15, 0, r0, c12, c0, 0; b 9f; .balign 32; 8: .skip 8; bx r9; nop; add r11, r11, #1; subs pc, lr, #4; 9:`;
    const machine = await run(
      `${ARM_MMU_ON} ${inDomain1}; ${vectors} ${user} ${set(1)}; isb; ${user} ${set(5)}; isb; ${user}`,
    );
    expect([machine.register("r11"), machine.findings]).toEqual([1n, []]);
  });

  test("needs an ISB after a write", async () => {
    const found = await findings(
      `${inDomain1}; ldr r7, [r6]; mov r0, #1; close: mcr p15, 0, r0, c3, c0, 0; ldr r7, [r6]`,
    );
    expect(found).toMatchObject([{ kind: "tlb-barrier", origin: { symbol: "close" } }]);
  });
});

test("a store with no DSB before a switch can be cached under the new ASID", async () => {
  const body = (barrier: string) => `ldr r0, =0x41020c1e; str r0, [r4]; ${FLUSH}
    str r5, [r4]; ${barrier}; mov r0, #9; mcr p15, 0, r0, c13, c0, 1; isb; ldr r7, [r6]`;
  expect(await findings(body("dmb"))).toMatchObject([
    { kind: "tlb-barrier", fix: "between the store and the switch: dsb" },
  ]);
  expect(await findings(body("dsb"))).toEqual([]);
});

test("a new mapping of the kernel's own is a warning if it is used with no DSB", async () => {
  const map = (barrier: string) => `bic r5, #0x800; str r5, [r4, #4]; ${barrier}; add r6, r6, #1 << 20; ldr r7, [r6]`;
  expect(await findings(map("dmb"))).toMatchObject([{ kind: "tlb-barrier", rule: "new-mapping", severity: "warning" }]);
  expect(await findings(map("dsb"))).toEqual([]);
});

test("a table that is linked with no DSB after it was filled may be walked as it was", async () => {
  const body = (barrier: string) => `ldr r8, =0x400f0000; ldr r0, =0x4100003e; str r0, [r8]; dsb
    add r0, r0, #1 << 24; fill: str r0, [r8]; ${barrier}
    add r8, r8, #1; str r8, [r4, #4]; dsb; isb; add r6, r6, #1 << 20; ldr r7, [r6]`;
  expect(await findings(body("nop"))).toMatchObject([
    {
      kind: "tlb-barrier",
      rule: "new-table",
      origin: { symbol: "fill" },
      fix: expect.stringContaining("linking it: dsb"),
    },
  ]);
  expect(await findings(body("dsb"))).toEqual([]);
});

test("the PAR needs an ISB after an address translation", async () => {
  const body = (barrier: string) => `ask: mcr p15, 0, r6, c7, c8, 0; ${barrier}; mrc p15, 0, r0, c7, c4, 0`;
  expect(await findings(body("dsb"))).toMatchObject([{ rule: "translation-result", origin: { symbol: "ask" } }]);
  expect(await findings(body("isb"))).toEqual([]);
});

test("an ISB whose own fetch is in doubt is not told to add an ISB", async () => {
  const source = ARM_MMU_ON.replace("0x40000c0e", "0x40100c0e");
  const machine = await createMachine({ image: await assemble(source, { machine: "arm" }) });
  machine.run({ maxInstructions: 12 });
  expect(machine.findings[0]).toMatchObject({ kind: "tlb-barrier", fix: expect.stringContaining("identity mapping") });
});

test("turning the MMU on with no ISB before it is one finding", async () => {
  const { findings } = await run(`${ARM_MMU_ON.replace("isb", "")} ldr r7, [r6]; ldr r7, [r4]`);
  expect(findings).toMatchObject([{ kind: "tlb-barrier", rule: "mmu-enable", count: 1 }]);
});

test("long descriptors take their ASID from TTBR0", async () => {
  const guest = (asid: number) => `
    .data; .balign 4096
top: .word middle + 3, 0, 0x40000401, 0; .balign 4096
middle: .skip 0x80 * 8; entry: .word 0x41000c01, 0; .balign 4096
    .text
_start: mov r0, #1 << 31; mcr p15, 0, r0, c2, c0, 2; ldr r0, =top; mov r1, #7 << 16; mcrr p15, 0, r0, r1, c2; isb
    mcr p15, 0, r0, c8, c7, 0; dsb; isb
    mrc p15, 0, r0, c1, c0, 0; orr r0, r0, #1; mcr p15, 0, r0, c1, c0, 0; isb
    mov r6, #0x10000000; ldr r7, [r6]
    ldr r4, =entry; ldr r0, =0x42000c01; mov r1, #0; remap: strd r0, r1, [r4]
    dsb; mov r0, #${asid}; mcr p15, 0, r0, c8, c7, 2; dsb; isb; ldr r7, [r6]`;
  expect((await run(guest(7))).findings).toEqual([]);
  expect((await run(guest(8))).reportText()).toContain("TLBIASID named ASID 8; the entry has ASID 7");
});

describe("an entry whose origin has drawn enough is muted", () => {
  test("after many occurrences", async () => {
    const machine = await run(`${ARM_MMU_ON} str r5, [r4]; mov r8, #1 << 24; 1: ldr r7, [r6]; subs r8, r8, #1; bne 1b`);
    expect(machine.report()).toMatchObject({
      findings: [{ count: MAX_OCCURRENCES_OF_ORIGIN }],
      inconsistent: [{ va: "0x10000000" }],
    });
  });

  test("but not the next entry that the same instruction makes stale", async () => {
    const found = await findings(`bl set; .rept 300; ldr r7, [r6]; .endr; ${FLUSH}
      add r5, r5, #1 << 20; bl set; late: ldr r7, [r6]; b 1f; set: str r5, [r4]; bx lr; 1:`);
    expect(found.at(-1)).toMatchObject({ severity: "error", access: { symbol: "late" } });
  });

  test("only for the way in which it has differed", async () => {
    const readOnlyUncached = "ldr r5, =0x41008c12; b 1f; .ltorg; 1: str r5, [r4]; dsb; isb";
    const found = await findings(`${SKIP_ABORTS} ${readOnlyUncached}; .rept 300; ldr r7, [r6]; .endr; str r7, [r6]`);
    expect([found[0].kind, found.at(-1)!.kind]).toEqual(["tlb-attributes", "tlb-stale"]);
  });

  test("after many findings, so that the next bug is still listed", async () => {
    const found = await findings(
      `str r5, [r4]; .rept 2000; ldr r7, [r6]; .endr; add r5, r5, #1 << 20; next: str r5, [r4]; ldr r7, [r6]; b 1f; .ltorg; 1:`,
    );
    expect(found).toHaveLength(MAX_FINDINGS_OF_ORIGIN + 1);
    expect(found.at(-1)!.origin!.symbol).toBe("next");
  });
});
