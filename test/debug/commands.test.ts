import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complaint, completions } from "../../src/debug/commands/interpreter.js";
import {
  ARM_ECHO,
  ARM_FLOOD,
  ARM_MMU_ON,
  ARM_SLEEPING_ECHO,
  ARM_SPIN,
  ARM_STALE,
  armExit,
  armPrint,
} from "../support/guests.js";
import { lookaside } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";
import { ARM_BUSY, ARM_CALLS, openDebugger, X86_CALLS } from "./support.js";

const scratch = scratchFolder();

describe.each([
  ["arm", ARM_CALLS, "r0", "r0"],
  ["x86", X86_CALLS, "edi", "eax"],
])("on %s", (machine, source, argument, result) => {
  const open = () => openDebugger(source, { machine });

  test("a conditional breakpoint, a backtrace and finish", async () => {
    const { run } = await open();
    expect(await run(`break sum if $${argument} == 1`, "continue")).toMatch(/^breakpoint 1: .* sum.*\n=> \w+ sum /);
    const callers = (await run("bt")).split("\n").map((line) => line.split(/\s+/)[2].replace(/\+.*/, ""));
    expect(callers).toEqual(["sum", "again", "again", "call"]);
    expect(await run("finish", `p/d ${result}`)).toBe(`${result} = 1`);
    expect(await run("finish", "finish")).toMatch(/^=> \w+ back /);
  });

  test("every instruction of a routine has the right caller", async () => {
    const { run, emulator } = await open();
    await run("until sum");
    while (emulator.pc !== emulator.addressOf("back")) {
      expect(await run("bt")).toMatch(/#\d+ +\w+ call \S+$/);
      await run("stepi");
    }
  });

  test("next passes over a recursive call", async () => {
    const { run } = await open();
    expect(await run("tbreak again", "c", "nexti", `p/d ${result}`)).toBe(`${result} = 3`);
    expect(await run("info breakpoints")).toBe("no breakpoints");
  });

  test("a watchpoint stops after the store, and before it going back", async () => {
    const { run } = await open();
    expect(await run("watch total", "c")).toMatch(
      /^watchpoint 1: write to VA \w+ \(PA \w+\): 0x0 -> 0x6, by store\n=> \w+ done /,
    );
    expect(await run("c")).toBe("the guest exited with code 0");
    expect(await run("rc")).toMatch(/0x0 -> 0x6, by store\n=> \w+ store /);
    expect(await run("p total")).toBe("total = 0x0  0");
  });
});

test("a physical watchpoint catches a write through an alias, which a virtual one misses", async () => {
  const alias = "ldr r0, =0x41000c1e; str r0, [r4, #4]; dsb; isb; add r7, r6, #0x100000";
  const { run } = await openDebugger(
    `${ARM_MMU_ON} ${alias}; strb r5, [r7, #7]; sneak: strh r5, [r7, #10]; load: ldr r0, [r6, #8]; ${armExit()}`,
  );
  await run("watch 0x10000008", "watch -p 0x41000008", "rwatch u8[0x1000000b]");
  expect(await run("c")).toMatch(/^watchpoint 2: write to VA 0x1010000a \(PA 0x4100000a\): 0x0 -> 0xc1e, by sneak\n=>/);
  expect(await run("aliases 0x41000008")).toMatch(/has 2 mappings\n +VA 0x10000008.*\n +VA 0x10100008/);
  expect(await run("c")).toMatch(/^watchpoint 3: read of VA 0x1000000b .*: 0xc, by load/);
});

test("a finding leads to its origin, and the TLB shows the stale entry from then on", async () => {
  const { run } = await openDebugger(ARM_STALE);
  expect(await run("c")).toMatch(/^error\[tlb-stale\][^]*fix:/);
  expect(await run("walk")).toMatch(/^VA 0x10000000 -> PA 0x42000000\n.*TTBR0[^]*1M section[^]*STALE .*PA 0x41000000/);
  expect(await run("origin")).toMatch(/=> \w+ remap .* str r5, \[r4\]$/);
  expect(await run("tlb")).not.toContain("STALE");
  expect(await run("findings")).toContain("finding 1 of 1, still to come");
  expect(await run("stepi", "tlb")).toContain("STALE VA 0x10000000");
  expect(await run("c", "c", "rc")).toContain("error[tlb-stale]");
});

test("the origin of a fatal fault is the first fault", async () => {
  const { run } = await openDebugger("_start: nop; bad: udf #0");
  expect(await run("c")).toMatch(/^error\[fault[^]*the guest ended in a fault/);
  expect(await run("o")).toMatch(/=> \w+ bad /);
});

test("catchpoints", async () => {
  const busy = await openDebugger(ARM_BUSY);
  expect(await busy.run("catch faults if r4 > 8", "c")).toMatch(/^catchpoint 1: undefined/);
  expect(await busy.run("p/d r4", "delete", "catch interrupt", "c")).toMatch(/^catchpoint 2: .*irq/i);
  const { run } = await openDebugger(ARM_STALE.replace(".ifdef", ".ifndef"));
  expect(await run("catch switch", "c")).toMatch(/^catchpoint 1: .*ASID 0/);
  expect(await run("disable 1", "catch invalidation", "c", "c")).toMatch(
    /^catchpoint 2: TLBI.*VA 0x10000000, needed, by flush/m,
  );
});

test.each([
  ["arm", ARM_SPIN.replace("b spin", "here: nop; b spin")],
  ["card", `.package 0\n${ARM_SPIN.replace("b spin", ".rept 15; nop; .endr; .balign 64; here: nop; b spin")}`],
])("a breakpoint holds in code that was compiled before it was set: %s", async (machine, source) => {
  const { run, emulator } = await openDebugger(source, { machine, ...(machine === "card" && { memory: undefined }) });
  await run("goto 500000", "break here", "c");
  const count = emulator.register("r4");
  expect([emulator.pc, emulator.instructions < 500_040]).toEqual([emulator.addressOf("here"), true]);
  await run("ignore 1 9", "c");
  expect(emulator.register("r4")).toBe(count + 10n);
});

test("a breakpoint that is set during a run stops it", async () => {
  const { run, emulator } = await openDebugger(ARM_SPIN);
  const running = run("c");
  await run("break spin");
  await running;
  expect(emulator.pc).toBe(emulator.addressOf("spin"));
});

test("step and reverse-step go by source lines", async () => {
  const { run, emulator } = await openDebugger("_start: nop; nop\nsecond: nop; nop; nop\nthird: nop; nop\nb .");
  expect(await run("step 2")).toContain("third");
  expect(await run("stepi", "reverse-step")).toMatch(/ second /);
  expect([await run("rs"), emulator.instructions]).toEqual([expect.stringContaining("_start"), 0]);
});

test("the card shows packages, EARs, PASL and the return stack", async () => {
  const { run } = await openDebugger("programs/card/read-neighbour.s");
  expect(await run("c")).toContain("error[alarm]: MPA");
  expect(await run("maps")).toMatch(
    /current package: package 16\nreturn stack:\n.* in the OS\n.* in SL\n[^]*SL, EAR .., PASL[^]*package 17, EAR W-/,
  );
});

test.each([
  ["p 1 + 2 * 3 << 1", "1 + 2 * 3 << 1 = 0xe  14"],
  ["p 0 && 1 / 0 || !0", "0 && 1 / 0 || !0 = 0x1  1"],
  ["p/x -2", "-2 = 0xfffffffe"],
  ["p/d $r1", "$r1 = -1"],
  ["p r1 == -1", "r1 == -1 = 0x1  1"],
  ["p/t 4K >> 10", "4K >> 10 = 0b100"],
  ["p/c *(char *)text", "*(char *)text = 'h'"],
  ["p/x p16[pa(text)]", "p16[pa(text)] = 0x6968"],
  ["p/u *&total + $mine", "*&total + $mine = 12"],
  ["p/a sum + 4", /<sum\+0x4>$/],
  ["p cpsr", /svc arm/],
  ["x/s text", /text: "hi\\u001b"$/],
  ["x/3xb text", /text: 0x68 {2}0x69 {2}0x1b$/],
  ["x/5dw total", /total: 7 .*\nVA \w+.*: 0$/],
  ["x/2i call", /bl sum\n.*ldr r1, =total$/],
  ['printf "%s|%5d|%-4x|%#06x|%c|%u%%\\n", text, -3, 255, 255, 65, r1', "hi\\x1b|   -3|ff  |0x00ff|A|4294967295%"],
])("%s", async (line, expected) => {
  const { run } = await openDebugger(ARM_CALLS);
  const output = await run("set r1 = -1", "set var total = 7", "set $mine = 5", line);
  if (typeof expected === "string") expect(output).toBe(expected);
  else expect(output).toMatch(expected);
});

test.each([
  ["contnue", "did you mean continue?"],
  ["re", "could be"],
  ["break sun", "did you mean sum?"],
  ["break *0x100000000", "is not an address"],
  ["p $r16", "no register or variable $r16"],
  ["p 1 +", "expected a value"],
  [`p ${"(".repeat(5000)}1`, "nests more than"],
  ["x/4q 0", 'no format "q"'],
  ["x/99999999x 0", "at most"],
  ["x 0x09000000", "is a device"],
  ["set r0 = 0x100000000", "does not fit"],
  ["set sum = 1", "can be set"],
  ["watch r0", "cannot be watched"],
  ["delete 4", "no breakpoint 4"],
  ["origin", "no finding yet"],
  ['printf "%d"', "no value"],
  ["catch fish", "catch takes one of"],
])("bad command %#", async (line, message) => {
  await expect((await openDebugger(ARM_CALLS)).run(line)).rejects.toThrow(message);
});

test("no command, however garbled, does worse than complain", async () => {
  const { run } = await openDebugger(ARM_STALE);
  const names =
    "p x x/3i x/2s xp set break watch walk aliases memory list disassemble info printf findings back ignore bt input".split(
      " ",
    );
  const words = [
    "-p",
    "r4",
    "$pc",
    "*",
    "&",
    "(",
    ")",
    "=",
    ",",
    "if",
    "-1",
    "0",
    "0xffffffffffffffff",
    "1<<63",
    "remap",
    "a.s:3",
    '"%s"',
    "u64[",
    "]",
    "pa(",
    "entry(",
    "__proto__",
    "é",
  ];
  const line = fc.tuple(fc.constantFrom(...names), fc.array(fc.constantFrom(...words), { maxLength: 4 }));
  await run("c");
  const property = fc.asyncProperty(line, async ([name, rest]) => {
    expect(await run([name, ...rest].join(" ")).catch(complaint)).not.toMatch(/undefined|NaN/);
  });
  await fc.assert(property, { seed: 7, numRuns: 1500 });
});

test("completion knows commands, symbols and registers", async () => {
  const { context } = await openDebugger(ARM_CALLS);
  const words = (line: string) => completions(context, line).words;
  expect([words("reverse-c"), words("break su"), words("p $cps"), words("catch inv")]).toEqual([
    ["reverse-continue"],
    ["sum"],
    ["$cpsr"],
    ["invalidation"],
  ]);
});

describe("without a terminal", () => {
  const debug = (source: string, input: string, ...options: string[]) =>
    lookaside(["debug", scratch("guest.s", source), "--machine", "arm", ...options], { input });

  test("commands come from standard input, and the status is that of run", () => {
    const { status, stdout } = debug(
      ARM_STALE,
      "\ufeff# a comment\r\n\r\nC\r\norigin\r\nquit\r\nnonsense",
      "--ex",
      "p 7",
    );
    expect(stdout).toMatch(/^7 = 0x7 {2}7\nerror\[tlb-stale\][^]*=> \w+ remap .*\n$/);
    expect(status).toBe(1);
    expect(debug(`_start: ${armPrint("hi")} ${armExit(9)}`, "c")).toMatchObject({
      status: 3,
      stdout: "hi\nthe guest exited with code 9\n",
    });
  });

  test("a bad command is named by its line, and the rest still run", () => {
    const stderr = 'line 1: there is no symbol or register "nothing"\n';
    expect(debug(ARM_ECHO, "p nothing\np/d 1")).toEqual({ status: 2, stdout: "1 = 1\n", stderr });
  });

  test("limits and an idle guest end a continue", () => {
    expect(debug(ARM_FLOOD, "c\np/d $instructions", "--max-instructions", "1000")).toMatchObject({
      status: 4,
      stdout: expect.stringMatching(/= 1000\n$/),
    });
    expect(debug(ARM_SPIN, "c", "--timeout", "0.1").status).toBe(4);
    expect(debug(ARM_SLEEPING_ECHO, 'c\ninput "x."\nc').stdout).toMatch(
      /^the guest waits for console input\n.*\nx\.\nthe guest exited/,
    );
  });
});

test("info decodes x86's descriptor tables, and ARM has none", async () => {
  const { run } = await openDebugger(
    `_start: lgdt gdtr
        lidt idtr
        mov $16, %ax
        ltr %ax
        mov $handler, %eax
        mov %ax, idt + 14 * 16
        shr $16, %eax
        mov %ax, idt + 14 * 16 + 6
ready:  hlt
handler: hlt
        .data
gdtr:   .word 31
        .quad gdt
idtr:   .word 15 * 16 - 1
        .quad idt
gdt:    .quad 0, 0x00209a0000000000, 0x0000893000000067, 0
idt:    .space 14 * 16
        .word 0, 8, 0x8e02, 0, 0, 0, 0, 0`,
    { machine: "x86" },
  );
  await run("until ready", "set u64[0x300004] = 0x1234", "set u16[0x300066] = 0x68");
  expect((await run("info gdt")).split("\n").slice(1)).toEqual([
    "0x0008  64-bit code, DPL 0",
    "0x0010  busy TSS, DPL 0, base 0x300000, limit 0x67",
  ]);
  expect(await run("info idt")).toMatch(/\n14 page fault: \w+ handler; interrupt gate, DPL 0, IST 2, selector 0x8$/);
  expect(await run("info tss")).toMatch(
    /^TSS \(selector 0x10\) at VA 0x00300000.*\nrsp0 +0x00001234\n[^]*allows no port$/,
  );
  await expect((await openDebugger(ARM_CALLS)).run("info gdt")).rejects.toThrow("info takes one of");
});
