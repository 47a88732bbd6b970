import type { Entry } from "../../../cpu/x86/system/start.js";
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import { writeFirmwareTables } from "./firmware.js";
import { type BootRequest, Loader } from "./loader.js";
import { bootLongMode } from "./long-mode.js";
import { findHeader, rejectBrokenHeader } from "./multiboot-header.js";
import { bootMultiboot1, MULTIBOOT_1 } from "./multiboot1.js";
import { bootMultiboot2, MULTIBOOT_2 } from "./multiboot2.js";
import { bootPvh, findPvhNote } from "./pvh.js";

function loadKernel(loader: Loader, request: BootRequest): Entry {
  const { image } = request;
  // A kernel with several ways in gets the one that QEMU would take.
  const first = findHeader(image, MULTIBOOT_1);
  if (first) return bootMultiboot1(loader, request, first);
  const note = findPvhNote(image);
  if (note) return bootPvh(loader, request, note);
  const second = findHeader(image, MULTIBOOT_2);
  if (second) return bootMultiboot2(loader, request, second);
  rejectBrokenHeader(image, MULTIBOOT_1);
  rejectBrokenHeader(image, MULTIBOOT_2);
  return bootLongMode(loader, image);
}

/** Does the work of the firmware and the boot loader: fills RAM, and says how to enter the kernel. */
export function boot(memory: PhysicalMemory, request: BootRequest | undefined): Entry {
  const loader = new Loader(memory);
  const entry = request ? loadKernel(loader, request) : bootLongMode(loader, undefined);
  writeFirmwareTables(loader);
  return entry;
}
