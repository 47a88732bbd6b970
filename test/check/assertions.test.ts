import { describe, expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import { assemble, createMachine, type Emulator } from "../../src/index.js";
import "../../src/vitest.js";

const [V, W] = [0x10000000, 0x10200000];
const ARM_CODE = "clear: mov r1, #0; str r1, [r0]; dsb; bx lr";
const X86_CODE = "clear: movl $0, (%rdi); ret";

/** V has two pages, W an alias of the first, and R the second one again, read-only for users. */
async function mapped(machine: string, ram: number, ...format: string[]): Promise<Emulator> {
  const image = await assemble(machine === "x86" ? X86_CODE : ARM_CODE, { machine });
  const made = await createMachine({ machine, image });
  made.given(...format, `const V = ${V}`, `const W = ${W}`, "const R = W+4K", `const P = ${ram + 0x1000000}`);
  made.given("space first", "space second", "maps V..+4K -> P+64K in second");
  made.given("maps V..+8K -> P", "maps W..+4K -> P", "maps R..+4K -> P+4K r-- user", "holds V+4K-2 u32 0x11223344");
  return made;
}

describe.each([
  ["arm", 0x40000000, []],
  ["arm", 0x40000000, ["tables lpae"]],
  ["x86", 0, []],
  ["gpt", 0x40000000, []],
])("on %s %#", async (name, ram, format) => {
  const machine = await mapped(name, ram, ...format);

  test.each([
    ["phys P+4K-2 u16 0x3344, 0x1122", []],
    ["phys P u8 1", ["wrong-value"]],
    ["holds V+4K-2 u32 0x11223344", []],
    ["holds V+8K-2 u32 _", ["not-mapped"]],
    ["holds V u32 0 * holds V+4 u32 0", []],
    ["holds V u32 0 * holds W u32 0", ["overlap"]],
    ["reads V u32 0 * reads W u32 0", []],
    ["reads V u32 0 * holds W u32 0", ["overlap"]],
    ["maps V..+4K -> P * maps W..+4K -> P", []],
    ["maps V..+4 -> P * phys entry(V) u8 _", ["overlap"]],
    ["maps V..+4 -> P * slices ~V..+4 of entry(V) u8 _", []],
    ["maps V..+8K -> P 4K rw-", []],
    ["maps W..+4K -> P+4K", ["wrong-pa"]],
    ["maps V..+4K -> P 2M", ["wrong-size"]],
    ["maps V..+4K -> P+64K in second * unmapped W..+4K in second", []],
    ["unmapped V+8K..+1M", []],
    ["unmapped V-4K..+4097", ["is-mapped"]],
    ["trace V = []", ["wrong-trace"]],
    ["perm R..+4K user r-- * perm V..+8K user ---", []],
    ["perm W..+8K kernel rw-", ["wrong-perm"]],
    ["aligned V+2 u32", ["guard"]],
    ["noalias V..+4K R..+4K", []],
    ["noalias V..+8K R..+4K", ["alias"]],
    ["replicas * consistent", []],
    ["plain rw V..+8 W+8..+8 ro V+4K..+4K R..+4K", []],
    ["plain rw V..+9 W+8..+8", ["alias"]],
    ["plain rw V+8K-1..+2", ["unmapped"]],
    ["plain rw R..+4", ["rights"]],
    ["plain user ro R..+4", []],
    ["plain user ro V..+4", ["rights"]],
    ["plain rw V..+4 ro entry(V)..+1", ["table-overlap"]],
    ["plain rw V..+4 entry(V+4K)..+4", []],
    ["plain rw W..+4 in second", ["unmapped"]],
  ])("%s gives %j", (assertion, rules) => {
    expect(machine.check(assertion).map(({ rule }) => rule)).toEqual(rules);
  });

  test("a store outside an address's trace changes neither the trace nor the result", () => {
    const random = new Random(1);
    const start = machine.snapshot();
    const before = machine.mappings();
    const tables = [V, W].flatMap((va) => before.traceOf(va));
    for (let round = 0; round < 200; round++) {
      const va = random.pick([V, V + 0x1000, W, W + 0x1000]) + random.below(0x1000);
      const pa = random.pick(tables) + BigInt(random.below(64));
      if (before.traceOf(va).some((entry) => pa >= entry && pa < entry + 8n)) continue;
      machine.physical.write(pa, Uint8Array.of(random.word()));
      const after = machine.mappings();
      expect([after.translate(va), after.traceOf(va)]).toEqual([before.translate(va), before.traceOf(va)]);
      machine.restore(start);
    }
  });

  test("aliases among blessed bytes are found exactly when a search byte by byte finds one", () => {
    const random = new Random(2);
    for (let round = 0; round < 200; round++) {
      const ranges = [V, W, V + 0x40, W + 0x40].map((base) => {
        const start = base + random.below(0x30);
        return { kind: random.pick(["ro", "rw"]), start, end: start + 1 + random.below(0x10) };
      });
      const bytes = ranges.flatMap(({ kind, start, end }) =>
        Array.from({ length: end - start }, (_, index) => ({ kind, offset: (start + index) % 0x1000 })),
      );
      const isAliased = bytes.some((a) => a.kind === "rw" && bytes.some((b) => a !== b && a.offset === b.offset));
      const text = `plain ${ranges.map(({ kind, start, end }) => `${kind} ${start}..${end}`).join(" ")}`;
      expect(machine.check(text).length > 0, text).toBe(isAliased);
    }
  });

  test("queries find aliases, and what a store has changed", () => {
    const before = machine.mappings();
    expect(before.aliasesOf("P+4")).toEqual([BigInt(V + 4), BigInt(W + 4)]);
    expect(before.mappedThrough("entry(V)")).toEqual([{ va: BigInt(V), size: 0x1000n }]);
    machine.call("clear", ["entry(V)"]);
    expect(before.changes()).toMatchObject([{ va: BigInt(V), size: 0x1000n, after: "no mapping" }]);
    expect(machine.check("plain ro V..+4")).toMatchObject([
      { kind: "plain", rule: "tlb", message: expect.stringContaining("(clear") },
      { kind: "plain", rule: "unmapped" },
    ]);
  });
});

test("plain memory must be backed, and by RAM if it is written", async () => {
  const machine = await createMachine({ image: await assemble(ARM_CODE, { machine: "arm" }) });
  const rules = (ranges: string) => machine.check(`plain ${ranges}`).map(({ rule }) => rule);
  expect(["ro 0..+4", "rw 0..+4", "ro 0x47ffffff..+2", "ro 0x09000000..+4"].map(rules)).toEqual([
    [],
    ["backing"],
    ["backing"],
    ["device"],
  ]);
});

test("the matchers pass, fail with the finding in full, and can be negated", async () => {
  const machine = await mapped("arm", 0x40000000);
  expect(machine).toBeClean();
  expect(machine).not.toHold("unmapped V..+4K");
  expect(() => expect(machine).toHold("unmapped V..+4K")).toThrow(/is-mapped[^]*level-2 entry/);
  expect(() => expect(machine).toHaveFault("data-abort")).toThrow("no fault");
  expect(() => expect(machine).not.toHold("unmaped V..+4K")).toThrow("unmapped?");
  machine.call("clear", ["R"]);
  expect(machine).toHaveFault("data-abort", { at: "clear+4", va: "R" });
  expect(machine).toHaveFinding({ kind: "fault" });
  expect(() => expect(machine).toHaveFinding({ kind: "tlb-stale" })).toThrow("kind=fault");
  expect(() => expect(machine).toBeClean()).toThrow("error[fault");
  expect(() => expect({}).toBeClean()).toThrow("for a machine");
});
