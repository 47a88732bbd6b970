// The commands about the call stack, its variables and its source.
import { InputError } from "../../common/errors.js";
import { sourceRows } from "../views/listings.js";
import { frameLine, frameLines } from "../views/stops.js";
import { displayLines, printedLine, variableLine } from "../views/values.js";
import { type Context, type DebugCommand, frameOf, readCount, showing } from "./command.js";

const MOST_FRAMES = 1000;

function select(context: Context, depth: number): string[] {
  const { inspector, focus, sources } = context;
  const stack = inspector.stack(Math.min(depth + 1, MOST_FRAMES));
  focus.frame = stack.length - 1;
  const position = sources.of(stack[focus.frame].line);
  return [
    frameLine(context, stack[focus.frame], focus.frame),
    ...(position ? sourceRows(context, position, 1, Infinity) : []),
  ];
}

function frame(context: Context, text: string): string[] {
  const depth = readCount(context, text, context.focus.frame);
  const { length } = context.inspector.stack(Math.min(depth + 1, MOST_FRAMES));
  if (depth >= length) throw new InputError(`there is no frame ${depth}; the outermost is ${length - 1}`);
  return select(context, depth);
}

function up(context: Context, text: string): string[] {
  const { frame: depth } = context.focus;
  if (context.inspector.stack(depth + 2).length < depth + 2) throw new InputError("this is the outermost frame");
  return select(context, depth + readCount(context, text));
}

function down(context: Context, text: string): string[] {
  if (context.focus.frame === 0) throw new InputError("this is the innermost frame");
  return select(context, Math.max(0, context.focus.frame - readCount(context, text)));
}

function display(context: Context, text: string): string[] {
  const { focus } = context;
  if (text === "") return displayLines(context);
  const line = printedLine(context, text);
  const id = (focus.displays.at(-1)?.id ?? 0) + 1;
  focus.displays = [...focus.displays, { id, text }];
  return [`${context.paint("dim", `${id}:`)} ${line}`];
}

function undisplay(context: Context, text: string): string[] {
  const { focus } = context;
  const ids =
    text === "" ? focus.displays.map(({ id }) => id) : text.split(/[\s,]+/).map((id) => readCount(context, id));
  const unknown = ids.find((wanted) => !focus.displays.some(({ id }) => id === wanted));
  if (unknown !== undefined) throw new InputError(`there is no display ${unknown}`);
  focus.displays = focus.displays.filter(({ id }) => !ids.includes(id));
  return [];
}

function directory({ sources, paint }: Context, text: string): string[] {
  if (text !== "") sources.addFolder(text);
  return text !== ""
    ? []
    : [paint("plain", `source is looked for where it was built, and below ${sources.folders.join(", ")}`)];
}

/** The arguments or the locals of the frame in focus. */
export function variableLines(context: Context, wanted: "arguments" | "locals"): string[] {
  const { paint } = context;
  const shown = frameOf(context)
    .variables()
    .filter(({ isArgument }) => isArgument === (wanted === "arguments"));
  return shown.length > 0
    ? shown.map((variable) => variableLine(context, variable))
    : [paint("dim", `no ${wanted} are known here`)];
}

export const FRAMES: readonly DebugCommand[] = [
  showing("backtrace bt where", "[N]", "the calls that led here", (context, text) => {
    return frameLines(context, context.inspector.stack(Math.min(readCount(context, text, 32), MOST_FRAMES)));
  }),
  showing("frame", "[N]", "look at a frame of the backtrace", frame),
  showing("up", "[N]", "look at the caller's frame", up),
  showing("down", "[N]", "look at the frame that this one called", down),
  showing("display", "[/FORMAT] [VALUE]", "show a value at each stop", display, "vars"),
  showing("undisplay", "[N...]", "stop showing some of them, or all", undisplay),
  showing("directory", "[FOLDER]", "look for source below this folder too", directory),
];
