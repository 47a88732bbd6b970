import { InputError } from "../../common/errors.js";
import { formatSize } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import { counted, grouped } from "../../report/style.js";
import { callStack } from "../../machines/unwind/stack.js";
import { addressOf, parseExpression } from "../inspect/expression.js";
import { codeRows, dumpLines, sourceRows } from "../inspect/listings.js";
import { aliasLines, layoutLines, layoutOf, sectionLines, tlbLines, walkLines } from "../inspect/mmu.js";
import { findRegister, registerLines } from "../inspect/registers.js";
import { frameLines } from "../inspect/stops.js";
import { HISTORY_LIMITS } from "../../machines/replay/history.js";
import { type Context, type DebugCommand, readCount, readLocation, readSpace } from "./command.js";
import { pointLine } from "./stopping.js";

const LISTED_LINES = 11;
const MOST_FRAMES = 1000;

function registers({ session, paint, emulator }: Context, text: string): string[] {
  const chosen = (text || "general").split(/[\s,]+/).flatMap((word) => {
    const group = emulator.registers.filter(({ group }) => word === group || word === "all");
    const named = group.length > 0 ? group : findRegister(session.board, word.replace(/^\$/, ""));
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

function history({ session: { timeline }, emulator }: Context): string[] {
  const { count, bytes } = timeline.history;
  const limits = `at most ${HISTORY_LIMITS.checkpoints} and ${formatSize(HISTORY_LIMITS.bytes)}`;
  return [
    `step ${grouped(timeline.steps)} of ${grouped(timeline.end)}, after ${counted(emulator.instructions, "instruction")}`,
    `${counted(count, "checkpoint")} with ${formatSize(bytes)} of guest memory; ${limits}`,
  ];
}

const TOPICS: Readonly<Record<string, (context: Context, text: string) => string[]>> = {
  registers,
  breakpoints: (context) => {
    const { all } = context.session.points;
    return all.length === 0 ? ["no breakpoints"] : all.map((point) => pointLine(context, point));
  },
  history,
  mmu: ({ session: { board }, paint }) => [...sectionLines(board, paint), ...layoutLines(layoutOf(board), paint)],
  tlb: ({ session, paint }) => tlbLines(session.board, paint),
};

export const TOPIC_NAMES = Object.keys(TOPICS);

function info(context: Context, text: string): string[] {
  const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(text) as RegExpExecArray;
  const topic = word && TOPIC_NAMES.find((name) => name.startsWith(word));
  if (!topic) throw new InputError(`info takes one of ${TOPIC_NAMES.join(", ")}`);
  return TOPICS[topic](context, rest);
}

function walk(context: Context, text: string): string[] {
  const address = text === "" ? (context.focus.walk ?? context.emulator.pc) : addressOf(parseExpression(text, context));
  if (text !== "") context.focus.walk = /^\$?(pc|rip)$/.test(text) ? undefined : address;
  return walkLines(context.session.board, address, context.paint);
}

function aliases(context: Context, text: string): string[] {
  const expression = parseExpression(readSpace(text).rest, context);
  const address = expression.symbol ? parseExpression(`pa(${addressOf(expression)})`, context) : expression;
  return aliasLines(layoutOf(context.session.board), Number(address.value()), context.paint);
}

function memory(context: Context, text: string): string[] {
  const { physical, rest } = readSpace(text);
  const expression = parseExpression(rest, context);
  const lines = dumpLines(context.session.board, { address: addressOf(expression), physical }, 8, 4, context.paint);
  context.focus.memory = { address: () => addressOf(expression), physical };
  return lines;
}

function list(context: Context, text: string): string[] {
  const position = context.sources.at(readLocation(context, text));
  if (!position) throw new InputError("no source is known for that place");
  return sourceRows(context, position, LISTED_LINES, Infinity);
}

function showing(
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

export const LOOKING: readonly DebugCommand[] = [
  showing("walk", "[ADDRESS]", "translate an address, level by level", walk, "mmu"),
  showing("maps", "", "the address space, as merged ranges", TOPICS.mmu, "maps"),
  showing("aliases", "PA", "every virtual address of a physical one", aliases),
  showing("tlb", "", "the possible TLB entries, the stale ones first", TOPICS.tlb, "tlb"),
  showing("memory", "[-p] ADDRESS", "dump memory; the screen follows the expression", memory, "memory"),
  showing("backtrace bt where", "[N]", "the calls that led here", (context, text) => {
    const frames = callStack(
      context.session.board,
      context.emulator.names,
      Math.min(readCount(context, text, 32), MOST_FRAMES),
    );
    return frameLines(frames, context.paint);
  }),
  showing("list l", "[PLACE]", "the source around a place", list),
  showing("disassemble", "[PLACE]", "the instructions around a place", (context, text) => {
    return codeRows(context, readLocation(context, text), LISTED_LINES, Infinity);
  }),
  showing("info i", "TOPIC", "registers [system|float|all|NAME], breakpoints, history, mmu or tlb", info),
];
