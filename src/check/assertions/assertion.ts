// The syntax of assertions. docs/assertions.md is its manual.
import { fitted } from "../../common/bytes.js";
import { hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import { readBlessing } from "../plain/blessing.js";
import { plainFailures } from "../plain/conditions.js";
import { readBeforeArrow } from "./paths.js";
import { EVERYTHING, RangeSet, rangeText } from "./ranges.js";
import * as relations from "./relations.js";
import { type Contents, type PageTraits, type Verdict, verdict } from "./relations.js";
import { type Scanner, SyntaxMistake } from "./scanner.js";
import type { Failure, Space } from "./space.js";
import {
  checkedRange,
  type Inconsistency,
  parseNumber,
  readAddress,
  readRange,
  readRanges,
  readType,
  readValue,
  type Scope,
  seesType,
  type Value,
} from "./values.js";

export type Assertion = (scope: Scope) => Verdict;
type Part = (scope: Scope, space: Space) => Verdict;

const PHYSICAL_BITS = 64;
const MOST_PARTS = 2000;
const RIGHTS = /[r-][w-][x-](?![\w-])/y;
const PAGE_NAMES: Readonly<Record<string, number>> = {
  small: 0x1000,
  large: 0x10000,
  section: 0x100000,
  supersection: 0x1000000,
};

/** `ADDRESS TYPE VALUE, ...` or a range. */
export function readContents(scanner: Scanner): (scope: Scope, bits?: number) => Contents {
  const start = readValue(scanner);
  if (!seesType(scanner)) {
    const range = readRange(scanner, start);
    return (scope, bits) => ({ ...range(scope, bits), size: 1, values: [] });
  }
  const size = readType(scanner);
  const values = scanner.list(() => (scanner.accept("_") ? undefined : readValue(scanner)));
  return (scope, bits = scope.addressBits) => ({
    ...checkedRange(start(scope), BigInt(size * values.length), bits),
    size,
    values: values.map((value) => value && fitted(value(scope), 8 * size)),
  });
}

/** The words after `maps RANGE -> PA`. */
export function readTraits(scanner: Scanner): PageTraits {
  let traits: PageTraits = {};
  for (;;) {
    const { position } = scanner;
    const rights = scanner.match(RIGHTS);
    const word = rights ?? scanner.match(/(?!in\b)\w+/y);
    if (word === undefined) return traits;
    const pageSize = Object.hasOwn(PAGE_NAMES, word) ? PAGE_NAMES[word] : parseNumber(word);
    if (rights) traits = { ...traits, rights };
    else if (pageSize !== undefined) traits = { ...traits, pageSize: Number(pageSize) };
    else if (["user", "global", "device"].includes(word)) traits = { ...traits, [word]: true };
    else {
      const hint = didYouMean(word, ["user", "global", "device", "rw-", "r-x", "r--", ...Object.keys(PAGE_NAMES)]);
      throw new SyntaxMistake(`"${word.slice(0, 40)}" says nothing about a page${hint}`, position);
    }
  }
}

const virtual =
  (relation: Parameters<typeof relations.virtual>[2]) =>
  (scanner: Scanner): Part => {
    const contents = readContents(scanner);
    return (scope, space) => relations.virtual(space, contents(scope), relation);
  };

/** By their first word. What starts with no such word is a comparison. */
const PARTS: Readonly<Record<string, (scanner: Scanner) => Part>> = {
  phys(scanner) {
    const contents = readContents(scanner);
    return (scope, space) => relations.physical(space, contents(scope, PHYSICAL_BITS));
  },
  slices(scanner) {
    const complement = scanner.accept("~");
    const range = readRange(scanner);
    scanner.expect("of");
    const contents = readContents(scanner);
    return (scope, space) => {
      const slices = complement ? new RangeSet([range(scope)]).outside(EVERYTHING) : [range(scope)];
      return relations.physical(space, contents(scope, PHYSICAL_BITS), slices);
    };
  },
  holds: virtual("holds"),
  "holds-unsafe": virtual("holds-unsafe"),
  reads: virtual("reads"),
  maps(scanner) {
    const range = readBeforeArrow(scanner, readRange);
    const [pa, traits] = [readValue(scanner), readTraits(scanner)];
    return (scope, space) => relations.maps(space, range(scope), fitted(pa(scope), PHYSICAL_BITS), traits);
  },
  unmapped(scanner) {
    const range = readRange(scanner);
    return (scope, space) => relations.unmapped(space, range(scope));
  },
  trace(scanner) {
    const va = readAddress(scanner);
    scanner.expect("=");
    scanner.expect("[");
    const addresses = scanner.sees(/\]/y) ? [] : scanner.list(() => readValue(scanner));
    scanner.expect("]");
    return (scope, space) =>
      relations.trace(
        space,
        va(scope),
        addresses.map((address) => address(scope)),
      );
  },
  perm(scanner) {
    const range = readRange(scanner);
    const mode = scanner.require(/\w+/y, "kernel, user or a package");
    const rights = scanner.require(RIGHTS, "rights such as rw-");
    return (scope, space) => {
      const named = /^(kernel|user|\d\w*)$/.test(mode) ? mode : String(scope.value(mode));
      return relations.permissions(space, range(scope), named, rights);
    };
  },
  aligned(scanner) {
    const [va, size] = [readAddress(scanner), readType(scanner)];
    return (scope) => relations.aligned(va(scope), size);
  },
  noalias(scanner) {
    const ranges = readRanges(scanner);
    return (scope, space) =>
      relations.noAlias(
        space,
        ranges.map((range) => range(scope)),
      );
  },
  plain(scanner) {
    const blessing = readBlessing(scanner);
    return (scope, space) => verdict(plainFailures(scope, space, blessing(scope)));
  },
  replicas: () => (_scope, space) => verdict(space.brokenReplicas()),
  consistent(scanner) {
    const range = scanner.atEnd || scanner.sees(/\*|in\b/y) ? () => EVERYTHING : readRange(scanner);
    if (scanner.sees(/in\b/y)) throw new SyntaxMistake("consistent always judges every space", scanner.position);
    return (scope) => verdict(scope.inconsistencies(range(scope)).map((each) => inconsistencyFailure(scope, each)));
  },
};

