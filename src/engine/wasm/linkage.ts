// The functions that the interpreter and compiled regions call.
import { ValueType } from "./opcodes.js";
import { typeOf } from "./writer.js";

/** The place in the function table of the interpreter's steps on vectors. */
export const VECTOR_STEPS = 1;

/** Function indexes in a module of regions. */
export const enum Service {
  /** (address, request, site, budget): the host address, or 0 if the instruction is abandoned. */
  Locate,
  /** (helper, a, b, c, site, budget): the helper's result. */
  Call,
  /** (site, budget): abandons the instruction, to run it alone. */
  Retry,
  /** (site, budget): goes on with that instruction, as the first of a block. */
  Restart,
  /** (budget, pc, mode): goes on there. */
  Dispatch,

  /** (budget): goes on at the state's pc and mode, unless the run loop wants attention. */
  Resume,
}

const I32 = ValueType.I32;

export function serviceParameters(wide: boolean): ValueType[][] {
  const address = typeOf(wide);
  return [[address, I32, I32, I32], [I32, I32, I32, I32, I32, I32], [I32, I32], [I32, I32], [I32, address, I32], [I32]];
}

/** The core module imports these from JavaScript. Its services follow them, and then the interpreter. */
export interface SlowPaths {
  locate(low: number, high: number, request: number, site: number, budget: number): number;
  call(helper: number, a: number, b: number, c: number, site: number, budget: number): number;
  retry(site: number, budget: number): number;
  commit(): number;
  /** Puts the page of the state's pc in the fast TLB. Zero if the run loop has to see to it. */
  fetch(budget: number): number;
}

export const enum SlowPath {
  Locate,
  Call,
  Retry,
  Commit,
  Fetch,
}

export const SLOW_PATH_PARAMETERS = [5, 6, 2, 0, 1].map((count) => Array<ValueType>(count).fill(I32));

/** A service's function index in the core module. */
export function coreIndex(service: Service): number {
  return SLOW_PATH_PARAMETERS.length + service;
}
