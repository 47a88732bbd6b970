import type { Keys } from "../../common/keys.js";
import type { BuildOptions } from "./build.js";
import type { CompareOptions } from "./compare.js";
import type { TranslateOptions } from "./tree.js";

/** A program may give one object to all three functions. */
export const OPTION_KEYS: Keys<BuildOptions & CompareOptions & TranslateOptions> = {
  width: true,
  k: true,
  j: true,
  hints: true,
  split: true,
  regionBits: true,
  needs: true,
  tlb1: true,
};
