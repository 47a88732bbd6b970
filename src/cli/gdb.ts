import { InputError } from "../common/errors.js";
import type { OptionValues } from "../common/options.js";
import { type GdbServer, listenForGdb } from "../debug/gdb/server.js";
import type { X86Architecture } from "../debug/gdb/target.js";
import { DebugSession } from "../library/session/session.js";
import type { Emulator } from "../library/emulator.js";
import { GuestInput } from "../system/guest-input.js";
import type { RunOutput } from "./run-output.js";
import { SIGNALS } from "../system/signals.js";

/** `end` is where the call of a test is over. */
export function openSession(emulator: Emulator, options: OptionValues, end?: bigint): DebugSession {
  if (options.text("tear") === "all") throw new InputError("--tear all makes many runs; debug one, with --tear K");
  if (options.has("trace")) throw new InputError("--trace does not go with --gdb; use monitor catch");
  if (options.has("gdb-architecture") && emulator.name !== "x86") {
    throw new InputError(`--gdb-architecture is for the x86 machine, not for ${emulator.name}`);
  }
  const session = new DebugSession(emulator, {
    maxInstructions: options.count("max-instructions"),
    timeout: options.seconds("timeout"),
  });
  if (end !== undefined) endAt(session, session.inspector.instructionAddress(end));
  return session;
}

/** Nothing of the test's lies beyond, so the machine ends there. */
function endAt(session: DebugSession, address: bigint): void {
  const { emulator } = session;
  session.points.add({ kind: "break", addresses: [address] }, "the end of the test's call");
  session.listeners.add((halt) => {
    if (!halt || emulator.pc !== address || emulator.stop || session.position.steps === 0) return;
    session.change(() => emulator.end({ reason: "halt", message: "at the end of the test's call" }));
  });
}

export function openServer(session: DebugSession, options: OptionValues): Promise<GdbServer> {
  const architecture = options.text("gdb-architecture") as X86Architecture | undefined;
  return listenForGdb(session, options.count("gdb", 0xffff) ?? 0, architecture);
}

/** Lends the machine to GDB, with the guest's console on ours. It comes back ended, unless GDB has detached. */
export async function serveGdb(
  emulator: Emulator,
  options: OptionValues,
  output: RunOutput,
  end?: bigint,
): Promise<void> {
  const session = openSession(emulator, options, end);
  const server = await openServer(session, options);
  let giveUp: (cause: string) => void = () => undefined;
  const givenUp = new Promise<string>((resolve) => (giveUp = (cause) => resolve(`interrupted by ${cause}`)));
  const input = new GuestInput(emulator, giveUp);
  // Input reaches the guest only between slices, where it can be logged for replays.
  let isWanted = false;
  emulator.readInputFrom(() => void (isWanted = true));
  session.onSlice = () => {
    output.flush();
    const isAtPresent = session.position.steps >= session.position.end;
    if (!isWanted || !isAtPresent || emulator.unreadInput > 0 || emulator.board.console.closed) return;
    input.refresh();
    const bytes = input.read();
    if (bytes || input.ended) session.send(bytes);
  };
  session.listeners.add(() => output.flush());
  const stopPrinting = session.onNewOutput((byte) => output.guest(byte));
  for (const signal of SIGNALS) process.on(signal, giveUp);
  try {
    output.line(`waiting for GDB: target remote ${server.address}`);
    output.flush();
    const ending = await Promise.race([server.finished, givenUp]);
    session.interrupt();
    if (ending !== "detach") emulator.end({ reason: "limit", message: ending === "kill" ? "killed by GDB" : ending });
  } finally {
    for (const signal of SIGNALS) process.off(signal, giveUp);
    server.close();
    input.close();
    stopPrinting();
    session.points.release();
  }
}
