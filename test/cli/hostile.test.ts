import { expect, test } from "vitest";
import { HOSTILE_GUESTS, hostileProgram } from "../../tools/support/hostile-guests.js";
import { lookaside } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

test.each(HOSTILE_GUESTS)("--timeout ends $name on $machine", (guest) => {
  const { source, options } = hostileProgram(guest);
  const { status, stderr } = lookaside(["run", scratch("guest.s", source), ...options, "--timeout", "0.2"], {
    env: { NODE_OPTIONS: "--max-old-space-size=200" },
    stdio: ["ignore", "ignore", "pipe"],
  });
  expect(stderr).toContain("--timeout 0.2 was reached");
  expect([1, 4]).toContain(status);
  expect(stderr.length).toBeLessThan(100_000);
});
