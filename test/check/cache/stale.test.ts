import { describe, expect, test } from "vitest";
import { cachesOn, findingsOf, operation, sweep } from "./guest.js";

const CODE = `${cachesOn()} movw r1, #0xff1e; movt r1, #0xe12f; str r1, [r8, #256]; culprit: str r1, [r8, #64]\n`;
const CALL = "add r0, r8, #64; blx r0\n";
const [CLEAN, INVALIDATE] = [operation("DCCMVAU", 64), operation("ICIMVAU", 64)];
const READ = "ldr r0, [r9, #64]\n";

describe.each([
  ["another line", `${operation("DCCMVAU")} dsb; ${INVALIDATE} dsb; isb; ${CALL}`, "instruction", /one line early/],
  ["no DSB between", `${CLEAN} ${INVALIDATE} dsb; isb; ${CALL}`, "instruction", /ICIMVAU came before/],
  ["no last DSB", `${CLEAN} dsb; ${INVALIDATE} isb; ${CALL}`, "instruction", /ICIMVAU has no DSB/],
  ["no ISB", `${CLEAN} dsb; ${INVALIDATE} dsb; ${CALL}`, "instruction", /no ISB/],
  ["half the ways", `${sweep(1, 1)} dsb; ${INVALIDATE} dsb; isb; ${CALL}`, "instruction", /256 of the 512.*way 1/],
  ["a clean to level 2", `${CLEAN} dsb; ${READ}`, "data", /only to the point of unification/],
  ["the levels out of order", `${sweep(2)} dsb; ${sweep(1)} dsb; ${READ}`, "data", /only to the point of unif/],
  ["an invalidation", `${operation("DCIMVAC", 64)} dsb; ldr r0, [r8, #64]`, "data", /discards dirty data/],
])("%s", (_, body, rule, missed) => {
  test("is the near miss, and the replay finds the store", async () => {
    const findings = await findingsOf(CODE + body);
    expect(findings).toMatchObject([{ kind: "cache-stale", rule, origin: { symbol: "culprit" } }]);
    expect(findings[0].notes.find(({ label }) => label === "missed")?.text).toMatch(missed);
  });
});

test.each([
  ["by address", `${CLEAN} dsb ishst; ${INVALIDATE} dsb ishst; isb; ${CALL}`],
  ["level 1 for code", `${sweep(1)} dsb; ${operation("ICIALLU")} dsb; isb; ${CALL}`],
  ["both levels for data", `${sweep(1)} dsb; ${sweep(2)} dsb; ${READ}`],
  ["the same value stored again", `${operation("DCIMVAC", 64)} str r1, [r8, #64]; ldr r0, [r8, #64]`],
  ["a non-cacheable store over it", `str r1, [r9, #64]; ${READ}`],
])("%s is enough", async (_, body) => {
  expect(await findingsOf(CODE + body)).toEqual([]);
});

test("--caches off checks nothing, and --drop-flush drops a cache operation", async () => {
  expect(await findingsOf(CODE + CALL, { caches: "off" })).toEqual([]);
  const source = `${CODE} clean: ${CLEAN} rest: dsb; ${INVALIDATE} dsb; isb; ${CALL}`;
  expect(await findingsOf(source, { dropFlush: ["clean+4"] })).toMatchObject([{ rule: "instruction" }]);
});

test("a non-cacheable walk needs a clean, unless the old descriptor does as well", async () => {
  const map = (descriptor: number, offset: number) =>
    `ldr r1, =spare + ${offset}; ldr r2, =${descriptor}; str r2, [r1]; dsb; mcr p15, 0, r0, c8, c7, 0; dsb; isb\n`;
  const [added, use] = [map(0x41000c0e, 0), "add r0, r9, #0x200000; ldr r0, [r0]"];
  expect(await findingsOf(cachesOn(0) + added + use)).toMatchObject([{ kind: "cache-stale", rule: "walk" }]);
  expect(await findingsOf(`${cachesOn(0)} ${added} mcr p15, 0, r1, c7, c10, 1; dsb; ${use}`)).toEqual([]);
  expect(await findingsOf(cachesOn() + added + use)).toEqual([]);
  expect(await findingsOf(`${cachesOn(0)} ${map(0x41029c12, -8)} ldr r0, [r9]`)).toEqual([]);
});

test("a tracer's removal of a call is reported only under strict", async () => {
  const source = `${cachesOn()} ldr r1, =0xe28dd004; adr r0, 1f; str r1, [r0]; 1: bl 2f; 2:`;
  expect(await findingsOf(source)).toEqual([]);
  expect(await findingsOf(source, { strict: true })).toMatchObject([{ rule: "instruction" }]);
});
