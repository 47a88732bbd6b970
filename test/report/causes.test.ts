import { describe, expect, test } from "vitest";
import { assemble, createMachine, type MachineOptions, parseSuppressions } from "../../src/index.js";
import { ARM_MMU_ON, armExit, armPrint } from "../support/guests.js";

const FLUSH = "dsb; mcr p15, 0, r6, c8, c7, 3; dsb; isb";
const routine = (name: string, body: string) =>
  `.type ${name}, %function; ${name}: ${body}; .size ${name}, . - ${name}\n`;
const calling = (name: string, body: string) => routine(name, `push {r4, lr}; ${body}; pop {r4, pc}`);
const ROUTINES =
  routine("set_pte", "add r5, r5, #1 << 20; str r5, [r4]; dsb; bx lr") +
  routine("peek", "ldr r7, [r6]; bx lr") +
  routine("flush", `${FLUSH}; bx lr`) +
  calling("migrate", "bl set_pte") +
  calling("reclaim", "bl set_pte") +
  calling("remap", "add r5, r5, #1 << 20; str r5, [r4]; bl peek");

async function start(body: string, options: MachineOptions = {}) {
  const source = `${ARM_MMU_ON} ldr sp, =0x400f0000; ${body}; ${armExit()}\n${ROUTINES}`;
  return createMachine({ image: await assemble(source, { machine: "arm" }), ...options });
}

async function run(body: string, options?: MachineOptions) {
  const machine = await start(body, options);
  machine.run();
  return machine;
}

const functionsOf = (place?: { stack?: readonly { function?: string }[] }) =>
  place?.stack?.map((frame) => frame.function);
const TWO_MISTAKES = "bl migrate; bl peek; bl flush; bl reclaim; bl peek; bl peek";

