import { expect, test } from "vitest";
import { openDebugger } from "../../debug/support.js";

test("the debugger shows guarded walks, aliases and the TLB, and goes back over a stale access", async () => {
  const { run, emulator } = await openDebugger("programs/gpt/stale-through-alias.s", { machine: "gpt" });
  await run("until victim");
  const counts = emulator.report().gpt;
  expect(await run("walk 0x20000010")).toMatch(/alias to VA 0x20000000[^]*again from the root[^]*after 4 steps: PA/);
  expect(await run("maps")).toContain("16-byte alias, read, to VA 0x20000000");
  expect(await run("tlb")).toContain("STALE VA 0x20000000 ASID 0  16-byte page");
  await run("stepi", "reverse-stepi");
  expect([emulator.report().gpt, emulator.findings]).toEqual([counts, []]);
});
