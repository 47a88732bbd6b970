import { InputError } from "../../common/errors.js";
import { formatSize } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import type { FileLine } from "../../library/debugging.js";
import { counted, grouped } from "../../report/style.js";
import { codeRows, dumpLines, sourceRows } from "../views/listings.js";
import { aliasLines, layoutOf, mapLines, tlbLines, walkLines } from "../views/mmu.js";
import { registerLines } from "../views/registers.js";
import { displayLines } from "../views/values.js";
import {
  type Context,
  type DebugCommand,
  frameOf,
  parse,
  readLocations,
  readSpace,
  showing,
  withFile,
} from "./command.js";
import { variableLines } from "./frames.js";
import { pointLine } from "./stopping.js";

const LISTED_LINES = 11;

function registers({ session, paint, emulator }: Context, text: string): string[] {
  const chosen = (text || "general").split(/[\s,]+/).flatMap((word) => {
    const group = emulator.registers.filter(({ group }) => word === group || word === "all");
    const named = group.length > 0 ? group : session.inspector.findRegister(word.replace(/^\$/, ""));
    if (named) return named;
    throw new InputError(
      `there is no register ${word}${didYouMean(
        word,
        emulator.registers.map(({ name }) => name),
      )}`,
    );
  });
  return registerLines(session, chosen, paint);
}

function history({ session: { position, history: kept }, emulator }: Context): string[] {
  const limits = `at most ${kept.limits.checkpoints} and ${formatSize(kept.limits.bytes)}`;
  return [
    `step ${grouped(position.steps)} of ${grouped(position.end)}, after ${counted(emulator.instructions, "instruction")}`,
    `${counted(kept.checkpoints, "checkpoint")} with ${formatSize(kept.bytes)} of guest memory; ${limits}`,
  ];
}

const TOPICS: Readonly<Record<string, (context: Context, text: string) => string[]>> = {
  registers,
  breakpoints: (context) => {
    const { all } = context.session.points;
    return all.length === 0 ? ["no breakpoints"] : all.map((point) => pointLine(context, point));
  },
  history,
  mmu: mapLines,
  tlb: tlbLines,
  locals: (context) => variableLines(context, "locals"),
  args: (context) => variableLines(context, "arguments"),
  display: displayLines,
};

export function topicNames({ inspector }: Context): string[] {
  return [...Object.keys(TOPICS), ...inspector.tableNames];
}

function info(context: Context, text: string): string[] {
  const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(text) as RegExpExecArray;
  const topic = word && topicNames(context).find((name) => name.startsWith(word));
  if (!topic) throw new InputError(`info takes one of ${topicNames(context).join(", ")}`);
  if (Object.hasOwn(TOPICS, topic)) return TOPICS[topic](context, rest);
  return context.inspector.table(topic).map((line, index) => context.paint(index === 0 ? "bold" : "plain", line));
}

function walk(context: Context, text: string): string[] {
  const address = text === "" ? (context.focus.walk ?? context.emulator.pc) : parse(context, text).address();
  if (text !== "") context.focus.walk = /^\$?(pc|rip)$/.test(text) ? undefined : address;
  return walkLines(context, address);
}

function aliases(context: Context, text: string): string[] {
  const expression = parse(context, readSpace(text).rest);
  const address = expression.symbol ? parse(context, `pa(${expression.address()})`) : expression;
  return aliasLines(layoutOf(context), address.number(), context.paint);
}

function memory(context: Context, text: string): string[] {
  const { physical, rest } = readSpace(text);
  const { address } = parse(context, rest);
  const lines = dumpLines(context, { address: address(), physical }, 8, 4);
  context.focus.memory = { address, physical };
  return lines;
}

function list(context: Context, text: string): string[] {
  const { names } = context.emulator;
  const [, file, line] = /^(.+):(\d+)$/.exec(withFile(context, text)) ?? [];
  const first = file ? names.fileNamed(file) : undefined;
  const elsewhere = (): FileLine | undefined => names.lineAt(names.addressOf(text) ?? readLocations(context, text)[0]);
  const place = first ? { ...first, line: Number(line) } : text === "" ? frameOf(context).line : elsewhere();
  if (!place) throw new InputError("no source is known for that place");
  const position = context.sources.of(place);
  if (!position)
    throw new InputError(`line ${place.line} of ${place.file} is not here; directory adds a folder to look in`);
  return sourceRows(context, position, LISTED_LINES, Infinity);
}

function disassemble(context: Context, text: string): string[] {
  const address =
    text === "" ? frameOf(context).pc : (context.emulator.names.addressOf(text) ?? readLocations(context, text)[0]);
  return codeRows(context, address, LISTED_LINES, Infinity);
}

function screen({ inspector, emulator, paint }: Context): string[] {
  const rows = inspector.textScreen();
  if (!rows) throw new InputError(`the ${emulator.name} machine has no screen`);
  return rows.map((row) => paint("plain", row));
}

export const LOOKING: readonly DebugCommand[] = [
  showing("walk", "[ADDRESS]", "translate an address, level by level", walk, "mmu"),
  showing("maps", "", "the address space, as merged ranges", TOPICS.mmu, "maps"),
  showing("aliases", "PA", "every virtual address of a physical one", aliases),
  showing("tlb", "", "the possible TLB entries, the stale ones first", TOPICS.tlb, "tlb"),
  showing("memory", "[-p] ADDRESS", "dump memory; the screen follows the expression", memory, "memory"),
  showing("list l", "[PLACE]", "the source around a place", list),
  showing("disassemble", "[PLACE]", "the instructions around a place", disassemble),
  showing("screen", "", "the PC's text screen", screen),
  showing("info i", "TOPIC", "locals, args, registers [system|float|all|NAME], breakpoints, gdt, idt, tss, ...", info),
];
