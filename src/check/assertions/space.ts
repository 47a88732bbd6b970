// One address space at one moment, as assertions see it on every MMU. Looking has no effect on the guest.
import { InputError } from "../../common/errors.js";
import type { Finding, Place } from "../../common/findings.js";
import { least, type Range } from "./ranges.js";

export interface Page {
  readonly size: number;
  /** Such as `4K page`. */
  readonly name: string;
  /** Equal exactly when two pages have the same rights, memory type and scope. */
  readonly attributes: number;
  readonly global: boolean;
  readonly device: boolean;
  /** As `rw-`, for `kernel`, `user` or a card's package. */
  rights(mode: string): string;
}

/** One answer of the MMU, for the virtual addresses of its range. */
export interface Lookup extends Range {
  /** Where `start` leads, if it is mapped. */
  readonly pa?: bigint;
  /** Absent too while translation is off. */
  readonly page?: Page;
  /** The physical bytes that the walk reads, in order. */
  readonly trace: readonly Range[];
  /** The walk in words. */
  explain(): string[];
}

/** Why an assertion does not hold. */
export interface Failure {
  /** By default, it is an error of kind `assertion`. */
  readonly kind?: "plain" | "device";
  readonly severity?: "warning";
  readonly rule: string;
  readonly message: string;
  /** The lowest offending address. */
  readonly va?: bigint;
  readonly pa?: bigint;
  readonly expected?: string;
  readonly actual?: string;
  readonly walk?: readonly string[];
  /** The assertion at fault, as it was written. */
  readonly assertion?: string;
  /** The instruction at fault. */
  readonly place?: Place;
  /** The TLB model's account of it. */
  readonly cause?: Finding;
  readonly fix?: string;
  /** Set if a contract's precondition failed. */
  readonly stage?: "pre";
}

/** Physical bytes whose contents differ between two moments. */
export interface Change {
  readonly pa: bigint;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export interface Space {
  /** Where walks begin, in words. It is equal for two spaces exactly when their roots are. */
  readonly root: string;
  /** The bits of a descriptor's first byte that the hardware walker sets. */
  readonly walkerBits?: number;
  /** The answer whose range starts at `va`. */
  lookUp(va: bigint): Lookup;
  /** Undefined unless all of the range is memory, or state of the MMU's own. */
  read(range: Range): Uint8Array | undefined;
  /** Whether memory or a device answers throughout the range. */
  exists(range: Range): boolean;
  /** Ranges that hold every mapped address. */
  mappedRanges(): Range[];
  /** The groups of replicated descriptors that disagree. */
  brokenReplicas(): Failure[];
  /** This space as it is now, for good. */
  freeze(): FrozenSpace;
  /** Tells of each store to state of the MMU's own, until the function that it returns is called. */
  watchCells?(listener: (change: Change) => void): () => void;
}

export interface FrozenSpace extends Space {
  /** The same root over memory as it is now. */
  thawed(): Space;
  /** Ranges that hold every address whose mapping differs in `thawed()`. */
  suspectRanges(): Range[];
  /** What differs in `thawed()`, without the bits that a hardware walker sets. */
  changes(): Iterable<Change>;
}

/** Tables that point at each other can hold more pages than anyone could visit. */
export const MOST_PAGES = 2 ** 20;

export function tooManyPages(): InputError {
  return new InputError(`an assertion may cover at most ${MOST_PAGES} pages and descriptors`);
}

/** The answers for a range, cut to it. */
export function* lookUps(space: Space, range: Range): Generator<Lookup> {
  for (let next = range.start, count = 0; next < range.end; count++) {
    if (count === MOST_PAGES) throw tooManyPages();
    const lookup = space.lookUp(next);
    next = least(lookup.end, range.end);
    yield next === lookup.end ? lookup : { ...lookup, end: next };
  }
}

/** The physical bytes of a mapped answer. */
export function target({ start, end, pa = 0n }: Lookup): Range {
  return { start: pa, end: pa + end - start };
}
