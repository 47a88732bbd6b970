import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runOnLookaside } from "../../../tools/oracles/arm64/qemu.js";
import { digest, RECORDED, RECORDING } from "../../../tools/oracles/arm64/recorded.js";

test.each(Object.keys(RECORDED))(
  "random %s give the results that were recorded on QEMU",
  async (name) => {
    expect(digest(await runOnLookaside(await RECORDED[name]()))).toBe(
      JSON.parse(readFileSync(RECORDING, "utf8"))[name],
    );
  },
  120_000,
);
