// Where things lie in a system's WebAssembly memory. The host backs only the pages that are touched.
import { STATE_WORDS } from "./state.js";

const MIB = 1 << 20;

/** Non-zero once a slow path or a helper has abandoned the instruction. */
export const ABANDONED = STATE_WORDS * 4;
/** The record of the block whose counter has just run out, or 0. */
export const HOT_BLOCK = ABANDONED + 4;

/** Non-zero once translated code has been dropped: the open calls may not return into it. */
export const CODE_DROPPED = ABANDONED + 8;
/** All ones during a trial run, whose accesses must all take the slow path. */
export const FORCED_MISS = ABANDONED + 12;
/** The value of a single store, for the slow path; also where a store that the slow path made lands again. */
export const STORE_VALUE = ABANDONED + 16;
/** Changes whenever a device may have. */
export const DEVICE_EPOCH = ABANDONED + 32;
/** The bytes of an access that is not one run of host memory. */
export const STAGING = 0x1100;

/** The interpreter's operands have 16-bit addresses: slots, these constants (8 bytes each), and temporaries. */
export const SMALL_CONSTANTS = 0x1200;
export const LEAST_SMALL_CONSTANT = -256;
export const SMALL_CONSTANT_COUNT = 1536;
export const TEMPORARIES = SMALL_CONSTANTS + 8 * SMALL_CONSTANT_COUNT;
export const TEMPORARIES_END = 0x10000;

/** The records of memory/device-access.ts. */
export const STEADY_READS = TEMPORARIES_END;

/** Maps a host address and a mode to code: four words an entry. */
export const LOOKUP = MIB;
export const LOOKUP_BITS = 18;

export const FAST_TLB = LOOKUP + (16 << LOOKUP_BITS);
export const FAST_TLB_VIEW_BYTES = 16 * MIB;

export const BYTECODE = FAST_TLB + 4 * FAST_TLB_VIEW_BYTES;
export const BYTECODE_END = BYTECODE + 64 * MIB;

export const GUEST_MEMORY = BYTECODE_END;
/** 3.5 GiB of RAM, and room for ROM and video memory. */
export const MAX_GUEST_MEMORY = (3584 + 192) * MIB;
