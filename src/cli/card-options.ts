import { InputError } from "../common/errors.js";
import { type OptionValues, parseInteger } from "../common/options.js";
import type { EepromChip } from "../eeprom/chip.js";
import type { Geometry } from "../eeprom/geometry.js";
import type { DraftPolicy } from "../eeprom/tidy.js";
import type { BoardOptions } from "./board-options.js";

export const CARD_OPTIONS: BoardOptions = {
  machine: "card",
  options: {
    "keep-going": { help: "after a trap, drop the operation and go on" },
    "belated-mpsf": { help: "let a store to a block of SL that lacks PASL land before its trap" },
    eeprom: { value: "FILE", help: "keep the EEPROM in this file, which is created if missing" },
    "eeprom-policy": { choices: ["rollback", "keep"], help: "what recovery does with a draft; default rollback" },
    "eeprom-geometry": { value: "LIST", help: "page size, tags, data pages, generations; default 32,16,2032,3" },
    tear: { value: "K,...|all", help: "cut the power after K page writes, or try every K" },
  },
  async read(options, onEnd) {
    return {
      keepGoing: options.has("keep-going"),
      belatedMpsf: options.has("belated-mpsf"),
      eepromPolicy: options.text("eeprom-policy") as DraftPolicy | undefined,
      tear:
        options.text("tear") === "all"
          ? "all"
          : readCounts(options, "tear", "all, or numbers of page writes such as 5 or 5,0"),
      eeprom: await openEeprom(options, onEnd),
    };
  },
};

function readCounts(options: OptionValues, name: string, wanted: string, length?: number): number[] | undefined {
  const text = options.text(name);
  const counts = text?.split(",").map((part) => Number(parseInteger(part)));
  if (!counts || (counts.every(Number.isSafeInteger) && counts.length === (length ?? counts.length))) return counts;
  throw new InputError(`--${name} takes ${wanted}, not "${text}"`);
}

async function openEeprom(options: OptionValues, onEnd: (release: () => void) => void): Promise<EepromChip> {
  const { EepromChip } = await import("../eeprom/chip.js");
  const counts = readCounts(
    options,
    "eeprom-geometry",
    "page size, tags, data pages and generations, such as 32,16,2032,3",
    4,
  );
  const geometry: Geometry | undefined = counts && {
    pageSize: counts[0],
    tags: counts[1],
    dataPages: counts[2],
    generations: counts[3],
  };
  const [empty, path] = [new EepromChip(geometry), options.text("eeprom")];
  if (path === undefined) return empty;

  const { EepromFile } = await import("../system/eeprom-file.js");
  const file = new EepromFile(path, empty.geometry);
  onEnd(() => file.close());
  const found = Object.values(file.chip.geometry).join();
  if (counts && found !== counts.join())
    throw new InputError(`${path} has the geometry ${found}, not ${counts.join()}`);
  return file.chip;
}
