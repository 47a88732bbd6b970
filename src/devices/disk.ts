import { UnsupportedError } from "../common/errors.js";
import type { Stateful } from "../engine/contracts.js";

export const SECTOR_BYTES = 512;

/** The contents of a disk or a CD, which never change. They need not be in memory. */
export interface DiskImage {
  /** For messages. */
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** Fills `into` from `offset` on. The range lies within `size`. */
  read(offset: number, into: Uint8Array): void;
}

export function diskImageOf(name: string, bytes: Uint8Array): DiskImage {
  return { name, size: bytes.length, read: (offset, into) => into.set(bytes.subarray(offset, offset + into.length)) };
}

const BLOCK_BYTES = 4096;
const BRANCHES = 64;
/** So that a guest cannot use up the host's memory. */
const MAX_WRITTEN_GIB = 2;

/** A node of the tree of written blocks. It is changed in place only until a snapshot shares it. */
interface Node {
  readonly generation: number;
  readonly children: (Node | undefined)[];
  /** Only in a leaf. */
  readonly bytes?: Uint8Array;
}

interface SavedDisk {
  readonly root: Node | undefined;
  readonly writtenBytes: number;
}

/** A disk as the guest sees it: an image, and over it the guest's writes, which stay in memory. */
export class Disk implements Stateful<SavedDisk> {
  readonly name: string;
  /** The image's size, rounded up to whole sectors. */
  readonly size: number;
  /** How many blocks the tree's root spans. */
  private readonly span: number = 1;
  private root: Node | undefined;
  private writtenBytes = 0;
  private generation = 0;

  constructor(readonly image: DiskImage) {
    this.name = image.name;
    this.size = Math.ceil(image.size / SECTOR_BYTES) * SECTOR_BYTES;
    while (this.span * BLOCK_BYTES < this.size) this.span *= BRANCHES;
  }

  get sectors(): number {
    return this.size / SECTOR_BYTES;
  }

  /** Fills `into` from the byte at `offset` on. What lies beyond the end reads as zeros. */
  read(offset: number, into: Uint8Array): void {
    this.readImage(offset, into);
    if (!this.root) return;
    this.eachBlock(offset, into, (block, start, part) => {
      const written = this.find(block);
      if (written) part.set(written.subarray(start, start + part.length));
    });
  }

  /** What would lie beyond the end is dropped. */
  write(offset: number, data: Uint8Array): void {
    this.eachBlock(offset, data, (block, start, part) => this.writable(block).set(part, start));
  }

  save(): SavedDisk {
    this.generation++;
    return { root: this.root, writtenBytes: this.writtenBytes };
  }

  restore(saved: SavedDisk): void {
    this.generation++;
    ({ root: this.root, writtenBytes: this.writtenBytes } = saved);
  }

  private readImage(offset: number, into: Uint8Array): void {
    const length = Math.max(0, Math.min(into.length, this.image.size - offset));
    if (length > 0) this.image.read(offset, into.subarray(0, length));
    into.fill(0, length);
  }

  private eachBlock(
    offset: number,
    data: Uint8Array,
    visit: (block: number, start: number, part: Uint8Array) => void,
  ): void {
    const end = Math.min(offset + data.length, this.size);
    for (let next = offset; next < end;) {
      const start = next % BLOCK_BYTES;
      const length = Math.min(BLOCK_BYTES - start, end - next);
      visit((next - start) / BLOCK_BYTES, start, data.subarray(next - offset, next - offset + length));
      next += length;
    }
  }

  private find(block: number): Uint8Array | undefined {
    let node = this.root;
    for (let span = this.span / BRANCHES; node && span >= 1; span /= BRANCHES) {
      node = node.children[Math.floor(block / span) % BRANCHES];
    }
    return node?.bytes;
  }

  /** The block's bytes, in a copy that no snapshot shares. */
  private writable(block: number): Uint8Array {
    let node = (this.root = this.unshare(this.root, this.span, block));
    for (let span = this.span / BRANCHES; !node.bytes; span /= BRANCHES) {
      const index = Math.floor(block / span) % BRANCHES;
      node = node.children[index] = this.unshare(node.children[index], span, block);
    }
    return node.bytes;
  }

  private unshare(node: Node | undefined, span: number, block: number): Node {
    const { generation } = this;
    if (node?.generation === generation) return node;
    if (span > 1) return { generation, children: node ? [...node.children] : [] };
    return { generation, children: [], bytes: node?.bytes?.slice() ?? this.firstCopy(block) };
  }

  private firstCopy(block: number): Uint8Array {
    if (this.writtenBytes >= MAX_WRITTEN_GIB * 2 ** 30) {
      throw new UnsupportedError(`writes to more than ${MAX_WRITTEN_GIB} GiB of the disk ${this.name}`);
    }
    this.writtenBytes += BLOCK_BYTES;
    const bytes = new Uint8Array(BLOCK_BYTES);
    this.readImage(block * BLOCK_BYTES, bytes);
    return bytes;
  }
}
