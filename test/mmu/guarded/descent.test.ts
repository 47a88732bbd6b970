import { describe, expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import { TlbCounters } from "../../../src/mmu/guarded/counters.js";
import { descend, type Tables } from "../../../src/mmu/guarded/descent.js";
import { encodeGuard, type EntryType } from "../../../src/mmu/guarded/format.js";
import { build, encode, EXECUTE, RegionCache, translate, USER, WRITE } from "../../../src/mmu/guarded/index.js";
import { blockSize, resolve } from "../../../src/mmu/guarded/resolve.js";
import { addressesNear, clusteredPages } from "./samples.js";

const BASE = 0x40004000;

function walker(words: ArrayLike<number>, tables: Tables) {
  const memory = { readWord: (pa: number) => words[(pa - BASE) / 4] ?? -1 };
  return (va: number, needs = USER, privileged = !(needs & USER)) =>
    resolve((address) => descend(memory, tables, address), va, { needs, privileged });
}

/** Sixteen regions of 16 bytes from VA 0, each given as its type and its P word. */
function row(...entries: [EntryType, number][]) {
  const words = new Uint32Array(32);
  entries.forEach(([type, p], slot) => words.set([encodeGuard(0, 0, type), p], 2 * slot));
  return walker(words, { k: 1, j: 1, root: { g: encodeGuard(0, 24, "table"), p: BASE + 64 + 7 } });
}

describe("the worked example", () => {
  const words = [0x00044002, 0x40100005, 0x00000101, 0x40004037, 0, 0, 0, 0, 0, 0];
  words.push(0x80000002, 0x40200043, 0x80000003, 0x00008103, 0x80000004, 0x00008f03);
  const look = walker(words, { k: 1, j: 1, root: { g: 0x20000001, p: 0x4000400f } });

  test.each([
    [0x8abc, { outcome: "page", target: 0x40100abc, steps: 1 }],
    [0x2000001c, { outcome: "page", target: 0x4020004c, steps: 2 }],
    [0x20000024, { outcome: "page", target: 0x40100104, steps: 3, rights: USER }],
    [0x20000030, { outcome: "call", target: 0x8f00 }],
    [0x20000000, { outcome: "invalid", steps: 2 }],
    [0x9000, { outcome: "guard", steps: 1 }],
    [0x20000040, { outcome: "guard", steps: 1 }],
    [0x80000000, { outcome: "guard", steps: 0 }],
  ])("translates %i", (va, expected) => expect(look(va)).toMatchObject(expected));

  test("a write through the alias lacks the page's right", () => {
    expect(look(0x20000024, USER | WRITE)).toMatchObject({ outcome: "rights", steps: 3 });
  });
});

test("encoded trees translate and count as the host library's do", () => {
  const random = new Random(5);
  const seen = new Set<string>();
  for (let round = 0; round < 500; round++) {
    const pages = clusteredPages(random, 32);
    const [k, j] = random.pick([
      [1, 1],
      [2, 2],
      [4, 1],
      [8, 1],
      [8, 2],
      [8, 8],
    ]);
    const control = { k, j, hints: random.chance(0.5), tlb1: random.chance(0.5) };
    const tree = build(pages, { width: 32, ...control });
    const { root, bytes } = encode(tree, BASE);
    const look = walker(new Uint32Array(bytes.buffer), { k, j, root });
    const counters = new TlbCounters();
    const tlb1 = control.tlb1 ? new RegionCache(20) : undefined;
    const total = { steps: 0, probes: 0 };
    // Few enough regions to stay in the sixteen slots of TLB1, unless two collide.
    const addresses = [1, 2].flatMap(() => addressesNear(random, random.pick(pages), 32));
    const regions = new Set(addresses.map((address) => address >> 20n));
    for (const address of addresses) {
      const needs = random.pick([0, 0, USER, WRITE, EXECUTE]);
      const [found, wanted] = [look(Number(address), needs), translate(tree, address, { needs, tlb1 })];
      seen.add(found.outcome);
      expect([found.outcome, found.target]).toEqual([wanted.outcome, Number(wanted.physical ?? 0)]);
      const state = { ...counters.save(), tlb0: [] };
      counters.restore(state);
      counters.count(0, found, control);
      total.steps += wanted.steps;
      total.probes += wanted.probes;
    }
    if (new Set([...regions].map((region) => region % 16n)).size === regions.size)
      expect(counters.counts).toMatchObject(total);
  }
  expect([...seen].sort()).toEqual(["guard", "invalid", "page", "rights"]);
});

describe("aliases", () => {
  const chain = (length: number) =>
    row(...Array.from({ length }, (_, slot): [EntryType, number] => ["alias", 16 * (slot + 1) + 7]), ["page", 0x1007]);

  test("may be eight deep, but not nine, nor a loop", () => {
    expect([chain(8)(3), chain(9)(3), row(["alias", 7])(3)]).toMatchObject([
      { outcome: "page", target: 0x1003, steps: 9 },
      { outcome: "alias loop" },
      { outcome: "alias loop", steps: 9 },
    ]);
  });

  test("may not lead past 4 GiB", () => {
    const look = walker([], { k: 1, j: 1, root: { g: encodeGuard(0, 1, "alias"), p: 0xfffffff7 } });
    expect([look(15).outcome, look(16).outcome]).toEqual(["guard", "alias loop"]);
  });

  test("that user mode may change give the kernel only a user's rights", () => {
    const look = row(
      ["alias", 0x27],
      ["alias", 0x26],
      ["page", 0x1006],
      ["alias", 0x06],
      ["alias", 0x56],
      ["page", 0x1007],
    );
    expect([0x00, 0x10, 0x30, 0x40].map((va) => look(va, 0).outcome)).toEqual(["rights", "page", "rights", "page"]);
  });

  test("are cached in the largest block that stays inside every region on the chain", () => {
    const words = [encodeGuard(0, 19, "alias"), 0x80000047, encodeGuard(0, 19, "page"), 0x40000007];
    const look = walker(words, { k: 1, j: 1, root: { g: encodeGuard(0, 0, "table"), p: BASE + 8 + 7 } });
    expect([0, 0x800, 0xf00, 0xfb0, 0x80000000].map((va) => blockSize(look(va)))).toEqual([2048, 1024, 128, 64, 4096]);
  });
});

test("the kernel cannot be made to run a procedure that user mode chose", () => {
  const look = row(["call", 0x8007], ["call", 0x8006], ["alias", 0x06], ["alias", 0x17]);
  expect([0, 0x10, 0x20, 0x30].map((va) => look(va, 0).outcome)).toEqual(["rights", "call", "rights", "rights"]);
  expect([look(0, USER).outcome, look(0, USER, true).outcome]).toEqual(["call", "rights"]);
});

test("a lock stalls only an access that its rights allow", () => {
  const look = row(["locked page", 0x1001]);
  expect([look(0).outcome, look(0, USER | WRITE).outcome]).toEqual(["locked", "rights"]);
});

test.each([
  ["type 7", 1, [0x80000007, 7]],
  ["no delimiter", 1, [2, 7]],
  ["fewer than 4 address bits", 1, [encodeGuard(0, 28, "page"), 7]],
  ["its table leaves fewer than 4", 1, [encodeGuard(0, 27, "table"), BASE + 8 + 7]],
  ["has no size", 1, [encodeGuard(0, 0, "table"), 7]],
  ["bit 3", 1, [encodeGuard(0, 0, "page"), 15]],
  ["no memory at PA 0x00001000", 1, [encodeGuard(0, 0, "table"), 0x100f]],
  ["uses no address bit", 2, [encodeGuard(0, 0, "table"), BASE + 8 + 7]],
  ["several guards match", 2, [encodeGuard(0, 1, "page"), 7, encodeGuard(0, 2, "page"), 7]],
])("an entry is malformed: %s", (detail, k, entries) => {
  const look = walker([...entries, 0, 0], { k, j: 1, root: { g: encodeGuard(0, 0, "table"), p: BASE + 8 + 7 } });
  expect(look(0)).toMatchObject({ outcome: "malformed", detail: expect.stringContaining(detail) });
});

test("a table that points at itself runs out of address bits", () => {
  const self = { g: encodeGuard(0, 0, "table"), p: BASE + 8 + 7 };
  expect(walker([self.g, self.p, self.g, self.p], { k: 1, j: 1, root: self })(0x12345678)).toMatchObject({
    outcome: "malformed",
    steps: 28,
  });
});

test("TLB0 holds the 32 entries that were used last, by ASID", () => {
  const pages = Array.from({ length: 33 }, (_, index) => ({ address: BigInt(16 * index), size: 16n, physical: 0n }));
  const { root, bytes } = encode(build(pages, { width: 32 }), BASE);
  const look = walker(new Uint32Array(bytes.buffer), { k: 1, j: 1, root });
  const counters = new TlbCounters();
  const misses = (asid: number, ...indexes: number[]) => {
    const before = counters.counts.misses;
    for (const index of indexes) counters.count(asid, look(16 * index), { k: 1, j: 1, hints: false, tlb1: false });
    return counters.counts.misses - before;
  };
  expect([misses(0, ...Array(32).keys()), misses(0, 0, 32, 0, 2), misses(0, 1), misses(1, 0)]).toEqual([32, 1, 1, 1]);
  counters.invalidate(0, 0, 32);
  expect([misses(1, 0), misses(0, 2), misses(0, 0, 1)]).toEqual([0, 0, 2]);
  expect(counters.counts.refillCycles).toBe(37 * (44 + 13));
});
