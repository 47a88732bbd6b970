// Where a region's exits are likely to lead, so that it can go there by a direct call and not by the dispatcher.
import { addressHigh, foldAddress } from "../address.js";
import type { Block } from "../code/block.js";
import type { CodeCache } from "../code/code-cache.js";
import { Access, viewOf } from "../contracts.js";
import { INTERPRETER } from "../service-module.js";
import { CALL_TARGETS } from "../interpreter/bytecode.js";
import type { Target } from "../interpreter/encoder.js";
import { Kind, type Node } from "../ir/node.js";
import { FRAME_SIZE } from "../ir/packing.js";
import type { FastTlb } from "../memory/fast-tlb.js";

export interface Link {
  readonly block: Block;
  /** Its function's index in the module, known once all of the module's regions have been written. */
  readonly index: () => number;
}

/** The exit's links, which may be none. */
export type LinksOf = (from: Block, exit: Node) => Link[];

/** A module takes in no more regions than this for the sake of links. */
const MAX_ENTRIES = 96;

/** The functions of one module: the regions that it holds, and the earlier ones that they call. */
export class Linker {
  /** It grows as links are made to blocks that have no region yet. */
  readonly entries: Block[] = [];
  readonly imports: Block[] = [];

  constructor(
    private readonly cache: CodeCache,
    private readonly tlb: FastTlb,
    private readonly services: number,
    private readonly deservesRegion: (block: Block) => boolean,
  ) {}

  /** For the region that starts with `entry`. */
  linksFrom(entry: Block): LinksOf {
    const frame = entry.pc - (entry.host & (FRAME_SIZE - 1));
    return (from, exit) => {
      const targets =
        exit.kind === Kind.Branch ? [{ offset: exit.x, mode: exit.y }] : this.cache.encoder.targets(from.profile);
      if (targets.length >= CALL_TARGETS) return [];
      return targets.flatMap((target) => this.linkTo(this.blockAt(entry, frame, target)) ?? []);
    };
  }

  /** A guess by the mappings of the moment. The code checks it each time. */
  private blockAt(entry: Block, frame: number, { offset, mode }: Target): Block | undefined {
    if (offset >= 0 && offset < FRAME_SIZE)
      return this.cache.find(entry.host - (entry.host & (FRAME_SIZE - 1)) + offset, mode);
    const address = foldAddress((frame + offset) | 0, addressHigh(frame));
    // A page may be missing from the fast TLB only because that was just flushed.
    const host = this.tlb.find(address, Access.Fetch, viewOf(mode)) || (entry.host - entry.pc + address) >>> 0;
    return this.cache.find(host, mode);
  }

  private linkTo(block: Block | undefined): Link | undefined {
    const { entries, imports, services } = this;
    if (block === undefined) return undefined;
    if (block.code !== INTERPRETER) {
      if (!imports.includes(block)) imports.push(block);
      return { block, index: () => services + imports.indexOf(block) };
    }
    if (!entries.includes(block)) {
      if (entries.length >= MAX_ENTRIES || !this.deservesRegion(block)) return undefined;
      entries.push(block);
    }
    return { block, index: () => services + imports.length + entries.indexOf(block) };
  }
}
