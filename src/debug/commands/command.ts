import { InputError } from "../../common/errors.js";
import type {
  DebugSession,
  Emulator,
  Expression,
  Inspector,
  NamedFunction,
  Painter,
  Sighting,
  SourceFrame,
} from "../../library/debugging.js";
import type { Sources } from "../views/sources.js";

/** A value that is shown again at each stop. */
export interface Display {
  readonly id: number;
  /** As `print` takes it, with any format. */
  readonly text: string;
}

/** What the user is looking at. Commands set it, and the screen's panes follow it. */
export interface Focus {
  /** The frame whose variables and source are shown, counted from the innermost. */
  frame: number;
  displays: readonly Display[];
  /** The address to walk; by default the pc. */
  walk?: bigint;
  /** Memory to show, as an expression that is evaluated afresh. */
  memory?: { readonly address: () => bigint; readonly physical: boolean };
  finding?: Sighting;
}

export interface Context {
  readonly session: DebugSession;
  readonly emulator: Emulator;
  readonly inspector: Inspector;
  readonly sources: Sources;
  readonly focus: Focus;
  readonly paint: Painter;
  /** The lines must have gone through `paint`. */
  print(lines: readonly string[]): void;
  quit(): void;
}

export interface DebugCommand {
  /** Its name, and then its short forms. */
  readonly names: readonly string[];
  readonly operands: string;
  readonly summary: string;
  /** It moves the machine, which GDB's `monitor` must not do behind GDB's back. */
  readonly moves?: boolean;
  /** The pane of the screen that shows the same as its output, and keeps it up to date. */
  readonly pane?: "mmu" | "tlb" | "maps" | "memory" | "findings" | "vars";
  run(context: Context, operands: string): void | Promise<void>;
}

/** The frame in focus. While the guest runs, the stack may have become shorter. */
export function frameOf({ inspector, focus }: Context): SourceFrame {
  return inspector.stack(focus.frame + 1).at(-1) as SourceFrame;
}

/** Which of the functions at an address a breakpoint's subject means. A function or a line may start with an inlined call. */
export function functionNamed(functions: readonly NamedFunction[], subject: string): number {
  return Math.max(
    0,
    functions.findIndex((each) => each.function === subject || `/${subject}`.endsWith(`/${each.source}`)),
  );
}

/** The same text, with the file in focus put before a line number that stands alone. */
export function withFile(context: Context, text: string): string {
  const file = /^\d{1,5}$/.test(text) ? frameOf(context).line?.file : undefined;
  return file ? `${file}:${text}` : text;
}

/** An expression that is about the frame in focus, whichever that is when it is evaluated. */
export function parse(context: Context, text: string): Expression {
  return inFocus(context, context.inspector.parse(text, frameOf(context)));
}

export function inFocus(context: Context, expression: Expression): Expression {
  return {
    ...expression,
    evaluate: () => expression.evaluate(frameOf(context)),
    number: () => expression.number(frameOf(context)),
    address: () => expression.address(frameOf(context)),
  };
}

export function readCount(context: Context, text: string, fallback = 1): number {
  const count = text === "" ? fallback : Number(parse(context, text).number());
  if (!Number.isSafeInteger(count) || count < 0) throw new InputError(`${text} is not a count`);
  return count;
}

/** Every place that `vm.c:29` or a function's name means, or the one of `*0x40010000` as in GDB, or of an expression. */
export function readLocations(context: Context, text: string): bigint[] {
  const { inspector } = context;
  if (text === "") return [frameOf(context).resumesAt];
  const named = inspector.breakpointAddresses(withFile(context, text));
  return named ?? [inspector.instructionAddress(parse(context, text.replace(/^\*/, "")).address())];
}

/** Splits off `-p`, which makes an address physical. */
export function readSpace(text: string): { readonly physical: boolean; readonly rest: string } {
  const rest = text.replace(/^--?p(?:hysical)?(?:\s+|$)/, "");
  return { physical: rest !== text, rest };
}

/** A command that only prints. */
export function showing(
  names: string,
  operands: string,
  summary: string,
  show: (context: Context, text: string) => string[],
  pane?: DebugCommand["pane"],
): DebugCommand {
  return {
    names: names.split(" "),
    operands,
    summary,
    pane,
    run: (context, text) => context.print(show(context, text)),
  };
}
