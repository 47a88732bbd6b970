import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { resumeBack, seekInstruction, stepBack } from "../../src/library/session/backward.js";
import { repeat, resume, stepInstruction } from "../../src/library/session/forward.js";
import type { DebugSession } from "../../src/library/session/session.js";
import { ARM_ECHO, ARM_SLEEPING_ECHO, ARM_STALE } from "../support/guests.js";
import { ARM_BUSY, openDebugger, openSession } from "./support.js";

/** Registers, memory, time, the console, the findings, and all that the checker holds. */
function stateOf({ emulator, board }: DebugSession) {
  const memory = createHash("md5");
  const { bytes, regions } = board.engine.memory;
  for (const { base, size } of regions) {
    for (let frame = base; frame < base + Math.min(size, 40 << 20); frame += 4096) {
      const host = board.engine.memory.hostOf(frame);
      if (board.engine.memory.wasWritten(frame) && bytes.subarray(host, host + 4096).some(Boolean)) {
        memory.update(String(frame)).update(bytes.subarray(host, host + 4096));
      }
    }
  }
  return {
    registers: emulator.registers.map(({ name }) => `${name}=${emulator.register(name)}`).join(" "),
    memory: memory.digest("hex"),
    time: emulator.time,
    output: emulator.output,
    report: emulator.report(),
    checker: JSON.stringify(board.tlbModel?.save(), (_, value) =>
      value instanceof Map || value instanceof Set ? [...value] : typeof value === "bigint" ? String(value) : value,
    ),
    sections: board.mmuSections(),
  };
}

/** It goes on past findings. */
async function stepForward(session: DebugSession, count: number) {
  const goal = session.timeline.steps + count;
  while (session.timeline.steps < goal && !session.board.stop) {
    await session.perform(repeat(goal - session.timeline.steps, () => stepInstruction(session)));
  }
}

const GUESTS = [
  ["a stale ARM entry", ARM_STALE, {}],
  ["interrupts, faults and waits", ARM_BUSY, {}],
  ["ASID reuse", "programs/while/asid-reuse-wrong.while", {}],
  ["x86 page faults", "programs/x86/pf-restart.s", {}],
  ["x86 PCIDs", "programs/x86/pcid-reuse.s", {}],
  ["a torn card", "programs/card/purse.s", { machine: "card", tear: [3] }],
  ["guarded tables", "programs/gpt/stale-page.s", { machine: "gpt" }],
] as const;

test.each(GUESTS)("back N and forward N gives the identical state: %s", async (_, guest, machine) => {
  const session = await openSession(
    guest,
    { history: { checkpoints: 5, bytes: Infinity } },
    { ...machine, hotRuns: 2 },
  );
  const witness = await openSession(guest, {}, { ...machine, engine: "interpreter" });
  await session.perform(seekInstruction(session, 60_000));
  const last = session.emulator.instructions;
  const property = fc.asyncProperty(
    fc.nat(Math.min(last, 1500)),
    fc.integer({ min: 1, max: 300 }),
    fc.boolean(),
    async (distance, wanted, saves) => {
      await session.perform(seekInstruction(session, last - distance));
      const [before, { steps }] = [stateOf(session), session.timeline];
      const count = Math.min(wanted, steps);
      await session.perform(stepBack(session, count));
      expect(session.timeline.steps).toBe(steps - count);
      if (saves) session.timeline.checkpoint();
      await stepForward(session, count);
      expect(stateOf(session)).toEqual(before);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 12, endOnFailure: true });

  // A machine that never went back agrees.
  await session.perform(stepBack(session, 3));
  await witness.perform(seekInstruction(witness, Math.max(0, session.emulator.instructions - 50)));
  await stepForward(witness, session.timeline.steps - witness.timeline.steps);
  expect(stateOf(session)).toEqual(stateOf(witness));
});

test("single steps back retrace the single steps forward, through exceptions", async () => {
  const session = await openSession(ARM_BUSY);
  const trail = [];
  for (let step = 0; step < 400; step++) {
    trail.push(session.board.place());
    await stepForward(session, 1);
  }
  expect(session.board.engine.detours).toBeGreaterThan(5);
  for (const place of trail.reverse()) {
    await session.perform(stepBack(session));
    expect(session.board.place()).toEqual(place);
  }
  expect(await session.perform(stepBack(session))).toEqual({ reason: "start" });
});

test("continuing back meets the breakpoints that continuing met, across checkpoints", async () => {
  const { session, run } = await openDebugger(ARM_BUSY);
  await run("break tick", "break loop if r4 % 50 == 1");
  const stops = [];
  for (let count = 0; count < 40; count++) {
    await session.perform(resume(session));
    stops.push(session.timeline.steps);
    if (count % 7 === 0) session.timeline.checkpoint();
  }
  for (const steps of stops.reverse().slice(1)) {
    await session.perform(resumeBack(session));
    expect(session.timeline.steps).toBe(steps);
  }
  expect(await session.perform(resumeBack(session))).toEqual({ reason: "start" });
});

test.each([ARM_ECHO, ARM_SLEEPING_ECHO])(
  "console input is replayed, and output is not repeated: guest %#",
  async (guest) => {
    const { session, emulator, run } = await openDebugger(guest);
    const written: number[] = [];
    session.onNewOutput((byte) => written.push(byte));
    await run("stepi 500", 'input "ab"', "stepi 500", 'input "c."', "continue");
    const end = stateOf(session);
    expect([emulator.output, emulator.stop?.reason]).toEqual(["abc.", "exit"]);
    await run("restart");
    expect(emulator.output).toBe("");
    await run("continue");
    expect(stateOf(session)).toEqual(end);
    expect(Buffer.from(written).toString()).toBe("abc.");
  },
);

test("a change is replayed, and one made in the past starts a new future", async () => {
  const { session, emulator, run } = await openDebugger(ARM_STALE);
  await run("until remap", "set r5 = *r4", "continue");
  expect([emulator.stop?.reason, session.sightings]).toEqual(["exit", []]);
  await run("restart", "continue");
  expect(session.sightings).toEqual([]);
  await run("restart", "set r9 = 1");
  expect(await run("continue")).toContain("error[tlb-stale]");
  await run("origin", "set r5 = *r4");
  expect(await run("findings")).toBe("no findings");
});

test("history keeps to its bounds, and the start stays within reach", async () => {
  const session = await openSession(ARM_BUSY, { history: { checkpoints: 8, bytes: 300_000 } });
  const { timeline } = session;
  for (let round = 0; round < 40; round++) {
    await stepForward(session, 5 * round);
    timeline.checkpoint();
    expect(timeline.history.count).toBeLessThanOrEqual(8);
    expect(timeline.history.bytes).toBeLessThanOrEqual(300_000);
  }
  expect(timeline.history.count).toBeGreaterThan(2);
  await session.perform(stepBack(session, timeline.steps - 1));
  expect(session.emulator.instructions).toBe(1);
});

test.each([ARM_STALE, "programs/x86/remap.s", "programs/card/shared-page.s"])(
  "looking changes nothing: guest %#",
  async (guest) => {
    const { session, run } = await openDebugger(guest);
    await run("continue", "reverse-stepi 2");
    const before = stateOf(session);
    const looks = [
      "walk",
      "walk 0x10000000",
      "maps",
      "tlb",
      "aliases 0x41000000",
      "bt",
      "disassemble",
      "info registers all",
    ];
    await run(...looks, "memory 0x10000000", "memory 0x40000000", "memory 0x200000", "memory -p 0x09000000");
    expect(stateOf(session)).toEqual(before);
  },
);
