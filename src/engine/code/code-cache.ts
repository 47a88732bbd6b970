import { TRANSIENT_MODE_MASK } from "../contracts.js";
import { type ServiceModule, INTERPRETER } from "../service-module.js";
import { BytecodeEncoder } from "../interpreter/encoder.js";
import { Kind, type Node } from "../ir/node.js";
import { FRAME_BITS, FRAME_SIZE } from "../ir/packing.js";
import { CODE_DROPPED } from "../layout.js";
import { LookupTable } from "../lookup-table.js";
import { type CodeWatcher, Frame, type PhysicalMemory } from "../memory/physical-memory.js";
import { type Block, blockKey } from "./block.js";
import type { Translation } from "./translation.js";

/** Past any of these the cache starts afresh, so that endless new code needs bounded memory. */
const MAX_BLOCKS = 400_000;
const MAX_REGIONS = 60_000;
const MAX_COMPILED_BYTES = 48 << 20;

/** The translations of one frame. A change to any translated byte drops them all. */
class CodeFrame {
  readonly blocks = new Map<number, Block>();
  /** Blocks of one instruction, to run alone. */
  readonly singles = new Map<number, Block>();
  /** A bit for each byte that has been translated. */
  readonly translated = new Uint8Array(FRAME_SIZE / 8);
  /** The frames with an instruction that runs into this one. */
  readonly dependents = new Set<number>();
}

export class CodeCache implements CodeWatcher {
  readonly encoder: BytecodeEncoder;
  private readonly lookup: LookupTable;
  private readonly frames = new Map<number, CodeFrame>();
  /** By the number in each record's header. */
  private numbered: Block[] = [];
  private readonly freeCodes: number[] = [];
  private compiledBytes = 0;

  constructor(
    buffer: ArrayBuffer,
    private readonly memory: PhysicalMemory,
    private readonly core: ServiceModule,
  ) {
    this.encoder = new BytecodeEncoder(buffer, core.enableVectors);
    this.lookup = new LookupTable(buffer);
    memory.code = this;
  }

  find(host: number, mode: number): Block | undefined {
    return this.frames.get(host >>> FRAME_BITS)?.blocks.get(blockKey(host & (FRAME_SIZE - 1), mode));
  }

  findSingle(host: number, mode: number): Block | undefined {
    return this.frames.get(host >>> FRAME_BITS)?.singles.get(blockKey(host & (FRAME_SIZE - 1), mode));
  }

  blocksInFrame(host: number): Block[] {
    return [...(this.frames.get(host >>> FRAME_BITS)?.blocks.values() ?? [])];
  }

  /** The blocks of a valid block's frame, by key. */
  neighbours(block: Block): ReadonlyMap<number, Block> {
    return this.frameAt(block.host).blocks;
  }

  /** The keys of the places in its frame and mode that a block's computed jump has led to. */
  casesOf({ jumps, profile, mode }: Block): number[] {
    const targets = jumps ? this.encoder.targets(profile) : [];
    return targets.flatMap((target) => localTarget({ x: target.offset, y: target.mode }, mode) ?? []);
  }

  blockOf(record: number): Block | undefined {
    return this.numbered.at(this.encoder.blockNumber(record));
  }

  add(pc: number, host: number, mode: number, { ir, bytes, continuation }: Translation): Block {
    this.makeRoom();
    const block: Block = {
      host,
      mode,
      instructions: ir.index + 1,
      bytes,
      continuation,
      pc,
      successors: successorsOf(ir.nodes, mode),
      record: this.encoder.encode(ir.nodes, this.numbered.length),
      profile: this.encoder.lastProfile,
      jumps: ir.nodes.findLast(({ kind }) => kind === Kind.Jump || kind === Kind.Enter)?.kind === Kind.Jump,
      code: INTERPRETER,
      wasHot: false,
      valid: true,
    };
    this.numbered.push(block);
    const frame = this.markTranslated(host, bytes);
    (ir.stepping ? frame.singles : frame.blocks).set(blockKey(host & (FRAME_SIZE - 1), mode), block);
    if (continuation !== 0) this.markTranslated(continuation, bytes).dependents.add(host >>> FRAME_BITS);
    return block;
  }

