import { expect, test } from "vitest";
import { runOnQemuX86 } from "../../../tools/support/qemu.js";
import { FLOAT_GUESTS } from "./float-guests.js";
import { withHarness } from "./guest.js";

test.each(FLOAT_GUESTS)("on QEMU too, %s", async (_, body) => {
  expect(runOnQemuX86((await withHarness(body)).file, 20).status).toBe(0);
});
