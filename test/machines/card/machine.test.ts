import { createPublicKey, verify } from "node:crypto";
import { describe, expect, test } from "vitest";
import { createMachine, type MachineOptions, parseImage } from "../../../src/index.js";
import { card, runCard } from "./support.js";

const IN_A = "boot main; stack APP_A, top; main: .port SL; li sp, top";
const IN_SL = ".package SL; _start:";
const IN_OS = "boot main; .package OS; main: .port SL";
const B_SERVICE = ".package APP_B; service: .port APP_A; inside: bx lr";

describe.each<MachineOptions>([{ engine: "interpreter" }, { hotRuns: 0 }])("with %j", (engine) => {
  const run = (source: string, options?: MachineOptions) => runCard(source, { ...engine, ...options });

  test.each([
    "bx r4",
    "mov pc, r4",
    "add pc, r4, #0",
    "ldr pc, [sp]",
    "ldr pc, [sp], #4",
    "pop {r5, pc}",
    "ldm sp, {r5, pc}",
    "bx lr",
    "b service",
  ])("%s cannot leave the package, and changes nothing when dropped", async (jump) => {
    const { machine, found, end } = await run(
      `${IN_A}; li r4, service; mov lr, r4; push {r4}; push {r4}; victim: ${jump}; check r5, 0; check sp, (top-8); pass; ${B_SERVICE}`,
      { keepGoing: true },
    );
    expect([found, end, machine.report().package]).toEqual([["MPA victim"], 0, 16]);
  });

  test("a dropped load or store keeps its registers, writes nothing, and ends its IT block", async () => {
    const { machine, found, end } = await run(
      `${IN_A}; li r4, last; mov r5, #5; mov r6, #6; store: stm r4!, {r5, r6}; blx thumb; check r4, last; check r5, 5; check r6, 7; pass
       .thumb; .thumb_func; thumb: cmp r4, r4; itet eq; load: ldreq r5, [r4, #4]!; movne r6, #0; addeq r6, #1; bx lr
       .package APP_A, WW; .space 60; last: .word 0`,
      { keepGoing: true },
    );
    expect([found, end, machine.virtual.readValue("last")]).toEqual([["MPBF store", "MPBF load"], 0, 0n]);
  });

  test("a denied fetch ends the run even under --keep-going, as when code runs off its package", async () => {
    const { machine, end } = await run(
      `${IN_OS}; .irp page, 0x02ffffc0, 0x03000000; ear \\page, EAR_W; .endr; map 0x02ffffc0, FREE; map 0x03000000, (FREE+64)
       ear 0x02ffffc0, EAR_X; ear 0x03000000, EAR_X; li r0, 0x02fffffc; bx r0`,
      { keepGoing: true },
    );
    expect([end, machine.findings]).toMatchObject([
      "alarm",
      [
        {
          trap: "MPBF",
          sourcePackage: 2,
          targetPackage: 3,
          ear: "X-",
          pasl: false,
          access: { pc: "0x3000000", type: "fetch" },
        },
      ],
    ]);
  });

  test("a refused call changes only the status, and the next call clears it", async () => {
    const { found, end } = await run(
      `${IN_A}; mov lr, #7; li r4, shut; victim: blx r4; check lr, 7; get_status r5; check r5, 1; bl near; get_status r5; check r5, 0; pass
       near: bx lr; .package APP_B; shut: .port OS`,
    );
    expect([found, end]).toEqual([["refused victim"], 0]);
  });

  test("a call within the package skips a PORT unchecked, in either state, and pushes nothing", async () => {
    const { found, end } = await run(
      `${IN_A}; get_return r6; bl first; call second+1; check r5, 3; pass
       first: .port; mov r5, #1; get_return r7; cmp r6, r7; bxeq lr; fail; second: .port; .thumb; adds r5, #2; bx lr`,
    );
    expect([found, end]).toEqual([[], 0]);
  });

  test("a return pops the stack even within the package, where the return address may be pointed", async () => {
    const { found, end } = await run(
      `${IN_A}; get_return r6; call callee; fail; .package APP_B; callee: .port APP_A; li r4, main; victim: set_return r4
       li lr, own; set_return lr; get_status r5; check r5, 0; bx lr; own: get_return r7; cmp r6, r7; bne .; get_package r5; check r5, APP_B; pass`,
    );
    expect([found, end]).toEqual([["refused victim"], 0]);
  });

  test.each([
    ["its EAR changes", "ear OS_SPARE, EAR_R", "MPA"],
    ["its EAR is no valid code", "ear OS_SPARE, 6", "MPA"],
    ["it is unmapped", "map OS_SPARE, UNMAPPED", "MPBF"],
    ["SL marks its block", "call mark", "MPSF"],
  ])("a page that has been written is denied once %s", async (_, change, trap) => {
    const { found } = await run(
      `${IN_OS}; map OS_SPARE, FREE; li r4, OS_SPARE; str r4, [r4]; ${change}; victim: str r4, [r4]; pass
       .package PSL; mark: .port OS; mov r7, lr; call secure; mov lr, r7; bx lr; .package SL; secure: .port PSL; pasl FREE, 1; bx lr`,
    );
    expect(found).toEqual([`${trap} victim`]);
  });

  test("a callee does not inherit the rights that its caller has used, nor the caller the callee's", async () => {
    const { found } = await run(
      `${IN_A}; li r4, mine; li r5, theirs; ldr r0, [r4]; call peek; second: ldr r0, [r5]; pass; .package APP_A, W-; mine: .word 1
       .package APP_B; peek: .port APP_A; ldr r0, [r5]; first: ldr r0, [r4]; bx lr; .package APP_B, W-; theirs: .word 2`,
      { keepGoing: true },
    );
    expect(found).toEqual(["MPA first", "MPA second"]);
  });

  test.each([
    [false, "str r4, [r4, #14]", 0n],
    [true, "str r4, [r4, #14]", 0x00800000n],
    [true, "str r4, [r4, #62]", 0n],
  ])("with --belated-mpsf %s, SL's %s to blocks without PASL leaves %i", async (belatedMpsf, store, value) => {
    const source = `${IN_SL} pasl FREE, 1; map SL_SPARE, FREE; li r4, SL_SPARE; mvn r5, #0; victim: ${store}; pass`;
    const { machine, found, end } = await run(source, { belatedMpsf });
    expect([found.slice(1), end]).toEqual([["MPSF victim"], "alarm"]);
    expect([machine.physical.readValue(0x20000e), machine.physical.readValue(0x20003e)]).toEqual([value, 0n]);
  });

  describe("a PORT that SL opens to others is reported at the store that completes it", () => {
    const DATA = ".package SL, W-; .space 56; spot: .word 0, 4; .space 60";
    const WARM = "li r4, spot; li r5, 0xE7F5E8F8; mov r6, #0; str r6, [r4]; str r6, [r4, #12]";
    test.each([
      "victim: str r5, [r4]",
      "mov r6, #4; victim: stm r4, {r5, r6}",
      "strh r5, [r4]; lsr r5, #16; victim: strh r5, [r4, #2]",
      "bic r6, r5, #0xff0000; str r6, [r4]; lsr r5, #16; victim: strb r5, [r4, #2]",
      "strb r5, [r4]; lsr r5, #8; orr r5, #0x04000000; victim: str r5, [r4, #1]",
      "rev r5, r5; setend be; victim: str r5, [r4]; setend le",
      "str r6, [r4, #4]; str r5, [r4]; mov r6, #1; victim: str r6, [r4, #12]",
      "ldrex r6, [r4]; victim: strex r6, r5, [r4]",
    ])("%s", async (stores) => {
      const { found, end } = await run(`${IN_SL} ${WARM}; ${stores}; pass; ${DATA}`);
      expect([found, end]).toEqual([["sl-port victim"], 0]);
    });

    test("by semihosting", async () => {
      const machine = await card(
        `${IN_SL} ${WARM}; mov r0, #6; li r1, block; victim: svc #0x123456; pass; ${DATA}; block: .word 1, spot, 4`,
        engine,
      );
      machine.send(Uint8Array.of(0xf8, 0xe8, 0xf5, 0xe7));
      machine.run();
      expect(machine.findings).toMatchObject([{ rule: "sl-port", access: { symbol: "victim" } }]);
    });
  });

  test("semihosting reads with the package's own rights", async () => {
    const { machine, found } = await run(
      `${IN_A}; mov r0, #4; li r1, secret; victim: svc #0x123456; pass; .package APP_B, R-; secret: .asciz "pin"`,
    );
    expect([found, machine.output]).toEqual([["MPA victim"], ""]);
  });

  test.each([
    "udf #0",
    "svc #1",
    "bkpt",
    "mrc p15, 0, r0, c1, c0, 0",
    "mrc p7, 0, r0, c2, c0, 0",
    "mcr p7, 0, r0, c0, c0, 0",
    "mcr p7, 1, r0, c1, c0, 0",
    "subs pc, lr, #0",
    "rfeia sp",
    "ldm sp, {pc}^",
    ".fpu vfpv4; vmov s0, r0",
    "ldm r4, {r0, r1}",
    "ldr r0, [r5]",
    ".port SL",
  ])("%s is a fault", async (instruction) => {
    const { found, end } = await run(
      `${IN_OS}; map OS_SPARE, 0x300000; li r5, OS_SPARE; mov r4, #2; victim: ${instruction}; pass`,
    );
    expect([found, end]).toEqual([["fault victim"], "fault"]);
  });

  test.each(["b .", "wfi", "cps #0x13; msr cpsr_c, #0x13; mrs r0, cpsr; check r0, 0x10; b ."])(
    "%s halts",
    async (code) => {
      expect(await run(`${IN_SL} ${code}; fail`)).toMatchObject({ found: [], end: "halt" });
    },
  );

  test("a package without rights to the EEPROM gets MPA, and a narrow access is a device finding", async () => {
    const { found } = await run(
      `${IN_OS}; map OS_SPARE, EEPROM; li r4, OS_SPARE; ldr r5, [r4]; check r5, 0x544D454D; narrow: ldrb r5, [r4]; call app
       .package APP_A; app: .port OS; victim: ldr r5, [r4]`,
    );
    expect(found).toEqual(["size narrow", "MPA victim"]);
  });
});

