// The motions that go back: each restores a checkpoint, and replays from there.
import type { Place } from "../../common/findings.js";
import { Pause } from "../../engine/core.js";
import { ARRIVED } from "./forward.js";
import type { Moment } from "../../machines/replay/history.js";
import type { Hit } from "./points.js";
import type { DebugSession, Motion } from "./session.js";

/** From the second step back on, a long replay leaves a checkpoint this far before its goal, for those to come. */
const LANDING = 20_000;
/** A replay steps over so many breakpoints before it takes them out. */
const PATIENCE = 500;
/** How many faults and interrupts in a row may come between two instructions. */
const LONGEST_DETOUR = 16;

function* replay({ board, timeline, points }: DebugSession, goal: Moment): Motion<void> {
  for (let passed = 0; timeline.steps < goal.steps && !board.stop;) {
    let pause = timeline.advance(goal);
    if (pause === Pause.Breakpoint && timeline.steps < goal.steps) {
      if (++passed === PATIENCE) points.setBreakpoints([]);
      pause = timeline.step();
    }
    if (pause === Pause.Idle) return;
    if (timeline.steps < goal.steps) yield;
  }
}

/** Goes to a step that the run has reached before. The goal's count of instructions may be too low. */
export function* seek(session: DebugSession, goal: Moment): Motion<void> {
  const { timeline, points, board } = session;
  points.arm({ muted: true });
  const isInPast = timeline.steps < timeline.end;
  const checkpoint = timeline.history.upTo(goal.steps);
  if (goal.steps < timeline.steps || checkpoint.steps > timeline.steps) timeline.restore(checkpoint);
  if (isInPast && goal.instructions - board.engine.instructions > 10 * LANDING) {
    yield* replay(session, earlier(goal, LANDING));
    timeline.checkpoint();
  }
  yield* replay(session, goal);
  // The machine can make two steps at once, as when an instruction ends it.
  if (timeline.steps > goal.steps && goal.steps > 0) yield* seek(session, earlier(goal, 1));
}

function earlier({ steps, instructions }: Moment, count: number): Moment {
  return { steps: Math.max(0, steps - count), instructions: Math.max(0, instructions - count) };
}

export function* stepBack(session: DebugSession, count = 1): Motion {
  const { now } = session.timeline;
  yield* seek(session, earlier(now, count));
  return count > now.steps ? { reason: "start" } : ARRIVED;
}

/** To the start of the previous source line, or back one step where no line is known. */
export function* stepLineBack(session: DebugSession): Motion {
  const { emulator, timeline } = session;
  const lineHere = (): string | undefined => emulator.names.sourceAt(emulator.pc);
  const { now } = timeline;
  const current = lineHere();
  if (current === undefined || now.steps === 0) return yield* stepBack(session);
  for (let window = 64; ; window *= 8) {
    yield* seek(session, earlier(now, window));
    const starts = [{ line: lineHere(), moment: timeline.now }];
    while (timeline.steps < now.steps - 1 && timeline.step() === Pause.Limit) {
      const line = lineHere();
      if (line === undefined || line !== starts.at(-1)?.line) starts.push({ line, moment: timeline.now });
      if (starts.length > 3) starts.shift();
      yield;
    }
    const index = starts.length - (starts.at(-1)?.line === current ? 2 : 1);
    if (index <= 0 && window < now.steps) continue;
    yield* seek(session, starts[Math.max(0, index)].moment);
    return ARRIVED;
  }
}

/** Back to the last hit, or by so many steps at most. A watchpoint leaves the machine before the access, as in GDB. */
export function* resumeBack(session: DebugSession, most = Infinity): Motion {
  const { timeline, points } = session;
  const { now } = timeline;
  const earliest = earlier(now, most);
  for (let end = now; end.steps > earliest.steps;) {
    const checkpoint = timeline.history.upTo(end.steps - 1);
    if (checkpoint.steps < earliest.steps) yield* seek(session, earliest);
    else timeline.restore(checkpoint);
    points.arm();
    let last: { moment: Moment; hits: Hit[] } | undefined;
    for (let pause = Pause.Turn; timeline.steps < end.steps && !session.board.stop && pause !== Pause.Idle;) {
      pause = pause === Pause.Breakpoint ? timeline.step() : timeline.advance(end);
      const hits = points.take(pause === Pause.Breakpoint);
      const watched = hits.filter(({ access }) => access);
      if (watched.length > 0) last = { moment: earlier(timeline.now, 1), hits: watched };
      if (watched.length < hits.length && timeline.steps < now.steps) {
        last = { moment: timeline.now, hits: hits.filter(({ access }) => !access) };
      }
      yield;
    }
    if (last) {
      yield* seek(session, last.moment);
      return { reason: "hit", hits: last.hits };
    }
    end = checkpoint;
  }
  yield* seek(session, earliest);
  return most > now.steps ? { reason: "start" } : ARRIVED;
}

/** To the first moment with so many instructions behind it, which the run has reached before. */
export function* seekInstruction(session: DebugSession, instructions: number): Motion {
  const { timeline, points, board } = session;
  points.arm({ muted: true });
  let checkpoint = timeline.history.upTo(Infinity);
  while (checkpoint.steps > 0 && checkpoint.instructions >= instructions) {
    checkpoint = timeline.history.upTo(checkpoint.steps - 1);
  }
  timeline.restore(checkpoint);
  points.setBreakpoints([]);
  while (board.engine.instructions < instructions) {
    if (board.stop) return { reason: "end" };
    yield timeline.advance({ steps: Infinity, instructions }) === Pause.Idle ? "idle" : undefined;
  }
  return ARRIVED;
}

/** To just before an instruction that a finding names. Faults and interrupts may lie between it and the one before. */
export function* seekPlace(session: DebugSession, place: Place): Motion {
  const { timeline, board } = session;
  const halt = yield* seekInstruction(session, place.instructions);
  const first = timeline.now;
  for (let tries = 0; tries < LONGEST_DETOUR && board.engine.instructions === place.instructions; tries++) {
    if (board.place().pc === place.pc) return halt;
    timeline.step();
  }
  yield* seek(session, first);
  return halt;
}

export function* restart(session: DebugSession): Motion {
  yield* seek(session, { steps: 0, instructions: 0 });
  return { reason: "start" };
}
