import { expect, test } from "vitest";
import { describeCase, instructionBatch, RECORD } from "../../../tools/oracles/arm64/instructions.js";
import { differing, runOnLookaside, runOnQemu } from "../../../tools/oracles/arm64/qemu.js";
import { ACCESS_RECORD, tableBatch } from "../../../tools/oracles/arm64/tables.js";

test.each([
  ["interpreted", 8, { engine: "interpreter" }],
  ["compiled", 1, { hotRuns: 0 }],
] as const)(
  "random instances of every row do what they do on QEMU when %s",
  async (_, perRow, options) => {
    const batch = await instructionBatch(100 + perRow, perRow);
    const [ours, theirs] = [await runOnLookaside(batch, options), runOnQemu(batch)];
    expect(differing(ours, theirs, RECORD.length).map((number) => describeCase(batch, number, ours, theirs))).toEqual(
      [],
    );
  },
  300_000,
);

test("accesses through random tables end as they do on QEMU", async () => {
  const guest = await tableBatch(100, 40);
  const theirs = runOnQemu(guest);
  expect(differing(await runOnLookaside(guest), theirs, ACCESS_RECORD.length)).toEqual([]);
  // Successes, and each kind of fault in a walk.
  const statuses = new Set(
    theirs.filter((_, place) => place % 4 === 1).map((syndrome) => syndrome && syndrome & 0xfc00003cn),
  );
  expect([...statuses]).toEqual(
    expect.arrayContaining([0n, 0x94000000n, 0x94000004n, 0x94000008n, 0x9400000cn, 0x8000000cn]),
  );
}, 300_000);
