import { Kind, Node } from "../ir/node.js";

/** The `y` of a Set that is made only if the next Locate misses. */
export const ON_MISS = 1;
/** A Set that more Locates could see is not worth a copy for each. */
const MAX_COPIES = 3;

/** For each slot that will be overwritten before it is read, the Locates until then, whose slow paths could see it. */
type Overwritten = Map<number, readonly Node[]>;

function unseen(overwritten: Overwritten, also = overwritten): Overwritten {
  return new Map([...overwritten].filter(([slot, locates]) => locates.length === 0 && also.has(slot)));
}

/**
 * Takes off the fast path each Set that another overwrites before it is read: mostly flags that nobody wants.
 * The slow paths in between get copies of it, so that they still see exact state.
 */
export function removeDeadSets(nodes: readonly Node[]): Node[] {
  const kept: Node[] = [];
  const copies = new Map<Node, Node[]>();
  let overwritten: Overwritten = new Map();
  /** For each `when` that the backward pass is inside, what is overwritten after it. */
  const afterWhens: Overwritten[] = [];
  for (let position = nodes.length - 1; position >= 0; position--) {
    const node = nodes[position];
    if (node.kind === Kind.Set) {
      const locates = overwritten.get(node.x);
      overwritten.set(node.x, []);
      if (locates !== undefined && locates.length <= MAX_COPIES) {
        const copy = new Node(Kind.Set, node.type, node.a, undefined, undefined, node.x, ON_MISS);
        for (const locate of locates) copies.get(locate)?.push(copy);
        continue;
      }
    } else if (node.kind === Kind.Locate) {
      copies.set(node, []);
      for (const [slot, locates] of overwritten) overwritten.set(slot, [...locates, node]);
    } else if (node.kind === Kind.Get) overwritten.delete(node.x);
    else if (node.kind === Kind.End) {
      afterWhens.push(unseen(overwritten));
      overwritten = unseen(overwritten);
    } else if (node.kind === Kind.When) overwritten = unseen(overwritten, afterWhens.pop());
    else if (node.kind > Kind.Set && node.kind !== Kind.Store) overwritten.clear();
    kept.push(node);
  }
  return kept.reverse().flatMap((node) => [...(copies.get(node) ?? []), node]);
}
