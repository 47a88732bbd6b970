import { describe, expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import {
  build,
  compare,
  conventional,
  encode,
  pagesOfRange,
  refillCycles,
  RegionCache,
  stats,
  translate,
  WRITE,
} from "../../../src/mmu/guarded/index.js";
import { addressesNear, clusteredPages, linearSearch } from "./samples.js";

const page = (address: bigint, size = 16n) => ({ address, size, physical: 0n });
const sparse = (width: number) => Array.from({ length: 1024 }, (_, index) => page(BigInt(index) << BigInt(width - 10)));
const ladder = (width: number, grown: boolean) => [
  page(0n),
  ...Array.from({ length: width - 4 }, (_, index) => page(16n << BigInt(index), grown ? 16n << BigInt(index) : 16n)),
];

test.each([32, 64])("random %i-bit spaces stay within the bounds and translate as a linear search does", (width) => {
  const random = new Random(width);
  const wrong = [];
  for (let round = 0; round < 1000; round++) {
    const pages = clusteredPages(random, width);
    const probed = [1, 2, 3].flatMap(() => addressesNear(random, random.pick(pages), width));
    const k = random.pick([2, 4]);
    const other = random.pick([{ split: false }, { k, j: random.pick([1, 2]) }]);
    for (const options of [{}, { k: 8, j: random.pick([1, 2, 4, 8]), hints: random.chance(0.5) }, other]) {
      const tree = build(pages, { width, ...options });
      const measured = stats(tree);
      const bitsPerStep = "split" in options ? 1 : { 1: 2, 2: 2, 4: 3, 8: 4 }[tree.k]!;
      const bounded =
        measured.entries <= 2 * (pages.length - 1) && measured.greatestDepth <= Math.ceil((width - 4) / bitsPerStep);
      if (!bounded || measured.pages !== pages.length) wrong.push({ round, options, measured });

      const tlb1 = new RegionCache(4 + random.below(width - 4));
      for (const address of probed) {
        const expected = linearSearch(pages, address);
        for (const found of [translate(tree, address), translate(tree, address, { tlb1 })]) {
          if (found.physical !== expected?.physical || found.rights !== expected?.rights)
            wrong.push({ round, options, address });
        }
      }
    }
  }
  expect(wrong).toEqual([]);
});

test.each([
  [32, 29, 56, 14, 7, 28],
  [64, 61, 120, 30, 15, 60],
])("the bounds are reached at %i bits", (width, pages, entries, simple, associative, unsplit) => {
  for (const grown of [false, true]) {
    expect(stats(build(ladder(width, grown), { width }))).toMatchObject({ pages, entries, greatestDepth: simple });
    expect(stats(build(ladder(width, grown), { width, k: 8 }))).toMatchObject({ entries, greatestDepth: associative });
  }
  expect(stats(build(ladder(width, true), { width, split: false })).greatestDepth).toBe(unsplit);
});

describe("Liedtke's sparse case", () => {
  test.each([
    [32, 8],
    [64, 16],
  ])("in guarded tables at %i bits", (width, bytesPerLeaf) => {
    const simple = { entries: 1024, greatestDepth: 1, bytes: 1024 * bytesPerLeaf, alphaBytes: 16384 };
    expect(stats(build(sparse(width), { width }))).toMatchObject(simple);
    expect(stats(build(sparse(width), { width, k: 8 }))).toMatchObject({ entries: 1296, greatestDepth: 3 });
  });

  test.each([
    [64, 60, 1, 417_784, 400],
    [32, 14, 2, 152_912, 144],
    [64, 6, 10, 20_975_616, 20_480],
    [64, 10, 6, 2_113_792, 2048],
  ])("at %i bits in %i conventional levels of %i", (width, levels, bits, bytes, privateBytesPerPage) => {
    const counted = conventional(sparse(width), Array(levels).fill(bits), 4);
    expect(counted).toMatchObject({ bytes, privateBytesPerPage, greatestDepth: levels, meanDepth: levels });
  });
});

test("a conventional tree ends early at a large page, and must round a small one up", () => {
  const pages = [page(0n, 1n << 24n), page(1n << 24n, 4096n), page(1n << 25n)];
  expect(conventional(pages, [12, 8], 4, 32)).toMatchObject({
    tables: 3,
    bytes: 16384 + 2048,
    meanDepth: 5 / 3,
    rounded: 1,
  });
});

test("hints settle on one probe a step, at a byte a table", () => {
  const random = new Random(2);
  // Five of these belong in the first subcluster, which holds four.
  const crowded = [0n, 1n, 2n, 3n, 4n, 8n].map((index) => page(16n * index));
  let plainExcess = 0;
  for (let round = 0; round < 30; round++) {
    const rows = compare(round ? clusteredPages(random, 32) : crowded, { width: 32 });
    const [plain, hinted] = rows.filter(({ kind }) => kind.startsWith("8/2"));
    expect(hinted.meanProbes).toBeCloseTo(hinted.meanDepth, 9);
    expect(hinted.bytes).toBe(plain.bytes + hinted.tables);
    plainExcess += plain.meanProbes! - plain.meanDepth;
  }
  expect(plainExcess).toBeGreaterThan(0);
});

test("TLB1 (a) shortens later walks in a region, and TLB1 (b) adds at most an entry a page", () => {
  const [tree, tlb1] = [build(ladder(32, false), { width: 32, k: 8 }), new RegionCache(20)];
  expect([0n, 16n].map((address) => translate(tree, address, { tlb1 }).steps)).toEqual([7, 5]);
  const regions = (pages: ReturnType<typeof sparse>) =>
    compare(pages, { width: 64 }).find((row) => "extraEntries" in row);
  expect(regions(sparse(64))).toMatchObject({ entries: 1024, extraEntries: 0, greatestDepth: 1 });
  expect(regions([page(0n), page(16n), page(32n), page(1n << 40n)])).toMatchObject({ entries: 6, extraEntries: 0 });
  expect(regions([page(0n)])).toMatchObject({ entries: 1, extraEntries: 1 });
});

test("a miss says why", () => {
  const tree = build([{ ...page(0n), rights: 0 }, page(0x40n), page(0x80n)], { width: 32 });
  const outcomes = [0n, 0x10n, 0xc0n, 0x100n, 0x80n].map(
    (address) => translate(tree, address, { needs: WRITE }).outcome,
  );
  expect(outcomes).toEqual(["rights", "guard", "invalid", "guard", "page"]);
  expect(translate(build([], { width: 32 }), 0n).outcome).toBe("invalid");
});

test("three steps on the Alpha cost 83 cycles, 0.62 µs at 133 MHz", () => {
  expect([refillCycles(3), (refillCycles(3) / 133).toFixed(2)]).toEqual([83, "0.62"]);
});

test("a range becomes the fewest aligned pages", () => {
  const pages = pagesOfRange({ address: 0x30n, size: 0x160n, physical: 0x1000n });
  expect(pages.map(({ size }) => size)).toEqual([0x10n, 0x40n, 0x80n, 0x80n, 0x10n]);
  expect(pages[4]).toMatchObject({ address: 0x180n, physical: 0x1150n });
});

test.each([
  ["overlaps the one at VA 0x10", [page(0n, 32n), page(16n)]],
  ["is not aligned", [page(16n, 32n)]],
  ["has 8 bytes", [page(0n, 8n)]],
  ["has 48 bytes", [page(0n, 48n)]],
  ["outside a 32-bit", [page(1n << 32n)]],
  ["not a multiple of 16", [{ ...page(0n), physical: 8n }]],
])("refuses a page that %s", (message, pages) => {
  expect(() => build(pages, { width: 32 })).toThrow(message);
});

test("refuses shapes and widths that do not exist", () => {
  expect(() => build([], { width: 65 })).toThrow("from 4 to 64");
  expect(() => build([], { width: 32, k: 2, j: 4 })).toThrow("j at most k");
  expect(() => encode(build([], { width: 64 }), 0)).toThrow("only a 32-bit tree");
});
