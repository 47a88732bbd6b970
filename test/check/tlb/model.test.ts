import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Count } from "../../../src/engine/statistics.js";
import { assemble, createMachine, type Emulator, type MachineOptions } from "../../../src/index.js";
import { type Event, expectedFindings } from "./brute-force.js";
import {
  armEvents,
  armGuest,
  fullFlushes,
  hintedEvents,
  longGuest,
  replacements,
  reservedEvents,
  swapEvents,
  turns,
  x86Events,
  x86Guest,
} from "./scenarios.js";

/** Raise it for a longer search. */
const RUNS = Number(process.env.TLB_RUNS ?? 200);

/** A load of CR3 removes the new PCID's walk entries before any of them can fetch a global leaf. */
const FLUSHED_WALK_ENTRY: Event[] = [
  { type: "store", table: "B", slot: 0, descriptor: "U" },
  { type: "switch", root: "B", tag: 1, flush: false },
  { type: "switch", root: "A", tag: 2, flush: false },
  { type: "store", table: "U", slot: 0, descriptor: { frame: 0, global: true, writable: true, cached: true } },
  { type: "switch", root: "A", tag: 1, flush: true },
  { type: "access", page: 0, write: false },
];

const store = (frame: number): Event => {
  return { type: "store", table: "T", slot: 0, descriptor: { frame, global: false, writable: true, cached: true } };
};
const [DSB, ISB]: Event[] = [{ type: "dsb", full: true }, { type: "isb" }];
const LINK: Event[] = [store(0), DSB, { type: "store", table: "A", slot: 0, descriptor: "T" }, DSB, ISB];
const READ: Event = { type: "access", page: 0, write: false };
const invalidate = (tag?: number): Event => ({ type: "invalidate", page: 0, tag, globals: true });
const replace = (frame: number, tag?: number) => [store(frame), DSB, invalidate(tag), DSB, ISB];
const under = (tag: number): Event[] => [{ type: "tag", tag }, ISB];

/** Sequences that trip the model's shortcuts, and that chance seldom brings. */
const ARM_EXAMPLES: Event[][] = [
  // A page that was replaced in good order, then without its invalidation, and then in good order again.
  [...LINK, READ, ...replace(1, 1), READ, store(0), DSB, READ, ...replace(1, 1), READ, ...under(2), ...under(1), READ],
  // The DSB after the invalidation covers stores only.
  [...LINK, READ, store(1), DSB, invalidate(1), { type: "dsb", full: false }, ISB, READ],
  // Another tag has run between two invalidations for all tags.
  [...LINK, ...replace(1), ...under(2), READ, ...under(1), ...replace(0), ...under(2), READ],
];

const MACHINES = [
  {
    machine: "arm",
    events: armEvents,
    guest: armGuest,
    kinds: ["attributes", "barrier", "conflict", "stale"],
    examples: ARM_EXAMPLES,
  },
  {
    machine: "x86",
    events: x86Events,
    guest: x86Guest,
    kinds: ["attributes", "spurious-fault", "stale"],
    examples: [FLUSHED_WALK_ENTRY],
  },
];

function expectFindings(emulator: Emulator, sequence: Event[]) {
  const found = emulator.board.findings.all.map(({ kind, access }) => {
    return `${Number(emulator.locate(access!.pc).source!.split(":")[1]) - 1} ${kind}`;
  });
  const expected = expectedFindings(sequence, emulator.name === "arm");
  expect(found).toEqual(expected.flatMap((kind, index) => (kind ? [`${index} ${kind}`] : [])));
}

test.each([
  ["the contiguous hint", "arm", hintedEvents, longGuest],
  ["swaps and accessed bits", "x86", swapEvents, x86Guest],
  ["a bit that becomes reserved", "x86", reservedEvents, x86Guest],
])(
  "random guests with %s draw the brute-force model's findings",
  async (_, machine, events, guest) => {
    let reuse: Emulator | undefined;
    let findings = 0;
    const property = fc.asyncProperty(events, async (sequence) => {
      reuse = await createMachine({ image: await assemble(guest(sequence), { machine }), memory: 32 << 20, reuse });
      expect(reuse.run().reason).toBe("halt");
      expectFindings(reuse, sequence);
      findings += reuse.board.findings.all.length;
    });
    await fc.assert(property, { seed: 5, numRuns: RUNS });
    expect(findings).toBeGreaterThan(RUNS / 4);
  },
  600_000,
);

describe.each(MACHINES)("on $machine", ({ machine, events, guest, kinds, examples }) => {
  async function start(sequence: Event[], options: MachineOptions = {}) {
    return createMachine({ image: await assemble(guest(sequence), { machine }), memory: 32 << 20, ...options });
  }

  test("random stores, invalidations, switches and accesses draw the brute-force model's findings", async () => {
    const seen = new Set<string>();
    let reuse: Emulator | undefined;
    const property = fc.asyncProperty(events, async (sequence) => {
      const emulator = (reuse = await start(sequence, { reuse }));
      expect(emulator.run().reason).toBe("halt");
      expectFindings(emulator, sequence);
      for (const { kind } of emulator.findings) seen.add(kind);
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS, examples: examples.map((sequence) => [sequence]) });
    expect([...seen].sort()).toEqual(kinds.map((kind) => `tlb-${kind}`));
  }, 600_000);

  test.each([
    ["pages are replaced", replacements(machine === "arm")],
    ["contexts take turns", turns(machine === "arm")],
    ["everything is invalidated", fullFlushes(machine === "arm")],
    ["anything happens", events],
  ] as const)(
    "the shortcuts change no entry and no report where %s",
    async (_, sequences) => {
      let on: Emulator | undefined, off: Emulator | undefined;
      const property = fc.asyncProperty(sequences, fc.nat(400), async (sequence, pause) => {
        on = await start(sequence, { reuse: on });
        off = await start(sequence, { shortcuts: "off", reuse: off });
        for (const limit of [pause, 100_000]) {
          for (const emulator of [on, off]) emulator.step(limit);
          expect(on.board.tlbModel!.entries()).toEqual(off.board.tlbModel!.entries());
        }
        expect(on.report()).toEqual(off.report());
        expectFindings(on, sequence);
      });
      await fc.assert(property, { seed: 3, numRuns: RUNS / 4 });
      const taken = (emulator: Emulator) => emulator.board.engine.system.statistics.counts[Count.KnownWalks];
      expect(taken(on!)).toBeGreaterThan(RUNS / 8);
      expect(taken(off!)).toBe(0);
    },
    600_000,
  );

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
