import type { Command } from "./command.js";

export interface CommandRow {
  readonly name: string;
  readonly summary: string;
  load(): Promise<{ command: Command }>;
}

/** Every command. Only the one in use is loaded. */
// prettier-ignore
export const COMMANDS: readonly CommandRow[] = [
];
