import { expect, test } from "vitest";
import type { Finding } from "../../src/common/findings.js";
import { Names } from "../../src/image/names.js";
import { parseSuppressions, suppressor } from "../../src/report/suppressions.js";
import { assembleArm } from "../support/assemble.js";

const names = new Names([assembleArm("set_pte: nop\nnop\ncopy_page: nop\nnop", { name: "vm.s" })]);
const finding: Finding = {
  kind: "device",
  rule: "width",
  severity: "error",
  message: "",
  access: { pc: 0x4001000cn, instructions: 2, mode: 0 },
  origin: { pc: 0x40010000n, instructions: 1, mode: 0 },
};

test.each([
  ["device copy_page", true],
  ["device set_pte", true],
  ["DEVICE:width copy_page+4", true],
  ["* 0x004001000C", true],
  ["dev* c*_p*e", true],
  ["device vm.s:4", true],
  ["device vm.s:*", true],
  ["device copy_page set_pte", true],
  ["device * set_pte", true],
  ["device set_pte copy_page", false],
  ["device copy", false],
  ["device copy_page*page", false],
  ["device copy_page+8", false],
  ["device:alignment copy_page", false],
  ["tlb-* *", false],
  ["# device *", false],
])("%s: %s", (line, covers) => {
  expect(suppressor(parseSuppressions(line), names)(finding)).toBe(covers);
});

test("only * covers a finding with no instruction", () => {
  const placeless = { ...finding, access: undefined, origin: undefined };
  const verdicts = ["device *", "device set_pte"].map((line) => suppressor(parseSuppressions(line), names)(placeless));
  expect(verdicts).toEqual([true, false]);
});

test("encodings, line ends and comments do not matter", () => {
  const text = "# known\r\n\r\n\ttlb-barrier   set_pte # later\r\ndevice uart_*";
  const expected = [
    { kind: "tlb-barrier", place: "set_pte" },
    { kind: "device", place: "uart_*" },
  ];
  for (const source of [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le")]) {
    expect(parseSuppressions(source)).toEqual(expected);
  }
});

test.each([
  ["\ntlb-stale", "known.txt:2: expected a kind and a symbol"],
  ["tlb-stale a b c", "known.txt:1: expected a kind and a symbol"],
  ["tlb-stael copy", 'no kind of finding "tlb-stael"; did you mean tlb-stale?'],
  ["fault a\n".repeat(10_001), "at most 10000"],
])("bad file %# is refused", (text, message) => {
  expect(() => parseSuppressions(text, "known.txt")).toThrow(message);
});