function inconsistencyFailure(scope: Scope, { ranges, cause, other }: Inconsistency): Failure {
  const va = ranges[0].start;
  const shown = ranges.slice(0, 4).map((each) => `VA ${rangeText(each)}`);
  const [under, tables] = other ? [` under ${other.tag}`, `the tables of ${other.name}`] : ["", "the tables"];
  return {
    rule: "inconsistent",
    message: `a TLB may still hold an entry for VA ${hex(va, 8)}${under} that ${tables} do not give`,
    va,
    expected: "no stale entry",
    actual: shown.join(", ") + (ranges.length > shown.length ? " and more" : ""),
    walk: cause ? undefined : scope.space(other?.root).lookUp(va).explain(),
    cause,
  };
}

export const ASSERTION_WORDS = Object.keys(PARTS);

const COMPARISONS: Readonly<Record<string, (left: bigint, right: bigint) => boolean>> = {
  "=": (left, right) => left === right,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

/** No variable lies at so low an address, on a machine whose code a C compiler made. */
const SMALL_NUMBER = 0x1000n;

/** For `count = 3`, where `count` is a variable. */
function addressHint(scope: Scope, { word }: Value, address: bigint, other: bigint): string | undefined {
  const size = word === undefined ? undefined : scope.variableSize(word);
  if (size === undefined || other >= SMALL_NUMBER || address < SMALL_NUMBER) return undefined;
  const value = [1, 2, 4, 8].includes(size)
    ? `its value is u${8 * size}[${word}]`
    : `name a member or an element of it`;
  return `${word} stands for the variable's address; ${value}`;
}

function readComparison(scanner: Scanner, otherWords: readonly string[]): Part {
  const { position } = scanner;
  const left = readValue(scanner);
  const subject = scanner.since(position);
  const operator = scanner.match(/[=!<>]=|[=<>]/y);
  if (operator === undefined) {
    if (!left.word) throw scanner.expected('"="');
    const hint = didYouMean(left.word, [...ASSERTION_WORDS, ...otherWords]) || "; a comparison needs = and a value";
    throw new SyntaxMistake(`there is no assertion "${left.word.slice(0, 40)}"${hint}`, position);
  }
  const right = readValue(scanner);
  return (scope) => {
    const bits = left.bits?.(scope) ?? right.bits?.(scope) ?? scope.addressBits;
    const unsigned = (value: Value): bigint => (value(scope) < 0n ? fitted(value(scope), bits) : value(scope));
    const [actual, expected] = [unsigned(left), unsigned(right)];
    const fix = addressHint(scope, left, actual, expected) ?? addressHint(scope, right, expected, actual);
    if (COMPARISONS[operator](actual, expected)) {
      if (fix) scope.hint(fix);
      return verdict([]);
    }
    const show = (value: bigint): string =>
      value < 10n ? String(value) : value < 0x10000n ? `${hex(value)} (${value})` : hex(value);
    const wanted = /^==?$/.test(operator) ? show(expected) : `${operator} ${show(expected)}`;
    return verdict([
      {
        rule: "wrong-value",
        message: `${subject} is ${show(actual)}, and should be ${wanted}`,
        expected: wanted,
        actual: show(actual),
        fix,
      },
    ]);
  };
}

/** Parts with `*` between them. `otherWords` are what else the text could have started with, for suggestions. */
export function readAssertion(scanner: Scanner, otherWords: readonly string[] = []): Assertion {
  const parts: { judge: Part; root?: Value; text: string }[] = [];
  do {
    const { position } = scanner;
    if (parts.length === MOST_PARTS)
      throw new SyntaxMistake(`an assertion may have at most ${MOST_PARTS} parts`, position);
    const word = ASSERTION_WORDS.find((each) => scanner.accept(each));
    const judge = word ? PARTS[word](scanner) : readComparison(scanner, otherWords);
    const root = word && scanner.accept("in") ? readValue(scanner) : undefined;
    parts.push({ judge, root, text: scanner.since(position) });
  } while (scanner.accept("*"));
  return (scope) =>
    relations.separate(parts.map(({ judge, root, text }) => ({ ...judge(scope, scope.space(root?.(scope))), text })));
}
