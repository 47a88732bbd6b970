// A region is a hot block and the blocks of its frame that it leads to. This file picks them and finds their structure.
import type { Block } from "../code/block.js";
import type { CodeCache } from "../code/code-cache.js";
import { INTERPRETER } from "../service-module.js";

/** Compiled code checks its budget only on back edges, so it can overrun it by this many instructions. */
export const MAX_REGION_INSTRUCTIONS = 400;

type Neighbourhood = Pick<CodeCache, "neighbours" | "casesOf">;

export class RegionNode {
  /** The successors inside the region, by key, once for each branch to them. */
  readonly edges: [number, RegionNode][] = [];
  /** Position in reverse postorder. */
  order = -1;
  dominator: RegionNode = this;
  readonly forwardPredecessors: RegionNode[] = [];
  readonly backPredecessors: RegionNode[] = [];
  /** The nodes that it dominates immediately and that have several forward edges, latest first. */
  readonly merges: RegionNode[] = [];

  /** @param cases The keys of the places that its computed jump is known to reach. */
  constructor(
    readonly block: Block,
    readonly cases: readonly number[] = [],
  ) {}

  /** Undefined where the branch must leave the region: its target is outside, or it would enter a loop sideways. */
  target(key: number | undefined): RegionNode | undefined {
    const target = this.edges.find(([edgeKey]) => edgeKey === key)?.[1];
    return target !== undefined && (target.order > this.order || target.dominates(this)) ? target : undefined;
  }

  dominates(other: RegionNode): boolean {
    let ancestor = other;
    while (ancestor.order > this.order) ancestor = ancestor.dominator;
    return ancestor === this;
  }

  /** The nodes of the loop that this one heads; empty if it heads none. */
  loopBody(): Set<RegionNode> {
    const body = new Set<RegionNode>(this.backPredecessors);
    for (const node of body) {
      if (node !== this) for (const before of [...node.forwardPredecessors, ...node.backPredecessors]) body.add(before);
    }
    return body;
  }
}

/** The region's nodes in reverse postorder, the entry first. `isWarm` says which blocks are worth compiling. */
export function formRegion(entry: Block, cache: Neighbourhood, isWarm: (block: Block) => boolean): RegionNode[] {
  const frame = cache.neighbours(entry);
  const members = selectBlocks(entry, cache, isWarm);
  const nodes = new Map<Block, RegionNode>();
  const postorder: RegionNode[] = [];
  const visit = (block: Block): RegionNode => {
    const node = new RegionNode(block, cache.casesOf(block));
    nodes.set(block, node);
    for (const key of [...block.successors, ...node.cases]) {
      const successor = frame.get(key);
      if (successor !== undefined && members.has(successor))
        node.edges.push([key, nodes.get(successor) ?? visit(successor)]);
    }
    postorder.push(node);
    return node;
  };
  visit(entry);
  const ordered = postorder.reverse();
  ordered.forEach((node, order) => (node.order = order));
  findStructure(ordered);
  return ordered;
}

/** What is near the entry, less what has a region of its own already and does not lead back to the entry. */
function selectBlocks(entry: Block, cache: Neighbourhood, isWarm: (block: Block) => boolean): Set<Block> {
  const frame = cache.neighbours(entry);
  const near = new Set([entry]);
  const predecessors = new Map<Block, Block[]>();
  let instructions = entry.instructions;
  for (const block of near) {
    for (const key of [...block.successors, ...cache.casesOf(block)]) {
      const successor = frame.get(key);
      if (successor === undefined || !isWarm(successor)) continue;
      predecessors.set(successor, [...(predecessors.get(successor) ?? []), block]);
      if (near.has(successor) || instructions + successor.instructions > MAX_REGION_INSTRUCTIONS) continue;
      near.add(successor);
      instructions += successor.instructions;
    }
  }
  const leadsBack = new Set([entry]);
  for (const block of leadsBack) for (const before of predecessors.get(block) ?? []) leadsBack.add(before);
  for (const block of near) if (block.code !== INTERPRETER && !leadsBack.has(block)) near.delete(block);
  return near;
}

/** Without its retreating edges the graph is acyclic, so one pass in order finds the dominators. */
function findStructure(ordered: readonly RegionNode[]): void {
  for (const node of ordered) {
    if (node.order > 0) node.dominator = node.forwardPredecessors.reduce(commonDominator);
    if (node.forwardPredecessors.length > 1) node.dominator.merges.unshift(node);
    for (const [, target] of node.edges) {
      if (target.order > node.order) target.forwardPredecessors.push(node);
      else if (target.dominates(node)) target.backPredecessors.push(node);
    }
  }
}

function commonDominator(first: RegionNode, second: RegionNode): RegionNode {
  while (first !== second) {
    if (first.order > second.order) first = first.dominator;
    else second = second.dominator;
  }
  return first;
}
