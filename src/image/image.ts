import type { DebugInfo } from "./dwarf/debug-info.js";

export type Architecture = "arm" | "arm64" | "x86";

/** A piece of the program's memory image. */
export interface Segment {
  readonly virtualAddress: bigint;
  /** Where a loader puts it. */
  readonly physicalAddress: bigint;
  readonly bytes: Uint8Array;
  /** The size in memory: what lies past `bytes` is zero. */
  readonly size: number;
  readonly writable: boolean;
  readonly executable: boolean;
}

/** A named part of the memory image, such as `.text`, at its virtual address. */
export interface Section {
  readonly name: string;
  readonly address: bigint;
  /** Empty for a section such as `.bss`. */
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly writable: boolean;
  readonly executable: boolean;
}

/** An ELF note, such as the PVH entry point. */
export interface Note {
  readonly owner: string;
  readonly type: number;
  readonly bytes: Uint8Array;
}

export interface ImageSymbol {
  readonly name: string;
  /** As in ELF: bit 0 is set in a Thumb function's value. */
  readonly value: bigint;
  /** 0 if unknown. */
  readonly size: number;
  /** A `constant` (from `.equ`, say) names no address. ARM's `$a`, `$t` and `$d` are of kind `mapping`. */
  readonly kind: "function" | "object" | "label" | "constant" | "mapping";
  readonly global: boolean;
}

/** The source line that the bytes from `address` to `address + size` came from. */
export interface SourceLine {
  readonly address: bigint;
  readonly size: number;
  /** The path as the assembler or compiler was given it. */
  readonly file: string;
  /** The folder that a relative `file` is in, if known. */
  readonly directory?: string;
  readonly line: number;
  /** False where the compiler advises against a breakpoint. */
  readonly statement?: boolean;
  /** Whether a breakpoint on the function belongs here. */
  readonly prologueEnd?: boolean;
}

/** A program to load, as the ELF reader, a raw binary and the assembler all give it. */
export interface Image {
  /** The file's name, for messages. */
  readonly name: string;
  /** A `raw` image has no segments until `--base` or the machine places it: see `placeRawImage`. */
  readonly format: "elf" | "raw" | "source";
  /** Unknown for a raw binary that follows no boot protocol. */
  readonly architecture: Architecture | undefined;
  /** The machine that a source was assembled for. */
  readonly machine?: string;
  readonly bits: 32 | 64;
  /** A virtual address, with bit 0 set for Thumb: `physicalEntry` gives its load address. */
  readonly entry: bigint;
  readonly segments: readonly Segment[];
  readonly sections: readonly Section[];
  readonly notes: readonly Note[];
  /** The whole file, where boot protocols look for their headers. */
  readonly file: Uint8Array;
  readonly symbols: readonly ImageSymbol[];
  /** In any order. It is called at most once, and only when a line is wanted. */
  readLines(): readonly SourceLine[];
  /** An ELF file's DWARF. */
  readonly debugInfo?: DebugInfo;
  /** For an image that only gives names: how far the code has moved from where it was linked. */
  readonly movedBy?: bigint;
}

/** A file with no structure. It is not placed yet. */
export function rawImage(name: string, file: Uint8Array): Image {
  const empty = { segments: [], sections: [], notes: [], symbols: [], readLines: () => [] };
  return { name, format: "raw", architecture: undefined, bits: 32, entry: 0n, file, ...empty };
}

/** The raw image as one segment at `base`. */
export function placeRawImage(image: Image, base: bigint, entry = base): Image {
  const contents = { bytes: image.file, size: image.file.length, writable: true, executable: true };
  return {
    ...image,
    entry,
    segments: [{ virtualAddress: base, physicalAddress: base, ...contents }],
    sections: [{ name: ".data", address: base, ...contents }],
  };
}

/** Where execution starts with the MMU off. A kernel linked high may give either of its entry point's addresses. */
export function physicalEntry({ entry, segments }: Image): bigint {
  const holdsEntry = (start: bigint, size: number): boolean => entry >= start && entry < start + BigInt(size);
  if (segments.some((segment) => holdsEntry(segment.physicalAddress, segment.size))) return entry;
  const segment = segments.find(({ virtualAddress, size }) => holdsEntry(virtualAddress, size));
  return segment ? entry - segment.virtualAddress + segment.physicalAddress : entry;
}
