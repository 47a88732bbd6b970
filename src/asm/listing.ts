import { hex } from "../common/format.js";
import { printable } from "../common/printable.js";
import { disassembleArm } from "../encoding/arm/disassemble.js";
import { disassembleArm64 } from "../encoding/arm64/disassemble.js";
import { disassembleX86, type Syntax } from "../encoding/x86/disassemble.js";
import type { Architecture, Image, ImageSymbol, Section } from "../image/image.js";
import { Names } from "../image/names.js";

export interface ListingOptions {
  readonly architecture: Architecture;
  /** ARM: read code as Thumb where no symbol says what it is. */
  readonly thumb?: boolean;
  /** x86: the code size; by default the image's class. */
  readonly bits?: 16 | 32 | 64;
  readonly syntax?: Syntax;
  /** List only this range, whether it is code or not. */
  readonly from?: bigint;
  readonly to?: bigint;
  /** Name each source line. */
  readonly lines?: boolean;
}

type Contents = "arm" | "thumb" | "data";

interface Item {
  readonly size: number;
  readonly encoding: string;
  readonly text: string;
}

const MAPPING: Record<string, Contents> = { $a: "arm", $x: "arm", $t: "thumb", $d: "data" };
/** A run of at least this many zero bytes is one line. */
const LONG_GAP = 16;

/** Lists an image's code, a line at a time. */
export function* listImage(image: Image, options: ListingOptions): Generator<string> {
  const ranged = options.from !== undefined || options.to !== undefined;
  const segments = image.segments.map((segment) => ({ ...segment, name: "segment", address: segment.virtualAddress }));
  const lister = new Lister(image, options);
  for (const section of image.sections.length > 0 ? image.sections : segments) {
    if (section.executable || ranged) yield* lister.section(section);
  }
}

function digits(bytes: Uint8Array): string[] {
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0"));
}

class Lister {
  private readonly names: Names;
  private readonly arm: boolean;
  private it = 0;

  constructor(
    private readonly image: Image,
    private readonly options: ListingOptions,
  ) {
    this.names = new Names([image]);
    this.arm = options.architecture === "arm";
  }

  *section({ name, address, bytes }: Section): Generator<string> {
    const { from = address, to = address + BigInt(bytes.length), thumb, lines } = this.options;
    const [start, end] = [Math.max(0, Number(from - address)), Math.min(bytes.length, Number(to - address))];
    if (start >= end) return;
    yield `${printable(name)}:`;
    const marks = this.marks(address, bytes.length);
    const mapped = marks.some(({ symbol }) => symbol.kind === "mapping");
    let contents: Contents = (thumb ?? (this.image.entry & 1n) === 1n) ? "thumb" : "arm";
    let source: string | undefined;
    let next = 0;
    for (let offset = start; offset < end;) {
      for (let headed = false; next < marks.length && marks[next].offset <= offset; next++) {
        const { symbol } = marks[next];
        if (symbol.kind === "mapping") contents = MAPPING[symbol.name.slice(0, 2)] ?? contents;
        else if (!mapped && symbol.kind === "function") contents = symbol.value & 1n ? "thumb" : "arm";
        if (symbol.kind === "mapping" || marks[next].offset < offset) continue;
        if (!headed) yield "";
        headed = true;
        yield `${printable(symbol.name)}:`;
      }
      const here = address + BigInt(offset);
      const line = lines ? this.names.sourceAt(here) : undefined;
      if (line && line !== source) yield `  // ${printable((source = line))}`;
      // An instruction never runs over a label, so a wrong guess does not spread.
      const { size, encoding, text } = this.item(
        bytes.subarray(offset, Math.min(marks[next]?.offset ?? end, end)),
        here,
        contents,
      );
      yield `  ${here.toString(16).padStart(8, "0")}  ${encoding.padEnd(this.options.architecture === "x86" ? 20 : 9)}  ${text}`;
      offset += size;
    }
    yield "";
  }

  private marks(address: bigint, size: number): { offset: number; symbol: ImageSymbol }[] {
    return this.image.symbols
      .filter(({ kind }) => kind !== "constant")
      .map((symbol) => {
        const value = this.arm && symbol.kind === "function" ? symbol.value & ~1n : symbol.value;
        return { offset: Number(value - address), symbol };
      })
      .filter(({ offset }) => offset >= 0 && offset < size)
      .sort((first, second) => first.offset - second.offset);
  }

  private item(bytes: Uint8Array, address: bigint, contents: Contents): Item {
    const first = bytes.findIndex((byte) => byte !== 0);
    const zeros = first < 0 ? bytes.length : first & ~3;
    if (zeros >= LONG_GAP) return { size: zeros, encoding: "00 ...", text: `.zero ${zeros}` };
    const { architecture } = this.options;
    const instruction =
      (architecture === "x86" || contents !== "data") &&
      this[architecture === "arm" ? "armCode" : architecture](bytes, address, contents);
    if (instruction && instruction.size <= bytes.length) return instruction;
    const size = bytes.length >= 4 && address % 4n === 0n ? 4 : 1;
    const encoding = digits(bytes.subarray(0, size)).reverse().join("");
    return { size, encoding, text: `${size === 4 ? ".word" : ".byte"} 0x${encoding}` };
  }

  private name(address: bigint): string {
    const name = this.names.symbolAt(address);
    return name === undefined ? "" : ` <${printable(name)}>`;
  }

  private armCode(bytes: Uint8Array, address: bigint, contents: Contents): Item {
    const thumb = contents === "thumb";
    const { text, size, word, target, nextIt } = disassembleArm(bytes, Number(address), {
      thumb,
      it: thumb ? this.it : 0,
    });
    this.it = nextIt;
    const encoding = word.toString(16).padStart(2 * size, "0");
    const halves = thumb && size === 4 ? `${encoding.slice(0, 4)} ${encoding.slice(4)}` : encoding;
    return {
      size,
      encoding: halves,
      text: this.annotate(text, target === undefined ? undefined : BigInt(target), "@"),
    };
  }

  private arm64(bytes: Uint8Array, address: bigint): Item {
    const word = bytes.subarray(0, 4).reduceRight((all, byte) => all * 256 + byte, 0);
    const text = disassembleArm64(word | 0, address);
    const target = /^[^.].* (0x\w+)$/.exec(text)?.[1];
    return {
      size: 4,
      encoding: hex(word, 8).slice(2),
      text: this.annotate(text, target ? BigInt(target) : undefined, "//"),
    };
  }

  private x86(bytes: Uint8Array, address: bigint): Item {
    const { bits = this.image.bits, syntax } = this.options;
    const { text, length, target } = disassembleX86(bytes.subarray(0, 15), address, bits, syntax);
    return {
      size: length,
      encoding: digits(bytes.subarray(0, length)).join(" "),
      text: this.annotate(text, target, "#"),
    };
  }

  private annotate(text: string, target: bigint | undefined, comment: string): string {
    if (target === undefined) return text;
    return text.endsWith(hex(target))
      ? text + this.name(target)
      : `${text}  ${comment} ${hex(target)}${this.name(target)}`;
  }
}
