// The keys of the library's option objects.
import type { Keys } from "../common/keys.js";
import type { TextOptions } from "../report/text.js";
import type { MapOptions, RunLimits } from "./emulator.js";
import type { LoadOptions } from "./load.js";
import type { RoutineOptions, Stretch } from "./snippet/routine.js";

export const RUN_KEYS: Keys<RunLimits> = { maxInstructions: true, timeout: true, until: true };

export const TEXT_KEYS: Keys<TextOptions> = { colour: true, verbose: true };

export const MAP_KEYS: Keys<MapOptions> = {
  size: true,
  space: true,
  pageSize: true,
  rights: true,
  user: true,
  global: true,
  device: true,
};

export const ROUTINE_KEYS: Keys<RoutineOptions> = {
  pre: true,
  frame: true,
  post: true,
  faults: true,
  maxInstructions: true,
  timeout: true,
  interrupt: true,
};

export const INTERRUPT_KEYS: Keys<Required<RoutineOptions>["interrupt"]> = { at: true, number: true };

export const STRETCH_KEYS: Keys<Stretch> = { from: true, until: true, count: true };

export const LOAD_KEYS: Keys<LoadOptions & { name: string }> = {
  name: true,
  machine: true,
  bits: true,
  elfBits: true,
  base: true,
  entry: true,
  directory: true,
  readFile: true,
  includeFolders: true,
  symbols: true,
  macros: true,
  placements: true,
  onWarning: true,
};
