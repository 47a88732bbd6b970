import { Kind, Node } from "../ir/node.js";
import { STATE_WORDS } from "../state.js";

/** The `y` of a Set that is made only if the next look-up misses. */
export const ON_MISS = 1;
/** A Set that more look-ups could see is not worth a copy for each. */
const MAX_COPIES = 3;

/**
 * The slots that will be overwritten before they are read, as a backward pass over a block finds them. Each has the
 * number of look-ups that the pass had met by then: the slow paths of any further ones could see the old value.
 */
class Overwritten {
  slots: number[] = [];
  readonly lookupsAt = new Int32Array(STATE_WORDS).fill(-1);

  add(slot: number, lookups: number): void {
    if (this.lookupsAt[slot] < 0) this.slots.push(slot);
    this.lookupsAt[slot] = lookups;
  }

  /** Keeps only those that no slow path sees and that `also` has, and returns them. */
  keepUnseen(lookups: number, also?: readonly number[]): number[] {
    const { lookupsAt } = this;
    const kept = this.slots.filter(
      (slot) => lookupsAt[slot] === lookups && (also === undefined || also.includes(slot)),
    );
    this.clear();
    for (const slot of kept) this.add(slot, lookups);
    return kept;
  }

  clear(): void {
    if (this.slots.length === 0) return;
    for (const slot of this.slots) this.lookupsAt[slot] = -1;
    this.slots = [];
  }
}

let overwritten: Overwritten | undefined;

/**
 * Takes off the fast path each Set that another overwrites before it is read: mostly flags that nobody wants.
 * The slow paths in between get copies of it, so that they still see exact state.
 */
export function removeDeadSets(nodes: readonly Node[]): Node[] {
  overwritten ??= new Overwritten();
  const kept: Node[] = [];
  /** For each look-up, the latest first, the Sets that its miss must make. */
  const copies: Node[][] = [];
  /** For each `when` that the backward pass is inside, what is overwritten after it. */
  const afterWhens: number[][] = [];
  for (let position = nodes.length - 1; position >= 0; position--) {
    const node = nodes[position];
    const { kind, x } = node;
    if (kind === Kind.Set) {
      const lookups = overwritten.lookupsAt[x];
      overwritten.add(x, copies.length);
      if (lookups >= 0 && copies.length - lookups <= MAX_COPIES) {
        for (let lookup = lookups; lookup < copies.length; lookup++) {
          copies[lookup].push(new Node(Kind.Set, node.type, node.a, undefined, undefined, x, ON_MISS));
        }
        continue;
      }
    } else if (isLookup(node)) copies.push([]);
    else if (kind === Kind.Get) overwritten.lookupsAt[x] = -1;
    else if (kind === Kind.End) afterWhens.push(overwritten.keepUnseen(copies.length));
    else if (kind === Kind.When) overwritten.keepUnseen(copies.length, afterWhens.pop());
    else if (kind > Kind.Set && kind !== Kind.Store) overwritten.clear();
    kept.push(node);
  }
  overwritten.clear();
  const result: Node[] = [];
  for (let position = kept.length - 1; position >= 0; position--) {
    if (isLookup(kept[position])) for (const copy of copies.pop() as Node[]) result.push(copy);
    result.push(kept[position]);
  }
  return result;
}

function isLookup({ kind }: Node): boolean {
  return kind === Kind.Locate || kind === Kind.Within;
}
