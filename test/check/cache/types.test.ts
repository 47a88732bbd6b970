import { describe, expect, test } from "vitest";
import { cachesOn, findingsOf, sweep } from "./guest.js";

const UNALIGNED = [{ kind: "memory-type", rule: "unaligned", severity: "error", access: { symbol: "victim" } }];
/** The address in r1 is aligned until the last round, when the loop has been compiled. */
const loop = (base: string) =>
  `mov r2, #50; 1: subs r2, r2, #1; mov r1, ${base}; addeq r1, r1, #1; victim: ldrh r0, [r1]; bne 1b`;

describe.each([{ engine: "interpreter" }, { hotRuns: 1 }] as const)("%o", (options) => {
  test("an unaligned access needs Normal memory", async () => {
    expect(await findingsOf(loop("#0x41000000"), options)).toMatchObject(UNALIGNED);
    expect(await findingsOf(cachesOn() + loop("r10"), options)).toMatchObject(UNALIGNED);
    expect(await findingsOf(cachesOn() + loop("r9"), options)).toEqual([]);
  });

  test("an exclusive access needs cacheable memory, even in a page that is in use", async () => {
    const lock = (base: string) => findingsOf(`${cachesOn()} ldr r0, [${base}]; b 1f; 1: ldrex r0, [${base}]`, options);
    expect(await lock("r9")).toMatchObject([{ kind: "memory-type", rule: "exclusive", severity: "warning" }]);
    expect(await lock("r8")).toEqual([]);
  });
});

test("start-up code must invalidate the TLB, and every line of the cache if any", async () => {
  const invalidate = (ways: number) => sweep(1, ways).replace("c10", "c6") + cachesOn();
  expect(await findingsOf(cachesOn().replace("mcr p15, 0, r0, c8, c7, 0", ""))).toMatchObject([{ rule: "tlb" }]);
  expect(await findingsOf(invalidate(1))).toMatchObject([{ kind: "start-state", rule: "cache" }]);
  expect(await findingsOf(invalidate(2))).toEqual([]);
});

test("a table outside the image must be written", async () => {
  const source = `ldr r1, =0x40101000; ldr r2, =0x40000c0e; str r2, [r1]; ${cachesOn().replace("=table", "=0x40100000")}`;
  expect(await findingsOf(source)).toMatchObject([{ rule: "table", message: expect.stringContaining("0x40100000") }]);
});
