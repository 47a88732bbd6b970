import { InputError } from "../common/errors.js";
import { formatSize, hex } from "../common/format.js";
import type { OptionValues } from "../common/options.js";
import { decodeText } from "../common/text.js";
import { isElf } from "../image/elf.js";
import { isSource } from "../library/load.js";
import type { Machine } from "../machines/machine.js";
import { compare, type Page } from "../mmu/guarded/index.js";
import { parseMappingList } from "../mmu/guarded/mapping-list.js";
import { joinNeighbours, pagesOfRanges } from "../mmu/guarded/pages.js";
import { comparisonText } from "../report/comparison.js";
import { jsonText } from "../report/json.js";
import { readInput } from "../system/files.js";
import { checkOutput, writeOutput } from "../system/output-file.js";
import { standardError, standardOutput } from "../system/streams.js";
import type { Command } from "./command.js";
import { inputFiles, MACHINE_OPTIONS, withMachine } from "./machine-options.js";
import { RunOutput } from "./run-output.js";
import { Session } from "./session.js";

interface Space {
  readonly ranges: readonly Page[];
  /** The least width that its machine calls for. */
  readonly width: number;
}

const RUN_OPTIONS = Object.values(MACHINE_OPTIONS).flatMap((specs) => Object.keys(specs));
/** Any of these says that a file which is neither ELF nor source is an image too. */
const IMAGE_OPTIONS = ["machine", "bios", "base", "initrd", "append"];

export const command: Command = {
  operands: "[file]",
  options: {
    Comparison: {
      width: { value: "BITS", help: "of an address; default: 32, 48 or 64, whichever holds the space" },
      merge: { help: "join pages that follow each other, physically too, into the largest that fit" },
      "region-size": { value: "SIZE", help: "for the row with a tree per region; default 16M" },
      json: { value: "FILE", help: "also write the table as JSON; - for standard output" },
    },
    ...MACHINE_OPTIONS,
  },
  examples: [
    ["tables mappings.txt --width 64", "lines of VA SIZE [PA]"],
    ["tables /proc/self/maps", "a Linux process"],
    ["tables kernel.elf --max-instructions 1e8", "the address space that an image ends with"],
  ],
  async run(operands, options) {
    const json = options.text("json");
    if (json !== undefined && json !== "-") checkOutput(json, [...operands, ...inputFiles(options)]);
    const [givenWidth, regionBits] = [options.count("width", 64), Math.log2(options.size("region-size") ?? 2 ** 24)];
    if (!Number.isInteger(regionBits) || regionBits < 4)
      throw new InputError("--region-size must be a power of two, at least 16 bytes");
    const space = await readSpace(operands.at(0), options);
    const pages = pagesOfRanges(options.has("merge") ? joinNeighbours(space.ranges) : space.ranges);
    const holds = (bits: number): boolean =>
      bits >= space.width && pages.every(({ address, size }) => address + size <= 1n << BigInt(bits));
    const width = givenWidth ?? [32, 48].find(holds) ?? 64;
    const rows = compare(pages, { width, regionBits });

    const size = pages.reduce((total, page) => total + page.size, 0n);
    const heading = `${pages.length} pages, ${formatSize(Number(size))}, in a ${width}-bit address space`;
    const report = jsonText({ schema: 1, width, pages: pages.length, size: hex(size), rows });
    standardOutput.write(json === "-" ? report : comparisonText(heading, rows, Number(size)));
    if (json !== undefined && json !== "-") writeOutput(json, report);
    return 0;
  },
};

async function readSpace(path: string | undefined, options: OptionValues): Promise<Space> {
  if (path === undefined && !options.has("bios")) throw new InputError("give a list of mappings, or an image");
  if (path === undefined || isSource(path) || IMAGE_OPTIONS.some((name) => options.has(name)))
    return runImage(path, options);
  const file = readInput(path);
  if (isElf(file)) return runImage(path, options);
  const stray = RUN_OPTIONS.find((name) => options.has(name));
  if (stray)
    throw new InputError(`--${stray} applies only to an image; for a raw binary or a zImage, give --machine too`);
  const ranges = parseMappingList(decodeText(file), path);
  if (ranges.length === 0) throw new InputError(`${path} lists no mapping`);
  return { ranges, width: 32 };
}

/** The guest's console and the report go to standard error, so that standard output holds the table alone. */
function runImage(path: string | undefined, options: OptionValues): Promise<Space> {
  const limits = { maxInstructions: options.count("max-instructions"), timeout: options.seconds("timeout") };
  return withMachine(path, options, async (emulator) => {
    await new Session(emulator, new RunOutput(standardError), limits).run();
    standardError.write(emulator.reportText({ colour: standardError.hasColour }));
    const { board } = emulator;
    const ranges = pagesOfRanges(rangesOf(board));
    if (ranges.length === 0) throw new InputError("the run ended with nothing mapped, or with the MMU off");
    return { ranges, width: board.addressSpace()?.some(({ end }) => end > 2 ** 32) ? 48 : 32 };
  });
}

function* rangesOf(machine: Machine): Generator<Page> {
  for (const { va, size, pa } of machine.mappings()) {
    if (pa !== undefined) yield { address: BigInt(va), size: BigInt(size), physical: BigInt(pa) };
  }
}
