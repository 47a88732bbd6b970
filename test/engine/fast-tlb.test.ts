import { expect, test } from "vitest";
import { Access } from "../../src/engine/contracts.js";
import { FastTlb, WAKING_BYTES } from "../../src/engine/memory/fast-tlb.js";
import { FAST_TLB_END, TlbShape, USABLE } from "../../src/engine/memory/tlb-shape.js";

const [PAGE, OTHER_RANGE, LOCAL_PAGE, HOST] = [0xc0001000, 0xc0101000, 0xc0002000, 0x8003000];

function suspended(): FastTlb {
  const tlb = new FastTlb(new ArrayBuffer(FAST_TLB_END), new TlbShape(32, 12));
  for (const page of [PAGE, OTHER_RANGE, LOCAL_PAGE])
    tlb.fill(page, Access.Write, 0, HOST, USABLE, page !== LOCAL_PAGE);
  tlb.suspend();
  return tlb;
}

const wake = (tlb: FastTlb) => tlb.wake(0xc0000000, 0xc0000000 + WAKING_BYTES);
const inline = (tlb: FastTlb, page = PAGE) => tlb.findUsable(page, 0, Access.Write, 0);

test("only the global pages of a range wake, and not before they are told to", () => {
  const tlb = suspended();
  expect(tlb.find(PAGE, Access.Write, 0)).toBe(0);
  wake(tlb);
  expect([PAGE, OTHER_RANGE, LOCAL_PAGE].map((page) => inline(tlb, page))).toEqual([HOST, 0, 0]);
});

test.each([
  ["flush", (tlb: FastTlb) => tlb.flush()],
  ["flushPage", (tlb: FastTlb) => tlb.flushPage(PAGE)],
  ["flushRange", (tlb: FastTlb) => tlb.flushRange(0xc0000000, WAKING_BYTES)],
  ["protect", (tlb: FastTlb) => tlb.protect(HOST >> 12)],
])("%s reaches a suspended page", (_, drop) => {
  const tlb = suspended();
  drop(tlb);
  wake(tlb);
  expect(inline(tlb)).toBe(0);
});

test("a page that is not used again is dropped in the end", () => {
  const tlb = suspended();
  for (let round = 0; round < 20; round++) {
    tlb.suspend();
    wake(tlb);
  }
  expect(inline(tlb)).toBe(0);
});
