import { assemble, createMachine, type MachineOptions } from "../../../src/index.js";

/** A card from statements that may use the macros of programs/card, parted by semicolons or lines. */
export async function card(source: string, options: MachineOptions = {}) {
  const text = `.include "card.inc"\n${source.replaceAll(";", "\n")}\n`;
  return createMachine({
    image: await assemble(text, { machine: "card", includeFolders: ["programs/card"] }),
    ...options,
  });
}

/** The same, run to its end. `found` has each finding's trap, rule or kind, with its symbol. */
export async function runCard(source: string, options: MachineOptions = {}) {
  const machine = await card(source, options);
  const { reason, code } = machine.run({ maxInstructions: 100_000 });
  const found = machine.findings.map(({ trap, rule, kind, access }) => `${trap ?? rule ?? kind} ${access?.symbol}`);
  return { machine, found, end: code ?? reason };
}
