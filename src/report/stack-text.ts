import type { StackEntry } from "./locator.js";
import { grouped } from "./style.js";

/** In columns, without the row's indent. */
const WIDTH = 105;
const LONGEST_NAME = 40;
const MAX_GUESSES = 2;

/** All of a stack but its first entry, which has the row above: `in remap vm.c:29, from cow_fault fault.c:88`. */
export function callerLines(stack: readonly StackEntry[], most: number): string[] {
  const phrases: { text: string; times: number }[] = [];
  let guesses = 0;
  for (const [index, entry] of stack.entries()) {
    if (index === 0 || (entry.guess && ++guesses > MAX_GUESSES && most !== Infinity)) continue;
    const text = `${linkTo(entry, stack[index - 1])} ${nameOf(entry)}`;
    const last = phrases.at(-1);
    if (last?.text === text) last.times++;
    else phrases.push({ text, times: 1 });
  }
  const words = phrases
    .slice(0, most)
    .map(({ text, times }) => (times > 1 ? `${text} (${grouped(times)} times)` : text));
  if (phrases.length > most) words.push("...");
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0) lines[last] += ",";
    if (last >= 0 && (lines[last].length + word.length < WIDTH || word === "...")) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function linkTo({ interrupted, guess }: StackEntry, callee: StackEntry): string {
  if (callee.inlined) return "in";
  if (interrupted) return `by ${interrupted} at`;
  return guess ? "perhaps from" : "from";
}

function nameOf({ pc, symbol, source, function: name }: StackEntry): string {
  if (source === undefined) return symbol ? shortened(symbol) : `VA ${pc}`;
  return `${name ? shortened(name) : `VA ${pc}`} ${source}`;
}

/** A long C++ or Rust name without what stands in its brackets. */
export function shortened(name: string): string {
  if (name.length <= LONGEST_NAME) return name;
  let [short, depth] = ["", 0];
  for (const [index, character] of [...name].entries()) {
    const opens = "(<".includes(character) && index > 0 && !short.endsWith("operator");
    const closes = ")>".includes(character) && depth > 0;
    if (closes) depth--;
    if (depth === 0) short += character;
    if (opens) depth++;
  }
  return depth === 0 ? short : name;
}
