// When virtual memory behaves as plain memory, after Tews, Völp and Weber, "Formal Memory Models for the Verification
// of Low-Level Operating-System Code", section 5.3. It works in bytes: neighbours in one frame are no aliases.
import { hex } from "../../common/format.js";
import { byStart, greatest, least, type Range, RangeSet, rangeText } from "../assertions/ranges.js";
import { type Failure, type Lookup, lookUps, type Space, target } from "../assertions/space.js";
import type { Scope } from "../assertions/values.js";
import type { Blessed, Blessing } from "./blessing.js";

/** The physical bytes that one walk gives to a blessed range. */
export interface Piece extends Range {
  readonly blessed: Blessed;
  readonly lookup: Lookup;
}

export const label = ({ name, writable }: Blessed): string => `${name} (${writable ? "rw" : "ro"})`;

/** The virtual address of one of a piece's bytes. */
export const addressOf = ({ start, lookup }: Piece, pa: bigint): bigint => lookup.start + pa - start;

export function piecesOf(space: Space, { ranges }: Blessing): Piece[] {
  return ranges.flatMap((blessed) =>
    [...lookUps(space, blessed)].map((lookup) => ({ ...target(lookup), blessed, lookup })),
  );
}

/** One failure for each rule and range, at its lowest address. */
class Failures {
  readonly all = new Map<string, Failure>();

  add(rule: string, piece: Piece, pa: bigint, problem: string, other?: Piece): void {
    const { blessed, lookup } = piece;
    const key = `${rule} ${blessed.name} ${other?.blessed.name}`;
    if (this.all.has(key)) return;
    const va = addressOf(piece, pa);
    this.all.set(key, {
      kind: "plain",
      rule,
      message: `VA ${hex(va, 8)} of ${label(blessed)} ${problem}`,
      va,
      pa: lookup.pa === undefined ? undefined : pa,
      walk: [...lookup.explain(), ...(other && other !== piece ? other.lookup.explain() : [])],
    });
  }
}

/** Every broken condition. The TLB is judged only in the current space. */
export function plainFailures(scope: Scope, space: Space, blessing: Blessing): Failure[] {
  const failures = new Failures();
  const pieces = piecesOf(space, blessing);
  const stale = new RangeSet(space.root === scope.space().root ? scope.inconsistent() : []);
  for (const piece of pieces) {
    const { lookup, blessed, start } = piece;
    const doubtful = stale.within(lookup).at(0);
    if (doubtful) {
      const cause = scope.staleCause(doubtful.start);
      const problem = `may be translated otherwise by a TLB${cause ? `, since ${cause}` : ""}`;
      failures.add("tlb", piece, start + doubtful.start - lookup.start, problem);
    }
    if (lookup.pa === undefined) {
      failures.add("unmapped", piece, start, "is not mapped");
      continue;
    }
    const rights = lookup.page?.rights(blessing.mode) ?? "rwx";
    if (!rights.startsWith(blessed.writable ? "rw" : "r"))
      failures.add("rights", piece, start, `has the rights ${rights} for ${modeText(blessing.mode)}`);
    checkBacking(scope, space, piece, failures);
  }
  const mapped = pieces.filter(({ lookup }) => lookup.pa !== undefined).sort(byStart);
  checkAliases(mapped, failures);
  checkTables(mapped, failures);
  return [...failures.all.values()];
}

export function modeText(mode: string): string {
  return mode === "kernel" || mode === "user" ? `${mode} mode` : `package ${mode}`;
}

function checkBacking(scope: Scope, space: Space, piece: Piece, failures: Failures): void {
  for (const { kind, name, ...range } of scope.backing(piece)) {
    if (kind === "ram" || (kind === "rom" && !piece.blessed.writable)) continue;
    const problem = `is at PA ${rangeText(range)}, ${kind === "none" ? "where there is no memory" : `in ${name}`}`;
    failures.add(kind === "device" ? "device" : "backing", piece, range.start, problem);
  }
  for (const descriptor of piece.lookup.trace) {
    const [{ kind, name }] = scope.backing(descriptor);
    // The card's tables are the MMU's own state.
    if (kind === "ram" || (kind === "none" && space.read(descriptor))) continue;
    const problem = `is mapped by the descriptor at PA ${hex(descriptor.start, 8)}, which is in ${name} and not in RAM`;
    failures.add("backing", piece, piece.start, problem);
  }
}

/** In rising order, a piece that overlaps any earlier one overlaps the one that reaches furthest. */
function checkAliases(sorted: readonly Piece[], failures: Failures): void {
  let furthest: Piece | undefined;
  let furthestWritable: Piece | undefined;
  for (const piece of sorted) {
    const other = piece.blessed.writable ? furthest : furthestWritable;
    if (other && other.end > piece.start) {
      const shared = { start: piece.start, end: least(piece.end, other.end) };
      const there = `VA ${hex(addressOf(other, piece.start), 8)} of ${label(other.blessed)}`;
      failures.add("alias", piece, piece.start, `shares PA ${rangeText(shared)} with ${there}`, other);
    }
    if (!furthest || piece.end > furthest.end) furthest = piece;
    if (piece.blessed.writable && (!furthestWritable || piece.end > furthestWritable.end)) furthestWritable = piece;
  }
}

/** Even a byte that is only read counts, since a walker may set its accessed bit. */
function checkTables(pieces: readonly Piece[], failures: Failures): void {
  const descriptors = new RangeSet(pieces.flatMap(({ lookup }) => lookup.trace));
  const seen = new Set<Blessed>();
  for (const piece of pieces) {
    const shared = seen.has(piece.blessed) ? undefined : descriptors.within(piece).at(0);
    if (!shared) continue;
    seen.add(piece.blessed);
    const holds = ({ start, end }: Range): boolean => start <= shared.start && shared.start < end;
    const user = pieces.find(({ lookup }) => lookup.trace.some(holds)) as Piece;
    const { start } = user.lookup.trace.find(holds) as Range;
    const problem = `is part of the descriptor at PA ${hex(start, 8)}, which maps VA ${rangeText(user.lookup)} of ${label(user.blessed)}`;
    failures.add("table-overlap", piece, greatest(start, piece.start), problem, user);
  }
}
