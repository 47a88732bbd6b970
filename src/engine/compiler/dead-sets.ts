import { Kind, type Node } from "../ir/node.js";

/** The nodes, less each Set that another overwrites before anything could see it: mostly flags that nobody reads. */
export function removeDeadSets(nodes: readonly Node[]): Node[] {
  const kept: Node[] = [];
  let overwritten = new Set<number>();
  /** For each `when` that the backward pass is inside, what is overwritten after it. */
  const afterWhens: Set<number>[] = [];
  for (let position = nodes.length - 1; position >= 0; position--) {
    const node = nodes[position];
    if (node.kind === Kind.Set) {
      if (overwritten.has(node.x)) continue;
      overwritten.add(node.x);
    } else if (node.kind === Kind.Get) overwritten.delete(node.x);
    else if (node.kind === Kind.End) afterWhens.push(new Set(overwritten));
    else if (node.kind === Kind.When) {
      const skipped = afterWhens.pop() as Set<number>;
      overwritten = new Set([...overwritten].filter((slot) => skipped.has(slot)));
    } else if (node.kind > Kind.Set && node.kind !== Kind.Store) overwritten.clear();
    kept.push(node);
  }
  return kept.reverse();
}
