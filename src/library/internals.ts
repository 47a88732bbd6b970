// `--stats` and `--print-ir`, which are for those who work on Lookaside itself.
import { hex } from "../common/format.js";
import type { OptionValues } from "../common/options.js";
import { describeRegion, describeStatistics } from "../engine/describe.js";
import { resolveAddress } from "./address.js";
import type { Emulator } from "./emulator.js";

/** Checks the options now, and gives a function that makes their text once the run has ended. */
export function inspector({ board, names }: Emulator, options: OptionValues): () => string {
  const { system } = board.engine;
  const addresses = options.list("print-ir").map((place) => resolveAddress(names, place));
  const regionAt = (address: bigint): string[] => {
    const physical = board.physicalAddress(address);
    if (physical === undefined) return [`VA ${hex(address)} is not mapped at the end of the run`];
    return describeRegion(system, physical) ?? [`no translated code holds VA ${hex(address)}`];
  };
  return () =>
    [...addresses.map(regionAt), ...(options.has("stats") ? [describeStatistics(system)] : [])]
      .map((lines) => `\n${lines.join("\n")}\n`)
      .join("");
}
