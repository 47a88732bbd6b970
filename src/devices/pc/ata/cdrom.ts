/** A CD-ROM drive: the PACKET protocol of ATA/ATAPI-6, section 9.8. */
import { type Disk, SECTOR_BYTES } from "../../disk.js";
import { ABORTED, DMA_BLOCK_BYTES, Drive, Pair, type Transfer } from "./drive.js";
import { identify } from "./identity.js";
import { answerPacket, NO_SENSE, type Sense } from "./packets.js";

const PACKET_BYTES = 12;
const MAX_BYTE_COUNT = 0xfffe;

const enum Command {
  DeviceReset = 0x08,
  ReadSectors = 0x20,
  Packet = 0xa0,
  IdentifyPacketDevice,
  Identify = 0xec,
}

/** The Interrupt Reason, in the Sector Count register. */
const enum Reason {
  Packet = 1,
  DataIn = 2,
  Done = 3,
}

export class Cdrom extends Drive<{ sense: Sense; isInPacketCommand: boolean }> {
  constructor(
    private readonly medium: Disk,
    private readonly place: number,
  ) {
    super({ sense: NO_SENSE, isInPacketCommand: false }, medium);
  }

  protected override get signature(): readonly [number, number] {
    return [0x14, 0xeb];
  }

  protected override execute(command: Command, disk: Disk): void {
    const { state, place } = this;
    state.isInPacketCommand = command === Command.Packet;
    switch (command) {
      case Command.Packet:
        return this.begin({ isWrite: true, bytes: PACKET_BYTES, blockBytes: PACKET_BYTES });
      case Command.IdentifyPacketDevice: {
        // A removable CD-ROM that takes its packet of 12 bytes at once.
        const words = { 0: 0x85c0, 82: [0x4210, 0x4000, 0x4000, 0x4210, 0, 0x4000] };
        const reply = identify({ model: "LOOKASIDE CD-ROM", place, dmaMode: state.dmaMode, words });
        return this.begin({ reply, bytes: SECTOR_BYTES, blockBytes: SECTOR_BYTES });
      }
      case Command.DeviceReset: {
        const { device } = state;
        this.reset();
        return void (state.device = device & 0xf0);
      }
      case Command.Identify:
      case Command.ReadSectors:
        this.sign();
        return this.finish(ABORTED);
      default:
        return super.execute(command, disk);
    }
  }

  protected override announce(transfer: Transfer): void {
    const { pairs, isInPacketCommand } = this.state;
    if (isInPacketCommand) pairs[Pair.Count] = transfer.isWrite ? Reason.Packet : Reason.DataIn;
    if (isInPacketCommand && !transfer.isWrite && !transfer.usesDma) {
      pairs.set([transfer.block.length & 0xff, transfer.block.length >> 8], Pair.LbaMiddle);
    }
    super.announce(transfer);
  }

  protected override endTransfer(transfer: Transfer): void {
    if (!this.state.isInPacketCommand) super.endTransfer(transfer);
    else if (transfer.isWrite) this.obey(transfer.block);
    else this.complete();
  }

  private obey(packet: Uint8Array): void {
    const { state } = this;
    const answer = answerPacket(packet, this.medium, state.sense);
    state.sense = "key" in answer ? answer : NO_SENSE;
    if ("key" in answer || answer.bytes === 0) return this.complete();
    const usesDma = (this.byte(Pair.Features) & 1) !== 0;
    const limit = this.byte(Pair.LbaMiddle) | (this.byte(Pair.LbaHigh) << 8);
    // Only the last block may have an odd length.
    const blockBytes = usesDma ? DMA_BLOCK_BYTES : answer.bytes <= limit ? limit : limit & ~1 || MAX_BYTE_COUNT;
    this.begin({ ...answer, usesDma, blockBytes });
  }

  private complete(): void {
    this.state.pairs[Pair.Count] = Reason.Done;
    this.finish(this.state.sense.key << 4);
  }
}
