import type { Command } from "./command.js";

export interface CommandRow {
  readonly name: string;
  readonly summary: string;
  load(): Promise<{ command: Command }>;
}

/** Every command. Only the one in use is loaded. */
// prettier-ignore
export const COMMANDS: readonly CommandRow[] = [
  { name: "run",    summary: "run an image, and report its TLB bugs and faults",   load: () => import("./run.js") },
  { name: "debug",  summary: "step through an image, forward and back, and watch its MMU", load: () => import("./debug.js") },
  { name: "qemu",   summary: "run a QEMU command line, as a Makefile gives it",    load: () => import("./qemu.js") },
  { name: "test",   summary: "run the tests that source files hold",               load: () => import("./test.js") },
  { name: "asm",    summary: "assemble a source file, or compile a WHILE program", load: () => import("./asm.js") },
  { name: "disasm", summary: "list an image's instructions",                       load: () => import("./disasm.js") },
  { name: "examples", summary: "list the bundled programs, or copy one out",       load: () => import("./examples.js") },
  { name: "tables", summary: "compare guarded and conventional page tables",       load: () => import("./tables.js") },
  { name: "explain", summary: "show a kind of finding, with an example and its fix", load: () => import("./explain.js") },
];
