import { describe, expect, it } from "vitest";
import { loadImage } from "../../../src/index.js";
import { failedChecks, GUEST_FOLDER, GUESTS, runGuest } from "./guest.js";

describe.each([{ engine: "interpreter" }, { hotRuns: 0 }] as const)("with %o", (settings) => {
  it.each(GUESTS)("%s passes its own checks", async (name) => {
    const image = await loadImage(GUEST_FOLDER + name, { machine: "arm" });
    const { stop, findings, output } = await runGuest(image, settings);
    expect({ stop, findings }).toEqual({ stop: { reason: "exit", code: 0 }, findings: [] });
    expect(failedChecks(image, output)).toEqual([]);
  });
});
