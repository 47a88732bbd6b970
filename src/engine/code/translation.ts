// Runs a CPU's decoder and emitter over guest memory, to get the IR of a block.
import { UnsupportedError } from "../../common/errors.js";
import { advanceAddress } from "../address.js";
import { Access, type CodeReader, type Decoded, type Processor, viewOf } from "../contracts.js";
import { IrBuilder } from "../ir/builder.js";
import { FRAME_BITS, FRAME_SIZE, MAX_BLOCK_INSTRUCTIONS } from "../ir/packing.js";
import { Frame, type PhysicalMemory } from "../memory/physical-memory.js";
import type { System } from "../system.js";
import type { Block } from "./block.js";

/** A block takes no further instruction once it has this many nodes. */
const ENOUGH_NODES = 1500;

/** Thrown through a decoder that reads further than it may. */
const OUT_OF_REACH = new RangeError("the instruction's next bytes cannot be read ahead");

/** The bytes of one instruction: `available` of them at `start`, and any others wherever `beyond` says. */
class Reader implements CodeReader {
  start = 0;
  available = 0;
  beyond: (offset: number) => number = outOfReach;

  constructor(private readonly bytes: Uint8Array) {}

  byte(offset: number): number {
    return offset < this.available ? this.bytes[this.start + offset] : this.beyond(offset);
  }

  halfword(offset: number): number {
    return this.byte(offset) | (this.byte(offset + 1) << 8);
  }

  word(offset: number): number {
    return (this.halfword(offset) | (this.halfword(offset + 2) << 16)) >>> 0;
  }
}

function outOfReach(): never {
  throw OUT_OF_REACH;
}

export interface Translation {
  readonly ir: IrBuilder;
  readonly bytes: number;
  readonly continuation: number;
}

export interface Geometry {
  readonly addressBits: 32 | 64;
  readonly pageBits: number;
  readonly granuleBits: number;
}

/** Keeps out of blocks the instructions whose fetch may draw a finding. Only a store may make an instruction so. */
export interface FetchChecker {
  mayBeStale(host: number, bytes: number): boolean;
  /** Comes before each instruction that runs alone. */
  judgeFetch(host: number): void;
}

export class BlockTranslator {
  checker: FetchChecker | undefined;
  /** Whether a block must end before the instruction at a host address. */
  endsBefore: ((host: number) => boolean) | undefined;
  private readonly reader: Reader;
  private readonly pageSize: number;

  private readonly memory: PhysicalMemory;

  constructor(
    private readonly system: Pick<System, "memory" | "running">,
    private readonly geometry: Geometry,
  ) {
    this.memory = system.memory;
    this.reader = new Reader(this.memory.bytes);
    this.pageSize = 1 << geometry.pageBits;
  }

  private get processor(): Processor {
    return this.system.running.processor;
  }

  /** The block at `pc`, whose page is in the fast TLB. Undefined if its first instruction must run alone. */
  block(pc: number, host: number, mode: number): Translation | undefined {
    const inPage = this.pageSize - (pc & (this.pageSize - 1));
    const nextPage = (): number =>
      this.system.running.virtual.direct(
        advanceAddress(pc, inPage, this.geometry.addressBits),
        1,
        Access.Fetch,
        viewOf(mode),
      );
    const { endsBefore } = this;
    return this.translate(host, mode, inPage, nextPage, (bytes) => endsBefore?.(host + bytes) === true, true);
  }

  /** The same IR as when the block was made, less the guard of its own page. It is not kept: few blocks get hot. */
  again({ host, mode, bytes, continuation }: Block): IrBuilder {
    const inPage = this.pageSize - (host & (this.pageSize - 1));
    const isDone = (done: number): boolean => done === bytes;
    return (this.translate(host, mode, inPage, () => continuation, isDone, false) as Translation).ir;
  }

  /** That guard alone. */
  guard({ host, mode }: Block): IrBuilder {
    const ir = new IrBuilder(this.geometry.addressBits, false);
    ir.beginInstruction(host & (FRAME_SIZE - 1), 0, mode);
    ir.guard(0, host);
    return ir;
  }

