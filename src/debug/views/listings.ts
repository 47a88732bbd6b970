// Code, source and memory as rows of text.
import { littleEndianValue } from "../../common/bytes.js";
import { hex } from "../../common/format.js";
import type { FileLine, Painter } from "../../library/debugging.js";
import { type Context, frameOf } from "../commands/command.js";
import type { SourcePosition } from "./sources.js";

/** The instructions that the finding in focus names, each with its label. */
function rolesOf({ focus }: Context): { pc: bigint; label: string }[] {
  return (focus.finding?.finding.notes ?? []).flatMap(({ place, label }) => (place ? [{ pc: place.pc, label }] : []));
}

function gutter(paint: Painter, hasBreakpoint: boolean, isCurrent: boolean, isCursor: boolean): string {
  const arrow = isCurrent ? paint("good", "▶") : isCursor ? paint("label", "›") : " ";
  return `${hasBreakpoint ? paint("error", "●") : " "}${arrow}`;
}

/** A line of code with its role in the finding, which the code makes room for. */
function codeText(
  paint: Painter,
  text: string,
  isCurrent: boolean,
  role: { label: string } | undefined,
  room: number,
): string {
  const mark = role ? ` ◀ ${role.label}` : "";
  const most = Math.max(8, room - mark.length);
  const shown = role && text.length > most ? `${text.slice(0, most - 1)}…` : text;
  return paint(isCurrent ? "good" : "plain", shown) + paint("error", mark);
}

/** The instructions around an address, with the name of each that has one. */
export function codeRows(context: Context, centre: bigint, count: number, width: number): string[] {
  const { session, paint, emulator, inspector } = context;
  const { names } = emulator;
  const after = inspector.instructionsFrom(centre, count);
  if (after.length === 0) return [paint("warning", inspector.whyUnreadable(centre))];
  const shown = [...inspector.instructionsBefore(centre, count >> 1), ...after].slice(0, count);
  const roles = rolesOf(context);
  const labels = shown.map(({ address }) => {
    const name = names.symbolAt(address) ?? "";
    return name.includes("+") ? "" : name;
  });
  const labelWidth = Math.min(Math.max(...labels.map(({ length }) => length)), Math.max(0, Math.min(20, width - 38)));
  return shown.map((instruction, index) => {
    const { address } = instruction;
    const isCurrent = address === emulator.pc;
    const hasBreakpoint = session.points.breakpointsAt(address).some(({ enabled }) => enabled);
    const digits = address
      .toString(16)
      .padStart(8, "0")
      .slice(width < 60 ? -8 : 0);
    const label = labelWidth > 0 ? `${paint("name", labels[index].slice(0, labelWidth).padEnd(labelWidth))} ` : "";
    const role = roles.find(({ pc }) => pc === address);
    const room = width - digits.length - labelWidth - 6;
    const text = codeText(paint, instruction.text, isCurrent, role, room);
    return `${gutter(paint, hasBreakpoint, isCurrent, address === centre)} ${paint("dim", digits)} ${label} ${text}`;
  });
}

/** The lines around one. */
export function sourceRows(
  context: Context,
  { file, lines, line }: SourcePosition,
  count: number,
  width: number,
): string[] {
  const { session, paint, emulator } = context;
  const is = (place: FileLine | undefined, number: number): boolean => place?.file === file && place.line === number;
  const isAt = (address: bigint, number: number): boolean => is(emulator.names.lineAt(address), number);
  const current = frameOf(context).line;
  const breakpoints = session.points.all.flatMap(({ trigger, enabled }) => {
    if (!enabled || trigger.kind !== "break") return [];
    // The code at a line's address may have been inlined from another.
    const [, asked, number] = /^(.+):(\d+)$/.exec(trigger.subject ?? "") ?? [];
    if (asked && `/${file}`.endsWith(`/${asked}`)) return { file, line: Number(number) };
    return trigger.addresses.map((address) => emulator.names.lineAt(address));
  });
  const roles = rolesOf(context);
  const first = Math.max(1, Math.min(line - (count >> 1), lines.length + 1 - count));
  return lines.slice(first - 1, first - 1 + count).map((text, index) => {
    const number = first + index;
    const isCurrent = is(current, number);
    const marks = gutter(
      paint,
      breakpoints.some((place) => is(place, number)),
      isCurrent,
      number === line,
    );
    const digits = String(number).padStart(String(first + count).length);
    const role = roles.find(({ pc }) => isAt(pc, number));
    return `${marks} ${paint("dim", digits)}  ${codeText(paint, text.slice(0, 500), isCurrent, role, width - digits.length - 5)}`;
  });
}

/** Rows of words, and the same bytes as text. */
export function dumpLines(
  { inspector, paint }: Context,
  { address, physical }: { address: bigint; physical: boolean },
  rows: number,
  words: number,
): string[] {
  return Array.from({ length: rows }, (_, row) => {
    const start = BigInt.asUintN(64, address + BigInt(4 * words * row));
    const bytes = inspector.peek(start, 4 * words, physical);
    const label = paint("dim", `${physical ? "PA" : "VA"} ${hex(start, 8)}`);
    if (bytes.length === 0)
      return `${label}  ${paint("dim", inspector.whyUnreadable(start, physical).replace(/^.. \w+ is /, ""))}`;
    const cells = Array.from({ length: words }, (_, word) => {
      const part = bytes.subarray(4 * word, 4 * word + 4);
      return part.length < 4 ? "--------" : hex(littleEndianValue(part), 8).slice(2);
    });
    const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, ".");
    return `${label}  ${cells.join(" ")}  ${paint("name", text)}`;
  });
}

/** The words from the stack pointer up, with the names of those that are addresses. */
export function stackLines({ emulator: { names }, inspector, paint }: Context, rows: number): string[] {
  const [sp, size] = [inspector.stackPointer, inspector.pointerBytes];
  const lines = [];
  for (let offset = 0, value; lines.length < rows; offset += size) {
    if ((value = inspector.peekValue(sp + BigInt(offset), size)) === undefined) break;
    lines.push(
      `${paint("dim", `sp+${hex(offset, 2)}`)}  ${hex(value, 2 * size)}  ${paint("name", names.symbolAt(value) ?? "")}`,
    );
  }
  return lines.length > 0 ? lines : [paint("dim", `sp: ${inspector.whyUnreadable(sp)}`)];
}
