/**
 * Writes docs/instructions.md.
 *
 *   npx tsx tools/list-instructions.ts
 */
import { writeFileSync } from "node:fs";
import { instructionTable } from "./support/instruction-table.js";

writeFileSync(new URL("../docs/instructions.md", import.meta.url), instructionTable());
