import { listImage } from "../asm/listing.js";
import { InputError } from "../common/errors.js";
import { type OptionValues, parseInteger } from "../common/options.js";
import { didYouMean } from "../common/suggest.js";
import { type Image, placeRawImage } from "../image/image.js";
import { Names } from "../image/names.js";
import { loadImage } from "../library/load.js";
import { SOURCE_MACHINES } from "../machines/source.js";
import type { Command } from "./command.js";
import { readLoadOptions, SOURCE_OPTIONS } from "./source.js";
import { standardOutput } from "../system/streams.js";

const LINES_PER_WRITE = 1000;

export const command: Command = {
  operands: "<image>",
  options: {
    Listing: {
      function: { short: "f", value: "SYMBOL", help: "list only this function" },
      from: { value: "ADDRESS", help: "start at this address or symbol, in any section" },
      to: { value: "ADDRESS", help: "stop before this address or symbol" },
      lines: { short: "l", help: "name the source lines" },
      thumb: { help: "ARM: read code as Thumb where no symbol says what it is" },
      bits: { choices: ["16", "32", "64"], help: "x86: the code size; default: the image's class" },
      syntax: { choices: ["att", "intel"], help: "x86: default att" },
    },
    Image: {
      machine: { choices: SOURCE_MACHINES, help: "default: from the image" },
      base: { value: "ADDRESS", help: "the address of a raw binary, or of a source's .text" },
      ...SOURCE_OPTIONS,
    },
  },
  examples: [
    ["disasm kernel.elf -f copy_page -l", "one function, with its source lines"],
    ["disasm flash.bin --machine arm --base 0", "a raw binary"],
  ],
  async run([path], options) {
    const loaded = await loadImage(path, readLoadOptions(options));
    const image = loaded.format === "raw" && loaded.segments.length === 0 ? placeRawImage(loaded, 0n) : loaded;
    const machine = options.text("machine");
    const wanted = machine === undefined ? undefined : machine === "x86" || machine === "arm64" ? machine : "arm";
    const architecture = image.architecture ?? wanted;
    if (!architecture) throw new InputError(`${path} is a raw binary; give --machine arm or --machine x86`);
    if (wanted && wanted !== architecture) throw new InputError(`${path} is not for the ${machine} machine`);
    const listing = listImage(image, {
      architecture,
      thumb: options.has("thumb") || undefined,
      bits: options.count("bits") as 16 | 32 | 64 | undefined,
      syntax: options.text("syntax") === "intel" ? "intel" : "att",
      lines: options.has("lines"),
      ...range(image, options),
    });
    const batch: string[] = [];
    for (const line of listing) {
      if (batch.push(`${line}\n`) >= LINES_PER_WRITE) standardOutput.write(batch.splice(0).join(""));
      if (standardOutput.failure) break;
    }
    standardOutput.write(batch.join(""));
    return 0;
  },
};

function range(image: Image, options: OptionValues): { from?: bigint; to?: bigint } {
  const names = new Names([image]);
  const [start, from, to] = ["function", "from", "to"].map((option) => {
    const text = options.text(option);
    const address = text === undefined ? undefined : (names.addressOf(text) ?? parseInteger(text));
    if (text === undefined || address !== undefined) return address;
    throw new InputError(`--${option}: there is no symbol "${text}"${didYouMean(text, names.list())}`);
  });
  const found = start === undefined ? undefined : names.rangeAt(start);
  return { from: from ?? start, to: to ?? (found && found.address + BigInt(found.size)) };
}
