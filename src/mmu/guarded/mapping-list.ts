import { InputError } from "../../common/errors.js";
import { parseInteger } from "../../common/options.js";
import { printable } from "../../common/printable.js";
import { PAGE_LIMIT, pagesOfRange } from "./pages.js";
import type { Page } from "./tree.js";

const HEADING = /^(va|virtual|address|start|base)\b/i;
/** A line of Linux's /proc/PID/maps. */
const PROCESS_MAP = /^([\da-f]+)-([\da-f]+) [r-][w-][x-][ps]( |$)/i;

function parseAddress(text: string): bigint {
  // Without its 0x, 00400000 would be misread as a decimal number.
  const value = /^0\d/.test(text) ? undefined : parseInteger(text);
  if (value === undefined) throw new InputError(`"${printable(text.slice(0, 40))}" is not an address, such as 0x10000`);
  return value;
}

function parseSize(text: string): bigint {
  const [, digits = text, unit] = /^(\d+)([kmgt])(?:i?b)?$/i.exec(text) ?? [];
  const value = /^0\d/.test(digits) ? undefined : parseInteger(digits);
  if (value === undefined)
    throw new InputError(`"${printable(text.slice(0, 40))}" is not a size, such as 16, 0x40 or 4K`);
  return unit ? value << BigInt(10 * " kmgt".indexOf(unit.toLowerCase())) : value;
}

function parseRange(line: string): Page {
  const bounds = PROCESS_MAP.exec(line)
    ?.slice(1, 3)
    .map((digits) => BigInt(`0x${digits}`));
  if (bounds) return { address: bounds[0], size: bounds[1] - bounds[0], physical: bounds[0] };
  const fields = line.split(/[\s,;]+/).filter(Boolean);
  if (fields.length < 2 || fields.length > 3)
    throw new InputError("expected a virtual address, a size and perhaps a physical address");
  return {
    address: parseAddress(fields[0]),
    size: parseSize(fields[1]),
    physical: parseAddress(fields[2] ?? fields[0]),
  };
}

/** Reads lines of `VA SIZE [PA]`, where PA is VA by default, or of /proc/PID/maps, and gives each range as the fewest pages. */
export function parseMappingList(text: string, name: string): Page[] {
  const pages: Page[] = [];
  for (const [index, whole] of text.split("\n").entries()) {
    const line = whole.replace(/#.*|"/g, "").trim();
    if (/^[\s,;]*$/.test(line) || (pages.length === 0 && HEADING.test(line))) continue;
    try {
      const range = parseRange(line);
      if (range.address + range.size > 1n << 64n) throw new InputError("the range does not fit in 64 bits");
      if (pages.push(...pagesOfRange(range)) > PAGE_LIMIT)
        throw new InputError(`there are more than ${PAGE_LIMIT} pages`);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${name}:${index + 1}: ${error.message}`) : error;
    }
  }
  return pages;
}
