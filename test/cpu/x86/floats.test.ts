import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { digests, RECORDED } from "../../../tools/oracles/x86/compare.js";
import { EmulatedCore, ENGINES } from "../../../tools/oracles/x86/emulated.js";
import { ENVIRONMENTS } from "../../../tools/oracles/x86/environments.js";
import { isApproximate, randomFloatCases } from "../../../tools/oracles/x86/float-cases.js";

const recorded = JSON.parse(readFileSync(new URL("recorded-floats.json", import.meta.url), "utf8"));

describe.each(ENVIRONMENTS.filter(({ oracle }) => oracle === "host"))("x87, MMX and SSE: $name", (environment) => {
  const cases = randomFloatCases(environment, RECORDED.perRow, RECORDED.seed).filter((start) => !isApproximate(start));

  it.each(environment.codeSize === 64 ? ["compiler", "alone"] : ["interpreter"])(
    "engine %s gives the recorded results",
    (engine) => {
      const core = new EmulatedCore(environment, ENGINES[engine]);
      const outcomes = cases.map((start) => core.run(start));
      expect(digests(cases, outcomes, environment)).toEqual(recorded[environment.name]);
    },
  );
});
