import { InputError } from "../../../common/errors.js";
import { type Entry, type RealEntry, startCore, startInRealMode } from "../../../cpu/x86/system/start.js";
import type { BoardSetup } from "../../setup.js";
import { installBios, writeDataArea } from "../bios/bios.js";
import { bootFirst } from "../bios/bootstrap.js";
import type { Pc } from "../bios/call.js";
import { writeFirmwareTables } from "./firmware.js";
import { bootLinux, isBzImage } from "./linux.js";
import { type BootRequest, Loader } from "./loader.js";
import { bootLongMode } from "./long-mode.js";
import { findHeader, rejectBrokenHeader } from "./multiboot-header.js";
import { bootMultiboot1, MULTIBOOT_1 } from "./multiboot1.js";
import { bootMultiboot2, MULTIBOOT_2 } from "./multiboot2.js";
import { bootWithoutProtocol } from "./no-protocol.js";
import { bootPvh, findPvhNote } from "./pvh.js";

function loadKernel(pc: Pc, loader: Loader, request: BootRequest): Entry | RealEntry {
  const { image } = request;
  if (isBzImage(image)) return bootLinux(loader, request);
  // A kernel with both headers gets what QEMU would give it. PVH tells a kernel least, so it comes last.
  const first = findHeader(image, MULTIBOOT_1);
  if (first) return bootMultiboot1(pc, loader, request, first);
  const second = findHeader(image, MULTIBOOT_2);
  if (second) return bootMultiboot2(pc, loader, request, second);
  const note = findPvhNote(image);
  if (note) return bootPvh(loader, request, note);
  rejectBrokenHeader(image, MULTIBOOT_1);
  rejectBrokenHeader(image, MULTIBOOT_2);
  return bootWithoutProtocol(loader, image);
}

/**
 * Does the work of the firmware and of a boot loader, and leaves the core at the guest's first instruction.
 * Gives the stack pointer that the guest starts with.
 */
export function boot(pc: Pc, setup: BoardSetup): number {
  const { image, append = "", initrd, bootOrder } = setup;
  const { core, drives } = pc;
  const loader = new Loader(core.engine.memory);
  const modules = [...(initrd ? [{ commandLine: "initrd", bytes: initrd }] : []), ...(setup.modules ?? [])];
  const bootsDrive = !image && (drives.disks.length > 0 || drives.cdrom !== undefined || drives.floppy !== undefined);
  if (bootsDrive && (append !== "" || modules.length > 0)) {
    throw new InputError(
      "--append, --initrd and --module are for a kernel that is given as the image, not for a drive's",
    );
  }
  let entry: Entry | RealEntry | undefined;
  if (image) entry = loadKernel(pc, loader, { image, commandLine: append, modules });
  else if (!bootsDrive) entry = bootLongMode(loader, undefined);

  writeDataArea(pc, loader, setup.serialPorts?.count ?? 1);
  writeFirmwareTables(loader);
  core.firmware = undefined;
  if (!entry || !("pageTables" in entry)) installBios(pc, loader);
  entry ??= bootFirst(pc, bootOrder);
  if ("segment" in entry) startInRealMode(core, entry);
  else startCore(core, entry);
  return entry.stack;
}
