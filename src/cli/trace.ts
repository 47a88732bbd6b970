import { InputError } from "../common/errors.js";
import type { Place } from "../common/findings.js";
import { hex } from "../common/format.js";
import { printable } from "../common/printable.js";
import type { Emulator } from "../library/emulator.js";

const TOPICS = ["instructions", "exceptions", "mmu"];

/** The values of `--trace`, each a list with commas. */
export function readTopics(values: readonly string[]): Set<string> {
  const topics = values.flatMap((value) => value.split(",")).flatMap((topic) => (topic === "all" ? TOPICS : topic));
  const unknown = topics.find((topic) => !TOPICS.includes(topic));
  if (unknown !== undefined) throw new InputError(`--trace takes ${TOPICS.join(", ")} or all, not "${unknown}"`);
  return new Set(topics);
}

/** Prints a line for each event: the instruction count, the address, its symbol, and what happened. */
export function trace(emulator: Emulator, topics: ReadonlySet<string>, print: (line: string) => void): void {
  const show = ({ instructions, pc }: Place, text: string): void => {
    const symbol = emulator.names.symbolAt(pc) ?? "";
    print(printable(`${String(instructions).padStart(9)}  ${hex(pc, 8)}  ${symbol.padEnd(24)}  ${text}`));
  };
  if (topics.has("instructions")) {
    emulator.on("instruction", (place) => show(place, emulator.locator.instructionAt(place) ?? "(cannot be fetched)"));
  }
  if (topics.has("exceptions")) emulator.on("exception", (event) => show(event, `[${event.kind}] ${event.text}`));
  if (topics.has("mmu")) emulator.on("mmu", (event) => show(event, `[${event.kind}] ${event.text}`));
}
