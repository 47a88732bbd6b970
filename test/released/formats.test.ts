// The samples beside this file were written by, or for, version 0.1.0. They must keep working, and are never regenerated.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { decodeImage, TransactedMemory } from "../../src/eeprom/index.js";
import type { Report } from "../../src/index.js";
import { lookaside } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const cwd = fileURLToPath(new URL(".", import.meta.url));
const read = (name: string) => readFileSync(new URL(name, import.meta.url), "utf8");

test("a report of schema 1 keeps its fields", () => {
  const { status, stdout } = lookaside(["run", "remap.s", "--json", "-"], { cwd });
  const [report, released] = [stdout, read("remap.json")].map((text) => JSON.parse(text) as Report);
  // The rows are the text report's, whose order and words may change.
  const rowsOf = ({ findings }: Report) =>
    findings[0].notes.map(({ label, pc, symbol }) => [label, pc, symbol].join()).sort();
  expect(rowsOf(report)).toEqual(rowsOf(released));
  expect(report).toMatchObject({
    ...released,
    registers: Object.fromEntries(Object.keys(released.registers).map((name) => [name, expect.stringMatching(/^0x/)])),
    findings: released.findings.map((finding) => ({ ...finding, notes: expect.any(Array) })),
  });
  expect(status).toBe(1);
});

test("a test file passes", () => {
  expect(lookaside(["test", "remap.s"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 passed"),
  });
});

test("every line of a suppression file covers its finding", () => {
  const { status, stderr } = lookaside(["run", "remap.s", "--suppress", "remap.suppress"], { cwd });
  expect(stderr).toContain("; 1 suppressed");
  expect(stderr).not.toContain("matched nothing");
  expect(status).toBe(0);
});

test("an EEPROM file of version 1 opens whole, and a card goes on from it", () => {
  const balancesIn = (image: Uint8Array) => {
    const record = new TransactedMemory(decodeImage(image)).read(0, 0) as Uint8Array;
    return [0, 4].map((offset) => Buffer.from(record).readUInt32LE(offset));
  };
  const path = scratch("purse.bin", Buffer.from(read("purse-eeprom.hex").replace(/\s/g, ""), "hex"));
  expect(balancesIn(Uint8Array.from(readFileSync(path)))).toEqual([970, 30]);
  expect(lookaside(["run", "--machine", "card", "../../programs/card/purse.s", "--eeprom", path], { cwd }).status).toBe(
    0,
  );
  expect(balancesIn(Uint8Array.from(readFileSync(path)))).toEqual([940, 60]);
});