describe("causes", () => {
  test("one mistake with many uses is one entry", async () => {
    const machine = await run("bl migrate; .rept 30; ldr r7, [r6]; .endr; bl peek; bl peek");
    expect(machine.findings.map(({ cause }) => cause)).toEqual(Array(31).fill(1));
    expect(machine.reportText().match(/^error/gm)).toHaveLength(1);
    expect(machine.reportText()).toContain("and by 30 other instructions, 32 times in all");
  });

  test("a helper's callers tell two mistakes apart, even with one access", async () => {
    const { findings } = await run(TWO_MISTAKES);
    expect(
      findings.map(({ cause, count, origin, access }) => [cause, count, functionsOf(origin), functionsOf(access)]),
    ).toEqual([
      [1, 1, ["set_pte", "migrate", "main"], ["peek", "main"]],
      [2, 2, ["set_pte", "reclaim", "main"], ["peek", "main"]],
    ]);
    expect(findings[1].message).toContain("the tables say PA 0x42200000");
  });

  test("the callers of a function that is itself to blame do not", async () => {
    expect((await run("bl remap; bl flush; bl remap")).findings).toMatchObject([{ cause: 1, count: 2 }]);
  });

  test("nor do they where one invalidation is", async () => {
    const machine = await run("bl migrate; bl flush; bl peek; bl reclaim; bl flush; bl peek", { dropFlush: ["flush"] });
    expect(new Set(machine.findings.map(({ cause }) => cause))).toEqual(new Set([1]));
  });

  test("many are listed in brief, and then only counted", async () => {
    const text = (await run(".rept 25; add r5, r5, #1 << 20; str r5, [r4]; bl peek; bl flush; .endr")).reportText();
    expect([/^error/gm, /fix:/g].map((pattern) => text.match(pattern)?.length)).toEqual([20, 4]);
    expect(text).toContain("and 5 more");
  });

  test("the worst comes first", async () => {
    const text = (await run(`ldr r0, =0x41000c12; str r0, [r4]; bl peek; bl flush; bl remap`)).reportText();
    expect(text.match(/^\w+\[[\w-]+/gm)).toEqual(["error[tlb-stale", "warning[tlb-attributes"]);
  });
});

describe("a suppression", () => {
  const suppressing = (lines: string) => run(TWO_MISTAKES, { suppress: parseSuppressions(lines) });

  test("may name a caller, and then covers that caller's mistake alone", async () => {
    const machine = await suppressing("tlb-stale migrate");
    expect([machine.status, ...machine.findings.map(({ suppressed }) => suppressed)]).toEqual([1, true, undefined]);
    expect((await suppressing("tlb-stale migrate\ntlb-stale peek reclaim")).status).toBe(0);
  });

  test("is reported if it covers nothing", async () => {
    const machine = await suppressing("tlb-stale set_pte\ndevice uart_*");
    expect(machine.report().unusedSuppressions).toEqual(["device uart_*"]);
    expect(machine.reportText()).toContain("suppressions that matched nothing:\n  device uart_*");
    expect(machine.status).toBe(0);
  });

  test("of one access does not mute the entry for another", async () => {
    const body = "bl migrate; mov r8, #1 << 14; 1: bl peek; subs r8, r8, #1; bne 1b; ldr r7, [r6]";
    expect((await run(body, { suppress: parseSuppressions("tlb-stale peek") })).status).toBe(1);
  });
});

describe("the replay", () => {
  const AWAIT_KEY = "mov r1, #0x09000000; 1: ldr r0, [r1, #0x18]; tst r0, #0x10; bne 1b; ldr r0, [r1]";
  const BY_KEY = `${armPrint("?")} ${AWAIT_KEY}; cmp r0, #'r'; bleq reclaim; cmp r0, #'m'; bleq migrate; bl peek; ${armPrint("!")}`;

  test("gets the console's input again, and repeats no output or event", async () => {
    for (const way of ["sent", "read"]) {
      const machine = await start(BY_KEY);
      const heard: unknown[] = [];
      machine.on("output", (byte) => heard.push(String.fromCharCode(byte)));
      machine.on("finding", ({ kind }) => heard.push(kind));
      machine.run({ maxInstructions: 500 });
      const keys = [Uint8Array.of(0x72)];
      if (way === "sent") machine.send("r");
      else machine.readInputFrom(() => keys.pop());
      machine.run();
      const state = () => [machine.instructions, machine.stop, machine.register("r5"), machine.output];
      const before = state();
      expect(functionsOf(machine.findings[0].origin)).toEqual(["set_pte", "reclaim", "main"]);
      expect([heard, state()]).toEqual([["?", "tlb-stale", "!"], before]);
    }
  });

  test("follows the changes that a program makes between runs, and leaves the run able to go on", async () => {
    const machine = await start("bl migrate; bl peek; bl flush; choose: cmp r9, #1; bleq reclaim; bl peek");
    machine.run({ until: "choose" });
    expect(machine.findings).toHaveLength(1);
    machine.setRegister("r9", 1);
    expect(machine.run().reason).toBe("exit");
    expect(machine.findings.map(({ origin }) => functionsOf(origin)?.[1])).toEqual(["migrate", "reclaim"]);
  });

  test("finds an invalidation that the run has long forgotten", async () => {
    const others = "mov r8, #1000; 1: mcr p15, 0, r8, c8, c7, 3; subs r8, r8, #1; bne 1b";
    const machine = await run(`bl migrate; bl flush; ${others}; bl peek`, { dropFlush: ["flush"] });
    expect(machine.reportText()).toMatch(/missed +flush\+0x4 .* ignored/);
  });
});

describe("the near miss is not", () => {
  test.each([
    ["the invalidation at start-up", "mcr p15, 0, r0, c8, c7, 0; dsb; isb; bl migrate; bl peek"],
    ["that of an earlier store", ".rept 40; nop; .endr; bl migrate; bl flush; bl reclaim; bl peek"],
    [
      "one for another address, long after",
      "bl migrate; mov r8, #1 << 14; 1: subs r8, r8, #1; bne 1b; mcr p15, 0, r8, c8, c7, 3; bl peek",
    ],
  ])("%s", async (_, body) => {
    expect((await run(body)).findings[0].notes.map(({ label }) => label)).not.toContain("missed");
  });

  test("but one just before the store is", async () => {
    expect((await run(".rept 40; nop; .endr; bl flush; bl migrate; bl peek")).reportText()).toContain(
      "came before the store",
    );
  });
});

test("a --drop-flush that drops nothing is reported", async () => {
  const reports = await Promise.all(
    ["peek", "flush"].map(async (name) => (await run("bl flush", { dropFlush: [name] })).reportText()),
  );
  expect(reports.map((text) => text.includes("--drop-flush matched no invalidation"))).toEqual([true, false]);
});

test("a run says what it checked", async () => {
  const machine = await run("bl migrate; bl flush; bl flush");
  expect(machine.report().checked).toEqual({ mmu: true, tableStores: 1, invalidations: 3, addressSpaces: 1 });
  expect(machine.reportText()).toContain(
    "having checked 1 table store, 3 invalidations and 1 address space; no findings",
  );
  expect((await run("nop", { tlb: "off" })).reportText()).toContain("with the TLB checker off");
});
