// What each pane says, for the room that it has.
import { hex } from "../../common/format.js";
import { type Context, frameOf } from "../commands/command.js";
import { COMMANDS, complaint, helpLines } from "../commands/interpreter.js";
import { dumpLines, stackLines } from "../views/listings.js";
import { aliasLines, layoutLines, layoutOf, mapLines, sectionLines, tlbLines, walkLines } from "../views/mmu.js";
import { hasChanged, registerLines } from "../views/registers.js";
import { findingLines, frameLine, frameLines, sightingTitle } from "../views/stops.js";
import { displayLines, variableLine } from "../views/values.js";
import type { Controller, Tab } from "./controller.js";
import { consoleLines, padded, widthOf, wrapped } from "./text.js";

const KEYS = [
  ["s  S", "step, forward and back", "↑ ↓", "move in the code"],
  ["i  I", "the same, by instruction", "v", "source or disassembly"],
  ["n  f", "step over; finish the call", "0-9 Tab", "choose a pane"],
  ["c  C", "continue, forward and back", "j k PgUp", "scroll it"],
  ["Ctrl-C", "interrupt", "z", "zoom it"],
  ["b  u", "break, or run to the cursor", "w m p", "walk, memory, print"],
  ["o", "go to a finding's cause", "[ ]", "other findings"],
  ["<  >", "the caller's frame, and back", "", ""],
  ["t", "type at the guest, until Esc", ":", "command; Enter repeats it"],
];
/** The system registers that say how addresses are translated, and why that failed. */
const MMU_REGISTERS =
  /^(sctlr|ttbr[01]|ttbcr|contextidr|dacr|dfsr|dfar|ifsr|spsr|cr[0234]|efer|cs|package|return|status)$/;
const CONSOLE_TAIL = 1 << 15;

/** The general registers in columns, and then those that have a meaning in words. */
export function registerGrid({ session, paint }: Context, columns: number, isCompact: boolean): string[] {
  const { inspector } = session;
  const general = session.emulator.registers.filter(({ group }) => group === "general");
  const plain = general.filter(({ describe }) => !describe);
  const cell = (name: string, digits: number): string => {
    const changed = hasChanged(session, name);
    const value = hex(inspector.readRegister(name), digits).slice(2);
    return paint("label", name.padEnd(3)) + paint(changed ? "warning" : "plain", `${changed ? "*" : " "}${value}`);
  };
  const cells = plain.map(({ name, bits }) => cell(name, isCompact ? 8 : bits / 4));
  const rows = Math.ceil(cells.length / columns);
  const lines = Array.from({ length: rows }, (_, row) => {
    const inRow = Array.from({ length: columns }, (_, column) => {
      const all = cells.slice(column * rows, (column + 1) * rows);
      return padded(all.at(row) ?? "", Math.max(...all.map(widthOf)));
    });
    return inRow.join("  ").trimEnd();
  });
  const described = general.flatMap(({ name, describe }) => {
    if (!describe) return [];
    const words = paint(hasChanged(session, name) ? "warning" : "name", describe(inspector.readRegister(name)));
    return isCompact ? words : `${cell(name, 8)}  ${words}`;
  });
  return [...lines, ...described];
}

export function mmuRegisterLines({ session, emulator, paint }: Context): string[] {
  return registerLines(
    session,
    emulator.registers.filter(({ name }) => MMU_REGISTERS.test(name)),
    paint,
  );
}

function findingsPane({ session, focus, paint }: Context): string[] {
  const { sightings } = session;
  const shown = focus.finding ?? sightings.at(-1);
  if (!shown) return [paint("dim", "No findings so far. c runs to the first.")];
  const full = findingLines(session, session.logged(shown) ?? shown.finding, paint);
  if (sightings.length === 1 && session.logged(shown)) return full;
  return [
    paint("dim", `${sightingTitle(session, shown)}${sightings.length > 1 ? "; [ and ] show the others" : ""}`),
    ...full,
  ];
}

