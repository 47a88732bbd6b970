import type { Assembler } from "../assembler.js";
import { type Expression, reference } from "../expression.js";
import type { Subsection } from "../sections.js";
import type { AssemblySymbol } from "../symbols.js";

interface Jump {
  readonly callee: AssemblySymbol;
  readonly thumb: boolean;
  readonly subsection: Subsection;
  veneer?: Expression;
}

/** B cannot change the instruction set, so a jump to a function in the other one goes through a stub, as with GNU ld. */
export class Veneers {
  private readonly jumps: Jump[] = [];

  constructor(private readonly assembler: Assembler) {}

  /** Notes a jump. Once `emit` has run, the result gives the veneer to jump to instead, if one is needed. */
  note(target: Expression, thumb: boolean): (() => Expression | undefined) | undefined {
    if (target.kind !== "symbol") return undefined;
    const jump: Jump = { callee: target.symbol, thumb, subsection: this.assembler.subsection };
    this.jumps.push(jump);
    return () => jump.veneer;
  }

  /** `write` emits a word-aligned stub for the callee, in the caller's instruction set, and gives its label. */
  emit(write: (callee: Expression, thumb: boolean) => AssemblySymbol): void {
    const made = new Map<AssemblySymbol, Jump[]>();
    for (const jump of this.jumps) {
      const { callee, thumb, subsection } = jump;
      if (callee.type !== "function" || !callee.position || callee.thumb === thumb) continue;
      const earlier = made.get(callee) ?? [];
      jump.veneer = earlier.find((other) => other.subsection === subsection)?.veneer;
      if (jump.veneer) continue;
      this.assembler.subsection = subsection;
      jump.veneer = reference(write(reference(callee), thumb));
      made.set(callee, [...earlier, jump]);
    }
  }
}
