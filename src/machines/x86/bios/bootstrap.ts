/** Finds a drive that can be booted, and loads its first code. */
import { InputError, UnsupportedError } from "../../../common/errors.js";
import { formatSize } from "../../../common/format.js";
import { Mode } from "../../../cpu/x86/mode.js";
import { enterRealMode, type RealEntry } from "../../../cpu/x86/system/start.js";
import type { Disk } from "../../../devices/disk.js";
import { font } from "../../../devices/pc/video/font.js";
import { BOOT_SECTOR_ADDRESS } from "../boot/code-size.js";
import { LOW_MEMORY_END } from "../boot/loader.js";
import { hasBootSignature, partitionsOf, SECTOR } from "../boot/media.js";
import { type BiosCall, Next, type Pc } from "./call.js";
import { Emulation, findCatalog, readBootEntry } from "./el-torito.js";
import { driveOf, FIRST_DISK, firstSector } from "./units.js";
import { Bda, Rom, ROM_BASE, Variable, Variables } from "./variables.js";

const STACK = 0x6f00;
const PROTECTIVE_PARTITION = 0xee;
/** The disk, the floppy and the CD, by QEMU's letters. */
const DEFAULT_ORDER = "cad";

/** Each gives the way in, or why the drive cannot be booted. */
type Attempt = RealEntry | string;

export function bootSectorEntry(address: number, drive: number): RealEntry {
  const [segment, offset] = [(address >> 4) & 0xf000, address & 0xffff];
  return { segment, offset, dataSegment: 0, eax: 0xaa55, edx: drive, stack: STACK, interrupts: true };
}

function needsUefi({ name }: Disk): UnsupportedError {
  return new UnsupportedError(`UEFI on x86: ${name} has no boot code for a BIOS`);
}

function bootSector({ core }: Pc, disk: Disk, drive: number): Attempt {
  const sector = firstSector(disk);
  if (!hasBootSignature(sector)) return "its first sector does not end in the boot signature, 0x55 0xaa";
  const partitions = partitionsOf(sector);
  if (sector.subarray(0, 440).every((byte) => byte === 0)) {
    if (partitions.some(({ type }) => type === PROTECTIVE_PARTITION || type === 0xef)) throw needsUefi(disk);
    return "its first sector holds no code; install a boot loader in it";
  }
  // Data that merely looks like a table seldom starts on a megabyte or on the second track.
  const cut = partitions.find(
    ({ isActive, start, sectors }) => isActive && (start === 63 || start === 2048) && start + sectors > disk.sectors,
  );
  if (cut) {
    const needed = formatSize((cut.start + cut.sectors) * SECTOR);
    throw new InputError(
      `${disk.name} is truncated: it has ${formatSize(disk.size)}, but a partition ends at ${needed}`,
    );
  }
  core.engine.memory.write(BOOT_SECTOR_ADDRESS, sector);
  return bootSectorEntry(BOOT_SECTOR_ADDRESS, drive);
}

function bootCd({ core }: Pc, disk: Disk): Attempt {
  const { memory } = core.engine;
  const catalog = findCatalog(disk);
  if (typeof catalog === "string") return catalog;
  const entry = readBootEntry(disk, catalog);
  if (entry === "efi") throw needsUefi(disk);
  if (typeof entry === "string") return entry;
  const code = new Uint8Array(Math.max(entry.count, 1) * SECTOR);
  const address = entry.segment << 4;
  if (address + code.length > LOW_MEMORY_END) return "its boot image does not fit below 640K";
  disk.read(4 * SECTOR * entry.start, code);
  memory.write(address, code);
  new Variables(memory).set(Variable.BootCatalog, catalog);
  if (entry.emulation !== Emulation.None) {
    const field = entry.emulation === Emulation.HardDisk ? Bda.DiskCount : Bda.Equipment;
    const [old] = memory.read(field, 1);
    // Bit 0 of the equipment says that there are floppy drives, and bits 7:6 how many more than one.
    memory.write(field, Uint8Array.of(field === Bda.Equipment && old & 1 ? old + 0x40 : old + 1));
  }
  return bootSectorEntry(address, driveOf(entry));
}

/** Tries the drives in turn. Those that remain are noted for INT 18h. */
function tryDrives(pc: Pc, order: string, problems: string[]): RealEntry | undefined {
  const { floppy, disks, cdrom } = pc.drives;
  for (const [index, letter] of [...order].entries()) {
    const disk = letter === "a" ? floppy : letter === "d" ? cdrom : disks.at(0);
    if (!disk) continue;
    const attempt = letter === "d" ? bootCd(pc, disk) : bootSector(pc, disk, letter === "a" ? 0 : FIRST_DISK);
    if (typeof attempt === "string") problems.push(`${disk.name} cannot be booted: ${attempt}`);
    else {
      const rest = [...order.slice(index + 1)].reduceRight((word, next) => (word << 8) | next.charCodeAt(0), 0);
      new Variables(pc.core.engine.memory).set(Variable.BootOrder, rest);
      return attempt;
    }
  }
  return undefined;
}

export function bootFirst(pc: Pc, order = DEFAULT_ORDER): RealEntry {
  // Boot sectors that draw their own text read the first 128 characters from here.
  pc.core.engine.memory.write(ROM_BASE + Rom.LowFont8, font(8).subarray(0, 128 * 8));
  const problems: string[] = [];
  const entry = tryDrives(pc, [...new Set(order)].join(""), problems);
  if (!entry) throw new InputError(problems.join("; ") || `--boot ${order} names no drive that is there`);
  return entry;
}

/** INT 18h: the boot code gives up, and asks for the next drive. */
export function bootNext(call: BiosCall): void {
  const { core } = call.pc;
  const rest = call.variables.get(Variable.BootOrder);
  const order = [0, 8, 16].map((shift) => String.fromCharCode((rest >> shift) & 0xff)).join("");
  call.variables.set(Variable.BootCatalog, 0);
  let entry: RealEntry | undefined;
  try {
    if (core.engine.mode & Mode.Real) entry = tryDrives(call.pc, order.replace(/[^acd]/g, ""), []);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  if (!entry) return core.host.finish({ reason: "halt", message: "the boot code found nothing to boot (INT 18h)" });
  enterRealMode(core, entry);
  call.next = Next.Stay;
}
