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

  constructor(private readonly evaluator: Evaluator) {}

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
    for (const { fragments } of lists) for (const fragment of fragments) measure(fragment, "instruction");

    if (!changed && pass > 0) return;
  }
  if (changed) diagnostics.report(changed.statement, new SourceError("this size depends on itself", 0, "fatal"));
}
