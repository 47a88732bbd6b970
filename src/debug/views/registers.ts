import { hex } from "../../common/format.js";
import type { DebugSession, Painter, RegisterInfo } from "../../library/debugging.js";

/** Whether the last motion changed it. */
export function hasChanged({ inspector, previous }: DebugSession, name: string): boolean {
  return previous.has(name) && previous.get(name) !== inspector.readRegister(name);
}

/** A line for each register, with its value in words. A star marks a change. */
export function registerLines(session: DebugSession, registers: readonly RegisterInfo[], paint: Painter): string[] {
  const width = Math.max(...registers.map(({ name }) => name.length));
  return registers.map((register) => {
    const { name, bits, group } = register;
    const value = BigInt.asUintN(bits, session.inspector.readRegister(name));
    const changed = hasChanged(session, name);
    const words = register.describe?.(value) ?? (group === "general" ? session.emulator.names.symbolAt(value) : "");
    const number = paint(changed ? "warning" : "plain", `${changed ? "*" : " "}${hex(value, Math.ceil(bits / 4))}`);
    return `${paint("label", name.padEnd(width))} ${number}  ${paint("name", words ?? "")}`.trimEnd();
  });
}
