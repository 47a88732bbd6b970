import type { Command } from "./command.js";

export interface CommandRow {
  readonly name: string;
  readonly summary: string;
  load(): Promise<{ command: Command }>;
}

/** Every command. Only the one in use is loaded. */
// prettier-ignore
export const COMMANDS: readonly CommandRow[] = [
  { name: "asm",    summary: "assemble a source file, or compile a WHILE program", load: () => import("./asm.js") },
  { name: "disasm", summary: "list an image's instructions",                       load: () => import("./disasm.js") },
];
