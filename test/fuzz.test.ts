import { expect, test } from "vitest";
import { InputError } from "../src/common/errors.js";
import { assemble } from "../src/index.js";
import { fuzz } from "../tools/fuzz/campaign.js";
import { TARGETS } from "../tools/fuzz/targets.js";

test.each(TARGETS)("$name survives a slice of the fuzzer", async (target) => {
  const { accepted, failures } = await fuzz(target, { seed: 1, count: Math.ceil(target.inputs / 200) });
  expect(failures).toEqual([]);
  expect(accepted).toBeGreaterThan(0);
});

test("the fuzzer passes over a refusal, and keeps the input of a crash", async () => {
  const errors = [new InputError("refused"), new RangeError("crashed")];
  const trial = (_: unknown, keep: (input: string) => string) => Promise.reject((keep("input"), errors.shift()));
  const { failures } = await fuzz({ name: "", inputs: 2, prepare: () => trial }, { seed: 1, count: 2 });
  expect(failures).toEqual([{ index: 1, input: "input", problem: expect.stringContaining("RangeError: crashed") }]);
});

test.each(["a\u2028b r0", "a\u2029"])("the assembler refuses %j", async (source) => {
  await expect(assemble(source, { machine: "arm" })).rejects.toThrow(InputError);
});
