// The motions that go forward.
import { Pause } from "../../engine/core.js";
import { peek } from "../../machines/peek.js";
import type { Hit } from "./points.js";
import type { DebugSession, Halt, Motion } from "./session.js";
import { NEVER } from "../../machines/replay/timeline.js";

export const ARRIVED: Halt = { reason: "arrived" };

/** A place to run to. A deeper call of the same function, with a lower stack pointer, does not count. */
export interface Goal {
  readonly pc: bigint;
  readonly sp?: bigint;
}

function haltFor({ board, options }: DebugSession, hits: Hit[]): Halt | undefined {
  if (hits.length > 0) return { reason: "hit", hits };
  if (board.stop) return { reason: "end" };
  return board.engine.instructions >= (options.maxInstructions ?? Infinity) ? { reason: "limit" } : undefined;
}

function stackPointer({ cpu, engine }: DebugSession["board"]): bigint {
  return cpu.code.read(cpu.code.convention(engine.mode).stackPointer) ?? 0n;
}

function isAt({ board }: DebugSession, goal: Goal): boolean {
  return board.place().pc === goal.pc && stackPointer(board) >= (goal.sp ?? 0n);
}

/** Runs at full speed until something stops it, or to one of the goals. */
export function* resume(session: DebugSession, ...goals: readonly Goal[]): Motion {
  const { board, timeline, points, options } = session;
  const limit = { ...NEVER, instructions: options.maxInstructions ?? Infinity };
  points.arm({ goals: goals.map(({ pc }) => pc) });
  let halt = haltFor(session, []);
  for (let mustPass = board.engine.atBreakpoint; !halt;) {
    const pause: Pause = mustPass ? timeline.step() : timeline.advance(limit);
    mustPass = pause === Pause.Breakpoint;
    halt = haltFor(session, points.count(points.take(mustPass)));
    if (!halt && mustPass && goals.some((goal) => isAt(session, goal))) halt = ARRIVED;
    if (!halt) yield pause === Pause.Idle ? "idle" : undefined;
  }
  return halt;
}

/** One step. With `over`, a call runs until it returns. */
export function* stepInstruction(session: DebugSession, over = false): Motion {
  const { board, timeline, points } = session;
  const before = haltFor(session, []);
  if (before) return before;
  const { pc, mode, instructions } = board.place();
  const instruction = over
    ? board.cpu.code.decode(peek(board, pc, board.cpu.code.longestInstruction), pc, mode)
    : undefined;
  const goal = instruction &&
    (instruction.repeats || /call|trap/.test(instruction.flow)) && {
      pc: pc + BigInt(instruction.length),
      sp: stackPointer(board),
    };
  points.arm();
  while (timeline.step() === Pause.Idle) yield "idle";
  const halt = haltFor(session, points.count(points.take(board.engine.atBreakpoint)));
  if (halt) return halt;
  return goal && board.engine.instructions > instructions && !isAt(session, goal)
    ? yield* resume(session, goal)
    : ARRIVED;
}

/** A motion so many times, or until it ends for another reason. */
export function* repeat(count: number, motion: (last?: Halt) => Motion): Motion {
  let last: Halt | undefined;
  for (let done = 0; done < count; done++) {
    const halt = yield* motion(last);
    if (halt.reason !== "arrived" || done + 1 === count) return halt;
    last = halt;
    yield;
  }
  return ARRIVED;
}
