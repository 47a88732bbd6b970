import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { armTarget } from "../../../src/asm/arm/target.js";
import { assemble } from "../../../src/asm/assemble.js";
import { loadImage } from "../../../src/index.js";
import { ENGINES } from "../../../tools/oracles/arm/compare.js";
import { gnuAssemble, imageDifferences } from "../../../tools/support/gnu-as.js";
import { runOnQemuArm } from "../../../tools/support/qemu.js";
import { runGuest } from "../../machines/arm/guest.js";

const SOURCE = fileURLToPath(new URL("vectorised.c", import.meta.url));
const FLAGS = "-mcpu=cortex-a15 -mfpu=neon-vfpv4 -mfloat-abi=hard -O3 -ffast-math -fwrapv -ffreestanding".split(" ");
const folder = mkdtempSync(join(tmpdir(), "lookaside-vectorised-"));
afterAll(() => rmSync(folder, { recursive: true }));

function compile(command: string, ...more: string[]): string {
  const [compiler, ...flags] = command.split(" ");
  return execFileSync(compiler, [...flags, ...FLAGS, SOURCE, ...more], { encoding: "utf8", maxBuffer: 2 ** 26 });
}

test.each(["arm-none-eabi-gcc -mthumb", "clang --target=armv7a-none-eabi -marm"])(
  "loops that %s vectorises give QEMU's results",
  async (command) => {
    const [object, file] = [join(folder, "loops.o"), join(folder, "loops.elf")];
    compile(command, "-c", "-o", object);
    execFileSync("arm-none-eabi-ld", ["-Ttext=0x40200000", object, "-o", file]);
    const listing = execFileSync("arm-none-eabi-objdump", ["-d", file], { encoding: "utf8", maxBuffer: 2 ** 26 });
    expect(listing.match(/\tq\d/g)?.length).toBeGreaterThan(200);

    const image = await loadImage(file);
    const expected = runOnQemuArm(image.file).output.toString();
    expect(expected).toMatch(/\nhalves \w{8}\n$/);
    for (const settings of Object.values(ENGINES)) {
      const { stop, findings, output } = await runGuest(image, settings);
      expect(Buffer.from(output).toString()).toBe(expected);
      expect({ stop, findings }).toEqual({ stop: { reason: "exit", code: 0 }, findings: [] });
    }
  },
);

test("GCC's assembly for them gets GNU as's bytes", () => {
  // GNU's linker script pads .bss to a word.
  const text = `${compile("arm-none-eabi-gcc -marm", "-S", "-o", "-")}\n.bss; .balign 4`;
  expect(imageDifferences(assemble(text, { target: armTarget }), gnuAssemble("arm", text))).toEqual([]);
});
