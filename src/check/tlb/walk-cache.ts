import { Count } from "../../engine/statistics.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Walk } from "../../mmu/walk.js";
import type { Contents } from "./contents.js";

const SLOT_BITS = 8;

class CachedWalk extends Walk {
  space: AddressSpace | undefined = undefined;
  /** The value of `TableIndex.pathVersion` when its upper descriptors were read. */
  pathVersion = -1;
}

/**
 * Recent walks of any address space. One for a nearby address reads only its last descriptor again, as long as no
 * descriptor that points to a table has changed.
 */
export class WalkCache {
  private readonly walks = new Array<CachedWalk | undefined>(1 << SLOT_BITS).fill(undefined);

  constructor(private readonly contents: Contents) {}

  /** The result holds until the next call. */
  walk(va: number, space: AddressSpace): Walk {
    const { context, core, index } = this.contents;
    const { memory, system } = core;
    const table = space.length === 0 ? 0 : space[0].table.pa;
    const slot = Math.imul((va * 2 ** -20) ^ table, 0x9e3779b1) >>> (32 - SLOT_BITS);
    const walk = (this.walks[slot] ??= new CachedWalk());
    const { root, depth, steps } = walk;
    if (walk.space === space && walk.pathVersion === index.pathVersion && depth > 1 && root !== undefined) {
      const last = steps[depth - 2].entry;
      if (last.covers(va) && va >= root.start && va < root.end) {
        system.statistics.counts[Count.KnownWalks]++;
        return walk.resume(memory, root.format, last, va, depth - 1);
      }
    }
    // Tables that are not in the index can change unseen.
    const isWatched = context.enabled && space === context.space && !index.overflowed;
    walk.space = isWatched && system.shortcuts ? space : undefined;
    walk.pathVersion = index.pathVersion;
    return walk.run(memory, space, va);
  }
}
