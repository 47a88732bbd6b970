import { describe, expect, it } from "vitest";
import {
  SYSTEM_CONTROL,
  DEBUG_AND_EXECUTION_ENVIRONMENT,
  GENERIC_TIMER,
  PERFORMANCE_MONITORS,
} from "../../../isa/arm/system-registers.js";
import { hex } from "../../../src/common/format.js";
import { parseRegisters } from "../../../src/cpu/arm/system/coprocessors.js";
import { type Image, loadImage } from "../../../src/index.js";
import { runOnQemuArm } from "../../../tools/support/qemu.js";
import { failedChecks, GUEST_FOLDER, GUESTS, loggedWords, runGuest, withHarness } from "./guest.js";

const runOnQemu = (image: Image) => runOnQemuArm(image.file).output;

it.each(GUESTS)("%s passes on QEMU", async (name) => {
  const image = await loadImage(GUEST_FOLDER + name, { machine: "arm" });
  expect(failedChecks(image, runOnQemu(image))).toEqual([]);
});

describe("coprocessor registers", () => {
  const rows = parseRegisters(SYSTEM_CONTROL + DEBUG_AND_EXECUTION_ENVIRONMENT + GENERIC_TIMER + PERFORMANCE_MONITORS);
  const range = (count: number) => Array.from({ length: count }, (_, index) => index);
  // Every encoding, by the key that the rows have.
  const keys = range(1 << 17)
    .map((low) => (14 << 16) + low)
    .filter((key) => (key & 8 ? (key & 0xf07) === 0 : (key & 0x8000) === 0));
  const fields = (key: number) => [key >> 16, (key >> 12) & 15, (key >> 8) & 15, (key >> 4) & 15, key & 15];
  const nameOf = (key: number) => rows.find((row) => row.key === key)?.name || `p${fields(key).join(" ")}`;
  const word = (key: number, read: boolean) => {
    const [coprocessor, opc1, crn, crm, opc2] = fields(key);
    const common = (Number(read) << 20) | (coprocessor << 8) | crm;
    return opc2 === 8
      ? 0xec410000 | common | (opc1 << 4)
      : 0xee000010 | common | (opc1 << 21) | (crn << 16) | (opc2 << 5);
  };

  /** Runs each key's instructions, and names the keys whose r0 or exception is not QEMU's. */
  async function differences(mode: number, chosen: number[], code: (key: number) => string): Promise<string[]> {
    const probes = chosen.map(
      (key) => `try; mov r0, #0; mov r1, #0; cps #${mode}; ${code(key)}; svc #0; 9: stm r11!, {r0, r4}`,
    );
    const image = await withHarness(probes.join("\n"));
    const { stop, output } = await runGuest(image);
    expect(stop).toEqual({ reason: "exit", code: 0 });
    const [ours, theirs] = [output, runOnQemu(image)].map(loggedWords);
    expect(ours.length).toBe(2 * chosen.length);
    const outcome = (words: number[], index: number) =>
      words[2 * index + 1] === 4 ? "undefined" : hex(words[2 * index]);
    return chosen.flatMap((key, index) => {
      const [got, expected] = [outcome(ours, index), outcome(theirs, index)];
      return got === expected ? [] : [`${nameOf(key)}: ${got}, QEMU ${expected}`];
    });
  }
  const read = (key: number) => `.inst ${hex(word(key, true))}`;
  const write = (key: number) => `.inst ${hex(word(key, false))}`;
  const supported = keys.filter((key) => rows.find((row) => row.key === key)?.behaviour !== "unsupported");

  it("all", async () => {
    for (const mode of [0x13, 0x10]) {
      console.log("READ", mode, (await differences(mode, supported, read)).join("\n"));
      console.log(
        "WRITE",
        mode,
        (
          await differences(
            mode,
            supported.filter((k) => nameOf(k) !== "VBAR"),
            write,
          )
        ).join("\n"),
      );
    }
    const both = rows
      .filter(
        (r) => r.rights === "rw" && r.behaviour !== "unsupported" && !/^(VBAR|SCTLR|DBG.CR|DBGDSCR|PMCR)/.test(r.name),
      )
      .map((r) => r.key);
    console.log(
      "MASK",
      (
        await differences(0x13, both, (k) => `mvn r0, #${nameOf(k) === "TTBCR" ? "1<<31" : 0}; ${write(k)}; ${read(k)}`)
      ).join("\n"),
    );
  });
});
