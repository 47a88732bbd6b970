import { InputError, UnsupportedError } from "../../common/errors.js";
import { didYouMean } from "../../common/suggest.js";
import type { DebugSession, Painter } from "../../library/debugging.js";
import { Sources } from "../views/sources.js";
import { type Context, type DebugCommand, frameOf } from "./command.js";
import { FRAMES } from "./frames.js";
import { LOOKING, topicNames } from "./looking.js";
import { MOVING } from "./moving.js";
import { EVENT_NAMES, STOPPING } from "./stopping.js";
import { VALUES } from "./values.js";

export const COMMANDS: readonly DebugCommand[] = [
  ...MOVING,
  ...STOPPING,
  ...VALUES,
  ...FRAMES,
  ...LOOKING,
  {
    names: ["help", "h"],
    operands: "[COMMAND]",
    summary: "list the commands",
    run: (context, text) => context.print(helpLines(text === "" ? COMMANDS : [findCommand(text)], context.paint)),
  },
  { names: ["quit", "q", "exit"], operands: "", summary: "leave the debugger", run: (context) => context.quit() },
];

const NAMES = COMMANDS.map(({ names }) => names[0]);
const USAGE_WIDTH = 28;

export function helpLines(commands: readonly DebugCommand[], paint: Painter): string[] {
  return commands.map(({ names: [name, short], operands, summary }) => {
    const usage = `${name}${short && short.length < name.length ? `, ${short}` : ""}`;
    return `${paint("label", usage)} ${operands.padEnd(USAGE_WIDTH - usage.length)}  ${summary}`;
  });
}

/** By a name, or by the start of only one. */
function findCommand(word: string): DebugCommand {
  const exact = COMMANDS.find(({ names }) => names.includes(word));
  const started = exact ? [exact] : COMMANDS.filter(({ names }) => names[0].startsWith(word));
  if (started.length === 1) return started[0];
  if (started.length > 1) throw new InputError(`"${word}" could be ${started.map(({ names }) => names[0]).join(", ")}`);
  throw new InputError(`there is no command "${word.slice(0, 40)}"${didYouMean(word, NAMES) || "; help lists them"}`);
}

/** Undefined for a blank line or a comment. */
export function parseCommand(line: string): { command: DebugCommand; operands: string } | undefined {
  const [, word, operands] = /^([\w-]+|[^\s#]\S*|)(.*)$/s.exec(line.trim()) as RegExpExecArray;
  return word === "" ? undefined : { command: findCommand(word.toLowerCase()), operands: operands.trim() };
}

export function createContext(session: DebugSession, client: Pick<Context, "paint" | "print" | "quit">): Context {
  const { emulator, inspector } = session;
  return { session, emulator, inspector, sources: new Sources(emulator), focus: { frame: 0, displays: [] }, ...client };
}

/** Why a command failed. Anything else that was thrown is a fault in Lookaside, and is thrown on. */
export function complaint(error: unknown): string {
  if (error instanceof InputError || error instanceof UnsupportedError) return error.message;
  throw error;
}

/** The words that could end a partly typed line, and the part of them that is there already. */
export function completions(context: Context, line: string): { stem: string; words: string[] } {
  const { emulator } = context;
  const isFirst = /^\s*[\w-]*$/.test(line);
  const subject = /^\s*(catch|info|i|help|h)\s+[\w-]*$/.exec(line)?.[1];
  const stem = (isFirst || subject ? /[\w-]*$/ : /\$?[\w.]*$/).exec(line)?.[0] ?? "";
  const registers = emulator.registers.map(({ name }) => (stem.startsWith("$") ? `$${name}` : name));
  let words = NAMES;
  if (subject === "catch") words = EVENT_NAMES;
  else if (subject?.startsWith("i")) words = topicNames(context);
  else if (!isFirst && !subject)
    words = [
      ...new Set([
        ...frameOf(context)
          .variables()
          .map(({ name }) => name),
        ...emulator.names.list(),
        ...registers,
      ]),
    ];
  return { stem, words: words.filter((word) => word.startsWith(stem)).sort() };
}
