import { InputError, UnsupportedError } from "../../../common/errors.js";
import type { Entry } from "../../../cpu/x86/system/start.js";
import type { Image } from "../../../image/image.js";
import type { Pc } from "../bios/call.js";
import { Bytes, viewOf } from "./bytes.js";
import { rootSystemPointer } from "./firmware.js";
import { type ModeRequest, setUpDisplay } from "./framebuffer.js";
import { alignUp, type BootRequest, type Loader, protectedModeEntry } from "./loader.js";
import {
  type AddressFields,
  type Header,
  type HeaderFormat,
  loadByAddressFields,
  loadBySegments,
} from "./multiboot-header.js";
import { LOADER_NAME } from "./multiboot1.js";

export const MULTIBOOT_2: HeaderFormat = {
  name: "Multiboot 2",
  magic: 0xe85250d6,
  checkedWords: 4,
  alignment: 8,
  searchLimit: 32768,
};

enum HeaderTag {
  End = 0,
  InformationRequest = 1,
  Address = 2,
  EntryAddress = 3,
  Framebuffer = 5,
  /** The last that the specification defines. It lets a loader move the kernel, which this one has no need to do. */
  Relocatable = 10,
}

enum InformationTag {
  End = 0,
  CommandLine = 1,
  LoaderName = 2,
  Module = 3,
  MemorySizes = 4,
  BootDevice = 5,
  MemoryMap = 6,
  Vbe = 7,
  Framebuffer = 8,
  ElfSections = 9,
  AcpiRoot = 14,
  /** The last that the specification defines. */
  LoadBase = 21,
}

interface HeaderTags {
  fields?: AddressFields;
  entry?: bigint;
  mode?: ModeRequest;
}

function readTags(name: string, header: Header): HeaderTags {
  const found: HeaderTags = {};
  for (let at = 16; at < header.word(8);) {
    const type = header.word(at) & 0xffff;
    const required = (header.word(at) & 0x10000) === 0;
    const size = header.word(at + 4);
    if (type === HeaderTag.End) break;
    if (size < 8)
      throw new InputError(`${name}: Multiboot 2 header tag ${type} has size ${size}; tags are 8-byte aligned`);
    if (type === HeaderTag.Address) {
      const [address, load, loadEnd, bssEnd] = [8, 12, 16, 20].map((offset) => header.word(at + offset));
      found.fields = { header: address, load, loadEnd, bssEnd };
    } else if (type === HeaderTag.EntryAddress) {
      found.entry = BigInt(header.word(at + 8));
    } else if (type === HeaderTag.Framebuffer) {
      found.mode = { width: header.word(at + 8), height: header.word(at + 12), depth: header.word(at + 16) };
    } else if (type === HeaderTag.InformationRequest && required) {
      for (let offset = 8; offset < size; offset += 4) {
        const wanted = header.word(at + offset);
        if (wanted > InformationTag.LoadBase) {
          throw new InputError(`${name}: the Multiboot 2 header requires unknown information (type ${wanted})`);
        }
      }
    } else if (type > HeaderTag.Relocatable && required) {
      throw new InputError(`${name}: the Multiboot 2 header has a required tag of unknown type ${type}`);
    }
    at += alignUp(size, 8);
  }
  return found;
}

/** The section headers, with the symbol and string tables loaded after the kernel as GRUB loads them. */
function elfSections(loader: Loader, { file, bits }: Image): Bytes | undefined {
  const wide = bits === 64;
  const address = (view: DataView, at: number): number =>
    wide ? Number(view.getBigUint64(at, true)) : view.getUint32(at, true);
  const elf = viewOf(file);
  const start = address(elf, wide ? 40 : 32);
  const [entrySize, count, names] = [0, 2, 4].map((at) => elf.getUint16((wide ? 58 : 46) + at, true));
  if (entrySize < (wide ? 64 : 40) || start + count * entrySize > file.length) return undefined;

  const headers = Uint8Array.from(file.subarray(start, start + count * entrySize));
  const view = viewOf(headers);
  const [addressAt, offsetAt, sizeAt] = wide ? [16, 24, 32] : [12, 16, 20];
  for (let at = 0; at < headers.length; at += entrySize) {
    const isSymbolsOrStrings = [2, 3].includes(view.getUint32(at + 4, true));
    if (!isSymbolsOrStrings || address(view, at + addressAt) !== 0) continue;
    const offset = address(view, at + offsetAt);
    const bytes = file.subarray(offset, offset + address(view, at + sizeAt));
    view.setUint32(at + addressAt, loader.placeHigh("the symbol table", bytes), true);
  }
  return new Bytes().u32(count, entrySize, names).append(headers);
}

/** Multiboot2 Specification 2.0, sections 3.1, 3.3 and 3.6. */
export function bootMultiboot2(
  pc: Pc,
  loader: Loader,
  { image, commandLine, modules }: BootRequest,
  header: Header,
): Entry {
  if (header.word(4) !== 0) throw new UnsupportedError(`${image.name}: Multiboot 2 architecture ${header.word(4)}`);
  const tags = readTags(image.name, header);
  let entry = tags.entry;
  if (tags.fields) {
    if (entry === undefined)
      throw new InputError(`${image.name}: a Multiboot 2 address tag needs an entry address tag`);
    loadByAddressFields(loader, image.name, header, tags.fields);
  } else {
    const ownEntry = loadBySegments(loader, entry === undefined ? image : { ...image, entry });
    entry ??= ownEntry;
  }

  const body = new Bytes();
  const add = (type: InformationTag, contents: Bytes): void => {
    body
      .u32(type, 8 + contents.length)
      .append(contents.done())
      .align(8);
  };
  add(InformationTag.LoadBase, new Bytes().u32(loader.imageStart === Infinity ? 0 : loader.imageStart));
  add(InformationTag.CommandLine, new Bytes().text(commandLine).u8(0));
  add(InformationTag.LoaderName, new Bytes().text(LOADER_NAME).u8(0));
  for (const module of modules) {
    const start = loader.placeHigh(module.commandLine, module.bytes);
    add(
      InformationTag.Module,
      new Bytes()
        .u32(start, start + module.bytes.length)
        .text(module.commandLine)
        .u8(0),
    );
  }
  add(InformationTag.MemorySizes, new Bytes().u32(...loader.memorySizes));
  add(InformationTag.BootDevice, new Bytes().u32(0x80, -1, -1));
  const memoryMap = new Bytes().u32(24, 0);
  for (const { start, size, type } of loader.memoryMap) memoryMap.u64(start, size).u32(type, 0);
  add(InformationTag.MemoryMap, memoryMap);
  const { framebuffer, colours, vbe } = setUpDisplay(pc, loader, tags.mode);
  if (vbe) add(InformationTag.Vbe, new Bytes().u16(vbe.mode, 0, 0, 0).append(vbe.controller).append(vbe.information));
  add(InformationTag.Framebuffer, new Bytes().append(framebuffer).u16(0).append(colours));
  const sections = image.format === "elf" && elfSections(loader, image);
  if (sections) add(InformationTag.ElfSections, sections);
  add(InformationTag.AcpiRoot, new Bytes().append(rootSystemPointer()));
  add(InformationTag.End, new Bytes());

  // GRUB puts this after the kernel, and kernels that map or reserve it expect it there.
  const information = new Bytes().u32(8 + body.length, 0).append(body.done());
  return protectedModeEntry(loader, entry, 0x36d76289, loader.placeHigh("boot information", information.done()));
}