  /** The instruction at `pc`, to run alone. Its first byte has been judged and lies at `physical`; `fetch` finds the rest. */
  single(pc: number, physical: number, mode: number, fetch: (address: number) => number): Translation {
    const { reader } = this;
    const granule = 1 << this.geometry.granuleBits;
    const inGranule = granule - (pc & (granule - 1));
    let second: number | undefined;
    reader.available = 0;
    reader.beyond = (offset) => {
      if (offset < inGranule) return this.fetchByte(physical + offset);
      second ??= fetch(advanceAddress(pc, inGranule, this.geometry.addressBits));
      return this.fetchByte(second + offset - inGranule);
    };
    const instruction = this.processor.decode(reader, mode);
    const ir = new IrBuilder(this.geometry.addressBits, true);
    ir.beginInstruction(physical & (FRAME_SIZE - 1), instruction.length, mode);
    this.processor.emit(ir, instruction);
    if (!ir.closed) ir.branch(ir.length);
    return { ir, bytes: instruction.length, continuation: second === undefined ? 0 : this.memory.hostOf(second) || -1 };
  }

  private fetchByte(physical: number): number {
    const { memory } = this;
    const host = memory.hostOf(physical);
    if (host !== 0 && (memory.frames[host >>> FRAME_BITS] & Frame.Covered) === 0) return memory.bytes[host];
    const data = Uint8Array.of(0xff);
    const mapping = memory.deviceAt(physical);
    mapping?.device.read(physical - mapping.base, data, false, true);
    return data[0];
  }

  /** A block lies in one page, unless it is a single instruction that straddles two. */
  private translate(
    host: number,
    firstMode: number,
    inPage: number,
    nextPage: () => number,
    endsAt: (bytes: number) => boolean,
    guardsPage: boolean,
  ): Translation | undefined {
    const { reader } = this;
    const ir = new IrBuilder(this.geometry.addressBits, false);
    let continuation = 0;
    let bytes = 0;
    reader.beyond = (offset) => {
      if (bytes === 0) continuation ||= nextPage();
      return continuation === 0 ? outOfReach() : this.memory.bytes[continuation + offset - inPage];
    };
    for (let mode = firstMode; ; mode = ir.nextMode) {
      reader.start = host + bytes;
      reader.available = inPage - bytes;
      const instruction = this.decodeAhead(mode);
      if (instruction === undefined) break;
      if (guardsPage && this.checker?.mayBeStale(host + bytes, instruction.length) === true) break;
      ir.beginInstruction((host + bytes) & (FRAME_SIZE - 1), instruction.length, mode);
      // Branches within a frame are not looked up, so where pages are smaller each block checks the mapping of its own.
      if (guardsPage && bytes === 0 && this.pageSize < FRAME_SIZE) ir.guard(0, host);
      if (continuation !== 0) ir.guard(inPage, continuation);
      this.emitAhead(ir, instruction);
      bytes += instruction.length;
      const isFull = ir.index + 1 === MAX_BLOCK_INSTRUCTIONS || ir.nodes.length > ENOUGH_NODES;
      if (ir.branched || isFull || bytes >= inPage || endsAt(bytes)) break;
    }
    if (bytes === 0) return undefined;
    if (!ir.closed) ir.branch(ir.length);
    return { ir, bytes, continuation };
  }

  private decodeAhead(mode: number): Decoded | undefined {
    try {
      return this.processor.decode(this.reader, mode);
    } catch (error) {
      if (error === OUT_OF_REACH || error instanceof UnsupportedError) return undefined;
      throw error;
    }
  }

  /** An unsupported instruction stops the run only if it is reached. Running it alone then throws again. */
  private emitAhead(ir: IrBuilder, instruction: Decoded): void {
    const start = ir.nodes.length;
    try {
      this.processor.emit(ir, instruction);
      ir.endInstruction(start);
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
      ir.discardFrom(start);
      ir.alone();
    }
  }
}
