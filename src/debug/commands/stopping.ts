import { InputError } from "../../common/errors.js";
import { formatSize, hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import type { Condition, MemoryPlace, Point, SourceFrame, Trigger, Watch } from "../../library/debugging.js";
import { counted } from "../../report/style.js";
import { pointName } from "../views/stops.js";
import {
  type Context,
  type DebugCommand,
  functionNamed,
  parse,
  readCount,
  readLocations,
  readSpace,
  withFile,
} from "./command.js";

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

/** A breakpoint's condition is about the function or the line that it was set on. */
function readCondition({ inspector, emulator }: Context, text: string, trigger: Trigger): Condition | undefined {
  if (text === "") return undefined;
  const addresses = trigger.kind === "break" ? trigger.addresses : [emulator.pc];
  const expression = inspector.parse(text, addresses);
  const subject = trigger.kind === "break" ? trigger.subject : undefined;
  const frame = (): SourceFrame | undefined =>
    subject ? inspector.stack(functionNamed(emulator.names.functionsAt(emulator.pc), subject) + 1).at(-1) : undefined;
  return { text, holds: () => expression.number(frame()) !== 0n };
}

function splitCondition(text: string): { subject: string; test: string } {
  const at = /(?:^|\s)if(?=[\s(])/.exec(text);
  return { subject: text.slice(0, at?.index).trim(), test: at ? text.slice(at.index + at[0].length).trim() : "" };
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

function add(context: Context, trigger: Trigger, text: string, test: string, temporary = false): void {
  const condition = readCondition(context, test, trigger);
  context.print([pointLine(context, context.session.points.add(trigger, text, { condition, temporary }))]);
}

function checkAddress({ inspector }: Context, address: bigint): bigint {
  if (address >> BigInt(inspector.addressBits)) throw new InputError(`${hex(address)} is not an address`);
  return address;
}

/** A kernel that is linked high runs its first instructions where it was loaded, so both addresses count. */
function addBreakpoint(context: Context, text: string, temporary: boolean): void {
  const { names } = context.emulator;
  const { subject: given, test } = splitCondition(text);
  const subject = withFile(context, given);
  const places = readLocations(context, subject);
  const addresses = places.flatMap((place) => names.copiesOf(place)).map((each) => checkAddress(context, each));
  const functions = names.functionsAt(places[0]);
  const { symbol, source } = functions[functionNamed(functions, subject)];
  // A line may have no code, or none of its own once it is optimised.
  const asked = /:\d+$/.test(subject) && !`/${subject}`.endsWith(`/${source}`) && `(for ${subject})`;
  const words = [`VA ${hex(places[0], 8)}`, symbol, source, asked].filter(Boolean).join(" ");
  const others = places.length > 1 ? ` and ${counted(places.length - 1, "other place")}` : "";
  add(context, { kind: "break", addresses, subject }, words + others, test, temporary);
}

function readWatched(context: Context, text: string): MemoryPlace {
  const { emulator, inspector } = context;
  const { physical, rest } = readSpace(text);
  const [start, length = ""] = rest.split(/,(.*)/s).map((part) => part.trim());
  const expression = parse(context, start);
  if (expression.register)
    throw new InputError(`a register cannot be watched; *${start} is the memory that it points at`);
  const result = expression.symbol ? undefined : expression.evaluate();
  const typed = typeof result === "object" ? result : undefined;
  if (typed && !typed.place && (typed.type.kind !== "pointer" || /^\w+$/.test(start))) {
    throw new InputError(`${start} does not lie in whole bytes of memory, so it cannot be watched`);
  }
  const place = expression.symbol ?? typed?.place ?? { address: expression.address(), size: 0, physical };
  const size = readCount(context, length, place.size || inspector.pointerBytes);
  if (size === 0) throw new InputError("a watchpoint needs at least one byte");
  // With -p, a name or a member stands for wherever it is mapped to, and a number is itself physical.
  const isNamed = expression.symbol !== undefined || (typed?.place !== undefined && !/^(\*|[up]\d+\[)/.test(start));
  if (!physical || !isNamed) return { address: place.address, size, physical: physical || place.physical };
  const loaded = emulator.names.withLoadAddress(place.address).at(-1) as bigint;
  return { address: inspector.mmu.translate(place.address) ?? loaded, size, physical };
}

function watching(name: string, on: Watch["on"], verbs: string): DebugCommand {
  return {
    names: [name],
    operands: "[-p] ADDRESS[, SIZE] [if TEST]",
    summary: `stop at ${verbs}${on === "write" ? "; with -p through any alias" : ""}`,
    run(context, text) {
      const { subject, test } = splitCondition(text);
      const { address, size, physical } = readWatched(context, subject);
      const start = physical ? address : checkAddress(context, address);
      const words = `${verbs} of ${formatSize(size)} at ${physical ? "PA" : "VA"} ${hex(address, 8)}`;
      add(context, { kind: "watch", start, size, physical, on }, words, test);
    },
  };
}

function addCatchpoint(context: Context, text: string): void {
  const { subject, test } = splitCondition(text);
  const name = subject.replace(/(?<=ch)es$|s$/, "").replace(/^syscall$/, "call");
  if (!Object.hasOwn(EVENTS, name)) {
    throw new InputError(`catch takes one of ${EVENT_NAMES.join(", ")}${didYouMean(name, EVENT_NAMES)}`);
  }
  const event = name as keyof typeof EVENTS;
  add(context, { kind: "catch", event }, EVENTS[event], test);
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
    point.condition = readCondition(context, text, point.trigger);
  }),
  adjusting("ignore", "N COUNT", "pass over so many hits", (point, context, text) => {
    point.ignore = readCount(context, text);
  }),
];
