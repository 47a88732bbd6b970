import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assemble, createMachine, type MachineOptions } from "../../../src/index.js";
import { type Event, expectedFindings } from "./brute-force.js";
import { armEvents, armGuest, x86Events, x86Guest } from "./scenarios.js";

/** Raise it for a longer search. */
const RUNS = Number(process.env.TLB_RUNS ?? 200);

const MACHINES = [
  { machine: "arm", events: armEvents, guest: armGuest, kinds: ["attributes", "barrier", "conflict", "stale"] },
  { machine: "x86", events: x86Events, guest: x86Guest, kinds: ["attributes", "spurious-fault", "stale"] },
];

describe.each(MACHINES)("on $machine", ({ machine, events, guest, kinds }) => {
  async function start(sequence: Event[], options: MachineOptions = {}) {
    return createMachine({ image: await assemble(guest(sequence), { machine }), memory: 32 << 20, ...options });
  }

  test("random stores, invalidations, switches and accesses draw the brute-force model's findings", async () => {
    const seen = new Set<string>();
    const property = fc.asyncProperty(events, async (sequence) => {
      const emulator = await start(sequence);
      expect(emulator.run().reason).toBe("halt");
      const found = emulator.findings.map(({ kind, access }) => `${Number(access!.source!.split(":")[1]) - 1} ${kind}`);
      const expected = expectedFindings(sequence, machine === "arm");
      expect(found).toEqual(expected.flatMap((kind, index) => (kind ? [`${index} ${kind}`] : [])));
      for (const { kind } of emulator.findings) seen.add(kind);
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS });
    expect([...seen].sort()).toEqual(kinds.map((kind) => `tlb-${kind}`));
  }, 600_000);

  test("the compiler, the interpreter and a replay from a snapshot give the same report", async () => {
    const property = fc.asyncProperty(events, fc.nat(150), fc.boolean(), async (sequence, pause, sticky) => {
      const tlb = sticky ? "sticky" : "fresh";
      const compiled = await start(sequence, { hotRuns: 0, tlb });
      compiled.run();
      const interpreted = await start(sequence, { engine: "interpreter", tlb });
      interpreted.step(pause);
      const snapshot = interpreted.snapshot();
      for (let replay = 0; replay < 2; replay++) {
        interpreted.run();
        expect(interpreted.report()).toEqual(compiled.report());
        interpreted.restore(snapshot);
      }
    });
    await fc.assert(property, { seed: 2, numRuns: RUNS / 5 });
  }, 600_000);
});
