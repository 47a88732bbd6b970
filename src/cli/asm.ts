import { flatten } from "../asm/flatten.js";
import { InputError } from "../common/errors.js";
import { assemble } from "../library/load.js";
import { SOURCE_MACHINES } from "../machines/source.js";
import type { Command } from "./command.js";
import { readIfPresent, readInput } from "../system/files.js";
import { checkOutput, writeOutput } from "../system/output-file.js";
import { readLoadOptions, SOURCE_OPTIONS } from "./source.js";

export const command: Command = {
  operands: "<source>",
  options: {
    Output: {
      output: { short: "o", value: "FILE", help: "the file to write" },
      format: {
        short: "O",
        choices: ["elf", "elf32", "binary"],
        help: "default: binary for a .bin file, otherwise elf; QEMU wants elf32 for a Multiboot kernel",
      },
    },
    Source: {
      machine: { choices: SOURCE_MACHINES, help: "default: from the source" },
      base: { value: "ADDRESS", help: "the address of .text" },
      entry: { short: "e", value: "ADDRESS", help: "where to start, as a symbol or a number; default: _start" },
      ...SOURCE_OPTIONS,
    },
  },
  examples: [
    ["asm boot.s -o boot.elf", "an ELF file with symbols and source lines"],
    ["asm boot.S --base 0 -o boot.bin", "a raw binary for flash"],
  ],
  async run([source], options) {
    const output = options.text("output");
    if (output === undefined) throw new InputError("name the file to write with -o FILE");
    const format = options.text("format") ?? (/\.bin$/i.test(output) ? "binary" : "elf");
    const inputs = [source];
    checkOutput(output, inputs);
    const readFile = (path: string): Uint8Array | undefined => {
      const bytes = readIfPresent(path);
      if (bytes) inputs.push(path);
      return bytes;
    };
    const elfBits = format === "elf32" ? 32 : undefined;
    const image = await assemble(readInput(source), { ...readLoadOptions(options), name: source, readFile, elfBits });
    checkOutput(output, inputs);
    writeOutput(output, format === "binary" ? flatten(image) : image.file);
    return 0;
  },
};
