// What the fault stories of all CPUs share.
import type { Place } from "../common/findings.js";
import { hex } from "../common/format.js";
import { addressToBigInt } from "../engine/address.js";
import { alignDown } from "../mmu/entry.js";

/** The mistake behind a fault, in the user's words. */
export interface Diagnosis {
  /** It follows "because". */
  readonly text: string;
  readonly fix: string;
  /** The earlier instruction to blame, if there is one. */
  readonly place?: Place;
}

export const PANIC_FIX = "remove the fault's cause, or have the handler cure it and return";

const PAGE = 0x1000;
/** How far below the stack pointer a push may write, and how far a large frame may reach past the stack's end. */
const LONGEST_PUSH = 256;
const FRAME_PAGES = 4;

/** For a fault on a data access at `va`: whether that is on a stack which has grown out of its memory. */
export function diagnoseOverflow(
  va: number,
  stack: number,
  isWritable: (va: number) => boolean,
): Diagnosis | undefined {
  if (stack < PAGE || va < stack - LONGEST_PUSH || va >= stack + FRAME_PAGES * PAGE || isWritable(va)) return undefined;
  // An access above a stack pointer that is still within its stack has run off the other end.
  if (va >= stack && isWritable(stack)) return undefined;
  for (let pages = 1; pages <= FRAME_PAGES; pages++) {
    const bottom = alignDown(va, PAGE) + pages * PAGE;
    if (!isWritable(bottom)) continue;
    return {
      text: `of a stack overflow: the stack has grown below VA ${hex(addressToBigInt(bottom), 8)}`,
      fix: "look in the call stack for a runaway recursion or a large frame, or make the stack larger",
    };
  }
  return undefined;
}
