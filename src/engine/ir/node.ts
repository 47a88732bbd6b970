// A block of IR is a list of nodes. Each says below what its operands (a, b, c) and immediates (x, y) are.

export const enum Type {
  /** 32 bits. */
  Word,
  /** 64 bits. */
  Long,
  /** 128 bits. */
  Vector,
}

export function integerType(wide: boolean): Type {
  return wide ? Type.Long : Type.Word;
}

export const enum Kind {
  /** x, y: the low and high words of an integer. Constants are operands only, and are not in the list. */
  Constant,
  /** x: a WebAssembly opcode; a, and perhaps b. */
  Operate,
  /** x: the opcode of a WebAssembly vector operator; y: its lane; a, and perhaps b and c. */
  Vector,
  /** a if c is non-zero, else b. */
  Select,
  /** x: the slot. */
  Get,
  /** Reads host memory at a + x. y: the WebAssembly opcode. */
  Load,
  // The kinds from here on have effects.
  /** x: the slot; a. */
  Set,
  /** The host address of guest address a. x: the request; y: the site; b: the value of a single store. */
  Locate,
  /** The compiler's own. Misses unless the bytes that x names around host address a are in its page. y: the site. */
  Within,
  /** Writes b to host memory at a + x. y: the WebAssembly opcode. */
  Store,
  /** Hands the stores since the last Locate to whatever they were meant for. Only in a block of one instruction. */
  Commit,
  /** x: the helper; y: the site; a, b, c. */
  Call,
  /** Skips to the matching End unless a is non-zero. */
  When,
  End,
  // The kinds from here on leave the block. All but Retry have the number of instructions completed in `count`.
  /** Runs the instruction at site y again, alone. */
  Retry,
  /** x: the target's offset from the frame's start, which may lie outside it; y: its mode. */
  Branch,
  /** a: the target; b: its mode. */
  Jump,
  /** A Jump that is a call. x, y: the offset and mode at which it is expected to return. */
  Enter,
  /** A Jump that is a return. */
  Return,
  /** Goes on at the state's pc and mode, by way of the run loop if that wants attention. x, y: the likely place. */
  Resume,
}

export class Node {
  /** The back ends' notes: how many nodes read this one, the last of them, and where the value is kept. */
  uses = 0;
  lastUse = 0;
  home = -1;
  count = 0;

  constructor(
    readonly kind: Kind,
    readonly type: Type,
    public a: Node | undefined,
    readonly b: Node | undefined,
    readonly c: Node | undefined,
    public x: number,
    readonly y: number,
  ) {}

  get wide(): boolean {
    return this.type === Type.Long;
  }
}

export class VectorConstant extends Node {
  readonly bytes: Uint8Array;

  constructor(bytes: ArrayLike<number>) {
    super(Kind.Constant, Type.Vector, undefined, undefined, undefined, 0, 0);
    if (bytes.length !== 16) throw new RangeError(`a vector of ${bytes.length} bytes`);
    this.bytes = Uint8Array.from(bytes);
  }
}

/** What an instruction computes. It lives to the end of its block, or of its `when`. */
export type Value = Node;

/** A plain number stands for a constant as wide as the other operand; for 64 bits it is sign-extended. */
export type Operand = Value | number;

/** An operand that the node's kind guarantees. */
export function operand(node: Node | undefined): Node {
  return node as Node;
}
