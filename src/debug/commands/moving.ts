import { InputError } from "../../common/errors.js";
import { type DebugSession, type Halt, type Motion, motions, type Sighting } from "../../library/debugging.js";
import { counted, grouped } from "../../report/style.js";
import { findingLines, haltLines, positionLine, sightingTitle } from "../views/stops.js";
import { displayLines } from "../views/values.js";
import { type Context, type DebugCommand, functionNamed, readCount, readLocations } from "./command.js";

const {
  finish,
  repeat,
  restart,
  resume,
  resumeBack,
  seekInstruction,
  seekPlace,
  stepBack,
  stepInstruction,
  stepLine,
  stepLineBack,
} = motions;

/** Turns the focus to a finding, and to the address that it is about. */
function focusOn({ focus }: Context, sighting: Sighting | undefined): void {
  focus.finding = sighting ?? focus.finding;
  focus.walk = sighting?.finding.access?.va ?? focus.walk;
}

/** Follows a halt, whoever caused it. */
export function followHalt(context: Context, { hits = [], frame }: Halt): void {
  const { names, pc } = context.emulator;
  const subject = hits.map(({ point }) => point?.trigger.kind === "break" && point.trigger.subject).find(Boolean);
  context.focus.frame = frame ?? (subject ? functionNamed(names.functionsAt(pc), subject) : 0);
  const found = hits.find(({ finding }) => finding)?.finding;
  if (found) focusOn(context, context.session.sightingOf(found));
}

async function move(context: Context, motion: Motion, remark?: string): Promise<void> {
  const { session, paint } = context;
  const halt = await session.perform(motion);
  followHalt(context, halt);
  const remarks = remark && halt.reason === "arrived" ? [paint("bold", remark)] : [];
  const position = session.emulator.stop ? [] : [positionLine(context), ...displayLines(context)];
  context.print([...remarks, ...haltLines(session, halt, paint), ...position]);
}

function moving(
  names: string,
  operands: string,
  summary: string,
  motion: (context: Context, text: string) => Motion,
): DebugCommand {
  const run: DebugCommand["run"] = (context, text) => {
    if (operands === "" && text !== "") throw new InputError(`${names.split(" ")[0]} takes no operand`);
    return move(context, motion(context, text));
  };
  return { names: names.split(" "), operands, summary, moves: true, run };
}

function repeated(
  names: string,
  summary: string,
  motion: (session: DebugSession, frame: number) => Motion,
): DebugCommand {
  return moving(names, "[N]", summary, (context, text) =>
    repeat(readCount(context, text), (last) => motion(context.session, last ? (last.frame ?? 0) : context.focus.frame)),
  );
}

function* goTo(session: DebugSession, instructions: number): Motion {
  const halt = yield* seekInstruction(session, Math.min(instructions, session.options.maxInstructions ?? Infinity));
  return halt.reason === "arrived" && session.emulator.instructions < instructions ? { reason: "limit" } : halt;
}

/** By its number, or else the one in focus, or else the last. */
function chooseFinding(context: Context, text: string): Sighting {
  const { sightings } = context.session;
  const inFocus = sightings.find((each) => each === context.focus.finding) ?? sightings.at(-1);
  const sighting = text === "" ? inFocus : sightings[readCount(context, text) - 1];
  if (!sighting) throw new InputError(text === "" ? "there is no finding yet" : `there is no finding ${text}`);
  focusOn(context, sighting);
  return sighting;
}

async function origin(context: Context, text: string): Promise<void> {
  const { finding } = chooseFinding(context, text);
  const { origin, access } = finding;
  const place = origin ?? access;
  if (!place) throw new InputError("this finding names no instruction");
  const distance = (access ?? place).instructions - place.instructions;
  const when = distance > 0 ? `, ${counted(distance, "instruction")} before it showed` : "";
  await move(context, seekPlace(context.session, place), `this instruction causes the ${finding.kind} finding${when}`);
}

export const MOVING: readonly DebugCommand[] = [
  moving("continue c run r", "", "run to a breakpoint, a new finding or the end", ({ session }) => resume(session)),
  repeated("step s", "step a source line", (session) => stepLine(session)),
  repeated("next n", "step a source line, over calls", (session, frame) => stepLine(session, true, frame)),
  repeated("stepi si", "step an instruction", (session) => stepInstruction(session)),
  repeated("nexti ni", "step an instruction, over calls", (session) => stepInstruction(session, true)),
  moving("finish fin", "", "run until this function returns", ({ session, focus }) => finish(session, focus.frame)),
  moving("until u advance", "PLACE", "run to a place", (context, text) => {
    if (text === "") throw new InputError("until needs a place");
    return resume(context.session, ...readLocations(context, text).map((pc) => ({ pc })));
  }),
  moving("reverse-continue rc", "", "run back to a breakpoint or a finding", ({ session }) => resumeBack(session)),
  repeated("reverse-step rs", "step back a source line", (session) => stepLineBack(session)),
  moving("reverse-stepi rsi back", "[N]", "step back an instruction", (context, text) => {
    return stepBack(context.session, readCount(context, text));
  }),
  {
    names: ["origin", "o"],
    operands: "[N]",
    summary: "go back to the instruction that caused a finding",
    moves: true,
    run: origin,
  },
  moving("goto", "N", "go to the moment after N instructions", (context, text) => {
    if (text === "") throw new InputError(`goto needs a count; it is ${grouped(context.emulator.instructions)} now`);
    return goTo(context.session, readCount(context, text));
  }),
  moving("restart", "", "go back to the start", ({ session }) => restart(session)),
  {
    names: ["findings"],
    operands: "[N]",
    summary: "show the findings, or one",
    pane: "findings",
    run(context, text) {
      const { session, paint } = context;
      const shown = text === "" ? session.sightings : [chooseFinding(context, text)];
      if (shown.length === 0) context.print(["no findings"]);
      for (const sighting of shown) {
        const finding = session.logged(sighting) ?? sighting.finding;
        context.print([paint("dim", sightingTitle(session, sighting)), ...findingLines(session, finding, paint)]);
      }
    },
  },
];
