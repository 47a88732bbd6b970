/** Guarded entries and translations in words. */
import { formatSize, hex } from "../../common/format.js";
import type { Candidate, Visit } from "./descent.js";
import { guardLength, isTable, pointerOf, tableOf, typeOf, type Words } from "./format.js";
import { type Resolution, rightNames } from "./resolve.js";

export const describeRights = (rights: number): string => ["read", ...rightNames(rights)].join(" ");

function describeGuard(g: number): string {
  const length = guardLength(g);
  if (length === 0) return "no guard";
  return length === 32 ? "no guard delimiter" : `${length}-bit guard ${hex(g >>> (32 - length))}`;
}

/** `2-bit guard 0x1, table of 4 at PA 0x40004020, read user write`. */
export function describeWords({ g, p }: Words): string {
  const type = typeOf(g);
  if (type === "invalid" || type === "malformed") return type;
  const pointer = hex(pointerOf(p), 8);
  const target = isTable(type)
    ? `${type} of ${tableOf(p).count} at PA ${hex(tableOf(p).base, 8)}`
    : type === "alias" || type === "call"
      ? `${type} to VA ${pointer}`
      : `${type} at PA ${pointer}`;
  return `${describeGuard(g)}, ${target}, ${describeRights(p)}`;
}

function describeCandidate(entry: Candidate): string {
  const place = entry.address === undefined ? "ROOT" : `entry at PA ${hex(entry.address, 8)}`;
  return `${place}: G ${hex(entry.g, 8)} P ${hex(entry.p, 8)} (${describeWords(entry)})`;
}

const describeVisit = (visit: Visit): string =>
  `${describeCandidate(visit)} for ${formatSize(2 ** visit.bitsLeft)} at VA ${hex(visit.base, 8)}`;

/** One line for each entry on the way, and one for the outcome. */
export function describeResolution({ hops, outcome, detail, target, rights, steps }: Resolution): string[] {
  const lines = hops.flatMap(({ va, path, miss }, index) => [
    ...(index > 0 ? [`again from the root, for VA ${hex(va, 8)}`] : []),
    ...path.map(describeVisit),
    ...(miss?.candidates.map(describeCandidate) ?? []),
  ]);
  const result = outcome === "page" ? `PA ${hex(target, 8)}, ${describeRights(rights)}` : detail;
  return [...lines, `after ${steps} ${steps === 1 ? "step" : "steps"}: ${result}`];
}
