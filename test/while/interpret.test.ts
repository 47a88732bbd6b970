import { describe, expect, it } from "vitest";
import { interpretWhile } from "../../src/while/interpret.js";
import { parseWhile } from "../../src/while/parse.js";

const run = (source: string) => interpretWhile(parseWhile(source, "a.while"), 1000);
const MAPPED = "[L2_A] := FRAME_A | PAGE; print [VA];";

it.each([
  ["print 1 + 2 * 3; print -1; print 1 << 32; print ~0 >> 28", [7, 0xffffffff, 0, 15]],
  ["if 3 & 1 == 1 and not 2 < 1 then print 1 else print 2", [1]],
  ["if -1 < 1 then print 1 else print 2", [2]],
  ["const N = 3; while [DATA] < N do { [DATA] := [DATA] + 1; print [DATA] }", [1, 2, 3]],
  ["DATA ::= 5; skip; PRINT [DATA]", [5]],
  ["if false and [0] == 0 then skip; print 1", [1]],
  [`[FRAME_B] := 9; ${MAPPED} [L2_A] := FRAME_B | PAGE; flush va VA, asid 1; print [VA]`, [0, 9]],
])("%s", (source, printed) => {
  expect(run(source)).toMatchObject({ failure: undefined, printed });
});

it.each([
  ["print [VA]", "unmapped"],
  ["[L2_A] := FRAME_A | PAGE_RO; [VA] := 1", "unmapped"],
  [`${MAPPED} [L2_A] := 0; print [VA]`, "inconsistent"],
  [`${MAPPED} [L2_A] := FRAME_B | PAGE; flush asid 2; print [VA]`, "inconsistent"],
  [`${MAPPED} ttbr0 := L1_B; print [VA]`, "inconsistent"],
  ["mode := user; flush all", "privileged"],
  ["assert 1 == 2", "assertion"],
  ["[0x40000000] := 0", "outside"],
  ["while true do skip", "limit"],
])("%s fails as %s", (source, reason) => {
  expect(run(source).failure?.reason).toBe(reason);
});

describe("the parser", () => {
  it("reports several mistakes, each at its place", () => {
    expect(() => run("print FRAME_Z\nif 1 then skip\nDATA := 1")).toThrow(
      /a.while:1:7: .*did you mean FRAME_A.*a.while:2:4: .*expected a condition.*a.while:3:1: .*no variables/s,
    );
  });

  it.each(["(".repeat(10_000), `1${" + [DATA]".repeat(10_000)}`])("refuses deep nesting", (value) => {
    expect(() => run(`print ${value}`)).toThrow("nests more than 200 deep");
  });

  it("lets given constants outrank the program's", () => {
    expect(interpretWhile(parseWhile("const N = 1; print N", "a", new Map([["N", 2]]))).printed).toEqual([2]);
  });
});
