/** The text of docs/instructions.md, made from the tables in isa/. */
import { simdEncodings } from "../../src/encoding/arm/simd-tables.js";
import { encodings } from "../../src/encoding/arm/tables.js";
import { isEncoding, ROWS } from "../../src/encoding/arm64/rows.js";
import { tableRows } from "../../src/encoding/x86/rows.js";

interface Listed {
  readonly heading: string;
  readonly mnemonic: string;
  readonly status: string;
}

const [RUNS, UNDEFINED, UNSUPPORTED] = ["", "UNDEFINED on this core", "unsupported"];
const ARM_UNDEFINED = /^(smc|udf|m(rs|sr)Banked|cdp2?|ldc2?|stc2?|m(rr?c|crr?)2)$/;
const X86_UNSUPPORTED = /^(unsupported|absentExtension|avx)$/;

function arm(thumb: boolean): Listed[] {
  return [...encodings(thumb), ...simdEncodings(thumb)].map(({ heading, syntax, operation }) => {
    return { heading, mnemonic: syntax.stem, status: ARM_UNDEFINED.test(operation) ? UNDEFINED : RUNS };
  });
}

function arm64(): Listed[] {
  return ROWS.filter(isEncoding).map(({ name, form }) => ({
    heading: form.heading,
    mnemonic: name,
    status: name === "smc" ? UNSUPPORTED : RUNS,
  }));
}

function x86(): Listed[] {
  const rows = (["integer", "system", "x87", "simd"] as const).flatMap((name) => tableRows(name));
  return rows.map(({ heading, mnemonic, operation }) => {
    return { heading, mnemonic, status: X86_UNSUPPORTED.test(operation) ? UNSUPPORTED : RUNS };
  });
}

function section(title: string, rows: readonly Listed[]): string {
  const groups = new Map<string, Set<string>>();
  for (const { heading, mnemonic, status } of rows) {
    const key = `${heading} | ${status || "runs"}`;
    groups.set(key, (groups.get(key) ?? new Set<string>()).add(mnemonic));
  }
  const lines = [...groups].map(([key, mnemonics]) => `| ${key} | ${[...mnemonics].join(" ")} |`);
  const running = rows.filter(({ status }) => status === RUNS).length;
  const table = ["<!-- prettier-ignore -->", "| Group | Status | Mnemonics |", "| --- | --- | --- |", ...lines];
  return `## ${title}\n\n${running} of ${rows.length} encodings run.\n\n${table.join("\n")}\n`;
}

export function instructionTable(): string {
  const introduction = `# Instructions

\`npx tsx tools/list-instructions.ts\` makes this page from the tables in \`isa/\`. Everything listed can be assembled
and disassembled. An _unsupported_ instruction stops the run with status 5 when it is reached.
`;
  return [
    introduction,
    section("A32", arm(false)),
    section("Thumb-2", arm(true)),
    section("A64", arm64()),
    section("x86", x86()),
  ].join("\n");
}
