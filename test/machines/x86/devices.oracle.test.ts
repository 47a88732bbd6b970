import { expect, test } from "vitest";
import { runOnQemuX86 } from "../../../tools/support/qemu.js";
import { DEVICE_GUESTS } from "./device-guests.js";
import { withHarness } from "./guest.js";

test.each(DEVICE_GUESTS)("on QEMU too, %s", async (_, body) => {
  expect(runOnQemuX86((await withHarness(body)).file, 20).status).toBe(0);
});
