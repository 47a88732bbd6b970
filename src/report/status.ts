import type { Stop } from "../common/host.js";
import type { Machine } from "../machines/machine.js";

/** A machine that could go on is reported as held at a limit. */
export function stopOf(machine: Machine): Stop {
  return machine.stop ?? { reason: "limit", message: "paused" };
}

/** The first status that applies, as docs/running.md lists them. */
export function exitStatus(machine: Machine, failed = machine.findings.failed): number {
  const { reason, code } = stopOf(machine);
  if (reason === "unsupported") return 5;
  if (failed) return 1;
  if (reason === "limit") return 4;
  return reason === "exit" && code ? 3 : 0;
}