function mmuPane(context: Context): string[] {
  const { emulator, inspector, focus, paint } = context;
  const va = focus.walk ?? emulator.pc;
  const pa = inspector.mmu.translate(va);
  const layout = layoutOf(context);
  const hasTables = layout.ranges.length > 0;
  const aliases = pa === undefined || !hasTables ? [] : aliasLines(layout, pa, paint);
  return [
    ...walkLines(context, va),
    ...(aliases.length > 2 ? aliases : []),
    ...sectionLines(context),
    ...(hasTables ? ["", paint("bold", "address space:"), ...layoutLines(layout, paint)] : []),
  ];
}

function memoryPane(context: Context, width: number, rows: number, scroll: number): string[] {
  const { inspector, focus, paint } = context;
  const words = width >= 130 ? 8 : width >= 50 ? 4 : 2;
  try {
    const start = focus.memory?.address() ?? focus.walk ?? inspector.stackPointer;
    const place = { address: start + BigInt(4 * words * scroll), physical: focus.memory?.physical ?? false };
    const lines = dumpLines(context, place, rows, words);
    // Where there is no room for the text, it goes before the words do.
    return lines.map((line) => (widthOf(line) > width ? line.replace(/(?<= [\da-f]{8}) {2}.*$/, "") : line));
  } catch (error) {
    return [paint("warning", complaint(error))];
  }
}

function stackPane(context: Context, width: number): string[] {
  const frames = frameLines(context, context.inspector.stack(Math.max(16, context.focus.frame + 4)), width);
  const words = stackLines(context, 64);
  const column = Math.max(...frames.map(widthOf)) + 3;
  if (width - column < 34) return [...frames, ...words];
  return Array.from(
    { length: Math.max(frames.length, words.length) },
    (_, row) => padded(frames.at(row) ?? "", column) + (words.at(row) ?? ""),
  );
}

function variablesPane(context: Context, width: number): string[] {
  const frame = frameOf(context);
  const variables = frame.variables().map((variable) => variableLine(context, variable));
  const none = context.paint("dim", "No variables are known here. They come from a compiler's -g.");
  const heading = frameLine(context, { ...frame, variables: () => [] }, context.focus.frame, width);
  return [...displayLines(context), heading, ...(variables.length > 0 ? variables : [none])];
}

function helpPane({ paint }: Context): string[] {
  const keys = KEYS.map(([key, meaning, otherKey, otherMeaning]) => {
    return `${paint("label", key.padEnd(7))} ${meaning.padEnd(30)} ${paint("label", otherKey.padEnd(9))} ${otherMeaning}`;
  });
  return [...keys, "", ...helpLines(COMMANDS, paint)];
}

/** All of a tab's lines. Memory has no end, so it alone is given its rows and its scroll position. */
export function tabLines(
  { context, log }: Controller,
  tab: Tab,
  width: number,
  rows: number,
  scroll: number,
): string[] {
  const { session, emulator, paint } = context;
  const wrap = (lines: string[]): string[] => lines.flatMap((line) => wrapped(line, width));
  // prettier-ignore
  switch (tab) {
    case "findings": return wrap(findingsPane(context));
    case "mmu": return wrap(mmuPane(context));
    case "tlb": return wrap(tlbLines(context));
    case "maps": return wrap(mapLines(context));
    case "memory": return memoryPane(context, width, rows, scroll);
    case "stack": return stackPane(context, width);
    case "vars": return wrap(variablesPane(context, width));
    case "cpu": {
      const others = emulator.registers.filter(({ group, name }) => group !== "general" && !MMU_REGISTERS.test(name));
      return wrap([...mmuRegisterLines(context), "", ...registerLines(session, others, paint)]);
    }
    case "console": return consoleLines(emulator.output.slice(-CONSOLE_TAIL) || (context.inspector.textScreen()?.join("\n") ?? ""), width);
    case "log": return wrap(log);
    case "help": return wrap(helpPane(context));
  }
}
