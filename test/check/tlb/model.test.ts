import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assemble, createMachine, type Emulator, type MachineOptions } from "../../../src/index.js";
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
    let reuse: Emulator | undefined;
    const property = fc.asyncProperty(events, async (sequence) => {
      const emulator = (reuse = await start(sequence, { reuse }));
      expect(emulator.run().reason).toBe("halt");
      const found = emulator.findings.map(({ kind, access }) => `${Number(access!.source!.split(":")[1]) - 1} ${kind}`);
      const expected = expectedFindings(sequence, machine === "arm");
      expect(found).toEqual(expected.flatMap((kind, index) => (kind ? [`${index} ${kind}`] : [])));
      for (const { kind } of emulator.findings) seen.add(kind);
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS });
    expect([...seen].sort()).toEqual(kinds.map((kind) => `tlb-${kind}`));
  }, 600_000);

  test.each(["fresh", "sticky"] as const)(
    "both engines and a replay give one report with --tlb %s",
    async (tlb) => {
      let compiled: Emulator | undefined, interpreted: Emulator | undefined;
      const property = fc.asyncProperty(events, fc.nat(150), async (sequence, pause) => {
        compiled = await start(sequence, { hotRuns: 0, tlb, reuse: compiled });
        compiled.run();
        interpreted = await start(sequence, { engine: "interpreter", tlb, reuse: interpreted });
        interpreted.step(pause);
        const snapshot = interpreted.snapshot();
        for (let replay = 0; replay < 2; replay++) {
          interpreted.run();
          expect(interpreted.report()).toEqual(compiled.report());
          interpreted.restore(snapshot);
        }
      });
      await fc.assert(property, { seed: 2, numRuns: RUNS / 10 });
    },
    600_000,
  );
});
