import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The built program. `npm test` builds it first. */
export const PROGRAM = fileURLToPath(new URL("../../dist/lookaside.js", import.meta.url));

/** Runs `lookaside` to its end. */
export function lookaside(args: readonly string[], options: SpawnSyncOptions = {}) {
  const env = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, ...options.env };
  const limits = { timeout: 120_000, killSignal: "SIGKILL", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...args], {
    ...limits,
    ...options,
    env,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}
