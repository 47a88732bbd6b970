/** Starts an image that follows none of the boot protocols that we speak. */
import { InputError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import type { Entry, RealEntry } from "../../../cpu/x86/system/start.js";
import { type Image, physicalEntry, placeRawImage } from "../../../image/image.js";
import { bootSectorEntry } from "../bios/bootstrap.js";
import { FIRST_DISK } from "../bios/units.js";
import { viewOf } from "./bytes.js";
import { codeSizeOf } from "./code-size.js";
import { type Loader, MEGABYTE, protectedModeEntry } from "./loader.js";
import { bootLongMode } from "./long-mode.js";

/** The first 64 bits of every request of the Limine protocol, and of its base revision, as pairs of words. */
const LIMINE_MAGIC = [
  [0xdf4c8b88, 0xc7b1dd30],
  [0x5c95a6c8, 0xf9562b2d],
];

function isForLimine({ format, sections, segments }: Image): boolean {
  if (format !== "elf") return false;
  if (sections.some(({ name }) => /^\.(stivale2?hdr|limine_req)/.test(name))) return true;
  return segments.some(({ bytes }) => {
    const view = viewOf(bytes);
    for (let at = 0; at + 8 <= bytes.length; at += 4) {
      const low = view.getUint32(at, true);
      for (const magic of LIMINE_MAGIC) if (low === magic[0] && view.getUint32(at + 4, true) === magic[1]) return true;
    }
    return false;
  });
}

export function bootWithoutProtocol(loader: Loader, given: Image): Entry | RealEntry {
  const { name } = given;
  if (isForLimine(given)) {
    throw new InputError(
      `${name} is a kernel for the Limine boot loader; give its ISO or disk image, with --symbols ${name}`,
    );
  }
  const image = given.format === "raw" && given.segments.length === 0 ? placeRawImage(given, BigInt(MEGABYTE)) : given;
  const size = codeSizeOf(image);
  if (size === 64) return bootLongMode(loader, image);
  const entry = physicalEntry(image);
  if (size === 16 && entry >= MEGABYTE) {
    const advice = image.format === "raw" ? "the signature 0x55 0xaa at offset 510, or" : "to lie at 0x7c00: see";
    throw new InputError(
      `${name} starts with 16-bit code, which cannot run at PA ${hex(entry)}; a boot sector needs ${advice} --base`,
    );
  }
  loader.loadSegments(image);
  return size === 16 ? bootSectorEntry(Number(entry), FIRST_DISK) : protectedModeEntry(loader, entry, 0, 0);
}
