import type { Random } from "../../src/common/random.js";

const PLACES = ["VA", "VA + 4", "VA + 0x1000", "VA + 0x100000"];
const FRAMES = ["FRAME_A", "FRAME_B", "FRAME_C"];
const DATA = ["DATA", "DATA + 4", "DATA + 8", ...FRAMES];
const OPERATORS = ["+", "-", "*", "&", "|", "^", "<<", ">>"];

/** A program that ends. It edits a few descriptors and uses their addresses, with flushes that may or may not suffice. */
export function randomProgram(random: Random): string {
  const pick = (words: string) => random.pick(words.split(" "));
  const place = () => random.pick(random.chance(0.4) ? PLACES : DATA);
  const value = (depth = 2): string => {
    if (depth === 0 || random.chance(0.3)) return String(random.pick([random.below(40), random.word()]));
    if (random.chance(0.4)) return `[${place()}]`;
    if (random.chance(0.2)) return `${pick("- ~")}(${value(depth - 1)})`;
    return `(${value(depth - 1)} ${random.pick(OPERATORS)} ${value(depth - 1)})`;
  };
  const condition = (depth = 2): string => {
    if (random.chance(0.1)) return pick("true false");
    if (depth === 0 || random.chance(0.5)) return `${value(1)} ${pick("< <= > >= == !=")} ${value(1)}`;
    return random.chance(0.3)
      ? `not (${condition(depth - 1)})`
      : `(${condition(depth - 1)} ${pick("and or")} ${condition(depth - 1)})`;
  };
  const page = () => `${random.pick(FRAMES)} | ${pick("PAGE PAGE PAGE PAGE PAGE_RO PAGE_KERNEL PAGE_GLOBAL")}`;
  const section = () => `${random.pick(FRAMES)} | ${pick("SECTION SECTION SECTION_RO SECTION_KERNEL SECTION_GLOBAL")}`;
  const flush = () =>
    random.pick([
      "flush all",
      `flush asid ${pick("1 2")}`,
      `flush va ${random.pick(PLACES)}`,
      `flush va ${random.pick(PLACES)}, asid ${pick("1 2")}`,
    ]);
  const change = () =>
    random.pick([
      `[${pick("L2_A L2_A L2_B")} + ${pick("0 4")}] := ${random.chance(0.1) ? 0 : page()}`,
      `[${pick("L1_A L1_B")} + ${pick("0x400 0x404")}] := ${random.pick([section(), `${pick("L2_A L2_B")} | TABLE`])}`,
      `ttbr0 := ${pick("L1_A L1_B")}`,
      `asid := ${pick("1 2")}`,
      `ttbr0 := L1_GLOBAL\nasid := ${pick("1 2")}\nttbr0 := ${pick("L1_A L1_B")}`,
    ]);
  const block = (depth: number, length: number): string => Array.from({ length }, () => statement(depth)).join("\n");
  const statement = (depth: number): string => {
    const roll = random.below(100);
    if (roll < 25) return random.chance(0.6) ? `${change()}\n${flush()}` : change();
    if (roll < 30) return flush();
    if (roll < 32) return `mode := ${pick("user kernel")}`;
    if (roll < 34) return `assert ${condition()}`;
    if (roll < 45) return `print ${value()}`;
    if (roll < 80 || depth === 0) return `[${place()}] := ${value()}`;
    if (roll < 92)
      return `if ${condition()} {\n${block(depth - 1, 2)}\n} else {\n${block(depth - 1, random.below(2))}\n}`;
    const counter = `[DATA + ${0x100 + 4 * depth}]`;
    return `${counter} := ${random.below(4)}\nwhile ${counter} > 0 {\n${block(depth - 1, 2)}\n${counter} := ${counter} - 1\n}`;
  };
  const start = ["L2_A", "L2_A + 4", "L2_B", "L2_B + 4"].map((slot) => `[${slot}] := ${page()}`);
  const sections = ["L1_A", "L1_B"].map((root) => `[${root} + 0x404] := ${section()}`);
  return [...start, ...sections, block(2, 3 + random.below(10))].join("\n");
}
