import { describe, expect, test } from "vitest";
import { FileRunner } from "../../src/cli/testing/file-runner.js";
import { assemble } from "../../src/index.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const runner = new FileRunner([["machine", ["arm"]]]);
const CODE = `.syntax unified
_start: mov r0, #0x18; ldr r1, =0x20023; svc 0x123456
load: ldr r0, [r0]; bx lr
store: str r1, [r0]; bx lr
undo: ldr r2, [r0]; str r1, [r0]; str r2, [r0]; bx lr
remap: str r1, [r0]; dsb; isb; ldr r0, [r2]; bx lr
switch: mcr p15, 0, r0, c2, c0, 0; isb; bx lr
spin: nop; b spin
sixth: ldr r0, [sp, #4]; bx lr
.thumb; .thumb_func; thumb: movs r0, #7; bx lr`;
const PAGE = ["given: const V = 0x10000000", "given: const P = 0x41000000", "given: maps V..+4K -> P"];

/** The status of a file's one test, and then each problem's rule or else its message. */
async function outcome(...directives: string[]): Promise<string[]> {
  const path = scratch("a.s", `${directives.map((line) => `@ ${line}\n`).join("")}${CODE}`);
  const { result } = await runner.run({ path, required: true });
  if (result?.error !== undefined) return ["error", result.error];
  const { status, problems } = result!.tests[0];
  return [status, ...problems.map(({ finding, message }) => finding?.rule ?? finding?.kind ?? message)];
}

describe("a mistake is an error, and never a pass", () => {
  test.each([
    ["expcet: r0 = 1", 'did you mean "expect:"'],
    ["Expect: clean", 'did you mean "expect:"'],
    ["expect r0 = 1", "needs a colon"],
    ["expect: claen", "clean?"],
    ["expect: kind=tlb-stael", "tlb-stale?"],
    ["expect: holds V u33 1", "expected"],
    ["expect: r0 = 1 extra", "nothing more"],
    ["expect: nowhere = 1", 'no constant, register or symbol "nowhere"'],
    ["expect: unmapped V..+0", "is empty"],
    ["expect: unmapped 0xfffff000..+8K", "wraps around"],
    ["expect: phys 0x09000000 u32 0", "memory"],
    ["expect: plain ro V..+8 rw V+4..+4", "both ro and rw"],
    ["options: --tbl off", "tbl"],
    ["given: maps V..+4K -> P", "before any code runs"],
    ["given: device random at P", "overlaps RAM"],
    ["pre: r0 = 1", "no run: or call: follows"],
    ["options: --sweep irq", "never taken"],
  ])("%s", async (line, message) => {
    expect(await outcome(...PAGE, "call: load(V)", "expect: clean", line)).toEqual([
      "error",
      expect.stringContaining(message),
    ]);
  });

  test("a test that expects nothing", async () => {
    expect(await outcome("call: load(0)")).toEqual(["error", expect.stringContaining("expects nothing")]);
  });
});

test.each([
  [["call: sixth(1, 2, 3, 4, 5, 6)", "expect: result = 6 * sp = old(sp) + 8"], []],
  [["call: thumb()", "expect: result = 7"], []],
  [["expect: exit 1"], []],
  [["expect: exit 0"], ["the program did not end as expected"]],
  [["expect: clean"], ["the program exited with code 1"]],
  [["options: --max-instructions 100", "call: spin()", "expect: clean"], ["no-exit"]],
  [["call: load(V+4K)", "expect: fault data-abort va=V+4K"], []],
  [["call: load(V+4K)", "expect: r0 = 0"], ["vector-unfetchable"]],
  [["call: load(V)", "expect: fault data-abort"], ["the expected fault was not taken"]],
  [["call: load(V)", "expect: kind=tlb-stale"], ["no finding is the expected one"]],
  [["call: remap(entry(V), 0x4200081e, V)", "expect: r0 = 0"], ["tlb-stale"]],
  [["call: remap(entry(V), 0x4200081e, V)", "expect: kind=tlb-stale evidence=possible origin=remap"], []],
  [["frame: footprint V..+4", "call: store(V, 1)"], []],
  [["frame: footprint V..+2", "call: store(V, 1)"], ["frame-write"]],
  [
    ["frame: footprint none", "call: undo(V, 1)"],
    ["frame-write", "frame-write"],
  ],
  [["frame: footprint none", "frame: net", "call: undo(V, 1)"], []],
  [["frame: footprint none", "frame: net", "call: store(V, 1)"], ["frame-write"]],
  [["pre: phys entry(V) u32 _", "call: store(entry(V), 0)"], ["frame-mapping"]],
  [["pre: phys entry(V) u32 _", "frame: remaps V..+4K", "call: store(entry(V), 0)"], []],
  [["pre: holds V u32 0", "frame: exact", "call: load(V+4)", "post: holds V u32 0"], ["frame-read"]],
  [["pre: holds V u64 0", "frame: exact", "call: load(V)", "post: holds V u32 0"], ["leak"]],
  [["given: space other", "frame: footprint none", "call: switch(other)"], ["frame-root"]],
  [["given: space other", "frame: root-becomes other", "call: switch(other)"], []],
  [["given: space other", "frame: plain rw V..+4", "call: switch(other)"], ["changed"]],
  [["frame: plain ro V..+4", "call: store(V, 1)"], ["clobbered"]],
  [["frame: plain ro V..+4", "call: store(V, 0)"], []],
  [["frame: plain rw V..+4 outside", "call: load(V+4)", "expect: clean"], ["outside"]],
  [["frame: plain rw V..+4 outside", "call: load(V+4)"], []],
])("%j gives %j", async (directives, problems) => {
  expect(await outcome(...PAGE, ...directives)).toEqual([problems.length > 0 ? "failed" : "passed", ...problems]);
});

