import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createMachine } from "../../../src/index.js";
import { answersIn, buildDrives } from "./bios-calls.js";

test("the BIOS answers as SeaBIOS does", async () => {
  const { disk, floppy, cdrom } = await buildDrives();
  const machine = await createMachine({ disks: [disk], floppy, cdrom });
  const { console } = machine.board;
  const output: number[] = [];
  console.output = (byte) => void (console.channel === "debug" && output.push(byte));
  expect(machine.run({ maxInstructions: 1e7 })).toEqual({ reason: "exit", code: 0 });
  expect(answersIn(Uint8Array.from(output))).toBe(readFileSync(new URL("bios-answers.txt", import.meta.url), "utf8"));
});
