import { describe, expect, test } from "vitest";
import { type Ear, encodePort } from "../../../src/mmu/package/layout.js";
import { judgeAccess } from "../../../src/mmu/package/rules.js";
import { PackageTables, TABLE_LIMIT } from "../../../src/mmu/package/tables.js";
import { PackageUnit, RETURN_STACK_LIMIT } from "../../../src/mmu/package/unit.js";

const base = (owner: number) => owner * 2 ** 24;

/**
 * The whole access table, written out. A cell gives a fetch, a read and a write of a mapped byte:
 * `.` allowed, `B` MPBF, `A` MPA, `S` MPSF.
 */
const EARS: Ear[] = ["WW", "WR", "RR", "W-", "R-", "X-", "--"];
// prettier-ignore
const TABLE: Record<string, [clear: string, set: string]> = {
  //                         PASL clear                     PASL set
  //                         WW  WR  RR  W-  R-  X-  --     WW  WR  RR  W-  R-  X-  --
  "SL to itself":          ["BSS BSS BSA BSS BSA SAA BAA", "B.. B.. B.A B.. B.A .AA BAA"],
  "SL to another":         ["B.. B.. B.. B.. B.. B.. BAA", "B.. B.. B.. B.. B.. B.. BAA"],
  "any to SL":             ["BSS BSA BSA BAA BAA BAA BAA", "B.. B.A B.A BAA BAA BAA BAA"],
  "any to itself":         ["B.. B.. B.A B.. B.A .AA BAA", "BSS BSS BSA BSS BSA SAA BAA"],
  "PSL or OS to another":  ["B.. B.. B.. B.. B.. B.. BAA", "BSS BSS BSS BSS BSS BSS BAA"],
  "the rest to another":   ["B.. B.A B.A BAA BAA BAA BAA", "BSS BSA BSA BAA BAA BAA BAA"],
};
const LETTERS: Record<string, string> = { MPBF: "B", MPA: "A", MPSF: "S" };

function rowOf(source: number, target: number) {
  if (source === 0) return target === 0 ? "SL to itself" : "SL to another";
  if (target === 0) return "any to SL";
  if (source === target) return "any to itself";
  return source <= 2 ? "PSL or OS to another" : "the rest to another";
}

test("the access table, for every source, target, EAR, PASL bit and kind of access", () => {
  const tables = new PackageTables(() => 0);
  tables.setPasl(64, true);
  for (let target = 0; target < 256; target++) {
    for (const [index, ear] of EARS.entries()) {
      const section = base(target) + 256 * index;
      tables.setEar(section, ear);
      tables.map(section, 0);
      tables.map(section + 64, 64);
    }
  }
  const wrong = [];
  for (let source = 0; source < 256; source++) {
    for (let target = 0; target < 256; target++) {
      const cell = (address: number) =>
        (["fetch", "read", "write"] as const)
          .map((use) => LETTERS[judgeAccess(tables, source, use, address, 1)?.trap ?? ""] ?? ".")
          .join("");
      const row = (page: number) => EARS.map((_, index) => cell(base(target) + 256 * index + 64 * page)).join(" ");
      const expected = [...TABLE[rowOf(source, target)], "BBB BBB BBB BBB BBB BBB BBB"];
      if (expected.some((cells, page) => row(page) !== cells)) wrong.push([source, target]);
    }
  }
  expect(wrong).toEqual([]);
});

function card(current = 0) {
  const memory = new Uint8Array(4096);
  const unit = new PackageUnit((physical) => new DataView(memory.buffer).getUint32(physical, true));
  unit.current = current;
  return { unit, memory, tables: unit.tables };
}

describe("an access of several blocks", () => {
  test("is named by its lowest denied byte", () => {
    const { unit, tables } = card(16);
    tables.map(base(16), 0);
    tables.setPasl(48, true);
    expect(unit.access("read", base(16) + 44, 4)).toBeUndefined();
    expect(unit.access("read", base(16) + 45, 24)).toMatchObject({ trap: "MPSF", address: base(16) + 48 });
    expect(unit.access("read", base(16) - 1, 64)).toMatchObject({ trap: "MPBF", address: base(16) - 1 });
  });

  test("may land belatedly only if every denied byte is SL's own without PASL", () => {
    const { unit, tables } = card();
    tables.map(0, 0);
    expect(unit.access("write", 56, 8)).toMatchObject({ trap: "MPSF", mayLand: true });
    expect(unit.access("write", 60, 8)).toMatchObject({ trap: "MPSF", mayLand: false });
    expect(unit.access("read", 56, 8)).toMatchObject({ trap: "MPSF", mayLand: false });
  });
});

