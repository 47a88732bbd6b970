import { InputError } from "../common/errors.js";
import { checkKeys } from "../common/keys.js";
import { decodeText } from "../common/text.js";
import { isElf, readElf } from "../image/elf.js";
import { bootArchitecture, foreignFormat, otherLanguage } from "../image/formats.js";
import { type Image, placeRawImage, rawImage } from "../image/image.js";
import { Names } from "../image/names.js";
import { readSystemMap } from "../image/system-map.js";
import { readUImage, type UImage } from "../machines/arm/u-image.js";
import { BOARDS } from "../machines/boards.js";
import type { SourceOptions } from "../machines/source.js";
import { describeSystemError, readIfPresent, readInput } from "../system/files.js";
import { decompress } from "../system/packages.js";
import { type Address, resolveAddress } from "./address.js";
import { LOAD_KEYS } from "./option-keys.js";

export interface LoadOptions extends Omit<SourceOptions, "entry"> {
  /** Where a raw binary goes, or a source's `.text`. */
  readonly base?: bigint | number;
  /** Where to start, if not at the image's own entry point. */
  readonly entry?: bigint | number | string;
  /** Gets each of the assembler's warnings. */
  readonly onWarning?: (text: string) => void;
}

const LARGEST_KERNEL = 256 << 20;

/** A program may give the same object to `createMachine`. */
function checkLoadKeys(options: LoadOptions): void {
  const ofMachines = new Set(["strict", "suppress", "engine", "reuse", ...BOARDS.flatMap(({ takes }) => takes)]);
  const own = Object.entries(options).filter(([key]) => !ofMachines.has(key));
  checkKeys("loading an image", Object.fromEntries(own), LOAD_KEYS);
}

export function isSource(name: string): boolean {
  return /\.(s|sx|asm|while)$/i.test(name);
}

/** Reads an ELF file, a zImage, a uImage or a raw binary, or builds a `.s`, `.S` or `.while` file. */
export async function loadImage(path: string, options: LoadOptions = {}): Promise<Image> {
  const file = readInput(path);
  return isSource(path) ? assemble(file, { ...options, name: path }) : parseImage(path, file, options);
}

/** Assembles GNU as source, or compiles a WHILE program if `name` ends in `.while`. */
export async function assemble(
  source: string | Uint8Array,
  given: LoadOptions & { readonly name?: string } = {},
): Promise<Image> {
  checkLoadKeys(given);
  const { name = "source.s", base, entry, onWarning, ...options } = given;
  const placements = new Map(options.placements);
  if (base !== undefined && !placements.has(".text")) placements.set(".text", { address: BigInt(base) });
  const { buildSource } = await import("../machines/source.js");
  const { image, machine } = await buildSource(name, source, {
    directory: process.cwd(),
    readFile: readIfPresent,
    ...options,
    placements,
    entry: typeof entry === "number" ? BigInt(entry) : entry,
  }).catch((error: unknown) => {
    const language = error instanceof InputError && !/\.while$/i.test(name) ? otherLanguage(name, source) : undefined;
    throw language === undefined ? error : new InputError(`${name} is ${language}`);
  });
  for (const { text } of image.warnings) onWarning?.(text);
  return Object.assign(image, { machine });
}

/** An ELF file, a zImage or a raw binary, from its bytes. */
export function parseImage(name: string, file: Uint8Array, options: LoadOptions = {}): Image {
  checkLoadKeys(options);
  const { base, entry } = options;
  if (file.length === 0) throw new InputError(`${name} is empty`);
  if (isElf(file)) {
    if (base !== undefined) throw new InputError(`--base is for raw binaries and source; ${name} is an ELF file`);
    return withEntry(readElf(name, file, decompress), entry);
  }
  const uImage = base === undefined ? readUImage(name, file) : undefined;
  if (uImage) return withEntry(unpackUImage(name, file, uImage), entry);
  const image = { ...rawImage(name, file), architecture: bootArchitecture(file) };
  if (base !== undefined) return withEntry(placeRawImage(image, BigInt(base)), entry);
  const foreign = image.architecture ? undefined : foreignFormat(name, file);
  if (foreign) throw new InputError(`${name} is ${foreign}`);
  if (entry !== undefined) throw new InputError(`--entry needs --base too, since ${name} is a raw binary`);
  return image;
}

/** A raw image at the addresses that its header gives. Its `file` stays whole, for firmware that boots it. */
function unpackUImage(name: string, file: Uint8Array, header: UImage): Image {
  const { kind, compression, data } = header;
  if (!header.isForArm) throw new InputError(`${name} is a U-Boot uImage for a CPU other than 32-bit ARM`);
  if (!kind.endsWith("kernel"))
    throw new InputError(
      `${name} is a U-Boot uImage that holds no kernel${kind === "ramdisk" ? "; give it with --initrd" : ""}`,
    );
  if (compression !== "none" && (compression !== "gzip" || kind !== "kernel")) {
    throw new InputError(`${name} is a uImage compressed with ${compression}; make it with mkimage -C none`);
  }
  const kernel = {
    ...rawImage(name, compression === "gzip" ? gunzip(name, data) : data),
    architecture: "arm" as const,
  };
  return {
    ...(kind === "kernel" ? placeRawImage(kernel, BigInt(header.address), BigInt(header.entry)) : kernel),
    file,
  };
}

function gunzip(name: string, compressed: Uint8Array): Uint8Array {
  try {
    return new Uint8Array(
      process.getBuiltinModule("node:zlib").gunzipSync(compressed, { maxOutputLength: LARGEST_KERNEL }),
    );
  } catch (error) {
    throw new InputError(`cannot unpack ${name}: ${describeSystemError(error)}`);
  }
}

/** The names in an ELF file or a System.map. */
export function loadSymbols(path: string): Image {
  const file = readInput(path);
  if (!isElf(file)) return readSystemMap(path, decodeText(file));
  const image = readElf(path, file, decompress);
  if (image.symbols.length === 0) throw new InputError(`${path} holds no symbols`);
  return image;
}

function withEntry(image: Image, entry: Address | undefined): Image {
  if (entry === undefined) return image;
  // A symbol's own value keeps the Thumb bit.
  const symbol = image.symbols.find(({ name }) => name === entry);
  return { ...image, entry: symbol?.value ?? resolveAddress(new Names([image]), entry) };
}
