/** The modes and segments in which instructions are compared. */
import { Random } from "../../../src/common/random.js";
import type { CodeSize } from "../../../src/encoding/x86/instruction.js";

/** The only memory there is: a page for the code, then two for data. */
export const WINDOW = 0x20000000;
export const WINDOW_SIZE = 0x3000;
export const CODE_OFFSET = 0x800;
export const CODE_SIZE = 128;
/** That of qemu-runner.c. Its `iret` to a 16-bit stack leaves the upper half of this in ESP. */
export const KERNEL_STACK = 0x308000;

export interface Environment {
  readonly name: string;
  /** Not every host runs 32-bit code. So the host gets its 64-bit twin, and QEMU covers what has none. */
  readonly oracle: "host" | "qemu";
  /** Also the size of the stack. */
  readonly codeSize: CodeSize;
  /** Of ES, CS, SS, DS, FS and GS. QEMU checks no limits, so all are 4 GiB. */
  readonly bases: readonly number[];
}

const FLAT = [0, 0, 0, 0, 0x01230000, WINDOW - 0x100];
const SEGMENTED = [WINDOW - 0x4000, WINDOW, WINDOW - 0x1000, WINDOW + 0x800, WINDOW, 0xf0000000];

export const ENVIRONMENTS: readonly Environment[] = [
  { name: "64-bit on the host", oracle: "host", codeSize: 64, bases: FLAT },
  { name: "32-bit on the host", oracle: "host", codeSize: 32, bases: FLAT },
  { name: "32-bit flat on QEMU", oracle: "qemu", codeSize: 32, bases: FLAT },
  { name: "32-bit segmented on QEMU", oracle: "qemu", codeSize: 32, bases: SEGMENTED },
  { name: "16-bit segmented on QEMU", oracle: "qemu", codeSize: 16, bases: SEGMENTED },
];

const poolRandom = new Random(86);
/** A case's memory starts as a piece of this. */
export const POOL = Uint8Array.from({ length: 2 * WINDOW_SIZE }, () => poolRandom.below(256));
