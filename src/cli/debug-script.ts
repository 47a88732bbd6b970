import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { complaint, createContext, parseCommand } from "../debug/commands/interpreter.js";
import type { DebugSession } from "../library/session/session.js";
import { painter } from "../report/style.js";
import { standardError, standardOutput } from "../system/streams.js";
import { RunOutput } from "./run-output.js";
import { SIGNALS } from "../system/signals.js";

/** The debugger without a screen: commands from standard input. Returns the exit status. */
export async function runScript(session: DebugSession, first: readonly string[]): Promise<number> {
  const output = new RunOutput(standardOutput);
  let [isMidLine, hasQuit, hasFailed, wasCutShort] = [false, false, false, false];
  session.onNewOutput((byte) => {
    output.guest(byte);
    isMidLine = byte !== 0x0a;
  });
  session.listeners.add((halt) => (wasCutShort ||= halt?.reason === "limit"));
  const print = (lines: readonly string[]): void => {
    output.flush();
    standardOutput.offer((isMidLine ? "\n" : "") + lines.map((line) => `${line}\n`).join(""));
    isMidLine = false;
  };
  // Waiting here, and not in a write, lets a signal through.
  const drained = async (): Promise<void> => {
    while (!hasQuit && standardOutput.isCongested) await setTimeout(1);
    if (standardOutput.failure) session.interrupt();
  };
  session.whenReady = drained;
  const context = createContext(session, {
    paint: painter(standardOutput.hasColour),
    print,
    quit: () => (hasQuit = true),
  });
  const execute = async (line: string, origin: string): Promise<void> => {
    try {
      const parsed = parseCommand(line);
      await parsed?.command.run(context, parsed.operands);
    } catch (error) {
      standardError.write(`${painter(false)("plain", `${origin}: ${complaint(error)}`)}\n`);
      hasFailed = true;
    }
    await drained();
  };

  const reader = createInterface({ input: process.stdin, crlfDelay: Infinity });
  const lines = reader[Symbol.asyncIterator]();
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      hasQuit = wasCutShort = true;
      output.giveUpSoon();
      session.interrupt();
      reader.close();
    });
  }
  for (const line of first) if (!hasQuit) await execute(line, "--ex");
  for (let number = 1; !hasQuit && !standardOutput.failure; number++) {
    const { done, value } = await lines.next();
    if (done) break;
    await execute(value, `line ${number}`);
  }
  reader.close();
  standardOutput.write("");
  if (hasFailed) return 2;
  if (session.emulator.stop) return session.emulator.status;
  return session.sightings.some(({ finding }) => finding.severity === "error") ? 1 : wasCutShort ? 4 : 0;
}
