import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { RegisterInfo } from "../../machines/cpu-view.js";
import type { Machine } from "../../machines/machine.js";
import type { Painter } from "../../report/style.js";
import type { DebugSession } from "../session/session.js";

/** A register by any of its names, such as ARM's `fp` or x86's `eax`. */
export function findRegister({ cpu, engine }: Machine, word: string): RegisterInfo | undefined {
  const name = word.toLowerCase();
  const listed = cpu.registers.find((each) => each.name === name);
  if (listed) return listed;
  try {
    cpu.readRegister(name);
    return { name, bits: name.startsWith("e") ? 32 : engine.addressBits, group: "general" };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether the last motion changed it. */
export function hasChanged({ board, previous }: DebugSession, name: string): boolean {
  return previous.has(name) && previous.get(name) !== board.cpu.readRegister(name);
}

/** A line for each register, with its value in words. A star marks a change. */
export function registerLines(session: DebugSession, registers: readonly RegisterInfo[], paint: Painter): string[] {
  const width = Math.max(...registers.map(({ name }) => name.length));
  return registers.map((register) => {
    const { name, bits, group } = register;
    const value = BigInt.asUintN(bits, session.board.cpu.readRegister(name));
    const changed = hasChanged(session, name);
    const words = register.describe?.(value) ?? (group === "general" ? session.emulator.names.symbolAt(value) : "");
    const number = paint(changed ? "warning" : "plain", `${changed ? "*" : " "}${hex(value, Math.ceil(bits / 4))}`);
    return `${paint("label", name.padEnd(width))} ${number}  ${paint("name", words ?? "")}`.trimEnd();
  });
}
