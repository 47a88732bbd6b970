import type { Entry } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { rootFor, Walk } from "../../mmu/walk.js";
import type { Contents } from "./contents.js";

/** A walk that reads only the last descriptor again, if its address is near the last one's and the way there is the same. */
export class RepeatedWalk extends Walk {
  private pathVersion = -1;

  constructor(private readonly contents: Contents) {
    super();
  }

  /** Takes another last step through the same table, without reading it. False if this walk ended elsewhere. */
  endWith(table: Entry, address: number, low: number, high: number, entry: Entry): boolean {
    const { depth, steps } = this;
    if (this.pathVersion !== this.contents.pathVersion || depth < 2 || !steps[depth - 2].entry.equals(table))
      return false;
    const step = steps[depth - 1];
    step.address = address;
    step.low = low >>> 0;
    step.high = high >>> 0;
    step.entry.copy(entry);
    return true;
  }

  to(va: number, space: AddressSpace): this {
    const { context, core, index, pathVersion } = this.contents;
    const { root, depth, steps } = this;
    const isKnown = this.pathVersion === pathVersion && depth > 1 && steps[depth - 2].entry.covers(va);
    if (isKnown && root !== undefined && rootFor(space, va) === root) {
      return this.resume(core.memory, root.format, steps[depth - 2].entry, va, depth - 1);
    }
    // Tables that are not current, or not in the index, can change unseen.
    this.pathVersion = context.enabled && space === context.space && !index.overflowed ? pathVersion : -1;
    return this.run(core.memory, space, va);
  }
}
