import { printable } from "../common/printable.js";

const CODES = {
  plain: "",
  bold: "1",
  dim: "2",
  error: "1;31",
  warning: "1;33",
  good: "1;32",
  label: "1;34",
  name: "36",
};

export type Tone = keyof typeof CODES;

/** Gives text its colour. It also escapes control characters, so everything that a report shows goes through it. */
export type Painter = (tone: Tone, text: string) => string;

export function painter(colour: boolean): Painter {
  return (tone, text) => {
    const safe = printable(text);
    return colour && CODES[tone] && safe ? `\x1b[${CODES[tone]}m${safe}\x1b[0m` : safe;
  };
}

/** `1,234,567`. Loading Intl for this would take longer than a small run. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 error`, `2 errors`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
