// The maps-to relations of Kolanski, "Verification of Programs in Virtual Memory Using Separation Logic", on one state.
import { littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { formatSize, hex } from "../../common/format.js";
import { Claim, type Share, sliced, viewed, whole } from "./claim.js";
import { byStart, type Range, rangeAt, RangeSet, rangeText } from "./ranges.js";
import { type Failure, type Lookup, lookUps, type Page, type Space, target } from "./space.js";

/** An assertion that fails owns nothing. */
export interface Verdict {
  readonly failures: readonly Failure[];
  readonly claim: Claim;
}

/** Values of one size, one after another from the start of the range. An undefined or missing one may be anything. */
export interface Contents extends Range {
  readonly size: number;
  readonly values: readonly (bigint | undefined)[];
}

/** What `maps` may say besides the address. */
export interface PageTraits {
  /** In bytes. */
  readonly pageSize?: number;
  /** Such as `rw-`. */
  readonly rights?: string;
  /** User code has those rights too. */
  readonly user?: boolean;
  readonly global?: boolean;
  readonly device?: boolean;
}

export function verdict(failures: readonly Failure[], shares: readonly Share[] = []): Verdict {
  return { failures, claim: new Claim(failures.length > 0 ? [] : shares) };
}

export function traceShares(lookup: Lookup): Share[] {
  return lookup.trace.map((descriptor) => sliced(descriptor, [lookup]));
}

function at(lookup: Lookup, rule: string, problem: string, expected: string, actual: string): Failure {
  const { start: va, pa } = lookup;
  return { rule, message: `VA ${hex(va, 8)} ${problem}`, va, pa, expected, actual, walk: lookup.explain() };
}

function readMemory(space: Space, range: Range): Uint8Array {
  const bytes = space.read(range);
  if (!bytes) throw new InputError(`PA ${hex(range.start, 8)} is not memory, so it has no value to assert`);
  return bytes;
}

function checkExists(space: Space, range: Range): void {
  if (!space.exists(range)) throw new InputError(`there is no memory or device throughout PA ${rangeText(range)}`);
}

/** The value at a virtual address, or undefined if a byte of it is not mapped. */
export function readVirtual(space: Space, range: Range): bigint | undefined {
  const found = [...lookUps(space, range)];
  if (found.some(({ pa }) => pa === undefined)) return undefined;
  return littleEndianValue(Uint8Array.from(found.flatMap((lookup) => [...readMemory(space, target(lookup))])));
}

function wrongValue(
  contents: Contents,
  label: string,
  read: (range: Range) => bigint | undefined,
): (Failure & { address: bigint }) | undefined {
  for (const [index, value] of contents.values.entries()) {
    const address = contents.start + BigInt(index * contents.size);
    const found = value === undefined ? undefined : read(rangeAt(address, contents.size));
    if (value === undefined || found === undefined || found === value) continue;
    const [expected, actual] = [value, found].map((each) => hex(each, 2 * contents.size));
    return {
      rule: "wrong-value",
      message: `${label} ${hex(address, 8)} holds ${actual}, not ${expected}`,
      expected,
      actual,
      address,
    };
  }
  return undefined;
}

/** `phys`, or with `slices` the relation of that name. */
export function physical(space: Space, contents: Contents, slices?: Range[]): Verdict {
  const wrong = wrongValue(contents, "PA", (range) => littleEndianValue(readMemory(space, range)));
  checkExists(space, contents);
  return verdict(wrong ? [{ ...wrong, pa: wrong.address }] : [], [slices ? sliced(contents, slices) : whole(contents)]);
}

export function virtual(space: Space, contents: Contents, relation: "holds" | "holds-unsafe" | "reads"): Verdict {
  const found = [...lookUps(space, contents)];
  const missing = found.find(({ pa }) => pa === undefined);
  if (missing) return verdict([at(missing, "not-mapped", "is not mapped", "a mapping", "no mapping")]);
  const failures: Failure[] = [];
  const wrong = wrongValue(contents, "VA", (range) => readVirtual(space, range));
  if (wrong) {
    const lookup = space.lookUp(wrong.address);
    failures.push({ ...wrong, va: wrong.address, pa: lookup.pa, walk: lookup.explain() });
  }
  for (const lookup of found) checkExists(space, target(lookup));
  const shares = found.flatMap(traceShares);
  if (relation === "reads")
    return verdict(failures, [...shares, ...found.map((each) => viewed(target(each), each.start))]);

  const descriptors = new RangeSet(relation === "holds" ? shares : []);
  const inTrace = found.find((lookup) => descriptors.within(target(lookup)).length > 0);
  if (inTrace) {
    const pa = descriptors.within(target(inTrace))[0].start;
    const lookup = space.lookUp(inTrace.start + pa - target(inTrace).start);
    const problem = `leads to PA ${hex(pa, 8)}, which is part of a descriptor that maps it`;
    failures.push(at(lookup, "self-mapped", problem, "ordinary memory", "its own descriptor"));
  }
  failures.push(...aliasing(found, "overlap"));
  return verdict(failures, [...shares, ...found.map((lookup) => whole(target(lookup)))]);
}

function traitsText(page: Page, traits: PageTraits): string {
  const mode = traits.user ? "user" : "kernel";
  const rights = traits.rights ? `${mode} ${page.rights(mode)}` : traits.user && page.rights(mode) !== "---" && "user";
  return [rights, traits.global && page.global && "global", traits.device && page.device && "device"]
    .filter(Boolean)
    .join(", ");
}

export function maps(space: Space, range: Range, pa: bigint, traits: PageTraits = {}): Verdict {
  const { pageSize, rights, user, global, device } = traits;
  const mode = user ? "user" : "kernel";
  const wanted = [rights ? `${mode} ${rights}` : user && "user", global && "global", device && "device"]
    .filter(Boolean)
    .join(", ");
  const failures = new Map<string, Failure>();
  const found = [...lookUps(space, range)];
  for (const lookup of found) {
    const fail = (rule: string, problem: string, expected: string, actual: string): void => {
      if (!failures.has(rule)) failures.set(rule, at(lookup, rule, problem, expected, actual));
    };
    const { page } = lookup;
    const expected = pa + lookup.start - range.start;
    if (lookup.pa === undefined) fail("not-mapped", "is not mapped", `PA ${hex(expected, 8)}`, "no mapping");
    else if (lookup.pa !== expected) {
      const [right, wrong] = [expected, lookup.pa].map((each) => `PA ${hex(each, 8)}`);
      fail("wrong-pa", `leads to ${wrong}, not ${right}`, right, wrong);
    } else if (pageSize !== undefined && page?.size !== pageSize) {
      fail("wrong-size", `is not in a page of ${formatSize(pageSize)}`, formatSize(pageSize), page?.name ?? "no page");
    } else if (wanted && (page && traitsText(page, traits)) !== wanted) {
      fail("wrong-perm", `is not mapped as ${wanted}`, wanted, (page && traitsText(page, traits)) || "none of these");
    }
  }
  return verdict([...failures.values()], found.flatMap(traceShares));
}

export function unmapped(space: Space, range: Range): Verdict {
  const shares: Share[] = [];
  for (const lookup of lookUps(space, range)) {
    if (lookup.pa === undefined) shares.push(...traceShares(lookup));
    else
      return verdict([
        at(lookup, "is-mapped", `is mapped, to PA ${hex(lookup.pa, 8)}`, "no mapping", `PA ${hex(lookup.pa, 8)}`),
      ]);
  }
  return verdict([], shares);
}

export function trace(space: Space, va: bigint, wanted: readonly bigint[]): Verdict {
  const lookup = space.lookUp(va);
  const [expected, actual] = [wanted, lookup.trace.map(({ start }) => start)].map((addresses) => {
    return `[${addresses.map((address) => hex(address, 8)).join(", ")}]`;
  });
  return verdict(
    expected === actual ? [] : [at(lookup, "wrong-trace", "is walked through other descriptors", expected, actual)],
  );
}

export function permissions(space: Space, range: Range, mode: string, expected: string): Verdict {
  for (const lookup of lookUps(space, range)) {
    const actual = lookup.pa === undefined ? "---" : (lookup.page?.rights(mode) ?? "rwx");
    if (actual !== expected)
      return verdict([
        at(lookup, "wrong-perm", `has the rights ${actual} for ${mode}, not ${expected}`, expected, actual),
      ]);
  }
  return verdict([]);
}

/** C's demands of a pointer. An aligned one can have a byte at address 0 only by being null. */
export function aligned(va: bigint, size: number): Verdict {
  if (va !== 0n && va % BigInt(size) === 0n) return verdict([]);
  const message = `VA ${hex(va, 8)} is ${va === 0n ? "null" : `not a multiple of ${size}`}`;
  return verdict([{ rule: "guard", message, va, expected: `a multiple of ${size} other than 0`, actual: hex(va, 8) }]);
}

export function noAlias(space: Space, ranges: readonly Range[]): Verdict {
  const found = new RangeSet(ranges).ranges.flatMap((range) => [...lookUps(space, range)]);
  return verdict(
    aliasing(
      found.filter(({ pa }) => pa !== undefined),
      "alias",
    ),
  );
}

/** The lowest physical byte that two of the answers share. */
function aliasing(found: readonly Lookup[], rule: string): Failure[] {
  const sorted = found.map((lookup) => ({ ...target(lookup), lookup })).sort(byStart);
  const index = sorted.findIndex(({ start }, place) => place > 0 && start < sorted[place - 1].end);
  if (index < 0) return [];
  const pa = sorted[index].start;
  const parties = sorted.slice(index - 1, index + 1);
  const [va, other] = parties.map(({ start, lookup }) => lookup.start + pa - start);
  const message = `VA ${hex(va, 8)} and VA ${hex(other, 8)} both lead to PA ${hex(pa, 8)}`;
  return [{ rule, message, va, pa, walk: parties.flatMap(({ lookup }) => lookup.explain()) }];
}

/** The separating conjunction of named verdicts. */
export function separate(parts: readonly (Verdict & { readonly text: string })[]): Verdict {
  const failures: Failure[] = parts.flatMap((part) =>
    part.failures.map((failure) => ({ ...failure, assertion: part.text })),
  );
  const owners = parts.filter(({ claim }) => claim.shares.length > 0);
  for (const [index, part] of owners.entries()) {
    for (const earlier of owners.slice(0, index)) {
      const pa = earlier.claim.collision(part.claim);
      if (pa === undefined) continue;
      const message = `two assertions both own PA ${hex(pa, 8)}`;
      failures.push({ rule: "overlap", message, pa, assertion: `${earlier.text}\n* ${part.text}` });
      break;
    }
  }
  return { failures, claim: Claim.union(owners.map(({ claim }) => claim)) };
}
