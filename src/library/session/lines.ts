// The motions that go by source lines and by functions, inlined ones included.
import { InputError } from "../../common/errors.js";
import { Tag } from "../../image/dwarf/constants.js";
import type { Entry } from "../../image/dwarf/unit.js";
import { callSiteOf, type FileLine } from "../../image/names.js";
import { afterPrologue } from "../inspect/places.js";
import { ARRIVED, resume, stepInstruction } from "./forward.js";
import type { DebugSession, Motion } from "./session.js";

interface Position {
  /** The function, and then each inlined call that the pc is in. */
  readonly functions: readonly Entry[];
  /** The line that each of them is at. Without DWARF's functions, the one line of the pc. */
  readonly lines: readonly (string | undefined)[];
  readonly startsStatement: boolean;
}

function positionOf({ emulator: { names, pc } }: DebugSession): Position {
  const debug = names.debugInfoAt(pc);
  const functions = debug?.info.scopesAt(debug.address).filter(({ tag }) => tag !== Tag.LexicalBlock) ?? [];
  const lines: (FileLine | undefined)[] = [
    ...functions.slice(1).map((call) => debug && callSiteOf(debug.info, call)),
    names.lineAt(pc),
  ];
  return {
    functions,
    lines: lines.map((place) => place && `${place.file}:${place.line}`),
    startsStatement: !debug || functions.length === 0 || debug.info.startsStatement(debug.address),
  };
}

/**
 * To the start of another source line, or one instruction where no line is known. With `over` it stays in its function,
 * which may be one that the innermost was inlined into: `frame` counts outwards from that.
 */
export function* stepLine(session: DebugSession, over = false, frame = 0): Motion {
  const { emulator } = session;
  const start = positionOf(session);
  const level = start.lines.length - 1 - (over && frame < start.lines.length ? frame : 0);
  const [own, line] = [start.functions.at(level), start.lines[level]];
  for (;;) {
    const halt = yield* stepInstruction(session, over);
    if (halt !== ARRIVED || (line === undefined && !own)) return halt;
    const body = own && !over ? afterPrologue(emulator.names, emulator.pc) : emulator.pc;
    if (body !== emulator.pc) return yield* resume(session, { pc: body });
    const { functions, lines, startsStatement } = positionOf(session);
    const here = over && own && functions.at(level) === own ? level : lines.length - 1;
    const hasReturned = functions.at(0) !== start.functions.at(0);
    const isNew = lines[here] !== line && (lines[here] !== undefined || functions.length === 0);
    // Optimised code mixes an inlined function's instructions with its caller's, so only a statement counts as leaving.
    if (isNew && (startsStatement || hasReturned)) return { ...ARRIVED, frame: lines.length - 1 - here };
    yield;
  }
}

/** Until the function of a frame returns. */
export function* finish(session: DebugSession, frame = 0): Motion {
  const stack = session.inspector.stack(frame + 2);
  const [own, caller] = [stack.at(frame), stack.at(frame + 1)];
  if (!own || !caller) throw new InputError("no caller can be found");
  const { resumesAt, stackPointer } = own.inlined ? own : caller;
  const isThere = own.inlined && own.activation === stack[0].activation;
  let halt = isThere ? ARRIVED : yield* resume(session, { pc: resumesAt, sp: stackPointer });
  while (halt === ARRIVED && own.inlined && positionOf(session).functions.includes(own.scopes[0])) {
    halt = yield* stepInstruction(session, true);
    yield;
  }
  return halt;
}
