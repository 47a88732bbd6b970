// Where the machine is and why it stopped, in words.
import { hex } from "../../common/format.js";
import type {
  DebugSession,
  Emulator,
  Halt,
  Hit,
  LoggedFinding,
  Painter,
  Point,
  Sighting,
  SourceFrame,
} from "../../library/debugging.js";
import { type Context, frameOf } from "../commands/command.js";
import { briefly } from "./values.js";

const REASONS = {
  start: "this is the start of the run",
  idle: "the guest waits for console input",
  interrupted: "interrupted",
  limit: "stopped by --max-instructions or --timeout",
};

/** `0x40010120 remap+0x10 vm.c:29`. */
export function placeText({ names }: Emulator, pc: bigint, paint: Painter): string {
  const parts = [hex(pc, 8), paint("name", names.symbolAt(pc) ?? ""), paint("dim", names.sourceAt(pc) ?? "")];
  return parts.filter(Boolean).join(" ");
}

/** The next instruction, in the function that is in focus. */
export function positionLine(context: Context): string {
  const { emulator, inspector, paint } = context;
  const { pc } = emulator;
  const text = inspector.instructionsFrom(pc, 1).at(0)?.text ?? `(${inspector.whyUnreadable(pc)})`;
  return `=> ${framePlace(frameOf(context), paint)}  ${paint("plain", text)}`;
}

export function findingLines({ inspector }: DebugSession, finding: LoggedFinding, paint: Painter): string[] {
  return inspector.findingText(finding, paint).split("\n");
}

export function sightingTitle(session: DebugSession, sighting: Sighting): string {
  const { sightings } = session;
  return `finding ${sightings.indexOf(sighting) + 1} of ${sightings.length}${session.logged(sighting) ? "" : ", still to come"}`;
}

export function pointName({ id, trigger }: Point): string {
  return `${trigger.kind}point ${id}`;
}

function hitLines(session: DebugSession, { point, finding, access, text, place }: Hit, paint: Painter): string[] {
  if (finding) return findingLines(session, finding, paint);
  if (!point) return [];
  const words = [point.trigger.kind === "break" ? point.text : undefined, text];
  if (access) {
    const { va, pa, old, value, isWrite } = access;
    const change = `${old === undefined ? "" : `${hex(old)} -> `}${hex(value)}`;
    words.unshift(`${isWrite ? "write to" : "read of"} VA ${hex(va, 8)} (PA ${hex(pa, 8)}): ${change}`);
  }
  const culprit = session.emulator.names.symbolAt(place.pc) ?? hex(place.pc, 8);
  const by = point.trigger.kind === "break" ? "" : `, by ${paint("name", culprit)}`;
  return [`${paint("warning", pointName(point))}: ${paint("plain", words.filter(Boolean).join("; "))}${by}`];
}

/** Nothing for a motion that simply arrived. */
export function haltLines(session: DebugSession, { reason, hits = [] }: Halt, paint: Painter): string[] {
  const lines = hits.flatMap((hit) => hitLines(session, hit, paint));
  const { stopText } = session.inspector;
  if (stopText) return [...lines, paint("bold", `the guest ${stopText}`)];
  return reason === "arrived" || reason === "hit" || reason === "end" ? lines : [paint("bold", REASONS[reason])];
}

function framePlace({ pc, symbol = "", source = "" }: SourceFrame, paint: Painter, call = ""): string {
  return [hex(pc, 8), paint("name", symbol), paint("plain", call), paint("dim", source)].filter(Boolean).join(" ");
}

/** With the arguments, unless they would take more than `width`. */
export function frameLine(context: Context, frame: SourceFrame, depth: number, width = Infinity): string {
  const { paint } = context;
  const { kind, inlined, exception = "an exception" } = frame;
  const remarks = [inlined && "inlined", kind === "guess" && "a guess", kind === "interrupted" && `${exception} here`];
  const remark = remarks.filter(Boolean).join(", ");
  const given = frame.variables().filter(({ isArgument }) => isArgument);
  const call = given.map(({ name, value }) => `${name}=${value.isScalar ? briefly(context, value) : "..."}`).join(", ");
  const room = width - `#0  ${framePlace(frame, (_, text) => text)} () [${remark}]`.length;
  const place = framePlace(frame, paint, call && call.length <= room ? `(${call})` : "");
  return `${paint(depth === context.focus.frame ? "good" : "plain", `#${depth}`.padEnd(3))} ${place}${remark && paint("dim", ` [${remark}]`)}`;
}

export function frameLines(context: Context, frames: readonly SourceFrame[], width = Infinity): string[] {
  return frames.map((frame, depth) => frameLine(context, frame, depth, width));
}
