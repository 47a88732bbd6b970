// The cache maintenance operations (ARMv7-A manual, B4.2.1).
import * as Steps from "../../check/cache/frame.js";
import type { CacheLevel } from "../../check/cache/sweeps.js";

/** CCSIDR, by CSSELR: 32K of data, 32K of instructions and 2304K at level 2. */
export const CACHE_SIZES = [0x701fe00a, 0x201fe00a, 0x711fe07a];

/** The data caches. CLIDR puts the point of unification after the first, and that of coherency after the second. */
export const CACHE_LEVELS: readonly CacheLevel[] = [CACHE_SIZES[0], CACHE_SIZES[2]].map((size) => ({
  sets: ((size >> 13) & 0x7fff) + 1,
  ways: ((size >> 3) & 0x3ff) + 1,
}));

interface CacheOperation {
  readonly name: string;
  readonly by: "address" | "set and way" | "nothing";
  readonly transition: Steps.Transition;
  /** What a complete sweep of each level does. */
  readonly levels?: readonly Steps.Transition[];
}

const CLEANS = [Steps.CLEAN_TO_UNIFICATION, Steps.CLEAN_LEVEL_2];
const DISCARDS = [Steps.DISCARD_LEVEL_1, Steps.DISCARD_LEVEL_2];

export const CACHE_OPERATIONS: readonly CacheOperation[] = [
  { name: "ICIALLUIS", by: "nothing", transition: Steps.INVALIDATE },
  { name: "ICIALLU", by: "nothing", transition: Steps.INVALIDATE },
  { name: "ICIMVAU", by: "address", transition: Steps.INVALIDATE },
  { name: "DCIMVAC", by: "address", transition: Steps.DISCARD },
  { name: "DCCMVAC", by: "address", transition: Steps.CLEAN_TO_COHERENCY },
  { name: "DCCMVAU", by: "address", transition: Steps.CLEAN_TO_UNIFICATION },
  { name: "DCCIMVAC", by: "address", transition: Steps.CLEAN_TO_COHERENCY },
  { name: "DCISW", by: "set and way", transition: Steps.DISCARD, levels: DISCARDS },
  { name: "DCCSW", by: "set and way", transition: Steps.CLEAN_TO_COHERENCY, levels: CLEANS },
  { name: "DCCISW", by: "set and way", transition: Steps.CLEAN_TO_COHERENCY, levels: CLEANS },
];
