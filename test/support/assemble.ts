import { armTarget } from "../../src/asm/arm/target.js";
import { assemble, type AssembledImage, type AssembleOptions } from "../../src/asm/assemble.js";
import type { Image } from "../../src/image/image.js";

type Options = Partial<AssembleOptions>;

/** A32 source in unified syntax, as an image at 0x40010000. `.thumb` switches; `image.file` is an ELF file. */
export function assembleArm(source: string, options: Options = {}): AssembledImage {
  return assemble(`.syntax unified; ${source}`, { target: armTarget, ...options });
}

/** The bytes of one section. */
export function sectionBytes(image: Image, name = ".text"): Uint8Array {
  return image.sections.find((section) => section.name === name)?.bytes ?? new Uint8Array();
}

/** A symbol's value. */
export function symbolValue(image: Image, name: string): bigint {
  const symbol = image.symbols.find((each) => each.name === name);
  if (!symbol) throw new Error(`no symbol ${name}`);
  return symbol.value;
}
