/** A disk's commands: ATA/ATAPI-6, chapter 8, with the CHS addresses of ATA-5. */
import { type Disk, SECTOR_BYTES } from "../../disk.js";
import { ABORTED, DMA_BLOCK_BYTES, Drive, Pair, Status } from "./drive.js";
import { type Geometry, geometryOf } from "./geometry.js";
import { identify, wordsOf } from "./identity.js";

const USES_LBA = 0x40;
const MAX_MULTIPLE = 16;
const MAX_28_BIT_SECTORS = 0x0fffffff;

const enum Command {
  Recalibrate = 0x10,
  ReadNativeMaxExtended = 0x27,
  Seek = 0x70,
  InitializeParameters = 0x91,
  SetMultiple = 0xc6,
  FlushCacheExtended = 0xea,
  Identify = 0xec,
  ReadNativeMax = 0xf8,
}

interface SectorCommand {
  readonly protocol: "sector" | "multiple" | "dma" | "verify";
  readonly isWrite?: boolean;
  /** With an address of 48 bits. */
  readonly isExtended?: boolean;
}

/** For each: the command, its old twin "without retries" if it has one, and its extended form. */
const SECTOR_COMMANDS = new Map<number, SectorCommand>(
  (
    [
      [[0x20, 0x21], 0x24, { protocol: "sector" }],
      [[0x30, 0x31], 0x34, { protocol: "sector", isWrite: true }],
      [[0xc4], 0x29, { protocol: "multiple" }],
      [[0xc5], 0x39, { protocol: "multiple", isWrite: true }],
      [[0xc8, 0xc9], 0x25, { protocol: "dma" }],
      [[0xca, 0xcb], 0x35, { protocol: "dma", isWrite: true }],
      [[0x40, 0x41], 0x42, { protocol: "verify" }],
    ] as const
  ).flatMap(([codes, extended, command]): [number, SectorCommand][] => [
    ...codes.map((code): [number, SectorCommand] => [code, command]),
    [extended, { ...command, isExtended: true }],
  ]),
);

export class HardDisk extends Drive<{ multiple: number; translation: Geometry }> {
  constructor(
    disk: Disk,
    private readonly place: number,
  ) {
    super({ multiple: MAX_MULTIPLE, translation: geometryOf(disk) }, disk);
  }

  protected override get statusAfterReset(): number {
    return Status.Ready;
  }

  protected override get signature(): readonly [number, number] {
    return [0, 0];
  }

  protected override execute(command: Command, disk: Disk): void {
    const { state } = this;
    const count = this.byte(Pair.Count);
    const sectorCommand = SECTOR_COMMANDS.get(command);
    if (sectorCommand) return this.moveSectors(sectorCommand, disk);
    switch (command) {
      case Command.Identify:
        return this.begin({ reply: this.identity(disk), bytes: SECTOR_BYTES, blockBytes: SECTOR_BYTES });
      case Command.SetMultiple:
        if (count > MAX_MULTIPLE || count & (count - 1)) return this.finish(ABORTED);
        state.multiple = count;
        return this.finish();
      case Command.InitializeParameters: {
        if (count === 0) return this.finish(ABORTED);
        const heads = (state.device & 15) + 1;
        const cylinders = Math.min(Math.floor(disk.sectors / (heads * count)), 0xffff);
        state.translation = { cylinders, heads, sectors: count };
        return this.finish();
      }
      case Command.ReadNativeMax:
      case Command.ReadNativeMaxExtended:
        this.showAddress(disk.sectors - 1, command === Command.ReadNativeMaxExtended);
        return this.finish();
      case Command.Recalibrate:
      case Command.Seek:
      case Command.FlushCacheExtended:
        return this.finish();
      default:
        return super.execute(command, disk);
    }
  }

  /** Negative if it names no sector. */
  private address(isExtended: boolean): number {
    const { pairs, device, translation } = this.state;
    const [low, middle, high] = pairs.subarray(Pair.LbaLow);
    const recent = (low & 0xff) | ((middle & 0xff) << 8) | ((high & 0xff) << 16);
    if (isExtended) return recent + 2 ** 24 * ((low >> 8) | (middle & 0xff00) | ((high >> 8) << 16));
    if (device & USES_LBA) return recent | ((device & 15) << 24);
    const [cylinder, head, sector] = [recent >> 8, device & 15, recent & 0xff];
    if (sector === 0 || sector > translation.sectors || head >= translation.heads) return -1;
    return (cylinder * translation.heads + head) * translation.sectors + sector - 1;
  }

  private showAddress(sector: number, isExtended: boolean): void {
    const { state } = this;
    const address = isExtended ? sector : Math.min(sector, MAX_28_BIT_SECTORS);
    const byte = (index: number): number => Math.floor(address / 256 ** index) & 0xff;
    for (let index = 0; index < 3; index++) state.pairs[Pair.LbaLow + index] = byte(index) | (byte(index + 3) << 8);
    if (!isExtended) state.device = (state.device & 0xf0) | byte(3);
  }

  private moveSectors({ protocol, isWrite, isExtended = false }: SectorCommand, disk: Disk): void {
    const first = this.address(isExtended);
    const count = isExtended ? this.state.pairs[Pair.Count] || 0x10000 : this.byte(Pair.Count) || 0x100;
    const sectors = protocol === "multiple" ? this.state.multiple : 1;
    if (first < 0 || first + count > disk.sectors || sectors === 0) return this.finish(ABORTED);
    if (protocol === "verify") return this.finish();
    const usesDma = protocol === "dma";
    const blockBytes = usesDma ? DMA_BLOCK_BYTES : sectors * SECTOR_BYTES;
    this.begin({ isWrite, usesDma, offset: first * SECTOR_BYTES, bytes: count * SECTOR_BYTES, blockBytes });
  }

  private identity(disk: Disk): Uint8Array {
    const { multiple, translation, dmaMode } = this.state;
    const { cylinders, heads, sectors } = geometryOf(disk);
    const capacity = translation.cylinders * translation.heads * translation.sectors;
    const words = {
      0: [0x40, cylinders, 0, heads, 0, 0, sectors],
      47: 0x8000 | MAX_MULTIPLE,
      54: [translation.cylinders, translation.heads, translation.sectors, ...wordsOf(capacity, 2)],
      59: multiple && 0x100 | multiple,
      60: wordsOf(Math.min(disk.sectors, MAX_28_BIT_SECTORS), 2),
      // Supported, and then enabled: NOP, the write cache, both FLUSH CACHE commands and 48-bit addresses.
      82: [0x4020, 0x7400, 0x4000, 0x4020, 0x3400, 0x4000],
      // The result of the hardware reset, with an 80-wire cable.
      93: 0x6001,
      100: wordsOf(disk.sectors, 4),
    };
    return identify({ model: "LOOKASIDE HARDDISK", place: this.place, dmaMode, words });
  }
}
