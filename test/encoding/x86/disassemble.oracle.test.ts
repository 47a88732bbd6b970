import { describe, expect, it } from "vitest";
import { Random } from "../../../src/common/random.js";
import { disassembleX86 } from "../../../src/encoding/x86/disassemble.js";
import { allRows } from "../../../src/encoding/x86/rows.js";
import { objdump, SLOT } from "../../../tools/oracles/x86/objdump.js";
import { randomInstance } from "../../../tools/oracles/x86/random-instruction.js";

/** Rows that objdump 2.40 knows in part or not at all, and reserved NOPs that it reads as extensions we lack (MPX, CET). */
const isUnknown = ({ row }) =>
  /^[ms]fence/.test(row.mnemonic) ||
  row.mnemonic === "salc" ||
  (row.attributes.has("alias") && (row.table === "x87" || row.mnemonic === "nop"));

/** Instances whose length agrees with objdump's, but whose text is not meant to. */
const OTHER_TEXT = {
  "it prints a SIB byte with no index": (_, text) => /[er]iz/.test(text),
  "it lists implicit operands or remarks": (_, text) => /^(monitor|mwait)|only\)/.test(text),
  "it folds the immediate into the name": ({ row }) => /^(cmp[ps][sd]|pclmulqdq)$/.test(row.mnemonic),
  "it wraps a 16-bit branch target otherwise": ({ row, operandSize }) =>
    row.operands[0]?.place === "J" && operandSize === 16,
  "it gives the size of an x87 image or a string length": ({ row }) => /env|frstor|fnsave|pcmpestr/.test(row.mnemonic),
  "it states loop's address size as a suffix": ({ row, addressSize, codeSize }) =>
    row.mnemonic.startsWith("loop") && addressSize !== codeSize,
  "it ignores REX.W before a far pointer, as AMD does": ({ row, operandSize }) =>
    row.operands.some((form) => form.size === "p") && operandSize === 64,
  "it leaves out the size of a far immediate": ({ row }) => row.operands[0]?.place === "F",
};

/** With these, objdump takes a redundant 0x66 or REX for something that the CPU does not. */
const misreadsPrefix = ({ bytes, instruction: { row } }) =>
  bytes.length > 1 &&
  (row.mnemonic === "fwait" ||
    (bytes.includes(0x66) &&
      /^(movsxd|..[fg]sbase|sysret|sysexit|wbinvd|vmmcall|xbegin|movq2dq|movdq2q)$/.test(row.mnemonic)));

/** Drops prefixes that have no effect, and writes negative numbers one way. */
const normalise = (text) =>
  text
    .replace(/\b(rex(\.\w+)?|data16|data32|addr16|addr32|[cdesfg]s|notrack) /g, "")
    .replace(/,p[tn] /, " ")
    .replace(/ip\+(0xffffffff\w{8})/, (_, number) => `ip-0x${(2n ** 64n - BigInt(number)).toString(16)}`)
    .replace(/-(0x\w+)(?=,|$)/, (_, number) => `0x${(0x10000 - Number(number)).toString(16)}`);

describe.each([16, 32, 64])("%i-bit code", (codeSize) => {
  const random = new Random(codeSize);
  const instances = allRows()
    .flatMap((row) => Array.from({ length: 8 }, () => randomInstance(row, codeSize, random) ?? []).flat())
    .filter((instance) => !isUnknown(instance.instruction) && !misreadsPrefix(instance));

  it.each(["att", "intel"])("random instances of every row read as in objdump, in %s syntax", (syntax) => {
    const listed = objdump(
      instances.map(({ bytes }) => bytes),
      codeSize,
      syntax,
    );
    const differences = instances.flatMap(({ bytes, instruction }, index) => {
      const ours = disassembleX86(bytes, BigInt(index * SLOT), codeSize, syntax);
      const theirs = normalise(listed[index].text);
      const excused = Object.values(OTHER_TEXT).some((applies) => applies(instruction, theirs));
      const agrees = ours.length === listed[index].length && (excused || normalise(ours.text) === theirs);
      return agrees ? [] : [`${Buffer.from(bytes).toString("hex")}: ${ours.text} / ${listed[index].text}`];
    });
    expect(instances.length).toBeGreaterThan(7000);
    expect(differences.slice(0, 20)).toEqual([]);
  });
});
