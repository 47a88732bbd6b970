/** A bzImage, by the 16-bit entry of "The Linux/x86 Boot Protocol", as QEMU starts it. */
import { InputError, UnsupportedError } from "../../../common/errors.js";
import { formatSize } from "../../../common/format.js";
import type { RealEntry } from "../../../cpu/x86/system/start.js";
import type { Image } from "../../../image/image.js";
import { Bytes, viewOf } from "./bytes.js";
import { alignUp, type BootRequest, type Loader, MEGABYTE, PAGE } from "./loader.js";
import { holdsText, SECTOR } from "./media.js";

/** The fields of the setup header. */
const enum Field {
  SetupSectors = 0x1f1,
  SystemSize = 0x1f4,
  VideoMode = 0x1fa,
  Magic = 0x202,
  Version = 0x206,
  LoaderType = 0x210,
  LoadFlags = 0x211,
  RamdiskImage = 0x218,
  RamdiskSize = 0x21c,
  HeapEnd = 0x224,
  CommandLine = 0x228,
  RamdiskLimit = 0x22c,
  CommandLineSize = 0x238,
  PreferredAddress = 0x258,
  InitialSize = 0x260,
}

const [SETUP, COMMAND_LINE] = [0x10000, 0x20000];
/** The setup code, its heap and its stack share a segment. */
const [MAX_SETUP, SETUP_STACK] = [0x8000, 0xfff0];
const [LOADED_HIGH, CAN_USE_HEAP] = [0x01, 0x80];
const UNKNOWN_LOADER = 0xff;
const VIDEO_MODES: Readonly<Record<string, number | undefined>> = { normal: 0xffff, ext: 0xfffe, ask: 0xfffd };

export function isBzImage({ format, file }: Image): boolean {
  return format === "raw" && holdsText(file, Field.Magic, "HdrS");
}

export function bootLinux(loader: Loader, { image: { name, file }, commandLine, modules }: BootRequest): RealEntry {
  const truncated = (needed: number): InputError =>
    new InputError(`${name} is truncated: it has ${formatSize(file.length)} of the kernel's ${formatSize(needed)}`);
  const setupSize = ((file[Field.SetupSectors] || 4) + 1) * SECTOR;
  if (file.length < setupSize) throw truncated(setupSize);
  if (setupSize > MAX_SETUP) throw new InputError(`${name}: the setup code of a bzImage cannot exceed 32K`);
  const setup = Uint8Array.from(file.subarray(0, setupSize));
  const header = viewOf(setup);
  const version = header.getUint16(Field.Version, true);
  const field = (offset: Field, since: number, otherwise: number): number =>
    version >= since ? header.getUint32(offset, true) : otherwise;
  if (version < 0x202 || !(setup[Field.LoadFlags] & LOADED_HIGH)) {
    throw new UnsupportedError(`${name}: an x86 zImage, or a Linux boot protocol before 2.02`);
  }
  // The size is in paragraphs, of which the file may lack a part of the last.
  const fileSize = setupSize + 16 * field(Field.SystemSize, 0x204, 0);
  if (file.length + 15 < fileSize) throw truncated(fileSize);

  const line = new Bytes().text(commandLine);
  const longest = Math.min(field(Field.CommandLineSize, 0x206, 255), 0xffff);
  if (line.length > longest) throw new InputError(`--append has ${line.length} bytes, but ${name} takes ${longest}`);
  const kernel = file.subarray(setupSize);
  loader.load(name, BigInt(MEGABYTE), kernel, kernel.length);
  loader.load(name, BigInt(COMMAND_LINE), line.u8(0).done(), line.length);

  // The kernel unpacks itself at its preferred address.
  const end = Math.max(
    MEGABYTE + kernel.length,
    field(Field.PreferredAddress, 0x20a, 0) + field(Field.InitialSize, 0x20a, 0),
  );
  const size = modules.reduce((sum, { bytes }) => alignUp(sum, 4) + bytes.length, 0);
  const top = Math.min(loader.ram.length, field(Field.RamdiskLimit, 0x203, 0x37ffffff) + 1);
  const ramdisk = Math.floor((top - size) / PAGE) * PAGE;
  if (ramdisk < end) {
    const needed = formatSize(alignUp(end + size + PAGE, MEGABYTE));
    throw new InputError(
      `${name}${size > 0 ? " and its initrd need" : " needs"} at least ${needed} of RAM; see --memory`,
    );
  }
  let next = ramdisk;
  for (const { commandLine: part, bytes } of modules) {
    loader.load(part, BigInt(next), bytes, bytes.length);
    next = alignUp(next + bytes.length, 4);
  }

  const video = /(?:^|\s)vga=(\S+)/.exec(commandLine)?.[1];
  if (video !== undefined) header.setUint16(Field.VideoMode, VIDEO_MODES[video] ?? Number(video), true);
  setup[Field.LoaderType] = UNKNOWN_LOADER;
  setup[Field.LoadFlags] |= CAN_USE_HEAP;
  header.setUint32(Field.RamdiskImage, size > 0 ? ramdisk : 0, true);
  header.setUint32(Field.RamdiskSize, size, true);
  header.setUint16(Field.HeapEnd, SETUP_STACK - 0x200, true);
  header.setUint32(Field.CommandLine, COMMAND_LINE, true);
  loader.load(name, BigInt(SETUP), setup, setup.length);
  const dataSegment = SETUP >> 4;
  return { segment: dataSegment + 0x20, offset: 0, dataSegment, eax: 0, edx: 0, stack: SETUP_STACK, interrupts: false };
}
