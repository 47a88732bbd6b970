import type { Architecture } from "../image/image.js";
import type { Assembler } from "./assembler.js";
import type { Cursor } from "./cursor.js";
import type { Expression } from "./expression.js";
import type { OutputSection } from "./layout.js";
import type { AssemblySymbol } from "./symbols.js";

/** Reads its operands; the front end objects to anything left over. A mistake is a thrown `SourceError`. */
export type Directive = (cursor: Cursor, assembler: Assembler) => void;

/** By lower-case name, dot included. */
export type Directives = Readonly<Record<string, Directive>>;

/** An instruction set. One is made for each assembly, so it may keep modes and pools. */
export interface Target {
  readonly architecture: Architecture;
  /** The image's class, read when the source ends. */
  readonly bits: 32 | 64;
  /** The character that starts a comment, if anything but `//` does. */
  readonly comment: "@" | "#" | "";
  /** The size of `.word`. */
  readonly wordSize: 2 | 4;
  /** Whether `.align 4` means 4 bytes or 16. */
  readonly alignUnit: "bytes" | "power";
  /** These outrank the front end's own. */
  readonly directives: Directives;
  /** Assembles one instruction. `mnemonic` is as written, or "" if the statement starts with punctuation. */
  instruction(mnemonic: string, cursor: Cursor): void;
  /** How to fill alignment gaps in code, in the mode of this moment. */
  padding(): (size: number) => ArrayLike<number>;
  /** Called when a label has been defined. */
  label?(symbol: AssemblySymbol): void;
  /** Called before a directive emits data. */
  data?(): void;
  /** Called when the source ends. */
  finish?(): void;
}

export type TargetFactory = (assembler: Assembler) => Target;

/** What a machine adds to its instruction set's assembler. Make a new one for each assembly if it keeps state. */
export interface Extension {
  readonly directives?: Directives;
  /** Called when the source ends; it may still emit bytes and define symbols. */
  finish?(assembler: Assembler): void;
  /** May set sections' addresses, once their sizes are known. The user's outrank them; the rest get the default layout. */
  place?(sections: readonly OutputSection[], isPlaced: (name: string) => boolean): void;
}

/** Where some bytes have ended up, and what expressions are worth there. Values are signed, of 64 bits. */
export interface Place {
  readonly address: bigint;
  value(expression: Expression): bigint;
  /** The value, with bit 0 set if it points to a Thumb function. */
  pointer(expression: Expression): bigint;
  /** The label that the expression names, give or take a number. */
  label(expression: Expression): AssemblySymbol | undefined;
}

export type Encoder = (place: Place) => ArrayLike<number>;

/** What is known during relaxation: offsets in sections, and those only for now. */
export interface Estimate {
  /** Of the item itself, in its section. */
  readonly offset: number;
  /** From the item's first byte, or undefined unless the expression points into the item's own section. */
  distance(expression: Expression): number | undefined;
  /** What this pass's growth so far adds to that. GNU as counts it on x86, which decides branches at their limit. */
  drift(expression: Expression): number;
  /** Undefined unless it is a plain number, such as the distance between two labels of one section. */
  number(expression: Expression): bigint | undefined;
  label(expression: Expression): AssemblySymbol | undefined;
}

/** Something whose size depends on where things end up. */
export interface Variable {
  /**
   * An `instruction` starts at its `smallest` size and only ever grows. It is judged against the last pass's layout,
   * while `padding` is measured afresh from its offset in the pass at hand.
   */
  readonly kind: "instruction" | "padding";
  readonly smallest: number;
  measure(estimate: Estimate): number;
  /** Gives `size` bytes, or fewer if the rest are zero. */
  encode(place: Place, size: number): ArrayLike<number>;
}
