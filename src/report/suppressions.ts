import { InputError } from "../common/errors.js";
import { type Finding, FINDING_KINDS, type Place, type Suppressor } from "../common/findings.js";
import { hex } from "../common/format.js";
import { parseInteger } from "../common/options.js";
import { didYouMean } from "../common/suggest.js";
import { decodeText } from "../common/text.js";
import type { Names } from "../image/names.js";

/** In each field `*` stands for any text. A place is a symbol, `symbol+0x8`, `vm.c:41` or an address, anywhere in a call stack. */
export interface Suppression {
  /** A kind, or `kind:rule`. */
  readonly kind: string;
  /** Where the access is; or where the origin is, unless `origin` is given. */
  readonly place: string;
  readonly origin?: string;
}

const MAX_SUPPRESSIONS = 10_000;

/** Reads lines of `KIND PLACE [ORIGIN]`, with `#` comments. `name` is the file's, for messages. */
export function parseSuppressions(source: string | Uint8Array, name = "suppressions"): Suppression[] {
  const text = decodeText(typeof source === "string" ? new TextEncoder().encode(source) : source);
  const suppressions: Suppression[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const refuse = (problem: string): never => {
      throw new InputError(`${name}:${index + 1}: ${problem}`);
    };
    const words = line.split("#", 1)[0].trim().split(/\s+/, 4);
    if (words[0] === "") continue;
    if (words.length < 2 || words.length > 3) refuse('expected a kind and a symbol, such as "tlb-barrier set_pte"');
    const [kind, place, origin] = [words[0].toLowerCase(), words[1], words.at(2)];
    const [bareKind] = kind.split(":");
    if (!FINDING_KINDS.some((known) => matches(bareKind, known))) {
      const hint = didYouMean(bareKind, FINDING_KINDS) || "; lookaside explain lists them";
      refuse(`there is no kind of finding "${bareKind.slice(0, 60)}"${hint}`);
    }
    if (suppressions.length === MAX_SUPPRESSIONS) refuse(`there may be at most ${MAX_SUPPRESSIONS} suppressions`);
    suppressions.push({ kind, place, ...(origin && { origin }) });
  }
  return suppressions;
}

/** Tells whether any of the suppressions covers a finding. */
export function suppressor(suppressions: readonly Suppression[], names: Names): Suppressor {
  const spellings = (place: Place | undefined): string[] => {
    if (!place) return [""];
    const frames =
      place.stack?.filter(({ kind }) => kind !== "guess") ??
      names.functionsAt(place.pc).map((named) => ({ ...named, pc: place.pc }));
    return frames.flatMap(({ pc, function: name, source = "" }) => {
      const range = names.rangeAt(pc);
      const named = range ? [range.name, `${range.name}+${hex(pc - range.address)}`] : [];
      return [hex(pc), source, ...named, ...(name === undefined ? [] : [name, withoutParameters(name)])];
    });
  };
  const rules = suppressions.map(({ kind, place, origin }) => {
    return {
      kind,
      place: canonical(place),
      origin: origin && canonical(origin),
      line: [kind, place, origin ?? ""].join(" ").trim(),
    };
  });
  const covering = (finding: Finding, among: typeof rules): typeof rules => {
    const kinds = [finding.kind, `${finding.kind}:${finding.rule ?? ""}`.toLowerCase()];
    const candidates = among.filter(({ kind }) => matchesAny(kind, kinds));
    if (candidates.length === 0) return [];
    const [used, blamed] = [spellings(finding.access), spellings(finding.origin)];
    return candidates.filter(({ place, origin }) => {
      return origin
        ? matchesAny(place, used) && matchesAny(origin, blamed)
        : matchesAny(place, used) || matchesAny(place, blamed);
    });
  };
  const unused = (findings: readonly Finding[]): string[] => {
    let left = rules;
    for (const finding of findings) {
      const used = new Set(covering(finding, left));
      if (used.size > 0) left = left.filter((rule) => !used.has(rule));
    }
    return left.map(({ line }) => line);
  };
  return Object.assign((finding: Finding) => covering(finding, rules).length > 0, rules.length > 0 && { unused });
}

/** A line has no room for the spaces of a C++ function's parameters. */
function withoutParameters(name: string): string {
  return name.split("(", 1)[0];
}

/** Writes an address or an offset as reports do. */
function canonical(place: string): string {
  const start = place.lastIndexOf("+") + 1;
  const number = parseInteger(place.slice(start));
  return number === undefined ? place : place.slice(0, start) + hex(number);
}

function matchesAny(pattern: string, texts: readonly string[]): boolean {
  return texts.some((text) => matches(pattern, text));
}

/** It takes linear time, which a regular expression with many stars would not. */
function matches(pattern: string, text: string): boolean {
  const [head, ...middle] = pattern.split("*");
  const tail = middle.pop();
  if (tail === undefined) return pattern === text;
  if (!text.startsWith(head)) return false;
  let position = head.length;
  for (const part of middle) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - tail.length >= position && text.endsWith(tail);
}
