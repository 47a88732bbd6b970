// The batches whose results on QEMU are kept, as digests, so that the tests can compare with no QEMU at hand.
import { createHash } from "node:crypto";
import { instructionBatch } from "./instructions.js";
import type { Guest } from "./qemu.js";
import { tableBatch } from "./tables.js";

export const RECORDING = new URL("../../../test/cpu/arm64/recorded-results.json", import.meta.url);

export const RECORDED: Readonly<Record<string, () => Promise<Guest>>> = {
  instructions: () => instructionBatch(200, 3),
  tables: () => tableBatch(200, 10),
};

export const digest = (results: BigUint64Array): string => createHash("sha256").update(results).digest("hex");
