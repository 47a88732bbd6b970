import { InputError } from "../common/errors.js";
import { isTerminal } from "../system/streams.js";
import type { Command } from "./command.js";
import { GDB_OPTIONS, MACHINE_OPTIONS, withMachine } from "./machine-options.js";

export const command: Command = {
  operands: "[image]",
  options: {
    ...MACHINE_OPTIONS,
    Debugging: {
      ex: { value: "COMMAND", help: "run this command first; may be repeated" },
      "source-path": { value: "FOLDER", help: "look for source below this folder too; may be repeated" },
      ...GDB_OPTIONS,
    },
  },
  examples: [
    ["debug kernel.elf", "open the screen: c continues to a finding, and o goes to its cause"],
    ["debug kernel.elf --ex 'break remap' --ex continue", "open it at a function"],
    ["debug kernel.elf < commands.txt", "run a script"],
  ],
  async run(operands, options) {
    const folders = options.list("source-path").toReversed();
    const hasScreen = isTerminal(0) && isTerminal(1) && process.env.TERM !== "dumb";
    if (!hasScreen && options.has("gdb")) {
      if (options.has("ex"))
        throw new InputError("with --gdb and no terminal, commands come from GDB alone; drop --ex");
      return (await import("./run.js")).command.run(operands, options);
    }
    const { openServer, openSession } = await import("./gdb.js");
    return withMachine(operands.at(0), options, async (emulator) => {
      const session = openSession(emulator, options);
      const commands = [...folders.map((folder) => `directory ${folder}`), ...options.list("ex")];
      if (!hasScreen) return (await import("./debug-script.js")).runScript(session, commands);
      const server = options.has("gdb") ? await openServer(session, options) : undefined;
      try {
        const { runScreen } = await import("../debug/screen/terminal.js");
        return await runScreen(session, commands, server && `GDB can join: target remote ${server.address}`);
      } finally {
        server?.close();
      }
    });
  },
};
