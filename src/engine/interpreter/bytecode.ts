// The interpreter's form of a block of IR: a header, then steps of 8 or 16 bytes. A step is four halfwords (opcode,
// then d, a and b) and perhaps two words (x and y). d, a and b are the addresses of a result and of operands.

/** Besides these, WebAssembly's operators, loads (d = [a + b]) and stores ([a + b] = d) keep their own opcodes. */
export const enum Step {
  /** d = a */
  Move32,
  Move64,
  /** d = the word in a and b. */
  Constant32,
  /** d = x, y */
  Constant64,
  /** d = [x] ? a : b */
  Select32,
  Select64,
  /** d = the host address of a; b: the value of a store; x: the request; y: the site. */
  Locate,
  Commit,
  /** d = helper x with a, b and the operand at x's upper half; y: the site. */
  Call,
  /** Skips as many bytes as the word in a and b says, unless d is non-zero. */
  When,
  /** The site is the word in a and b. */
  Retry,
  /** d: the instruction count; x: the offset from the frame; y: the mode. */
  Branch,
  /** d: the instruction count; a: the target; b: the mode. A profile follows a Jump and an Enter. */
  Jump,
  Enter,
  Return,
  /** d: the instruction count. */
  Resume,
  /** Any step that involves a 128-bit value: see vector-steps.ts. */
  Vector,
}

/** Besides these, WebAssembly's vector operators keep their own opcodes. */
export const enum VectorStep {
  Move = 1,
  Select,
}

/** Byte offsets in a step. */
export const enum Field {
  D = 2,
  A = 4,
  B = 6,
  X = 8,
  Y = 12,
}

/** The header is the number of runs left until the block is hot, the block's number, and its misses in the fast TLB. */
export const HEADER_BYTES = 16;
export const MISSES_FIELD = 8;
/** The number is negative once the block's region has been dropped. */
export const NUMBER_FIELD = 4;
/** A profile is how many places a jump has led to, how many it has room for, and their offsets from the frame and modes. */
export const CALL_TARGETS = 5;
export const JUMP_TARGETS = 48;
export const SHORT_STEP = 8;
export const LONG_STEP = 16;
