/** The modes and segments in which instructions are compared with the host CPU. */
import { Random } from "../../src/common/random.js";
import type { CodeSize } from "../../src/cpu/x86/instruction.js";

/** The only memory there is: a page for the code, then two for data. */
export const WINDOW = 0x20000000;
export const WINDOW_SIZE = 0x3000;
export const CODE_OFFSET = 0x800;

export interface Segment {
  readonly base: number;
  /** Below 1 MiB, or else 4 GiB less one. */
  readonly limit: number;
  readonly type: "data" | "read-only" | "expand-down" | "code";
}

export interface Environment {
  readonly name: string;
  /** Also the size of the stack. */
  readonly codeSize: CodeSize;
  /** ES, CS, SS, DS, FS and GS. */
  readonly segments: readonly Segment[];
}

const unlimited = (base: number, type: Segment["type"] = "data"): Segment => ({ base, limit: 0xffffffff, type });
const FLAT = [
  unlimited(0),
  unlimited(0, "code"),
  unlimited(0),
  unlimited(0),
  unlimited(0x01230000),
  unlimited(WINDOW - 0x100),
];
/** Each limit cuts through the window. */
const SEGMENTED: Segment[] = [
  { base: WINDOW - 0x4000, limit: 0x51ff, type: "expand-down" },
  { base: WINDOW, limit: 0x1fff, type: "code" },
  { base: WINDOW - 0x1000, limit: 0x3bff, type: "data" },
  { base: WINDOW + 0x800, limit: 0x23ff, type: "data" },
  { base: WINDOW, limit: 0xffff, type: "read-only" },
  unlimited(0xf0000000),
];

export const ENVIRONMENTS: readonly Environment[] = [
  { name: "64-bit", codeSize: 64, segments: FLAT },
  { name: "32-bit flat", codeSize: 32, segments: FLAT },
  { name: "32-bit segmented", codeSize: 32, segments: SEGMENTED },
  { name: "16-bit segmented", codeSize: 16, segments: SEGMENTED },
];

const poolRandom = new Random(86);
/** A case's memory starts as a piece of this. */
export const POOL = Uint8Array.from({ length: 2 * WINDOW_SIZE }, () => poolRandom.below(256));
