/** What a disk and a CD-ROM drive share: the registers and the data protocols of ATA/ATAPI-6, chapters 7 and 9. */
import type { Disk } from "../../disk.js";
import { PlainDevice } from "../ports.js";

export const enum Status {
  Error = 0x01,
  DataRequest = 0x08,
  /** With the old Seek Complete bit, which drivers still look for. */
  Ready = 0x50,
  Busy = 0x80,
}

/** The registers that keep the byte before the last one too, for 48-bit addresses. The last one is the low byte. */
export const enum Pair {
  Features,
  Count,
  LbaLow,
  LbaMiddle,
  LbaHigh,
}

export const ABORTED = 4;
const DIAGNOSTICS_PASSED = 1;
export const DMA_BLOCK_BYTES = 0x10000;

const enum Command {
  StandbyImmediate = 0xe0,
  IdleImmediate,
  Standby,
  Idle,
  CheckPowerMode = 0xe5,
  Sleep,
  FlushCache,
  SetFeatures = 0xef,
}

const SET_TRANSFER_MODE = 3;
/** The write cache, read look-ahead, and reverting to defaults, each on and off. None makes a difference here. */
const HARMLESS_FEATURES = [0x02, 0x82, 0xaa, 0x55, 0xcc, 0x66];
/** PIO modes 0 to 4, multiword DMA 0 to 2 and Ultra DMA 0 to 5. */
const TRANSFER_MODES = [0x00, 0x01, 0x08, 0x09, 0x0a, 0x0b, 0x0c, 0x20, 0x21, 0x22, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45];

export interface Request {
  readonly isWrite?: boolean;
  readonly usesDma?: boolean;
  /** Where the data lies on the disk, or else the data itself. A packet has neither. */
  readonly offset?: number;
  readonly reply?: Uint8Array;
  readonly bytes: number;
  /** How much is moved between two interrupts. */
  readonly blockBytes: number;
}

export interface Transfer extends Request {
  /** The bytes in the blocks before this one. */
  done: number;
  block: Uint8Array;
  position: number;
}

class DriveState {
  pairs = new Uint16Array(5);
  device = 0xa0;
  error = 0;
  status = 0;
  transfer: Transfer | undefined = undefined;
  isInterrupting = false;
  dmaMode = 0x45;
}

/** A place on the cable. By itself it is an empty one, whose registers the other drive stands in for. */
export class Drive<Own extends object = object> extends PlainDevice {
  /** Told when the drive starts to ask for an interrupt. */
  onInterrupt: (() => void) | undefined;
  state: DriveState & Own;

  constructor(
    own: Own,
    readonly disk?: Disk,
  ) {
    super();
    this.state = Object.assign(new DriveState(), own);
  }

  reset(): void {
    const { state } = this;
    this.sign();
    Object.assign(state, { device: 0xa0, error: DIAGNOSTICS_PASSED, transfer: undefined, isInterrupting: false });
    state.status = this.statusAfterReset;
  }

  start(command: number): void {
    Object.assign(this.state, { error: 0, transfer: undefined });
    if (this.disk) this.execute(command, this.disk);
  }

  /** So many more bytes of the block have been moved. */
  advance(count: number): void {
    const { transfer } = this.state;
    if (!transfer || (transfer.position += count) < transfer.block.length) return;
    if (transfer.isWrite && transfer.offset !== undefined) {
      this.disk?.write(transfer.offset + transfer.done, transfer.block);
    }
    transfer.done += transfer.block.length;
    if (transfer.done < transfer.bytes) return this.nextBlock(transfer);
    this.state.transfer = undefined;
    this.endTransfer(transfer);
  }

  interrupt(): void {
    this.state.isInterrupting = true;
    this.onInterrupt?.();
  }

  protected get statusAfterReset(): number {
    return 0;
  }

  /** What LBA Mid and LBA High hold after a reset, by which drivers tell the kinds of drive apart. */
  protected get signature(): readonly [number, number] {
    return [0xff, 0xff];
  }

  protected sign(): void {
    this.state.pairs.set([1, 1, ...this.signature], Pair.Count);
  }

  protected byte(pair: Pair): number {
    return this.state.pairs[pair] & 0xff;
  }

  /** The commands of both kinds of drive. Any other is aborted. */
  protected execute(command: number, _disk: Disk): void {
    if (command === Command.SetFeatures) return this.finish(this.setFeature() ? 0 : ABORTED);
    if (command === Command.CheckPowerMode) this.state.pairs[Pair.Count] = 0xff;
    const isKnown =
      command >= Command.StandbyImmediate && command <= Command.FlushCache && command !== Command.Idle + 1;
    this.finish(isKnown ? 0 : ABORTED);
  }

  protected finish(error = 0): void {
    this.state.error = error;
    this.state.status = error === 0 ? Status.Ready : Status.Ready | Status.Error;
    this.interrupt();
  }

  protected begin(request: Request): void {
    this.nextBlock((this.state.transfer = { ...request, done: 0, block: new Uint8Array(), position: 0 }));
  }

  /** With PIO, each block brings an interrupt, but for the first of a write. */
  protected announce({ usesDma, isWrite, done }: Transfer): void {
    if (!usesDma && !(isWrite && done === 0)) this.interrupt();
  }

  protected endTransfer({ usesDma, isWrite }: Transfer): void {
    if (usesDma || isWrite) this.finish();
    else this.state.status = Status.Ready;
  }

  private nextBlock(transfer: Transfer): void {
    const { offset, reply, done, bytes, blockBytes, isWrite } = transfer;
    const block = (transfer.block = new Uint8Array(Math.min(blockBytes, bytes - done)));
    transfer.position = 0;
    if (reply) block.set(reply.subarray(done, done + block.length));
    else if (!isWrite && offset !== undefined) this.disk?.read(offset + done, block);
    this.state.status = Status.Ready | Status.DataRequest;
    this.announce(transfer);
  }

  private setFeature(): boolean {
    const [feature, mode] = [this.byte(Pair.Features), this.byte(Pair.Count)];
    if (feature !== SET_TRANSFER_MODE) return HARMLESS_FEATURES.includes(feature);
    if (!TRANSFER_MODES.includes(mode)) return false;
    if (mode >= 0x20) this.state.dmaMode = mode;
    return true;
  }
}
