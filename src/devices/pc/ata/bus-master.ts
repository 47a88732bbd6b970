/** One channel's DMA engine: Programming Interface for Bus Master IDE Controller 1.0. */
import { hex } from "../../../common/format.js";
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import type { RuleReporter } from "../../registers.js";
import { PlainDevice, type PortDevice } from "../ports.js";
import type { AtaChannel, ChannelObserver } from "./channel.js";

export const BUS_MASTER_PORT_COUNT = 8;

const enum Offset {
  Command = 0,
  Status = 2,
  Table = 4,
}

const enum Command {
  Start = 1,
  WritesMemory = 8,
}

const enum Status {
  Active = 1,
  Error = 2,
  Interrupt = 4,
  DrivesCanDma = 0x60,
}

const DESCRIPTOR_BYTES = 8;
const BOUNDARY = 0x10000;

/** What is left of the region that a descriptor gave. */
interface Region {
  address: number;
  bytes: number;
  isLast: boolean;
}

/** It moves all the data as soon as both it and the drive have been started. The stores are seen as any other. */
export class BusMaster extends PlainDevice implements PortDevice, ChannelObserver {
  protected state = { command: 0, status: 0, table: 0, next: 0, region: undefined as Region | undefined };

  constructor(
    private readonly channel: AtaChannel,
    private readonly memory: PhysicalMemory,
    /** The Bus Master bit of the PCI Command register. */
    private readonly isEnabled: () => boolean,
    private readonly report: RuleReporter,
  ) {
    super();
    channel.observer = this;
  }

  read(offset: Offset): number {
    if (offset >= Offset.Table) return this.state.table >> (8 * (offset & 3));
    if (offset !== Offset.Status) return offset === Offset.Command ? this.state.command : 0;
    this.channel.endDelay();
    return this.state.status;
  }

  write(offset: Offset, value: number): void {
    const { state } = this;
    if (offset >= Offset.Table) {
      const shift = 8 * (offset & 3);
      state.table = (((state.table & ~(0xff << shift)) | (value << shift)) & ~3) >>> 0;
    } else if (offset === Offset.Status) {
      const cleared = Status.DrivesCanDma | (value & (Status.Error | Status.Interrupt));
      state.status = (state.status & ~cleared) | (value & Status.DrivesCanDma);
    } else if (offset === Offset.Command) {
      if (value & ~state.command & Command.Start) {
        Object.assign(state, { status: state.status | Status.Active, next: state.table, region: undefined });
      } else if (!(value & Command.Start)) state.status &= ~Status.Active;
      state.command = value & (Command.Start | Command.WritesMemory);
      this.commanded();
    }
  }

  interrupted(): void {
    this.state.status |= Status.Interrupt;
  }

  commanded(): void {
    const { state } = this;
    const { drive } = this.channel;
    if (!(state.status & Status.Active) || !drive.state.transfer?.usesDma || !this.check(drive.state.transfer.isWrite))
      return;
    for (let { transfer } = drive.state; state.status & Status.Active;) {
      const region = (state.region ??= this.readDescriptor());
      if (!region) return;
      const part = transfer.block.subarray(transfer.position, transfer.position + region.bytes);
      if (!this.reaches(region.address, part.length, "a buffer")) return;
      if (transfer.isWrite) part.set(this.memory.read(region.address, part.length));
      else this.memory.write(region.address, part);
      region.address += part.length;
      region.bytes -= part.length;
      if (region.bytes === 0) state.region = undefined;
      if (region.bytes === 0 && region.isLast) state.status &= ~Status.Active;
      drive.advance(part.length);
      if (drive.state.transfer !== transfer) return;
    }
  }

  private check(readsMemory = false): boolean {
    if (!this.isEnabled()) {
      this.refuse("it is not allowed to master the bus", "set bit 2 of the IDE controller's PCI Command register");
      return false;
    }
    if (readsMemory === ((this.state.command & Command.WritesMemory) !== 0)) {
      this.refuse("its direction is not that of the drive's command", "set bit 3 of its command to read the disk");
    }
    return true;
  }

  private readDescriptor(): Region | undefined {
    const { state, memory } = this;
    const place = state.next;
    if (!this.reaches(place, DESCRIPTOR_BYTES, "a descriptor")) return undefined;
    state.next += DESCRIPTOR_BYTES;
    const [address, control] = [(memory.readWord(place) & ~1) >>> 0, memory.readWord(place + 4)];
    const bytes = control & 0xfffe || BOUNDARY;
    if ((address % BOUNDARY) + bytes > BOUNDARY) {
      this.refuse(
        `the descriptor at PA ${hex(place, 8)} gives ${bytes} bytes at PA ${hex(address, 8)}, which cross a 64K boundary`,
        "split the buffer at the boundary, into two descriptors",
      );
    }
    return { address, bytes, isLast: control >= 2 ** 31 };
  }

  private reaches(address: number, bytes: number, what: string): boolean {
    const { memory, state } = this;
    const isRam = [address, address + bytes - 1].every((end) => memory.regionAt(end)?.readOnly !== true);
    if (isRam && memory.isBacked(address, bytes)) return true;
    state.status = (state.status & ~Status.Active) | Status.Error;
    this.refuse(`${what} lies at PA ${hex(address, 8)}, where there is no RAM`, "give it physical addresses");
    return false;
  }

  private refuse(why: string, fix: string): void {
    this.report({ rule: "dma", message: `the IDE bus master was started, but ${why}`, fix });
  }
}
