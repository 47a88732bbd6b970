// The block device (Virtual I/O Device, version 1.2, section 5.2).
import { UnsupportedError } from "../../common/errors.js";
import { formatSize } from "../../common/format.js";
import { Disk, type DiskImage, SECTOR_BYTES } from "../disk.js";
import { QueueError, type Request } from "./queue.js";
import type { VirtioFunction } from "./transport.js";

const [SEGMENT_MAXIMUM, GEOMETRY, READ_ONLY, BLOCK_SIZE, FLUSH] = [1 << 2, 1 << 4, 1 << 5, 1 << 6, 1 << 9];
const enum Command {
  Read = 0,
  Write = 1,
  Flush = 4,
  Identify = 8,
}
/** The legacy interface's flag, which asks for an order that requests have anyway. */
const BARRIER = 0x8000_0000;
const [OK, IO_ERROR, UNSUPPORTED] = [0, 1, 2];
const HEADER_BYTES = 16;
const IDENTIFIER_BYTES = 20;
const [HEADS, SECTORS_PER_TRACK, MOST_CYLINDERS, MOST_SEGMENTS] = [16, 63, 16383, 254];
/** A transfer goes through the host's memory in pieces of this size. */
const PIECE_BYTES = 1 << 20;
const LONGEST_TRANSFER = 256 << 20;

export class VirtioBlock implements VirtioFunction {
  readonly name = "virtio block device";
  readonly id = 2;
  readonly queues = 1;
  /** Drivers may count on running a little further before their request is done. */
  readonly latency = 20_000;
  readonly features: number;
  readonly configuration = new Uint8Array(24);
  private readonly disk: Disk;

  constructor(
    image: DiskImage,
    private readonly readOnly: boolean,
  ) {
    const { sectors } = (this.disk = new Disk(image));
    this.features = SEGMENT_MAXIMUM | GEOMETRY | BLOCK_SIZE | FLUSH | (readOnly ? READ_ONLY : 0);
    const fields = new DataView(this.configuration.buffer);
    fields.setBigUint64(0, BigInt(sectors), true);
    fields.setUint32(12, MOST_SEGMENTS, true);
    fields.setUint16(16, Math.max(2, Math.min(sectors / (HEADS * SECTORS_PER_TRACK), MOST_CYLINDERS)), true);
    this.configuration.set([HEADS, SECTORS_PER_TRACK], 18);
    fields.setUint32(20, SECTOR_BYTES, true);
  }

  handle(_queue: number, request: Request): number {
    const { readable, writable } = request;
    if (readable.length < HEADER_BYTES || writable.length === 0) {
      throw new QueueError(
        "a request needs 16 bytes of header for the device to read, and a status byte that it may write",
      );
    }
    writable.write(writable.length - 1, Uint8Array.of(this.carryOut(request)));
    return writable.length;
  }

  save(): ReturnType<Disk["save"]> {
    return this.disk.save();
  }

  restore(saved: ReturnType<Disk["save"]>): void {
    this.disk.restore(saved);
  }

  private carryOut({ readable, writable }: Request): number {
    const { disk } = this;
    const header = new DataView(readable.read(0, HEADER_BYTES).buffer);
    const start = Number(header.getBigUint64(8, true)) * SECTOR_BYTES;
    const transfer = (length: number, move: (done: number, count: number) => void): number => {
      if (length % SECTOR_BYTES !== 0 || start + length > disk.size) return IO_ERROR;
      if (length > LONGEST_TRANSFER)
        throw new UnsupportedError(`a virtio request for more than ${formatSize(LONGEST_TRANSFER)}`);
      for (let done = 0; done < length; done += PIECE_BYTES) move(done, Math.min(PIECE_BYTES, length - done));
      return OK;
    };
    switch (header.getUint32(0, true) & ~BARRIER) {
      case Command.Read:
        return transfer(writable.length - 1, (done, count) => {
          const piece = new Uint8Array(count);
          disk.read(start + done, piece);
          writable.write(done, piece);
        });
      case Command.Write:
        if (this.readOnly) return IO_ERROR;
        return transfer(readable.length - HEADER_BYTES, (done, count) => {
          disk.write(start + done, readable.read(HEADER_BYTES + done, count));
        });
      case Command.Flush:
        return OK;
      case Command.Identify:
        writable.write(0, new Uint8Array(Math.min(IDENTIFIER_BYTES, writable.length - 1)));
        return OK;
      default:
        return UNSUPPORTED;
    }
  }
}
