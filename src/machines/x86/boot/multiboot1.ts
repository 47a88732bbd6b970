import { InputError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import type { Entry } from "../../../cpu/x86/system/start.js";
import { Bytes } from "./bytes.js";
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
const HAS_ADDRESS_FIELDS = 1 << 16;
/** Memory sizes, boot device, command line, modules, memory map, loader name and framebuffer. */
const INFORMATION_FLAGS = 0b1_0010_0100_1111;
const FIRST_HARD_DISK = 0x8000ffff;

export const LOADER_NAME = "Lookaside";

/** The framebuffer fields of both versions: 80 by 25 EGA text, which a loader may give whatever mode was asked for. */
export function textFramebuffer(): Uint8Array {
  return new Bytes().u64(0xb8000).u32(160, 80, 25).u8(16, 2).u16(0).done();
}

/** As under GRUB Legacy and QEMU, the command line starts with the kernel's name. */
function commandLineOf({ image, commandLine }: BootRequest): string {
  return `${image.name} ${commandLine}`;
}

/** Multiboot Specification 0.6.96, sections 3.1 to 3.3. */
export function bootMultiboot1(loader: Loader, request: BootRequest, header: Header): Entry {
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

  const memoryMap = new Bytes();
  for (const { start, size, type } of loader.memoryMap) memoryMap.u32(20).u64(start, size).u32(type);
  const modules = new Bytes();
  for (const { commandLine, bytes } of request.modules) {
    const start = loader.placeHigh(commandLine, bytes);
    modules.u32(start, start + bytes.length, loader.placeText(commandLine), 0);
  }
  const information = new Bytes()
    .u32(INFORMATION_FLAGS, ...loader.memorySizes, FIRST_HARD_DISK, loader.placeText(commandLineOf(request)))
    .u32(request.modules.length, loader.place(modules.done()))
    .u32(0, 0, 0, 0) // symbols
    .u32(memoryMap.length, loader.place(memoryMap.done()))
    .u32(0, 0, 0) // drives, configuration table
    .u32(loader.placeText(LOADER_NAME))
    .u32(0, 0, 0, 0, 0) // APM, VBE
    .append(textFramebuffer())
    .u32(0);
  return protectedModeEntry(loader, entry, 0x2badb002, loader.place(information.done()));
}
