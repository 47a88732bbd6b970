// The debugger's commands, and the names of reports, on what compilers make.
import { execFileSync } from "node:child_process";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hex } from "../../src/common/format.js";
import { createMachine, DebugSession, Inspector, motions } from "../../src/index.js";
import { flushDropper, loadNames } from "../../src/library/names.js";
import { scratchFolder } from "../support/scratch.js";
import { build } from "./compiled/build.js";
import { openDebugger } from "./support.js";

const file = scratchFolder();
const SOURCE = readFileSync(join(import.meta.dirname, "compiled/spaces.c"), "utf8");
const lineOf = (text: string) => SOURCE.split("\n").findIndex((line) => line.includes(text)) + 1;
const at = (text: string) => `spaces.c:${lineOf(text)}`;
const open = (flags: string) => openDebugger(build(file("spaces.elf"), "gcc arm", flags));

describe("in unoptimised code", () => {
  test("values have C's types", async () => {
    const { run } = await open("-O0");
    await run("break on_fault", "continue");
    for (const [expression, shown] of [
      ["page", "0x1  1"],
      ["is_write", "false"],
      ["space", /^\(struct space \*\) 0x\w+ <spaces>$/],
      ["space[1].state", "DEAD"],
      ["spaces[1].name", '"sh\\n"'],
      ["*space->areas->name", /^\(const char \* const\) 0x\w+ "(text|heap)"$/],
      ["space->bytes[0]", "0 '\\000'"],
      ["space->share", "1.5"],
      ["space->table[0][0]", "{raw = 0, field = {present = 0, rights = 0, age = 0, frame = 0}}"],
      ["*(u32 *)space->table@32", "{0 <repeats 32 times>}"],
      ["(enum rights)3", "(READ | WRITE)"],
      ["RUNNING + sizeof(struct range)", "0x9  9"],
      ["&((struct area *)0)->left", "(struct area **) 0xc"],
      ["&spaces[1] - current", "0x1  1"],
      ["*names@2", /^\{0x\w+ "text", 0x\w+ "heap"\}$/],
    ] as const) {
      const printed = (await run(`print ${expression}`)).slice(expression.length + 3);
      expect(printed, expression).toEqual(typeof shown === "string" ? shown : expect.stringMatching(shown));
    }
    expect(await run("set space->table[1][2].field.age = -2", "p/x space->table[1][2].raw")).toMatch(/ = 0x1e0$/);
    expect(await run("whatis space->handler")).toBe("int (*)(struct space *, u32, _Bool)");
    expect(await run("ptype struct range")).toBe("struct range: 8 bytes\n  0x00    u32 start;\n  0x04    u32 end;");
    await expect(run("p space->asdi")).rejects.toThrow(/struct space has no member "asdi".*asid/);
    await expect(run("p (struct nothing *)0")).rejects.toThrow("there is no struct nothing");
  });

  test("frames have their own variables and registers", async () => {
    const { run } = await open("-O0");
    await run(`break ${at("if (!area) return -1")} if page == 9`, "continue");
    expect(await run("up")).toMatch(/^#1 .* touch\+\w+ \(page=9, how=114 'r'\) spaces.c:\d+\n.*case 'r'/);
    expect(await run("frame 2", "info locals")).toMatch(/^index = 2\nvalues = \{1, 4, 9, 16, 25, 30, 31\}\n/);
    const outer = await run("p $sp");
    expect(await run("down 2", "p $sp")).not.toBe(outer);
    await expect(run("down")).rejects.toThrow("this is the innermost frame");
    await expect(run("frame 9")).rejects.toThrow("there is no frame 9; the outermost is 4");
    expect(await run("up 2", "finish")).toMatch(/^=> \w+ main\+/);
  });

  test("step enters a function after its prologue, next passes over inlined calls, and displays follow", async () => {
    const { run } = await open("-O0");
    await run(`tbreak ${at("= find(space")}`, "continue", "display page");
    expect(await run("step")).toMatch(new RegExp(`find\\+\\w+ ${at("while (area &&")} .*\\n1: page = 0x1  1$`));
    await run("undisplay", `until ${at("set_entry(space, page, 0x41000")}`);
    expect(await run("next")).toContain(at("space->faults = mix_in"));
  });
});

describe("in optimised code", () => {
  test("a breakpoint on an inlined function or its line stops in every copy", async () => {
    const { run } = await open("-O2");
    for (const place of ["entry_of", at("u32 row =")]) {
      const callers = new Set<string>();
      await run("delete", "restart", `break ${place}`);
      while ((await run("continue")).startsWith("breakpoint")) {
        callers.add((await run("bt")).match(/ (on_fault|touch)\+/)![1]);
        if (callers.size === 2) break;
      }
      expect([...callers].sort()).toEqual(["on_fault", "touch"]);
    }
  });

  test("an inlined function has a frame, which finish leaves", async () => {
    const { run } = await open("-O2");
    expect(await run("tbreak next_random", "continue", "bt 2")).toMatch(
      /^#0 .* next_random \(below=32\).*\[inlined\]\n#1 .* main\+/,
    );
    expect(await run("finish")).toMatch(/^=> \w+ main\+/);
  });

  test("--drop-flush covers every copy of a function and of a line", () => {
    const image = build(file("spaces.elf"), "gcc arm", "-O2");
    const names = loadNames(undefined, [image]);
    const text = names.rangeAt(names.addressOf("main")!)!;
    const addresses = Array.from({ length: text.size / 4 }, (_, index) => hex(text.address + BigInt(4 * index)));
    const chains = execFileSync("arm-none-eabi-addr2line", ["-aife", image, ...addresses], { encoding: "utf8" }).split(
      /^(?=0x)/m,
    );
    for (const [place, pattern] of [
      ["next_random", /^next_random$/m],
      [at("seed = seed"), new RegExp(`${at("seed = seed")}\\b`)],
    ] as const) {
      const wanted = addresses.filter((_, index) => pattern.test(chains[index]));
      expect(wanted.length).toBeGreaterThan(2);
      expect(addresses.filter((address) => flushDropper(names, [place])(BigInt(address)))).toEqual(wanted);
    }
  });
});

test("a tree that was built elsewhere, with backslashes, is found below a folder", async () => {
  file("moved/kernel/vm.c", "int main(void) {\n  return 0; /* found */\n}\n");
  const source = file("built/vm.c", '#line 1 "C:\\\\build\\\\kernel\\\\vm.c"\nint main(void) {\n  return 0;\n}\n');
  const { run } = await openDebugger(build(file("vm.elf"), "gcc arm", "-O0", source));
  expect(await run("break kernel/vm.c:2", "continue")).toContain(" vm.c:2 ");
  await expect(run("list")).rejects.toThrow("line 2 of C:/build/kernel/vm.c is not here");
  expect(await run(`directory ${file("moved")}`, "list")).toContain("found");
});

test.each(["zlib", "zlib-gnu", "zstd"])("debug sections compressed with %s are read", async (format) => {
  const image = build(file("spaces.elf"), "gcc arm", "-O2");
  execFileSync("arm-none-eabi-objcopy", [`--compress-debug-sections=${format}`, image]);
  const machine = await createMachine({ image });
  expect(machine.locate("mix").source).toMatch(/^spaces\.c:\d+$/);
  expect(new Inspector(machine).evaluate("sizeof(struct area)")).toBe(24n);
});

test.each(["gcc arm", "clang arm"] as const)(
  "%s: a function that the linker dropped has no lines, though code lies at 0",
  (compiler) => {
    const source = file(
      "gc.c",
      `int dropped(volatile int *p) {\n${"  *p += 3;\n".repeat(40)}  return 0;\n}\nint main(void) {\n  return 0;\n}\n`,
    );
    const flags = "-O0 -ffunction-sections -Wl,--gc-sections -Wl,-Ttext=0";
    const names = loadNames(undefined, [build(file("gc.elf"), compiler, flags, source)]);
    for (const address of [0n, 8n]) expect(names.sourceAt(address)).toMatch(/^start\.S:/);
    expect(names.sourceAt(names.addressOf("main")!)).toBe("gc.c:44");
    expect(names.addressOfLine("gc.c", 5)).toBe(names.addressOf("main"));
  },
);

test("--symbols FILE@OFFSET names code that has moved", () => {
  renameSync(build(file("spaces.elf"), "gcc arm", "-O2"), file("a@b.elf"));
  const [linked, moved] = ["", "@-0x10000000"].map((offset) => loadNames(undefined, [file("a@b.elf") + offset]));
  const address = linked.addressOfLine("spaces.c", lineOf("*space->doorbell = page"))!;
  expect(moved.functionsAt(address - 0x10000000n)).toEqual(linked.functionsAt(address));
  expect([moved.addressOf("mix"), moved.symbolAt(address)]).toEqual([
    linked.addressOf("mix")! - 0x10000000n,
    undefined,
  ]);
  expect(() => loadNames(undefined, [`${file("a@b.elf")}@soon`])).toThrow(
    "after the @ comes how far the code has moved",
  );
});

test("C++ has its own names and members", async () => {
  const source = file(
    "mm.cpp",
    `namespace mm {
      struct Base { int id = 7; };
      struct Space : Base {
        unsigned pages = 3;
        __attribute__((always_inline)) void drop(unsigned &count) { pages -= count; }
        __attribute__((noinline)) void unmap(unsigned count);
      } kernel;
      void Space::unmap(unsigned count) { drop(count); }
    }
    extern "C" int main() { mm::kernel.unmap(2); return 0; }`,
  );
  const { run } = await openDebugger(build(file("mm.elf"), "gcc arm", "-O0 -fno-exceptions", source));
  expect(await run("break mm.cpp:5", "continue", "bt 2")).toMatch(
    /^#0 .* mm::Space::drop .*\n#1 .* mm::Space::unmap\+/,
  );
  expect(await run("p this->id + mm::kernel.pages")).toMatch(/ 10$/);
  expect(await run("break mm::Space::unmap")).toContain(" mm::Space::unmap+");
});

test("a program can do what docs/debugger-library.md shows", async () => {
  const machine = await createMachine({ image: build(file("spaces.elf"), "gcc arm", "-O2") });
  const session = new DebugSession(machine);
  const { inspector } = session;
  expect(inspector.typeNamed("struct area")!.member("left")!.bitOffset / 8).toBe(12);
  expect(["RUNNING", "DEAD", "current->asid"].map((text) => inspector.parse(text).number())).toEqual([1n, -1n, 1n]);
  session.points.add({ kind: "break", addresses: inspector.breakpointAddresses("mix")! }, "mix");
  expect(await session.perform(motions.resume(session))).toMatchObject({ reason: "hit" });
  const [frame] = inspector.stack();
  const shown = frame.variables().map(({ name, value }) => `${name} = ${inspector.format(value)}`);
  expect([frame.function, ...shown.slice(0, 2)]).toEqual(["mix", "hash = 1", "salt = -5 '\\373'"]);
  const { steps } = session.position;
  await session.perform(motions.stepBack(session, 100));
  expect(session.position).toEqual({ steps: steps - 100, end: steps });
});
