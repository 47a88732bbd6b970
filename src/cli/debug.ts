import { InputError } from "../common/errors.js";
import type { OptionValues } from "../common/options.js";
import type { Emulator } from "../library/emulator.js";
import { isTerminal, standardOutput } from "../system/streams.js";
import type { Command } from "./command.js";
import { GDB_OPTIONS, MACHINE_OPTIONS, withMachine } from "./machine-options.js";
import { RunOutput } from "./run-output.js";

export const command: Command = {
  operands: "[image]",
  options: {
    ...MACHINE_OPTIONS,
    Debugging: {
      ex: { value: "COMMAND", help: "run this command first; may be repeated" },
      "source-path": { value: "FOLDER", help: "look for source below this folder too; may be repeated" },
      ...GDB_OPTIONS,
    },
    Tests: {
      name: { short: "t", value: "TEXT", help: "open the test of this name in the file, with its set-up done" },
      call: { value: "N", help: "start at the test's N-th run: or call:; default: 1" },
      image: { value: "FILE", help: "the program that the test loads, if not its own file" },
    },
  },
  examples: [
    ["debug kernel.elf", "open the screen: c continues to a finding, and o goes to its cause"],
    ["debug kernel.elf --ex 'break remap' --ex continue", "open it at a function"],
    ["debug mm.test -t unmaps", "open a test at its call"],
    ["debug kernel.elf < commands.txt", "run a script"],
  ],
  async run(operands, options) {
    const path = operands.at(0);
    const isServer = !hasScreen() && options.has("gdb");
    if (isServer && options.has("ex"))
      throw new InputError("with --gdb and no terminal, commands come from GDB alone; drop --ex");
    if (["name", "call", "image"].some((name) => options.has(name)) || /\.test$/i.test(path ?? "")) {
      return (await import("./testing/open-test.js")).withTest(path, options, isServer ? serveTest : debug);
    }
    if (isServer) return (await import("./run.js")).command.run(operands, options);
    return withMachine(path, options, (emulator) => debug(emulator, options));
  },
};

function hasScreen(): boolean {
  return isTerminal(0) && isTerminal(1) && process.env.TERM !== "dumb";
}

async function debug(emulator: Emulator, options: OptionValues, end?: bigint): Promise<number> {
  const { openServer, openSession } = await import("./gdb.js");
  const session = openSession(emulator, options, end);
  const folders = options.list("source-path").toReversed();
  const commands = [...folders.map((folder) => `directory ${folder}`), ...options.list("ex")];
  if (!hasScreen()) return (await import("./debug-script.js")).runScript(session, commands);
  const server = options.has("gdb") ? await openServer(session, options) : undefined;
  try {
    const { runScreen } = await import("../debug/screen/terminal.js");
    return await runScreen(session, commands, server && `GDB can join: target remote ${server.address}`);
  } finally {
    server?.close();
  }
}

/** Unlike a program, a routine has nothing to run on to once GDB has left. */
async function serveTest(emulator: Emulator, options: OptionValues, end?: bigint): Promise<number> {
  const output = new RunOutput(standardOutput);
  await (await import("./gdb.js")).serveGdb(emulator, options, output, end);
  output.finish();
  return emulator.findings.some(({ severity, suppressed }) => severity === "error" && !suppressed) ? 1 : 0;
}
