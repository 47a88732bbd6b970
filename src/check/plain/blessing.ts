// Which memory is meant to be plain, as a test says it.
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { type Range, RangeSet } from "../assertions/ranges.js";
import type { Scanner } from "../assertions/scanner.js";
import { type RangeValue, readRange, readValue, type Scope } from "../assertions/values.js";

export interface Blessed extends Range {
  /** As it was written. */
  readonly name: string;
  readonly writable: boolean;
}

export interface Blessing {
  /** `kernel`, `user` or a card's package. */
  readonly mode: string;
  /** They do not overlap. */
  readonly ranges: readonly Blessed[];
}

const KIND = /r[ow]\b/y;
const RANGE_FOLLOWS = /(?!(?:r[ow]|in|outside)\b)[\w(.$]/y;

function readMode(scanner: Scanner): (scope: Scope) => string {
  const word = scanner.match(/(?:kernel|user)\b/y);
  if (word) return () => word;
  if (!scanner.accept("package")) return (scope) => scope.mode();
  const number = readValue(scanner);
  return (scope) => String(number(scope));
}

/** What follows `plain`: perhaps a mode, and then `ro` and `rw`, each with its ranges. */
export function readBlessing(scanner: Scanner): (scope: Scope) => Blessing {
  const mode = readMode(scanner);
  const stated: { name: string; writable: boolean; range: RangeValue }[] = [];
  do {
    const writable = scanner.require(KIND, "ro or rw") === "rw";
    do {
      const { position } = scanner;
      const range = readRange(scanner);
      stated.push({ name: scanner.since(position), writable, range });
      scanner.accept(",");
    } while (scanner.sees(RANGE_FOLLOWS));
  } while (scanner.sees(KIND));

  return (scope) => {
    const ranges: Blessed[] = [];
    for (const { name, writable, range: value } of stated) {
      const range = value(scope);
      const rival = ranges.find(
        (other) => other.writable !== writable && other.start < range.end && range.start < other.end,
      );
      if (rival) {
        const shared = hex(rival.start > range.start ? rival.start : range.start, 8);
        throw new InputError(`VA ${shared} cannot be both ro and rw, but is in ${rival.name} and in ${name}`);
      }
      ranges.push(...new RangeSet(ranges).outside(range).map((part) => ({ ...part, name, writable })));
    }
    return { mode: mode(scope), ranges };
  };
}
