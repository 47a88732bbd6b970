import { describe, expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import { createMachine, type Emulator, guarded, type MachineOptions } from "../../../src/index.js";
import { encodeGuard } from "../../../src/mmu/guarded/format.js";
import "../../../src/vitest.js";
import { assembleArm } from "../../support/assemble.js";

const TABLES = 0x40004000;
const CODE = 0x40010000;
const DATA = 0x40200000;
const ARENA = 0x20000000;
const [TABLE, PAGE, ALIAS, CALL] = [1, 2, 3, 4].map((type) => 0x80000000 + type);

const put = (register: number, value: number): string => `ldr ip, =${value}; mcr p7, 0, ip, c${register}, c0, 0;`;
const store = (address: number, value: number): string => `ldr r0, =${address}; ldr r1, =${value}; str r1, [r0]; dsb;`;
const load = (address: number, into = "r2"): string => `ldr r0, =${address}; ldr ${into}, [r0];`;
const bytesOf = (words: ArrayLike<number>): Uint8Array => new Uint8Array(Uint32Array.from(words).buffer);

let previous: Emulator | undefined;

/** The MMU is on, and aborts are skipped with FAULT in r11. `main` ends at `done`. */
async function start(main: string, tables: ArrayLike<number>, root: number[], options: MachineOptions = {}) {
  const source = `_start: b main; b .; b .; prefetch: b .; mrc p7, 0, r11, c4, c0, 0; subs pc, lr, #4
    main: ${main}\n .arm; done: b .; .ltorg`;
  const image = assembleArm(source);
  const machine = (previous = await createMachine({ machine: "gpt", image, reuse: previous, ...options }));
  machine.physical.write(TABLES, bytesOf(tables));
  const [g, p, control = 0] = root;
  machine.given(`vbar = ${CODE}`, `root_g = ${g}`, `root_p = ${p}`, `control = ${control}`, "sctlr = sctlr | 1");
  return machine;
}

/** RAM is mapped to itself. The entries serve 16 bytes each from ARENA on, and again from 0x30000000 on. */
async function withArena(main: string, entries: number[], options: MachineOptions = {}, control = 0) {
  const tables = new Uint32Array(64);
  const arena = [encodeGuard(0, 20, "table"), TABLES + 128 + 64 + 7];
  tables.set([...arena, ...arena, PAGE, 0x40000007], 4);
  tables.set(entries, 32);
  const machine = await start(main, tables, [TABLE, TABLES + 64 + 7, control], options);
  machine.run({ maxInstructions: 10_000 });
  return machine;
}

describe("the worked example", () => {
  const words = [0x00044002, 0x40100005, 0x00000101, 0x40004037, 0, 0, 0, 0, 0, 0];
  words.push(0x80000002, 0x40200043, 0x80000003, 0x00008103, 0x80000004, 0x00008f03);

  /** One instruction in User mode, from VA 0x8000. */
  async function inUserMode() {
    const machine = await start("", words, [0x20000001, 0x4000400f]);
    const run = (instruction: string, r0: number): void => {
      machine.physical.write(0x40100000, assembleArm(instruction).segments[0].bytes);
      machine.given("cpsr = 0x10", "pc = 0x8000", `r0 = ${r0}`);
      machine.step();
    };
    return { machine, run };
  }

  test("loads reach the pages, directly and through the alias", async () => {
    const { machine, run } = await inUserMode();
    for (const [va, pa] of [
      [0x8abc, 0x40100abc],
      [0x2000001c, 0x4020004c],
      [0x20000024, 0x40100104],
    ]) {
      machine.given(`phys ${pa} u32 ${pa}`);
      run("ldr r1, [r0]", va);
      expect(machine).toHold(`r1 = ${pa} * maps ${va}..+4 -> ${pa}`);
    }
    const counts = { misses: 3, hits: 3, steps: 6, probes: 6, aliases: 1, calls: 0, refillCycles: 3 * 44 + 6 * 13 };
    expect(machine.report().gpt).toMatchObject(counts);
    expect(machine).toHold("perm 0x20000020..+16 user r--");
  });

  test.each([
    ["ldr", 0x20000000, 0x007, 0x201],
    ["ldr", 0x9000, 0x007, 0x102],
    ["ldr", 0x20000040, 0x007, 0x102],
    ["ldr", 0x80000000, 0x007, 0x002],
    ["str", 0x20000024, 0x80f, 0x303],
  ])("%s at %i aborts", async (operation, va, status, fault) => {
    const { machine, run } = await inUserMode();
    run(`${operation} r1, [r0]`, va);
    expect(machine).toHold(`dfar = ${va} * dfsr = ${status} * fault = ${fault}`);
  });

  test("the call entry calls, and describes the instruction", async () => {
    const { machine, run } = await inUserMode();
    machine.given("r5 = 0x12345678");
    run("strh r5, [r0]", 0x20000032);
    expect(machine).toHold("pc = 0x8f00 * cpsr = 0x10 * call_pc = 0x8000 * call_va = 0x20000032");
    expect(machine).toHold("call_info = 0x4055 * call_value = 0x5678");
    run("ldm r0, {r2, r3}", 0x20000030);
    expect(machine).toHold("call_info = 0x4128");
  });

  test("map moves the alias at once, and is refused for a page", async () => {
    const { machine, run } = await inUserMode();
    run("ldr r1, [r0]", 0x20000024);
    run("mcr p7, 0, r0, c5, c0, 0", 0x20000028);
    run("mcr p7, 0, r0, c6, c0, 0", 0x20000010);
    run("str r0, [r0]", 0x20000024);
    expect(machine).toHold("phys 0x40200044 u32 0x20000024 * consistent");
    expect(machine).toBeClean();
    run("mcr p7, 0, r0, c5, c0, 0", 0x20000018);
    run("mcr p7, 0, r0, c6, c0, 0", 0x20000020);
    expect(machine).toHold("dfar = 0x20000010 * fault = 0x206");
  });

  test.each([0, 1, 2, 3, 4])("register %i is undefined in User mode", async (register) => {
    const { machine, run } = await inUserMode();
    run(`mcr p7, 0, r0, c${register}, c0, 0`, 0);
    expect(machine).toHaveFault("undefined");
  });
});

describe.each([true, false])("with counters %s", (counters) => {
  test("an access that spans pages changes nothing if its last page faults", async () => {
    const machine = await withArena(`ldr r0, =${ARENA + 8}; mov r1, #1; stm r0!, {r1-r3}`, [PAGE, DATA + 2], {
      counters,
    });
    expect(machine).toHold(`dfar = ${ARENA + 16} * r0 = ${ARENA + 8} * phys ${DATA + 8} u64 0`);
  });

  test("a word and an instruction may lie in two pages that do not adjoin", async () => {
    const entries = [PAGE, DATA + 0x107, PAGE, DATA + 7];
    // movw r5, #0x1234 across the boundary, and bx lr.
    const code = `${store(ARENA + 14, 0x2534f241)} ${store(ARENA + 18, 0x4770)} ldr r0, =${ARENA + 15}; blx r0`;
    const machine = await withArena(code, entries, { counters });
    expect(machine).toHold(`r5 = 0x1234 * phys ${DATA + 0x10e} u16 0xf241 * phys ${DATA} u16 0x2534`);
  });

  test("a 4K page may start at any multiple of 16, and a store to its code is seen", async () => {
    const tables = [encodeGuard(0, 18, "page"), DATA + 0x817, PAGE, 0x40000007];
    const run = (value: number): string => `${store(0x7fc, 0xe3a05000 + value)} mov r0, #0x7f0; blx r0; add r6, r5;`;
    const main = `${store(0x800, 0xe12fff1e)} ${run(1)} ${run(2)}`;
    const machine = await start(main, tables, [encodeGuard(0, 1, "table"), TABLES + 15], { counters });
    machine.given("r6 = 0");
    machine.run({ maxInstructions: 1000 });
    expect(machine).toHold("r6 = 3 * pc = done");
  });

  test("a lock holds wherever its table is linked", async () => {
    const main = `${load(0x30000000)} ${put(5, ARENA + 8)} ${put(7, 1)} ldr r0, =0x30000000; stalled: ldr r2, [r0]`;
    const machine = await withArena(main, [PAGE, DATA], { counters, strict: true });
    expect(machine.stop?.reason).toBe("halt");
    expect(machine).toHold("pc = stalled");
    expect(machine).toBeClean();
  });

  test("unlock needs no barrier", async () => {
    const main = `${put(5, ARENA + 8)} ${put(7, 1)} ${put(7, 0)} ${load(ARENA)} ${load(0x30000000)}`;
    const machine = await withArena(main, [PAGE, DATA], { counters, strict: true });
    expect(machine).toHold("pc = done * r11 = 0");
    expect(machine).toBeClean();
  });
});

test("User mode may lock only if CONTROL lets it, and only what it can reach", async () => {
  const lock = (region: number): string => `cps #0x10; ${put(5, region)} ${put(7, 1)}`;
  const entries = [PAGE, DATA + 1, PAGE, DATA];
  expect(await withArena(lock(ARENA + 8), entries)).toHold("(r11 & 15) = 6");
  expect(await withArena(lock(ARENA + 24), entries, {}, 0x40)).toHold("(r11 & 15) = 6");
  expect(await withArena(lock(ARENA + 8), entries, {}, 0x40)).toHold(`r11 = 0 * unmapped ${ARENA}..+16`);
});

test("procedures that are call entries themselves end in an abort", async () => {
  const machine = await withArena(load(ARENA), [CALL, ARENA + 4]);
  expect(machine).toHold(`pc = prefetch * ifar = ${ARENA} * fault = 5`);
});

describe("a store to a table", () => {
  const entries = [PAGE, DATA, PAGE, DATA + 16, ALIAS, ARENA];
  const moveAlias = `${load(ARENA + 32)} ${store(TABLES + 128 + 20, ARENA + 16)}`;

  test("leaves an alias stale until any invalidation", async () => {
    expect(await withArena(`${moveAlias} ${load(ARENA + 32)}`, entries)).toHaveFinding({ kind: "tlb-stale" });
    expect(await withArena(`${moveAlias} ${put(3, 0x70000008)} dsb; isb; ${load(ARENA + 32)}`, entries)).toBeClean();
  });

  test("is mended by TLBIMVA anywhere in the same 4K, and not without barriers", async () => {
    const change = `${load(ARENA + 16)} ${store(TABLES + 128 + 12, DATA)} ldr r0, =${ARENA}; mcr p15, 0, r0, c8, c7, 1;`;
    expect(await withArena(`${change} dsb; isb; ${load(ARENA + 16)}`, entries)).toBeClean();
    expect(await withArena(`${change} ${load(ARENA + 16)}`, entries)).toHaveFinding({ kind: "tlb-barrier" });
  });

  test("is not seen under --tlb sticky", async () => {
    const main = `${store(DATA, 5)} ${load(ARENA + 32)} ${store(TABLES + 128 + 4, DATA + 16)} ${load(ARENA + 32)}`;
    expect(await withArena(main, entries, { tlb: "sticky" })).toHold("r2 = 5");
    expect(await withArena(main, entries)).toHold("r2 = 0");
  });
});

test.each([
  ["simple", { k: 1 }, 0x00],
  ["simple, with TLB1", { k: 1 }, 0x20],
  ["8-associative", { k: 8 }, 0x23],
  ["8/2 with hints", { k: 8, j: 2 }, 0x37],
])("the guest reads what the host library encodes: %s", async (_, shape, control) => {
  const random = new Random(control);
  const addresses = [
    ...new Set(Array.from({ length: 200 }, () => 0x50000000 + 16 * random.below(1 << random.below(24)))),
  ];
  const pages = addresses.map((va, index) => ({ address: BigInt(va), size: 16n, physical: BigInt(DATA + 16 * index) }));
  const code = { address: 0x40000000n, size: 0x100000n, physical: 0x40000000n };
  const { root, bytes } = guarded.encode(guarded.build([code, ...pages], { width: 32, ...shape }), 0x40400000);
  const main = addresses.map((va) => `${load(va + 4)} add r3, r2;`).join("") + " b done; .ltorg";
  const machine = await start(main, [], [root.g, root.p, control]);
  machine.physical.write(0x40400000, bytes);
  machine.given("r3 = 0", ...addresses.map((_, index) => `phys ${DATA + 16 * index + 4} u32 ${index * index}`));
  machine.run();
  expect(machine).toHold(`r11 = 0 * r3 = ${addresses.reduce((sum, _, index) => sum + index * index, 0)}`);
  expect(machine).toBeClean();
  expect(machine.report().gpt).toMatchObject({ misses: addresses.length + 1 });
});

test("random tables give the guest what the walk says, or a fault", async () => {
  const random = new Random(9);
  const outcomes = new Set<string>();
  for (let round = 0; round < 150; round++) {
    const entry = (): number[] => {
      const [type, length] = [random.pick([0, 1, 1, 2, 2, 2, 3, 3, 7]), random.pick([0, 1, 1, 2, 3, 24])];
      const size = 16 << random.below(4);
      const table = TABLES + 256 + size * random.below(256 / size) + size / 2;
      const pointer = type === 1 ? table : type === 3 ? 16 * random.below(2 ** 26) : 16 * random.below(64);
      return [(2 * random.below(2 ** length) + 1) * 2 ** (31 - length) + type, pointer + random.pick([7, 7, 6])];
    };
    const control = random.below(0x40);
    const tables = new Uint32Array(128);
    tables.set([encodeGuard(0, 2, "table"), TABLES + 256 + 128 + 7]);
    tables.set([encodeGuard(1, 2, "page"), 0x40000007], 2);
    if ((control & 3) === 0) tables.set([encodeGuard(0, 0, "table"), tables[1], PAGE, 0x40000007]);
    tables.set(Array.from({ length: 32 }, entry).flat(), 64);
    const root = control & 3 ? TABLE : encodeGuard(0, 1, "table");
    const machine = await start("ldrb r2, [r0]", tables, [root, TABLES + 15, control]);
    for (let probe = 0; probe < 20; probe++) {
      const va = random.below(2 ** 30);
      machine.given("pc = main", "cpsr = 0x1d3", `r0 = ${va}`, "fault = 0");
      const { pa } = machine.walk(va);
      machine.step();
      const fault = machine.register("fault") & 15n;
      outcomes.add(String(fault));
      // A walk asks for no right, so it gets further than some accesses.
      if (pa === undefined) expect(fault).not.toBe(0n);
      else expect([0n, 3n]).toContain(fault);
      expect(machine.mappings().translate(va)).toBe(pa);
    }
    // Where guards overlap, a TLB may hold either entry although the walk faults.
    const stale = machine.findings.filter(({ kind }) => kind.startsWith("tlb"));
    for (const { access } of stale)
      expect(machine.walk(access?.va ?? 0).lines.at(-1)).toContain("several guards match");
  }
  expect([...outcomes].sort()).toEqual(["0", "1", "2", "3", "4", "5"]);
});

test("declared pages of any size, in any order, are mapped as declared", async () => {
  const random = new Random(4);
  const machine = await createMachine({ machine: "gpt", image: assembleArm("nop") });
  const declared: string[] = [];
  for (let count = 0; count < 300; count++) {
    const size = 16 << random.below(10);
    const va = 0x80000000 + size * random.below(1 << random.below(17));
    if (declared.length > 0 && machine.check(`unmapped ${va}..+${size}`).length > 0) continue;
    declared.push(`maps ${va}..+${size} -> ${DATA + 16 * count} ${size} r-x user`);
    machine.given(declared[declared.length - 1]);
  }
  expect(declared.length).toBeGreaterThan(100);
  for (const mapping of declared) expect(machine).toHold(mapping);
  expect(() => machine.given("maps 0..+16 -> 8 16")).toThrow("no page of 16");
  expect(() => machine.given("maps 0..+16 -> 0 global")).toThrow("no global entries");
});