test("a declared device is gone in the next test, and starts afresh for each run of a sweep", async () => {
  const device = ["given: device random at 0x0c000000 values 5, 6", "call: load(0x0c000000)", "expect: r0 = 5"];
  const sweep = ["options: --sweep irq", "given: handler irq -> 0x40020000", "given: phys 0x40020000 u32 0xe25ef004"];
  expect(await outcome(...sweep, "given: cpsr = 0x13", ...device)).toEqual(["passed"]);
  expect(await outcome(...device)).toEqual(["passed"]);
  expect(await outcome("call: load(0x0c000000)", "expect: fault data-abort")).toEqual(["passed"]);
});

describe("consistent judges every declared space", () => {
  const SPACES = [
    "space a asid 1",
    "space b asid 2",
    "maps 0x10000000..+4K -> 0x41000000 in a",
    "maps 0x10000000..+4K -> 0x42000000 in b",
  ];
  const [ROOT, ASID] = ["mcr p15, 0, r0, c2, c0, 0; isb", "mcr p15, 0, r1, c13, c0, 1; isb"];
  const RESERVED = "mov r3, #0; mcr p15, 0, r3, c13, c0, 1; isb";
  const judge = async (code: string, call = "f(b, 2, entry(0x10000000))") => {
    const lines = [...SPACES.map((line) => `given: ${line}`), `call: ${call}`, "expect: consistent"];
    const path = scratch(
      "b.s",
      `${lines.map((line) => `@ ${line}\n`).join("")}f: ${code.replaceAll("; ", "\n")}\nbx lr\n`,
    );
    return (await runner.run({ path, required: true })).result!.tests[0].problems.map(({ finding }) => finding!);
  };

  test("a switch through a reserved ASID passes", async () => {
    expect(await judge(`${RESERVED}; ${ROOT}; ${ASID}`)).toEqual([]);
  });

  test("the new tables under the old ASID are blamed on the write of TTBR0", async () => {
    const [finding] = await judge(`${ROOT}; ${ASID}`);
    expect(finding.message).toContain("under ASID 1 that the tables of space a");
    expect(finding.origin?.symbol).toBe("f");
    expect(finding.fix).toContain("reserved ASID");
  });

  test("a store to a space that was left has its near miss", async () => {
    const flush = (asid: number) =>
      `mov r3, #0; str r3, [r2]; dsb; ldr r3, =0x1000000${asid}; mcr p15, 0, r3, c8, c7, 1; dsb; isb`;
    const [finding] = await judge(`${RESERVED}; ${ROOT}; ${ASID}; ${flush(2)}`);
    expect(finding.notes.find(({ label }) => label === "changed")?.text).toBe("str r3, [r2]");
    expect(finding.notes.find(({ label }) => label === "missed")?.text).toBe(
      "TLBIMVA named ASID 2; the entry has ASID 1",
    );
    expect(await judge(`${RESERVED}; ${ROOT}; ${ASID}; ${flush(1)}`)).toEqual([]);
  });

  test("an ASID that was flushed and handed on belongs to its new space", async () => {
    const handOn = `${RESERVED}; ${ROOT}; mcr p15, 0, r1, c8, c7, 2; dsb; ${ASID}; mov r3, #0x10000000; ldr r3, [r3]`;
    expect(await judge(`${handOn}; mov r1, #3; ${ASID}`, "f(b, 1)")).toEqual([]);
  });
});

test("a symbol with a size may come straight before the arrow of maps", async () => {
  const source =
    "@ given: const frame = 0x41000000\n@ given: maps page->frame\n@ call: f()\n@ expect: maps page->frame * r0 = 0\n";
  const path = scratch("c.s", `${source}f: bx lr\n.set page, 0x10000000; .size page, 4096\n`);
  expect((await runner.run({ path, required: true })).result!.tests).toMatchObject([{ status: "passed" }]);
});

describe("a repeated --image", () => {
  const run = async (directives: string) => {
    for (const [name, base] of [
      ["one", 0x40010000],
      ["two", 0x40020000],
      ["again", 0x40020000],
    ] as const) {
      const image = await assemble(`.global ${name}; _start: ${name}: mov r0, #${name.length}; bx lr`, {
        machine: "arm",
        base,
      });
      scratch(`${name}.elf`, image.file);
    }
    const { result } = await runner.run({ path: scratch("d.test", directives), required: true });
    return result!.tests.map(({ status, problems }) => problems[0]?.message ?? status);
  };

  test("loads them all", async () => {
    expect(
      await run(
        "options: --image one.elf --image again.elf\ncall: one()\nexpect: r0 = 3\ncall: again()\nexpect: r0 = 5",
      ),
    ).toEqual(["passed"]);
  });

  test("is refused where they overlap", async () => {
    expect(await run("options: --image two.elf --image again.elf\ncall: two()\nexpect: clean")).toEqual([
      expect.stringContaining("overlap"),
    ]);
  });

  test("in a test takes the place of the file's", async () => {
    expect(
      await run("options: --image two.elf\ntest: t\noptions: --image again.elf\ncall: again()\nexpect: r0 = 5"),
    ).toEqual(["passed"]);
  });
});
