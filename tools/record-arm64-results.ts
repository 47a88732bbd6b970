/**
 * Records what QEMU makes of the batches of tools/arm64/recorded.ts. Run it after a change to the rows or the harness.
 *
 *   npx tsx tools/record-arm64-results.ts
 */
import { writeFileSync } from "node:fs";
import { runOnQemu } from "./arm64/qemu.js";
import { digest, RECORDED, RECORDING } from "./arm64/recorded.js";

const digests: Record<string, string> = {};
for (const [name, make] of Object.entries(RECORDED)) digests[name] = digest(runOnQemu(await make()));
writeFileSync(RECORDING, `${JSON.stringify(digests, undefined, 2)}\n`);
