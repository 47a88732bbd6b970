// Finds the code that an exception interrupted, by following the handler from its vector.
import type { CodePlace, ExceptionEntry } from "../code-view.js";
import type { Explorer, Seen } from "./explorer.js";
import { type Frame, registerOf, type Registers } from "./frame.js";
import { entryStates, pathTo, startUnknown } from "./prologue.js";

export class ExceptionFrames {
  private readonly entries: ExceptionEntry[];
  /** The instructions that some handler reaches without a call. */
  private readonly reached = new Set<bigint>();

  constructor(private readonly explorer: Explorer) {
    this.entries = explorer.code.exceptionEntries(explorer.load);
    const seen: Seen = new Map();
    for (const entry of this.entries) {
      for (const { event, path } of explorer.explore(startUnknown(explorer, entry), seen)) {
        if (event === "instruction") this.reached.add(path.pc);
      }
    }
  }

  /** Where several vectors lead to the frame, the one whose constants, such as its own number, are on the stack wins. */
  interruptedBy(frame: Frame): Frame | undefined {
    const { explorer } = this;
    if (!this.reached.has(frame.kind === "caller" && frame.call ? frame.call.pc : frame.pc)) return undefined;
    const found = this.entries.flatMap((entry) => {
      const path = pathTo(explorer, entry, frame);
      for (const { registers, mismatches } of path ? entryStates(explorer, path, frame) : []) {
        const onEntry = { ...frame, registers };
        const place = entry.interrupted((name) => registerOf(explorer.code, onEntry, name), explorer.loadStack);
        if (place) return [{ entry, place, mismatches, registers: new Map([...registers, ...place.registers]) }];
      }
      return [];
    });
    const fewest = Math.min(...found.map(({ mismatches }) => mismatches));
    const best = found.filter(({ mismatches }) => mismatches === fewest);
    if (best.length === 0) return undefined;
    const { entry, place, registers } = best[0];
    const result = interruptedFrame(
      explorer,
      place,
      registers,
      best.some((each) => each.entry.isTrap),
    );
    return best.length === 1 ? { ...result, exception: entry.name } : result;
  }
}

export function interruptedFrame(
  explorer: Explorer,
  place: CodePlace,
  registers: Registers,
  mayBeTrap: boolean,
): Frame {
  const call = mayBeTrap ? explorer.instructionBefore(place, "trap") : undefined;
  return { kind: "interrupted", pc: place.pc, mode: place.mode, call, registers };
}