test("the signature of rsa.s verifies under OpenSSL, and its cycles pass on the clock", async () => {
  const machine = await createMachine({ image: "programs/card/rsa.s" });
  machine.run();
  const n = Buffer.from(machine.virtual.read("modulus", 128)).reverse().toString("base64url");
  const key = createPublicKey({ key: { kty: "RSA", n, e: "AQAB" }, format: "jwk" });
  expect(verify("sha256", Buffer.from("pay 10"), key, Buffer.from(machine.output.trim(), "hex"))).toBe(true);
  const { cycles } = machine.report().coprocessor as { cycles: number };
  expect(cycles).toBeGreaterThan(300_000);
  expect(Math.round(machine.time * 1e9)).toBe(machine.instructions + cycles);
});

test.each([
  ["os.s", {}],
  ["purse.s", { tear: [4, 0, 3] }],
])("%s runs on identically from a snapshot at any point, however much it is looked at", async (name, options) => {
  const machine = await createMachine({ image: `programs/card/${name}`, ...options });
  const snapshots = [];
  while (!machine.stop) {
    snapshots.push(machine.snapshot());
    machine.board.explain(machine.pc);
    machine.run({ maxInstructions: 37 });
  }
  const report = machine.report();
  for (const snapshot of snapshots.reverse()) {
    machine.restore(snapshot);
    machine.run();
    expect(machine.report()).toEqual(report);
  }
});

