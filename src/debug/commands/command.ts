import { InputError } from "../../common/errors.js";
import type { Painter } from "../../report/style.js";
import { addressOf, parseExpression, type Scope } from "../inspect/expression.js";
import type { Sources } from "../inspect/sources.js";
import type { DebugSession, Sighting } from "../session/session.js";

/** What the user is looking at. Commands set it, and the screen's panes follow it. */
export interface Focus {
  /** The address to walk; by default the pc. */
  walk?: bigint;
  /** Memory to show, as an expression that is evaluated afresh. */
  memory?: { readonly address: () => bigint; readonly physical: boolean };
  finding?: Sighting;
}

export interface Context extends Scope {
  readonly session: DebugSession;
  readonly sources: Sources;
  readonly focus: Focus;
  readonly paint: Painter;
  /** The lines must have gone through `paint`. */
  print(lines: readonly string[]): void;
  quit(): void;
}

export interface DebugCommand {
  /** Its name, and then its short forms. */
  readonly names: readonly string[];
  readonly operands: string;
  readonly summary: string;
  /** It moves the machine, which GDB's `monitor` must not do behind GDB's back. */
  readonly moves?: boolean;
  /** The pane of the screen that shows the same as its output, and keeps it up to date. */
  readonly pane?: "mmu" | "tlb" | "maps" | "memory" | "findings";
  run(context: Context, operands: string): void | Promise<void>;
}

export function readCount(context: Context, text: string, fallback = 1): number {
  const count = text === "" ? fallback : Number(parseExpression(text, context).value());
  if (!Number.isSafeInteger(count) || count < 0) throw new InputError(`${text} is not a count`);
  return count;
}

/** `vm.c:29`, `*0x40010000` as in GDB, or an expression. */
export function readLocation(context: Context, text: string): bigint {
  if (text === "") return context.emulator.pc;
  if (/^[^\s:]+:\d+$/.test(text)) return context.emulator.addressOf(text);
  return addressOf(parseExpression(text.replace(/^\*/, ""), context));
}

/** Splits off `-p`, which makes an address physical. */
export function readSpace(text: string): { readonly physical: boolean; readonly rest: string } {
  const rest = text.replace(/^--?p(?:hysical)?(?:\s+|$)/, "");
  return { physical: rest !== text, rest };
}
