import type { Architecture } from "./image.js";

/** Magic numbers by their offsets, as Latin-1 text. */
const ZIMAGE = [0x24, "\x18\x28\x6f\x01"] as const;

/** Files that people mistake for images, each with what to give instead. The first match wins. */
// prettier-ignore
const FOREIGN_FORMATS: readonly (readonly [number, string, string])[] = [
  [0x38,  "ARM\x64",          "an AArch64 Linux image; Lookaside runs ARMv7-A and x86-64"],
  [0x8001, "CD001",           "an ISO image; give it with --cdrom"],
  [0,     "\xd0\x0d\xfe\xed", "a device tree or FIT image; pass a device tree with --dtb"],
  [0,     "\x1f\x8b\x08",     "compressed with gzip; unpack it first"],
  [0,     "\xfd7zXZ\x00",     "compressed with xz; unpack it first"],
  [0,     "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"],
  [0,     "!<arch>\n",        "a library archive; link it into an ELF executable first"],
  [0,     "\xcf\xfa\xed\xfe", "a Mach-O file; link it as ELF"],
  [0,     "MZ",               "a PE (Windows or UEFI) file; link it as ELF"],
];

/** Multiboot 1 and 2: the magic number, its alignment, and how far into the file it may lie. */
const MULTIBOOT_HEADERS = [
  ["\x02\xb0\xad\x1b", 4, 8192],
  ["\xd6\x50\x52\xe8", 8, 32768],
] as const;

function holds(file: Uint8Array, offset: number, magic: string): boolean {
  for (let index = 0; index < magic.length; index++) if (file[offset + index] !== magic.charCodeAt(index)) return false;
  return true;
}

/** Whose boot protocol a file that is not ELF follows, if any. */
export function bootArchitecture(file: Uint8Array): Architecture | undefined {
  if (holds(file, ...ZIMAGE)) return "arm";
  if (holds(file, 0x202, "HdrS")) return "x86";
  return hasMultibootHeader(file) ? "x86" : undefined;
}

export function hasMultibootHeader(file: Uint8Array): boolean {
  for (const [magic, alignment, reach] of MULTIBOOT_HEADERS) {
    for (let offset = 0; offset < reach; offset += alignment) if (holds(file, offset, magic)) return true;
  }
  return false;
}

/** How much of a file `bootMedium` looks at. */
export const RECOGNISED_LENGTH = 0x8800;
const FLOPPY_KIBIBYTES = [360, 720, 1200, 1440, 2880];

/** The drive from which a PC would boot a file that begins so, unless it is a kernel. */
export function bootMedium(start: Uint8Array, size: number): "cdrom" | "floppy" | "disk" | undefined {
  if (holds(start, 0, "\x7fELF") || holds(start, 0x202, "HdrS") || holds(start, ...ZIMAGE)) return undefined;
  if (holds(start, 0x8001, "CD001")) return "cdrom";
  if (!holds(start, 510, "\x55\xaa")) return undefined;
  return FLOPPY_KIBIBYTES.includes(size / 1024) ? "floppy" : "disk";
}

/** What a file that is no image looks like, and what to do about it. */
export function foreignFormat(file: Uint8Array): string | undefined {
  const known = FOREIGN_FORMATS.find(([offset, magic]) => holds(file, offset, magic));
  if (known) return known[2];
  const isText = file.length >= 16 && file.subarray(0, 512).every((byte) => byte >= 9 && byte < 0x7f);
  return isText ? "text; assembly source must be named .s or .S, and a WHILE program .while" : undefined;
}
