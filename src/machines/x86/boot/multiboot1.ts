import { InputError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import type { Entry } from "../../../cpu/x86/system/start.js";
import type { Pc } from "../bios/call.js";
import { Bytes } from "./bytes.js";
import { setUpDisplay } from "./framebuffer.js";
import { type BootRequest, type Loader, protectedModeEntry } from "./loader.js";
import { type Header, type HeaderFormat, loadByAddressFields, loadBySegments } from "./multiboot-header.js";

export const MULTIBOOT_1: HeaderFormat = {
  name: "Multiboot",
  magic: 0x1badb002,
  checkedWords: 3,
  alignment: 4,
  searchLimit: 8192,
};

const UNKNOWN_REQUIREMENTS = 0xfff8;
const WANTS_VIDEO = 1 << 2;
const HAS_ADDRESS_FIELDS = 1 << 16;
/** Memory sizes, boot device, command line, modules, memory map, loader name and framebuffer. */
const INFORMATION_FLAGS = 0b1_0010_0100_1111;
const HAS_VBE = 1 << 11;
const FIRST_HARD_DISK = 0x8000ffff;

export const LOADER_NAME = "Lookaside";

/** As under GRUB Legacy and QEMU, the command line starts with the kernel's name. */
function commandLineOf({ image, commandLine }: BootRequest): string {
  return `${image.name} ${commandLine}`;
}

/** Multiboot Specification 0.6.96, sections 3.1 to 3.3. */
export function bootMultiboot1(pc: Pc, loader: Loader, request: BootRequest, header: Header): Entry {
  const { image } = request;
  const flags = header.word(4);
  if (flags & UNKNOWN_REQUIREMENTS) {
    throw new InputError(`${image.name}: the Multiboot header requires unknown features (flags ${hex(flags)})`);
  }
  let entry: bigint;
  if (flags & HAS_ADDRESS_FIELDS) {
    const fields = {
      header: header.word(12),
      load: header.word(16),
      loadEnd: header.word(20),
      bssEnd: header.word(24),
    };
    loadByAddressFields(loader, image.name, header, fields);
    entry = BigInt(header.word(28));
  } else {
    entry = loadBySegments(loader, image);
  }

  // Mode type 0 is linear graphics, and 1 is text.
  const wantsGraphics = (flags & WANTS_VIDEO) !== 0 && header.word(32) === 0;
  const wanted = wantsGraphics
    ? { width: header.word(36), height: header.word(40), depth: header.word(44) }
    : undefined;
  const { framebuffer, colours, vbe } = setUpDisplay(pc, loader, wanted);
  const memoryMap = new Bytes();
  for (const { start, size, type } of loader.memoryMap) memoryMap.u32(20).u64(start, size).u32(type);
  const modules = new Bytes();
  for (const { commandLine, bytes } of request.modules) {
    const start = loader.placeHigh(commandLine, bytes);
    modules.u32(start, start + bytes.length, loader.placeText(commandLine), 0);
  }
  const information = new Bytes()
    .u32(
      INFORMATION_FLAGS | (vbe ? HAS_VBE : 0),
      ...loader.memorySizes,
      FIRST_HARD_DISK,
      loader.placeText(commandLineOf(request)),
    )
    .u32(request.modules.length, loader.place(modules.done()))
    .u32(0, 0, 0, 0) // symbols
    .u32(memoryMap.length, loader.place(memoryMap.done()))
    .u32(0, 0, 0) // drives, configuration table
    .u32(loader.placeText(LOADER_NAME))
    .u32(0) // APM
    .u32(...(vbe ? [loader.place(vbe.controller), loader.place(vbe.information), vbe.mode, 0] : [0, 0, 0, 0]))
    .append(framebuffer)
    .u16(0) // GRUB's structure aligns the colours, though the specification's table does not
    .append(colours)
    .align(8);
  return protectedModeEntry(loader, entry, 0x2badb002, loader.place(information.done()));
}
