import { InputError } from "../common/errors.js";
import { type Image, type ImageSymbol, rawImage } from "./image.js";

/** An address, perhaps a size (`nm -S`), a type letter and a name. /proc/kallsyms adds a module in brackets. */
const ROW = /^([0-9a-f]{1,16})\s+(?:([0-9a-f]{8,16})\s+)?([a-z?])\s+(\S.*?)(?:\s+\[\S+\])?$/i;
/** `nm` gives an undefined symbol no address. */
const UNDEFINED_ROW = /^[Uvw]\s+\S+$/;

/** Reads a System.map, or any other output of `nm`, as an image that has nothing but names. */
export function readSystemMap(name: string, text: string): Image {
  const symbols: ImageSymbol[] = [];
  for (const [index, untrimmed] of text.split(/\r\n?|\n/).entries()) {
    const line = untrimmed.trim();
    if (line === "" || line.startsWith("#") || UNDEFINED_ROW.test(line)) continue;
    const row = line.length <= 4096 ? ROW.exec(line.replace(/\s+/g, " ")) : null;
    if (!row) {
      throw new InputError(`${name}:${index + 1}: expected an ELF file, or System.map lines like "c0008000 T stext"`);
    }
    const [, address, size = "0", letter, symbol] = row;
    const global = letter === letter.toUpperCase();
    symbols.push({
      name: symbol,
      value: BigInt(`0x${address}`),
      size: parseInt(size, 16),
      kind: kindOf(letter),
      global,
    });
  }
  if (symbols.length === 0) throw new InputError(`${name} holds no symbols`);
  return { ...rawImage(name, new Uint8Array()), symbols };
}

function kindOf(letter: string): ImageSymbol["kind"] {
  if (/[an]/i.test(letter)) return "constant";
  return /[tw]/i.test(letter) ? "function" : "object";
}
