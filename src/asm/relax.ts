import type { Assembler } from "./assembler.js";
import { SourceError } from "./diagnostics.js";
import type { Evaluator } from "./evaluate.js";
import type { Expression } from "./expression.js";
import type { Fragment, Section } from "./sections.js";
import type { AssemblySymbol } from "./symbols.js";
import type { Estimate, Variable } from "./target.js";

/**
 * Real code settles in a few passes, but a chain of branches, each pushed out of reach by the next, would take a pass
 * for each. So after this many, distances are overstated by a margin that doubles, which bounds the passes and keeps
 * the time linear. It costs only a long form where a short one was within the margin of its limit.
 */
const EXACT_PASSES = 24;
const MOST_PASSES = EXACT_PASSES + 24;

class Probe implements Estimate {
  offset = 0;
  margin = 0;
  section: Section | undefined;
  /** How far this pass's growth will move the fragment at hand, and each earlier one. */
  stretch = 0;
  readonly stretches = new Map<Fragment, number>();
  /** The offset of the next padding, which may take up the stretch. */
  nextPadding = Infinity;

  constructor(private readonly evaluator: Evaluator) {}

  /** For padding, which is measured from where it will be. */
  at(offset: number): Probe {
    return Object.assign(new Probe(this.evaluator), { offset, section: this.section });
  }

  distance(expression: Expression): number | undefined {
    const value = this.evaluator.value(expression);
    if (!value || value.base !== this.section) return undefined;
    const distance = Number(value.offset) - this.offset;
    return distance + (distance < 0 ? -this.margin : this.margin);
  }

  number(expression: Expression): bigint | undefined {
    return this.evaluator.number(expression);
  }

  label(expression: Expression): AssemblySymbol | undefined {
    return this.evaluator.value(expression)?.label;
  }

  drift(expression: Expression): number {
    const target = this.label(expression)?.position?.fragment;
    if (!target) return 0;
    const moved = this.stretches.get(target);
    if (moved !== undefined) return moved - this.stretch;
    return target.offset < this.nextPadding ? 0 : -Math.min(this.stretch, target.offset - this.offset);
  }
}

/** Settles the size of everything variable, and so every fragment's offset and every section's size. */
export function relax({ sections, evaluator, diagnostics }: Assembler): void {
  evaluator.stage = "relaxing";
  const probe = new Probe(evaluator);
  const lists = [...sections.values()].map((section) => ({ section, fragments: section.fragments() }));
  let changed: Fragment["tail"];

  const measure = ({ tail, section, offset, length }: Fragment, kind: Variable["kind"]): void => {
    if (tail?.variable.kind !== kind) return;
    probe.section = section;
    probe.offset = offset + length;
    try {
      const size = Math.max(tail.variable.measure(probe), kind === "instruction" ? tail.size : 0);
      if (size !== tail.size) changed = tail;
      tail.size = size;
    } catch (error) {
      diagnostics.report(tail.statement, error);
      diagnostics.stopIfFailed();
    }
  };

  const growInstructions = (fragments: readonly Fragment[]): void => {
    const paddings = fragments.filter(({ tail }) => tail?.variable.kind === "padding").reverse();
    for (const fragment of fragments) {
      const { tail, offset, length } = fragment;
      const before = tail?.size ?? 0;
      const next = paddings.at(-1);
      probe.nextPadding = next ? next.offset + next.length + 1 : Infinity;
      probe.stretches.set(fragment, probe.stretch);
      measure(fragment, "instruction");
      let size = tail?.size ?? 0;
      if (tail && fragment === next) {
        paddings.pop();
        if (probe.stretch !== 0) size = tail.variable.measure(probe.at(offset + length + probe.stretch));
      }
      probe.stretch += size - before;
    }
    probe.stretch = 0;
    probe.stretches.clear();
  };

  for (let pass = 0; pass < MOST_PASSES; pass++) {
    changed = undefined;
    probe.margin = 0;
    for (const { section, fragments } of lists) {
      section.size = 0;
      for (const fragment of fragments) {
        fragment.offset = section.size;
        measure(fragment, "padding");
        section.size += fragment.length + (fragment.tail?.size ?? 0);
      }
    }
    probe.margin = pass < EXACT_PASSES ? 0 : 4 << (pass - EXACT_PASSES);
    for (const { fragments } of lists) growInstructions(fragments);

    if (!changed && pass > 0) return;
  }
  if (changed) diagnostics.report(changed.statement, new SourceError("this size depends on itself", 0, "fatal"));
}
