import { expect, test } from "vitest";
import { Access } from "../../src/engine/contracts.js";
import { FastTlb } from "../../src/engine/memory/fast-tlb.js";
import { FAST_TLB_END, TlbShape, USABLE } from "../../src/engine/memory/tlb-shape.js";

const HOST = 0x3000;
const PAGES = Array.from({ length: 8 }, (_, index) => 0xc0001000 + index * 0x100000);
const create = () => new FastTlb(new ArrayBuffer(FAST_TLB_END), new TlbShape(32, 12));
const inline = (tlb: FastTlb, page: number, view = 0) => tlb.findUsable(page, 0, Access.Write, view);

test("protecting a frame stops the stores through all its aliases, and no others", () => {
  const tlb = create();
  for (let round = 0; round < 2; round++) {
    PAGES.forEach((page, index) => tlb.fill(page, Access.Write, index & 1, HOST, USABLE, false));
    tlb.fill(PAGES[0], Access.Write, 0, HOST + 0x1000, USABLE, false);
    tlb.protect(HOST >> 12);
    expect(PAGES.map((page, index) => inline(tlb, page, index & 1))).toEqual([HOST + 0x1000, 0, 0, 0, 0, 0, 0, 0]);
    expect(tlb.find(PAGES[2], Access.Write, 0)).toBe(HOST);
  }
});

test("a frame is still protected after more fills than the lists hold", () => {
  const tlb = create();
  for (let fill = 0; fill < 300_000; fill++) tlb.fill(PAGES[fill & 7], Access.Write, 0, HOST, USABLE, true);
  tlb.protect(HOST >> 12);
  expect(PAGES.map((page) => inline(tlb, page))).toEqual(PAGES.map(() => 0));
});

test("a switch drops the pages that are not global", () => {
  const tlb = create();
  PAGES.forEach((page, index) => tlb.fill(page, Access.Write, 0, HOST, USABLE, index < 2));
  tlb.flushLocal();
  expect(PAGES.map((page) => inline(tlb, page))).toEqual([HOST, HOST, 0, 0, 0, 0, 0, 0]);
});
