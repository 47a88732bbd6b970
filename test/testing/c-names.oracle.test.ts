// The compiler works out each size and offset, and the tests must find the same ones in its DWARF.
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { FileRunner } from "../../src/cli/testing/file-runner.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const SOURCE = `
typedef unsigned long long entry_t;
enum state { IDLE, RUNNING = 5 };
struct space { char name[3]; entry_t *table; unsigned asid : 8, generation : 13; short debt; enum state state; struct space *next; };
entry_t table[4] = { 1, 2, 0x300000004 };
struct space spaces[2] = { { .table = table, .asid = 7, .next = spaces + 1 }, { .asid = 9, .generation = 4097, .debt = -2 } };
struct space *current = spaces;
unsigned count;
void schedule(void) { current->state = IDLE; current = current->next; current->state = RUNNING; count++; }
unsigned generation(void) { return current->generation; }
unsigned size(void) { return sizeof(struct space) + 256 * __builtin_offsetof(struct space, next); }
`;
const COMPILERS = {
  arm: "arm-none-eabi-gcc -march=armv7-a -Wl,-Ttext=0x40010000",
  "x86-64": "gcc -static -fno-pic -Wl,-Ttext=0x200000,--build-id=none",
  "x86-32": "gcc -m32 -static -fno-pic -Wl,-Ttext=0x200000,--build-id=none,-Ttext-segment=0x100000",
};

describe.each(Object.entries(COMPILERS))("%s", (name, command) => {
  const [compiler, ...flags] = command.split(" ");
  const image = scratch(`${name}.elf`, "");
  execFileSync(compiler, [...flags, "-O2", "-g", "-nostdlib", "-e", "schedule", scratch("mm.c", SOURCE), "-o", image]);
  const run = async (...lines: string[]) => {
    const path = scratch("mm.test", [`options: --image ${name}.elf`, ...lines].join("\n"));
    const { result } = await new FileRunner([]).run({ path, required: true });
    expect(result!.error).toBeUndefined();
    return result!.tests[0];
  };

  test.each([
    "current->asid = 9 * old(current->asid) = 7",
    "current = &current * spaces[1].generation = 4097 * spaces[0].next->debt = -2",
    "current->state = RUNNING * spaces[0].state = IDLE",
    "spaces[0].table[1 + 1] = 0x300000004 * &spaces[0].table[2] = table + 16",
    "holds &spaces[1].debt u16 0xfffe * sizeof(entry_t) = 8 * sizeof(current->name) = 3",
    "sizeof(struct space *) = sizeof(current) * sizeof(spaces[0]) = sizeof(struct space)",
  ])("%s", async (assertion) => {
    expect((await run("call: schedule()", `expect: ${assertion}`)).problems).toEqual([]);
  });

  test("sizeof and offsetof", async () => {
    const wanted = "expect: result = sizeof(struct space) + (256 * offsetof(struct space, next))";
    expect((await run("call: size()", wanted)).problems).toEqual([]);
  });

  test("a member can be set, and framed", async () => {
    const lines = [
      "given: current->generation = 8191",
      "frame: footprint current->state",
      "call: generation()",
      "expect: result = 8191 * current->asid = 7",
    ];
    expect((await run(...lines)).problems).toEqual([]);
  });

  test.each([
    ["current->asid = 7", "current->asid is 9, and should be 7"],
    ["current->aisd = 7", 'struct space has no member "aisd"; did you mean asid?'],
    ["spaces[5].asid = 7", "index 5 is outside struct space [2]"],
    ["sizeof(struct spade) = 1", "there is no struct spade in the debug information"],
  ])("%s fails", async (assertion, message) => {
    expect((await run("call: schedule()", `expect: ${assertion}`)).problems).toMatchObject([{ message }]);
  });

  test("a variable's address against a small number draws a hint, whether or not it holds", async () => {
    const hint = "count stands for the variable's address; its value is u32[count]";
    expect((await run("call: schedule()", "expect: count = 1")).problems[0].finding?.fix).toBe(hint);
    expect(await run("call: schedule()", "expect: count != 0", "expect: clean")).toMatchObject({
      status: "passed",
      warnings: [{ message: hint }],
    });
  });
});
