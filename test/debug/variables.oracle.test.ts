import { expect, test } from "vitest";
import { createMachine } from "../../src/index.js";
import { compareWithGdb } from "../../tools/oracles/debugger/compare-gdb.js";
import { scratchFolder } from "../support/scratch.js";
import { build, type Compiler } from "./compiled/build.js";

const file = scratchFolder();
const STOPS = 120;

test.each<[Compiler, string]>([
  ["gcc arm", "-O0 -gdwarf-5"],
  ["gcc arm", "-O2 -gdwarf-4 -mthumb"],
  ["clang arm", "-O0 -gdwarf-4 -mthumb"],
  ["clang arm", "-O2 -gdwarf-5"],
  ["gcc x86-64", "-O0 -gdwarf-2"],
  ["gcc x86-64", "-O2 -gdwarf-5 -gz"],
  ["clang x86-64", "-O0 -gdwarf-5"],
  ["clang x86-64", "-O2 -gdwarf-4"],
  ["gcc i386", "-O2 -gdwarf-3"],
])(`frames, types and variables are GDB's at ${STOPS} stops: %s %s`, async (compiler, flags) => {
  const image = build(file("spaces.elf"), compiler, flags);
  const machine = await createMachine({ image });
  machine.run({ until: "main" });
  const first = machine.instructions;
  expect(machine.run()).toMatchObject({ reason: "exit", code: 0 });
  const stride = (machine.instructions - first - 10) / STOPS;
  const stops = Array.from({ length: STOPS }, (_, index) => first + Math.floor(index * stride));

  const result = await compareWithGdb(image, stops);
  expect(result.differences.slice(0, 20)).toEqual([]);
  expect(result.stops).toBe(STOPS);
  expect(result.values).toBeGreaterThan(3 * STOPS);
});
