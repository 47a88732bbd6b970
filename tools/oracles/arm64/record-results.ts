/**
 * Records what QEMU makes of the batches of tools/oracles/arm64/recorded.ts. Run it after a change to the rows or the harness.
 *
 *   npx tsx tools/oracles/arm64/record-results.ts
 */
import { writeFileSync } from "node:fs";
import { runOnQemu } from "./qemu.js";
import { digest, RECORDED, RECORDING } from "./recorded.js";

const digests: Record<string, string> = {};
for (const [name, make] of Object.entries(RECORDED)) digests[name] = digest(runOnQemu(await make()));
writeFileSync(RECORDING, `${JSON.stringify(digests, undefined, 2)}\n`);
