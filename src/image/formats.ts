import type { Architecture } from "./image.js";

/** Magic numbers by their offsets, as Latin-1 text. */
const ZIMAGE = [0x24, "\x18\x28\x6f\x01"] as const;

/** Files that people mistake for images, each with what to give instead. The first match wins. */
// prettier-ignore
const FOREIGN_FORMATS: readonly (readonly [number, string, string])[] = [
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
  if (isArm64Kernel(file)) return "arm64";
  if (holds(file, 0x202, "HdrS")) return "x86";
  return hasMultibootHeader(file) ? "x86" : undefined;
}

export function isArm64Kernel(file: Uint8Array): boolean {
  return holds(file, 0x38, "ARM\x64");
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
  // A flat Multiboot kernel, whose header gives its addresses, may have a boot sector too.
  const [[magic, alignment, reach]] = MULTIBOOT_HEADERS;
  for (let offset = 0; offset < reach; offset += alignment) {
    if (holds(start, offset, magic) && start[offset + 6] & 1) return undefined;
  }
  return FLOPPY_KIBIBYTES.includes(size / 1024) ? "floppy" : "disk";
}

/** What a file that is no image looks like, and what to do about it. */
export function foreignFormat(name: string, file: Uint8Array): string | undefined {
  const known = FOREIGN_FORMATS.find(([offset, magic]) => holds(file, offset, magic));
  if (known) return known[2];
  const isText = file.length >= 16 && file.subarray(0, 512).every((byte) => byte >= 9 && byte < 0x7f);
  if (!isText) return undefined;
  const source = otherLanguage(name, file);
  return source ?? "text; assembly source must be named .s or .S, and a WHILE program .while";
}

/** Lines that NASM takes and GNU as does not. */
const NASM_LINE = new RegExp(
  String.raw`^\s*(?:\[?\s*(?:bits\s+(?:16|32|64)|org\s+\w+|(?:section|segment)\s+\.?\w+|(?:global|extern)\s+\w+\s*(?:$|[;:,\]]))` +
    String.raw`|%(?:define|macro|include|ifn?def|assign)\b|times\s|(?:\w+:?\s+)?(?:d[bwdq]|res[bwdq])\s+[\w"'(-])`,
  "im",
);
const SOURCE_SAMPLE_BYTES = 1 << 16;

/** What a text that could not be built is written in, and what to do about it. */
export function otherLanguage(name: string, source: Uint8Array | string): string | undefined {
  const stem = name.replace(/\.\w+$/, "");
  if (/\.(c|cc|cpp|rs|zig)$/i.test(name)) return "source for a compiler; compile and link it, and give the ELF file";
  if (/\.lds?$/i.test(name)) return "a linker script; give the ELF file that is linked with it";
  const text =
    typeof source === "string"
      ? source.slice(0, SOURCE_SAMPLE_BYTES)
      : new TextDecoder().decode(source.subarray(0, SOURCE_SAMPLE_BYTES));
  const lines = text
    .replace(/\/\*[^]*?(?:\*\/|$)/g, "")
    .split("\n")
    .map((line) => line.slice(0, 200));
  // GNU as has a dot before each directive.
  if (lines.some((line) => /^\s*\.(?:text|section|glob[a]?l|macro|code\d+|\w*syntax|include)\b(?!:)/.test(line)))
    return undefined;
  if (!lines.some((line) => NASM_LINE.test(line))) return undefined;
  const isFlat = lines.some((line) => /^\s*\[?\s*org\s|0x?aa55/i.test(line));
  const steps = isFlat
    ? `nasm -f bin ${name} -o ${stem}.img, and run that`
    : `nasm -g -f elf32 (or elf64) ${name}, link it, and run the ELF file`;
  return `NASM source, and Lookaside's assembler reads GNU as source; build it with ${steps}`;
}

const ALWAYS = 0xe;
const [AARCH64_RETURN, RISC_V_RETURN, RISC_V_SHORT_RETURN] = [0xd65f03c0, 0x00008067, 0x8082];

/** For a raw binary that is to start in ARM state: which other instruction set it plainly holds, if any. */
export function otherInstructionSet(file: Uint8Array): string | undefined {
  if (file.length < 4 || file[3] >> 4 === ALWAYS || holds(file, ...ZIMAGE)) return undefined;
  const view = new DataView(file.buffer, file.byteOffset, Math.min(file.length, 1 << 18));
  const counts = { arm: 0, AArch64: 0, "RISC-V": 0 };
  for (let offset = 0; offset + 4 <= view.byteLength; offset += 4) {
    const word = view.getUint32(offset, true);
    // BX LR in either state, and a POP of the PC.
    if (word === 0xe12fff1e || word >>> 15 === 0x1d17b || (word & 0xffff) === 0x4770 || word >>> 16 === 0x4770)
      counts.arm++;
    else if (word === AARCH64_RETURN) counts.AArch64++;
    else if (word === RISC_V_RETURN || (word & 0xffff) === RISC_V_SHORT_RETURN || word >>> 16 === RISC_V_SHORT_RETURN)
      counts["RISC-V"]++;
  }
  // Compressed data holds any halfword now and then, as often for one instruction set as for another.
  if (counts.AArch64 > counts.arm) return "AArch64";
  return counts["RISC-V"] > 8 * (counts.arm + 1) ? "RISC-V" : undefined;
}
