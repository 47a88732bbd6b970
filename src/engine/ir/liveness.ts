import { Kind, type Node } from "./node.js";

/** Fills in `uses` and `lastUse`. A node without effects that ends with no uses is dead, and uses nothing itself. */
export function countUses(nodes: readonly Node[]): void {
  for (let position = nodes.length - 1; position >= 0; position--) {
    const node = nodes[position];
    if (node.uses === 0 && node.kind < Kind.Set) continue;
    use(node.a, position);
    use(node.b, position);
    use(node.c, position);
  }
}

function use(node: Node | undefined, position: number): void {
  if (node !== undefined && node.uses++ === 0) node.lastUse = position;
}
