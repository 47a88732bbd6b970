import { InputError, UnsupportedError } from "../common/errors.js";
import { OptionValues } from "../common/options.js";
import { printable } from "../common/printable.js";
import { didYouMean } from "../common/suggest.js";
import { readCommandLine } from "./command.js";
import { COMMANDS } from "./commands.js";
import { standardError, standardOutput } from "../system/streams.js";

const HELP_WORDS = ["--help", "-h", "--version", "completion", "--get-yargs-completions"];
/** EX_SOFTWARE of sysexits.h: a fault in Lookaside, which no script should take for a verdict on the guest. */
const INTERNAL_ERROR = 70;

async function help(args: string[]): Promise<number> {
  await (await import("./help.js")).printHelp(args);
  return 0;
}

async function dispatch(args: string[]): Promise<number> {
  const [name, ...rest] = args;
  if (args.length === 0) return (await help(["--help"])) || 2;
  if (name === "help" && rest[0] === "qemu") return dispatch(["qemu", "-help"]);
  if (name === "help") return help([...rest, "--help"]);
  if (HELP_WORDS.includes(name)) return help(args);
  const row = COMMANDS.find((each) => each.name === name);
  if (!row) {
    const names = COMMANDS.map((each) => each.name);
    throw new InputError(`unknown command "${name}"${didYouMean(name, names) || `; use one of ${names.join(", ")}`}`);
  }
  const { command } = await row.load();
  if (command.takesRawWords) return command.run(rest, new OptionValues());
  const { operands, options } = readCommandLine(name, command, rest);
  return options.has("help") ? help([name, "--help"]) : command.run(operands, options);
}

/** Runs the program and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  try {
    const status = await dispatch(args);
    standardOutput.check();
    return status;
  } catch (error) {
    if (error instanceof InputError || error instanceof UnsupportedError) {
      standardError.write(`lookaside: ${printable(error.message, true)}\n`);
      return error instanceof InputError ? 2 : 5;
    }
    const detail = error instanceof Error && process.env.LOOKASIDE_STACK ? error.stack : String(error);
    standardError.write(`lookaside: internal error (LOOKASIDE_STACK=1 shows where): ${detail}\n`);
    return INTERNAL_ERROR;
  }
}