describe("transfers of control", () => {
  function withPort(caller: number, offset = 0) {
    const made = card(caller);
    made.memory.set(encodePort([2, 200]), offset);
    made.tables.map(base(17), 0);
    return made.unit;
  }

  test("a PORT admits exactly the packages in its set", () => {
    const outcomes = [...Array(256).keys()].map((caller) => withPort(caller).call(base(17) + 1, 0));
    const entered = outcomes.flatMap((outcome, caller) => (outcome === base(17) + 37 ? [caller] : []));
    expect(entered).toEqual([2, 17, 200]);
    expect(outcomes[16]).toMatchObject({ trap: "refused", reason: "its PORT admits only the OS, package 200" });
  });

  test.each([
    ["MPBF", 0, 64],
    ["MPBF", 32, 32],
    ["PRIV", 0, 36],
    ["PRIV", 2, 2],
  ])("%s for a PORT at offset %i and a call to %i", (trap, port, target) => {
    const unit = withPort(2, port);
    expect(unit.call(base(17) + target, 0)).toMatchObject({ trap });
    expect([unit.current, unit.returns]).toEqual([2, []]);
  });

  test("a return goes only to the top of the stack, Thumb bit included", () => {
    const unit = withPort(200);
    unit.call(base(17), base(200) + 5);
    expect(unit.jump(base(200) + 5)).toMatchObject({ trap: "MPA" });
    expect(unit.leave(base(200) + 4)).toMatchObject({ trap: "MPA" });
    expect([unit.leave(base(17) + 40), unit.current]).toEqual([undefined, 17]);
    expect([unit.leave(base(200) + 5), unit.current, unit.returns]).toEqual([undefined, 200, []]);
  });

  test("the return address may point outside the package only for a privileged one", () => {
    const unit = withPort(2);
    expect(unit.setReturnAddress(0)?.trap).toBe("refused");
    unit.call(base(17), base(2));
    expect(unit.setReturnAddress(base(2))?.trap).toBe("refused");
    expect([unit.setReturnAddress(base(17)), unit.top]).toEqual([undefined, base(17)]);
    unit.current = 1;
    expect([unit.setReturnAddress(8), unit.leave(8)?.trap, unit.top]).toEqual([undefined, "RLCP", 8]);
  });

  test("the return stack and the tables are bounded", () => {
    const unit = withPort(2);
    unit.returns = new Array(RETURN_STACK_LIMIT).fill(0);
    expect(() => unit.call(base(17), 0)).toThrow("the return stack holds at most");
    expect(() => {
      for (let page = 0; page < TABLE_LIMIT; page++) unit.tables.map(base(16) + 64 * page, 0);
    }).toThrow("at most 262144 mapped pages");
  });
});

test("who may change mappings, EARs and PASL", () => {
  for (const source of [0, 1, 2, 3, 15, 16, 255]) {
    const { unit } = card(source);
    const allowed = [
      unit.setMapping(0, 0),
      unit.setEar(0, 3),
      unit.setPasl(0, true),
      unit.setMapping(base(16), 64),
      unit.setEar(base(16), 3),
    ];
    const [secure, privileged] = [source === 0, source <= 2];
    expect(allowed.map(Array.isArray)).toEqual([secure, secure, secure, privileged, privileged]);
  }
});

describe("a breach of policy is reported when it appears", () => {
  const rules = (outcome: unknown) => (outcome as { rule: string }[]).map(({ rule }) => rule).join();

  test("ear-consistency, for every pair of EARs", () => {
    for (let pair = 0; pair < 49; pair++) {
      const { unit } = card(2);
      const [first, second] = [pair % 7, Math.floor(pair / 7)];
      unit.setEar(base(16), first);
      unit.setEar(base(17), second);
      expect(rules(unit.setMapping(base(16), 0)) + rules(unit.setMapping(base(16) + 64, 0))).toBe("");
      const consistent = first === second && (first === 0 || first === 2);
      expect(rules(unit.setMapping(base(17), 0))).toBe(consistent ? "" : "ear-consistency");
      expect(rules(unit.setEar(base(17), 3))).toBe(consistent ? "ear-consistency" : "");
    }
  });

  test("sl-ear, and again only after it was mended", () => {
    const { unit } = card();
    expect([1, 2, 4, 0, 9].map((code) => rules(unit.setEar(0x100, code)))).toEqual(["sl-ear", "", "", "sl-ear", ""]);
  });

  test("sl-pasl, by a mapping or by clearing a bit", () => {
    const { unit } = card();
    expect(rules(unit.setMapping(0, 64))).toBe("sl-pasl");
    expect([64, 80, 96, 112].map((block) => rules(unit.setPasl(block, true))).join("")).toBe("");
    expect([96, 112].map((block) => rules(unit.setPasl(block, false)))).toEqual(["sl-pasl", ""]);
  });

  test("sl-port, by mapping the rest of a PORT or by a store to its set", () => {
    const { unit, memory } = card();
    for (let block = 0; block < 128; block += 16) unit.setPasl(block, true);
    memory.set(encodePort([1, 255]), 40);
    expect([rules(unit.setMapping(0, 0)), rules(unit.setMapping(64, 64))]).toEqual(["", "sl-port"]);
    const store = (value: number) => ((memory[75] = value), rules(unit.policy.afterStore(75, 1)));
    expect([1, 0, 2].map(store)).toEqual(["", "", "sl-port"]);
  });
});
