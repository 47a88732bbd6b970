import { InputError } from "../../common/errors.js";
import { formatSize, hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import { addressFromBigInt } from "../../engine/address.js";
import { counted } from "../../report/style.js";
import { addressOf, type MemoryPlace, parseExpression } from "../inspect/expression.js";
import { wordBytes } from "../inspect/machine.js";
import { pointName } from "../inspect/stops.js";
import type { Condition, Point, Trigger, Watch } from "../session/points.js";
import { type Context, type DebugCommand, readCount, readLocation, readSpace } from "./command.js";

const EVENTS = {
  fault: "a fault",
  call: "a system call",
  interrupt: "an interrupt",
  return: "a return from an exception",
  invalidation: "a TLB invalidation",
  switch: "a switch of address space or package",
  "table-store": "a store that changes a page table",
  barrier: "a barrier that the TLB model heeds",
  repeat: "a finding that has occurred before",
} as const;

export const EVENT_NAMES = Object.keys(EVENTS);

function readCondition(context: Context, text: string): Condition | undefined {
  if (text === "") return undefined;
  const { value } = parseExpression(text, context);
  return { text, holds: () => value() !== 0n };
}

function splitCondition(context: Context, text: string): { subject: string; condition: Condition | undefined } {
  const at = /(?:^|\s)if(?=[\s(])/.exec(text);
  const condition = at ? readCondition(context, text.slice(at.index + at[0].length).trim()) : undefined;
  return { subject: text.slice(0, at?.index).trim(), condition };
}

export function pointLine({ paint }: Context, point: Point): string {
  const { text, condition, enabled, temporary, hits, ignore } = point;
  const remarks = [
    !enabled && "disabled",
    temporary && "temporary",
    hits > 0 && counted(hits, "hit"),
    ignore > 0 && `ignoring ${ignore}`,
  ];
  const words = [`${text}${condition ? ` if ${condition.text}` : ""}`, ...remarks].filter(Boolean);
  return `${paint("bold", pointName(point))}: ${paint("plain", words.join(", "))}`;
}

function add(context: Context, trigger: Trigger, text: string, condition?: Condition, temporary = false): void {
  context.print([pointLine(context, context.session.points.add(trigger, text, { condition, temporary }))]);
}

function checkAddress({ session }: Context, address: bigint): number {
  if (address >> BigInt(session.board.engine.addressBits)) throw new InputError(`${hex(address)} is not an address`);
  return addressFromBigInt(address);
}

/** A kernel that is linked high runs its first instructions where it was loaded, so both addresses count. */
function addBreakpoint(context: Context, text: string, temporary: boolean): void {
  const { names, board } = context.emulator;
  const { subject, condition } = splitCondition(context, text);
  const address = readLocation(context, subject) & (board.cpu.architecture === "arm" ? ~1n : -1n);
  const addresses = names.withLoadAddress(address).map((each) => checkAddress(context, each));
  const words = [`VA ${hex(address, 8)}`, names.symbolAt(address), names.sourceAt(address)];
  add(context, { kind: "break", addresses }, words.filter(Boolean).join(" "), condition, temporary);
}

function readWatched(context: Context, text: string): MemoryPlace {
  const { physical, rest } = readSpace(text);
  const [start, length = ""] = rest.split(/,(.*)/s).map((part) => part.trim());
  const expression = parseExpression(start, context);
  if (expression.register)
    throw new InputError(`a register cannot be watched; *${start} is the memory that it points at`);
  const place = expression.symbol ?? expression.place?.() ?? { address: addressOf(expression), size: 0, physical };
  const size = readCount(context, length, place.size || wordBytes(context.session.board));
  if (size === 0) throw new InputError("a watchpoint needs at least one byte");
  if (!physical || !expression.symbol) return { address: place.address, size, physical: physical || place.physical };
  const { names } = context.emulator;
  return {
    address: context.emulator.walk(place.address).pa ?? (names.withLoadAddress(place.address).at(-1) as bigint),
    size,
    physical,
  };
}

function watching(name: string, on: Watch["on"], verbs: string): DebugCommand {
  return {
    names: [name],
    operands: "[-p] ADDRESS[, SIZE] [if TEST]",
    summary: `stop at ${verbs}${on === "write" ? "; with -p through any alias" : ""}`,
    run(context, text) {
      const { subject, condition } = splitCondition(context, text);
      const { address, size, physical } = readWatched(context, subject);
      const start = physical ? Number(address) : checkAddress(context, address);
      const words = `${verbs} of ${formatSize(size)} at ${physical ? "PA" : "VA"} ${hex(address, 8)}`;
      add(context, { kind: "watch", start, size, physical, on }, words, condition);
    },
  };
}

function addCatchpoint(context: Context, text: string): void {
  const { subject, condition } = splitCondition(context, text);
  const name = subject.replace(/(?<=ch)es$|s$/, "").replace(/^syscall$/, "call");
  if (!Object.hasOwn(EVENTS, name)) {
    throw new InputError(`catch takes one of ${EVENT_NAMES.join(", ")}${didYouMean(name, EVENT_NAMES)}`);
  }
  const event = name as keyof typeof EVENTS;
  add(context, { kind: "catch", event }, EVENTS[event], condition);
}

function forEachPoint(names: string[], summary: string, act: (point: Point, context: Context) => void): DebugCommand {
  const run: DebugCommand["run"] = (context, text) => {
    const { points } = context.session;
    const chosen = text === "" ? points.all : text.split(/[\s,]+/).map((id) => points.numbered(readCount(context, id)));
    for (const point of chosen) act(point, context);
  };
  return { names, operands: "[N...]", summary, run };
}

function adjusting(
  name: string,
  operands: string,
  summary: string,
  act: (point: Point, context: Context, text: string) => void,
): DebugCommand {
  const run: DebugCommand["run"] = (context, text) => {
    const [, id, rest] = /^(\S*)\s*(.*)$/s.exec(text) as RegExpExecArray;
    if (id === "") throw new InputError(`usage: ${name} ${operands}`);
    const point = context.session.points.numbered(readCount(context, id));
    act(point, context, rest);
    context.print([pointLine(context, point)]);
  };
  return { names: [name], operands, summary, run };
}

export const STOPPING: readonly DebugCommand[] = [
  {
    names: ["break", "b", "hbreak"],
    operands: "[PLACE] [if TEST]",
    summary: "stop before an instruction",
    run: (context, text) => addBreakpoint(context, text, false),
  },
  {
    names: ["tbreak"],
    operands: "[PLACE] [if TEST]",
    summary: "the same, once",
    run: (context, text) => addBreakpoint(context, text, true),
  },
  watching("watch", "write", "writes"),
  watching("rwatch", "read", "reads"),
  watching("awatch", "access", "reads and writes"),
  {
    names: ["catch"],
    operands: "EVENT [if TEST]",
    summary: `stop at each ${EVENT_NAMES.join(", ")}`,
    run: addCatchpoint,
  },
  forEachPoint(["delete", "d"], "remove some of these, or all", (point, { session }) => session.points.remove(point)),
  forEachPoint(["disable"], "switch them off", (point) => (point.enabled = false)),
  forEachPoint(["enable"], "switch them on", (point) => (point.enabled = true)),
  adjusting("condition", "N [TEST]", "set or remove a condition", (point, context, text) => {
    point.condition = readCondition(context, text);
  }),
  adjusting("ignore", "N COUNT", "pass over so many hits", (point, context, text) => {
    point.ignore = readCount(context, text);
  }),
];
