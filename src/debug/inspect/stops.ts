// Where the machine is and why it stopped, in words.
import { virtualText } from "../../check/tlb/describe.js";
import type { LoggedFinding } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import type { Emulator } from "../../library/emulator.js";
import { findingText } from "../../report/finding-text.js";
import { findingReport } from "../../report/json.js";
import type { Painter } from "../../report/style.js";
import { stopText } from "../../report/text.js";
import type { Hit, Point } from "../session/points.js";
import type { DebugSession, Halt, Sighting } from "../session/session.js";
import type { StackFrame } from "../../machines/unwind/stack.js";
import { instructionAt, instructionText } from "./code.js";
import { whyUnreadable } from "./machine.js";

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

/** The next instruction. */
export function positionLine(emulator: Emulator, paint: Painter): string {
  const { board } = emulator;
  const { pc, mode } = board.place();
  const instruction = instructionAt(board, pc, mode);
  const text = instruction ? instructionText(emulator, instruction) : `(${whyUnreadable(board, pc)})`;
  return `=> ${placeText(emulator, pc, paint)}  ${paint("plain", text)}`;
}

export function findingLines({ locator }: Emulator, finding: LoggedFinding, paint: Painter): string[] {
  return findingText(findingReport(finding, locator), paint).split("\n");
}

export function sightingTitle(session: DebugSession, sighting: Sighting): string {
  const { sightings } = session;
  return `finding ${sightings.indexOf(sighting) + 1} of ${sightings.length}${session.logged(sighting) ? "" : ", still to come"}`;
}

export function pointName({ id, trigger }: Point): string {
  return `${trigger.kind}point ${id}`;
}

function hitLines(emulator: Emulator, { point, finding, access, text, place }: Hit, paint: Painter): string[] {
  if (finding) return findingLines(emulator, finding, paint);
  if (!point) return [];
  const words = [point.trigger.kind === "break" ? point.text : undefined, text];
  if (access) {
    const { va, pa, old, value, isWrite } = access;
    const change = `${old === undefined ? "" : `${hex(old)} -> `}${hex(value)}`;
    words.unshift(`${isWrite ? "write to" : "read of"} ${virtualText(va)} (PA ${hex(pa, 8)}): ${change}`);
  }
  const culprit = emulator.names.symbolAt(place.pc) ?? hex(place.pc, 8);
  const by = point.trigger.kind === "break" ? "" : `, by ${paint("name", culprit)}`;
  return [`${paint("warning", pointName(point))}: ${paint("plain", words.filter(Boolean).join("; "))}${by}`];
}

/** Nothing for a motion that simply arrived. */
export function haltLines({ emulator, board }: DebugSession, { reason, hits = [] }: Halt, paint: Painter): string[] {
  const lines = hits.flatMap((hit) => hitLines(emulator, hit, paint));
  if (board.stop) return [...lines, paint("bold", `the guest ${stopText(board.stop)}`)];
  return reason === "arrived" || reason === "hit" || reason === "end" ? lines : [paint("bold", REASONS[reason])];
}

export function frameLines(frames: readonly StackFrame[], paint: Painter): string[] {
  return frames.map(({ pc, kind, symbol = "", source = "", inlined, exception = "an exception" }, depth) => {
    const remarks = [
      inlined && "inlined",
      kind === "guess" && "a guess",
      kind === "interrupted" && `interrupted by ${exception}`,
    ];
    const remark = remarks.filter(Boolean).join(", ");
    const parts = [hex(pc, 8), paint("name", symbol), paint("dim", source), paint("dim", remark && `(${remark})`)];
    return `${`#${depth}`.padEnd(3)} ${parts.filter(Boolean).join(" ")}`;
  });
}
