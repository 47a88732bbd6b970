import { InputError } from "../../../common/errors.js";
import type { Entry } from "../../../cpu/x86/system/start.js";
import type { Image, Note } from "../../../image/image.js";
import { Bytes, viewOf } from "./bytes.js";
import { ACPI_ROOT_POINTER } from "./firmware.js";
import { type BootRequest, type Loader, protectedModeEntry } from "./loader.js";

const PHYS32_ENTRY = 18;
const START_INFO_MAGIC = 0x336ec578;

export function findPvhNote({ notes }: Image): Note | undefined {
  return notes.find(({ owner, type }) => owner === "Xen" && type === PHYS32_ENTRY);
}

/** Xen's x86/HVM direct boot ABI: EBX points at version 1 of `hvm_start_info`. */
export function bootPvh(loader: Loader, { image, commandLine, modules }: BootRequest, note: Note): Entry {
  if (note.bytes.length < 4) throw new InputError(`${image.name}: the PVH note holds no entry point`);
  loader.loadSegments(image);

  const memoryMap = new Bytes();
  for (const { start, size, type } of loader.memoryMap) memoryMap.u64(start, size).u32(type, 0);
  const moduleList = new Bytes();
  for (const { commandLine, bytes } of modules) {
    moduleList.u64(loader.placeHigh(commandLine, bytes), bytes.length, loader.placeText(commandLine), 0);
  }
  const startInfo = new Bytes()
    .u32(START_INFO_MAGIC, 1, 0, modules.length)
    .u64(modules.length && loader.place(moduleList.done()), loader.placeText(commandLine), ACPI_ROOT_POINTER)
    .u64(loader.place(memoryMap.done()))
    .u32(loader.memoryMap.length, 0);
  return protectedModeEntry(loader, BigInt(viewOf(note.bytes).getUint32(0, true)), 0, loader.place(startInfo.done()));
}