test("the debugger's views show packages, EARs, PASL and the return stack", async () => {
  const machine = await card(`${IN_A}; call service; ${B_SERVICE}`);
  machine.run({ until: "inside" });
  expect(machine.board.mmuSections().map(({ lines }) => lines)).toEqual([
    ["package 17"],
    ["VA 0x10010038 in package 16", "VA 0x0001000c in SL"],
  ]);
  expect([...machine.board.mappings()][0]).toEqual({ va: 0x10000, size: 64, pa: 0, text: "SL, EAR X-, PASL" });
  expect(machine.walk("service").lines).toEqual([
    "VA 0x11010000: package 17, EAR X-, PA 0x003000, PASL clear",
    "a PORT that admits 16",
    "read by package 17: MPA: its EAR X- lets the owner only execute",
    "write by package 17: MPA: its EAR X- lets the owner only execute",
    "fetch by package 17: allowed",
  ]);
});

test.each([
  ["both writable and executable", `${IN_SL} nop; .section .data.mixed, "awx"; nop`],
  ["section .app.text is in no package", `${IN_SL} nop; .section .app.text, "ax"; nop`],
  ["a card starts in SL", ".package OS; _start: nop"],
  ["more than the 2M", `${IN_SL} nop; .package OS, W-; .space 0x200000`],
  ["must be word-aligned", `${IN_SL} .byte 0; .port OS`],
  ["an EAR", ".package OS, XX"],
  ["a package", ".port 256"],
])("refuses a card: %s", async (message, source) => {
  await expect(card(source)).rejects.toThrow(message);
});

test("refuses segments with two EARs in one section, and a raw binary", async () => {
  const { image } = await card(`${IN_SL} nop; .package SL, W-; .word 0`);
  const [code, data] = image!.segments;
  const segments = [code, { ...data, virtualAddress: code.virtualAddress + 0x80n }];
  await expect(createMachine({ image: { ...image!, segments } })).rejects.toThrow("two EARs, X- and W-");
  await expect(
    createMachine({ machine: "card", image: parseImage("x.bin", new Uint8Array(8), { base: 0 }) }),
  ).rejects.toThrow("needs an ELF file");
});

test.each([
  ["head", "head"],
  ["tail", "next"],
])("a compiled loop over two pages stops once it has unmapped its %s", async (page, victim) => {
  const { machine, found } = await runCard(
    `${IN_OS}; li r4, 5000; li r5, OS_SPARE; li r6, ${page}; li r7, UNMAPPED; b head
     .balign 64; head: subs r4, #1; moveq r5, r6; b tail
     .balign 64; tail: set_address r5; set_map r7; next: b head`,
    { hotRuns: 20 },
  );
  expect([found, machine.register("r4")]).toEqual([[`MPBF ${victim}`], 0n]);
});