  /** Bytecode that is good until the next block is encoded. */
  addTransient({ ir }: Translation): number {
    this.makeRoom();
    const record = this.encoder.encode(ir.nodes, this.numbered.length);
    this.encoder.rewind(record);
    return record;
  }

  /** Lets translated code reach a block without the run loop. */
  link(block: Block): void {
    this.lookup.enter(block.host, block.mode, block.code, block.record);
  }

  /** Makes a compiled function the way to run a block. */
  install(block: Block, code: unknown, codeBytes: number): void {
    const { table } = this.core;
    if (this.freeCodes.length === 0) {
      // Growing copies the table, so it doubles.
      const size = table.grow(table.length);
      for (let index = 2 * size - 1; index >= size; index--) this.freeCodes.push(index);
    }
    block.code = this.freeCodes.pop() as number;
    table.set(block.code, code);
    this.compiledBytes += codeBytes;
    this.link(block);
  }

  overlaps(host: number, bytes: number): boolean {
    const translated = this.frames.get(host >>> FRAME_BITS)?.translated;
    if (translated === undefined) return false;
    const start = host & (FRAME_SIZE - 1);
    for (let offset = start; offset < start + bytes; offset++) {
      if ((translated[offset >> 3] & (1 << (offset & 7))) !== 0) return true;
    }
    return false;
  }

  invalidate(host: number, bytes: number): void {
    if (this.overlaps(host, bytes)) this.dropFrame(host >>> FRAME_BITS);
  }

  clear(): void {
    for (const number of this.frames.keys()) this.dropFrame(number);
    this.numbered = [];
    this.compiledBytes = 0;
    this.encoder.rewind();
  }

  private makeRoom(): void {
    const regions = this.core.table.length - this.freeCodes.length;
    const tooMany = this.numbered.length >= MAX_BLOCKS || regions >= MAX_REGIONS;
    if (tooMany || this.encoder.isFull || this.compiledBytes >= MAX_COMPILED_BYTES) this.clear();
  }

  private frameAt(host: number): CodeFrame {
    const number = host >>> FRAME_BITS;
    let frame = this.frames.get(number);
    if (frame === undefined) {
      this.frames.set(number, (frame = new CodeFrame()));
      this.memory.frames[number] |= Frame.HoldsCode;
      this.memory.protect(number);
    }
    return frame;
  }

  private markTranslated(host: number, bytes: number): CodeFrame {
    const frame = this.frameAt(host);
    const start = host & (FRAME_SIZE - 1);
    const end = Math.min(FRAME_SIZE, start + bytes);
    for (let offset = start; offset < end; offset++) frame.translated[offset >> 3] |= 1 << (offset & 7);
    return frame;
  }

  private dropFrame(number: number): void {
    const frame = this.frames.get(number);
    if (frame === undefined) return;
    this.frames.delete(number);
    this.memory.bytes[CODE_DROPPED] = 1;
    this.memory.frames[number] &= ~Frame.HoldsCode;
    for (const block of frame.blocks.values()) {
      block.valid = false;
      this.lookup.remove(block.host, block.mode);
      if (block.code === INTERPRETER) continue;
      this.encoder.markDropped(block.record);
      this.core.table.set(block.code, null);
      this.freeCodes.push(block.code);
    }
    for (const dependent of frame.dependents) this.dropFrame(dependent);
  }
}

/** The key of a branch's target or a call's return address, if a region that holds the one could hold the other. */
export function localTarget(branch: Pick<Node, "x" | "y">, mode: number): number | undefined {
  const isLocal = branch.x >= 0 && branch.x < FRAME_SIZE && ((branch.y ^ mode) & ~TRANSIENT_MODE_MASK) === 0;
  return isLocal ? blockKey(branch.x, branch.y) : undefined;
}

function successorsOf(nodes: readonly Node[], mode: number): number[] {
  const successors: number[] = [];
  for (const node of nodes) {
    const names = node.kind === Kind.Branch || node.kind === Kind.Enter || node.kind === Kind.Resume;
    const key = names ? localTarget(node, mode) : undefined;
    if (key !== undefined) successors.push(key);
  }
  return successors;
}
