// Where pages are smaller than a frame, a region spans several, and must confirm the mapping of each that it enters.
// Once confirmed, a mapping holds until a helper or other code has run.
import { viewOf } from "../contracts.js";
import { Kind, type Node } from "../ir/node.js";
import { FRAME_BITS } from "../ir/packing.js";
import type { RegionNode } from "./region.js";

export const enum GuardPlace {
  Nowhere,
  /** Before the block, and outside the loop if it heads one. */
  OnEntry,
  /** Inside the loop that the block heads. */
  EachRound,
}

const LETS_OTHERS_RUN = new Set([Kind.Call, Kind.Enter, Kind.Resume]);

/** Where each block of a region, whose IR is in `bodies`, has to confirm its page. */
export function placeGuards(
  region: readonly RegionNode[],
  bodies: readonly (readonly Node[])[],
  pageBits: number,
): GuardPlace[] {
  if (pageBits === FRAME_BITS) return region.map(() => GuardPlace.Nowhere);
  const pages = region.map(({ block }) => `${block.host >>> pageBits} ${viewOf(block.mode)}`);
  // What is confirmed when each block ends. It starts as all that could be, and shrinks until it is true.
  const confirmed = bodies.map((nodes) => new Set(nodes.some(({ kind }) => LETS_OTHERS_RUN.has(kind)) ? [] : pages));
  const allConfirm = (nodes: readonly RegionNode[], page: string): boolean =>
    nodes.every(({ order }) => confirmed[order].has(page));
  const comesConfirmed = (node: RegionNode, page: string): boolean =>
    node.order > 0 && allConfirm(node.forwardPredecessors, page);

  for (let shrank = true; shrank;) {
    shrank = false;
    for (const node of region) {
      for (const page of confirmed[node.order]) {
        if (page === pages[node.order]) continue;
        if (comesConfirmed(node, page) && allConfirm(node.backPredecessors, page)) continue;
        confirmed[node.order].delete(page);
        shrank = true;
      }
    }
  }
  return region.map((node) => {
    const page = pages[node.order];
    if (!allConfirm(node.backPredecessors, page)) return GuardPlace.EachRound;
    return comesConfirmed(node, page) ? GuardPlace.Nowhere : GuardPlace.OnEntry;
  });
}
