import { expect, test } from "vitest";
import { withHarness } from "../../machines/x86/guest.js";
import { CDROM, DISK, keyGuest, KEYS, PC_GUESTS } from "./guests.js";
import { runOnQemuPc } from "./qemu.js";

test.each(PC_GUESTS)("on QEMU too, %s", async (_, body) => {
  const kernel = (await withHarness(body)).file;
  expect((await runOnQemuPc({ kernel, disk: DISK, cdrom: CDROM })).status).toBe(0);
});

test.each(KEYS.codes)("with configuration %i, QEMU's keys have the same codes", async (configuration, codes) => {
  const kernel = (await withHarness(keyGuest(configuration, codes))).file;
  const commands = KEYS.names.map((name) => `sendkey ${name} 50\n`).join("");
  expect((await runOnQemuPc({ kernel }, commands)).status).toBe(0);
});
