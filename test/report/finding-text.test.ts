import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { findingText } from "../../src/report/finding-text.js";
import { type FindingReport, jsonText } from "../../src/report/json.js";
import { shortened } from "../../src/report/stack-text.js";
import { painter } from "../../src/report/style.js";

const finding: FindingReport = {
  kind: "tlb-stale",
  severity: "error",
  count: 1200,
  message: "read of VA 0x10000000 may still reach PA 0x41000000",
  fix: "dsb; TLBIMVA; dsb; isb",
  notes: [
    { label: "used", pc: "0x8", symbol: "copy_page+0x8", source: "vm.c:41", text: "ldr r3, [r2]" },
    { label: "changed", pc: "0x40010010", text: "str r1, [r0]", details: ["level-2 entry"] },
    { label: "walk", details: ["TTBR0", "level-1 entry"] },
  ],
};

test("a finding's rows stand in columns", () => {
  expect(findingText(finding, painter(false))).toBe(
    `error[tlb-stale]: read of VA 0x10000000 may still reach PA 0x41000000 (1,200 times)

  used     copy_page+0x8   vm.c:41   ldr r3, [r2]
  changed  VA 0x40010010             str r1, [r0]
           level-2 entry
  walk     TTBR0
           level-1 entry

  fix: dsb; TLBIMVA; dsb; isb`,
  );
});

test("a long name loses what stands in its brackets", () => {
  const name = "vm_using<try_load(unsigned char const*, Space&)::{lambda()#1}>::operator()(int)+0x4";
  expect(shortened(name)).toBe("vm_using<>::operator()()+0x4");
});

test("colour changes nothing else", () => {
  const coloured = findingText(finding, painter(true));
  expect(coloured).toContain("\x1b[1;31merror[tlb-stale]");
  expect(stripVTControlCharacters(coloured)).toBe(findingText(finding, painter(false)));
});

test("control characters in names stay text, in the report and in JSON", () => {
  const name = "a\x1b[2J\u009b\r\u202e";
  const notes = [{ label: name, pc: "0x0", symbol: name, source: name, text: name, details: [name] }];
  const marked = { ...finding, message: name, fix: name, notes };
  expect(findingText(marked, painter(false))).toMatch(/^[ -~\n]+$/);
  expect(jsonText(marked)).toMatch(/^[ -~\n]+$/);
  expect(JSON.parse(jsonText(marked))).toEqual(marked);
});
