// What a machine must offer so that a snippet can run on it with no boot code.
import type { Range } from "../../../check/assertions/ranges.js";
import type { PageTraits } from "../../../check/assertions/relations.js";
import type { Space } from "../../../check/assertions/space.js";

export interface Mapping extends Range, PageTraits {
  readonly pa: bigint;
}

/** Builds tables of one format. Every method throws an `InputError` for what the format cannot express. */
export interface TableBuilder {
  /** The sizes of its pages, the usual one first. */
  readonly pageSizes: readonly number[];
  /** Makes an empty top table, at `pa` if that is given. The result names the space, as a value for `in`. */
  createRoot(pa?: number): bigint;
  map(root: bigint, mapping: Mapping): void;
  /** Leaves the range unmapped, with every table that its usual pages would need. */
  unmap(root: bigint, range: Range): void;
  /** Turns translation on with this root and ASID or PCID. */
  activate(root: bigint, tag: number | undefined): void;
}

export interface Call {
  readonly returnAddress: bigint;
  /** The stack pointer before the arguments were pushed, and as the routine must leave it. */
  readonly stackBefore: bigint;
  readonly stackAfter: bigint;
}

export interface Platform {
  readonly stackRegister: string;
  readonly resultRegister: string;
  /** The physical memory of the stacks that it provides. */
  readonly stacks: readonly Range[];
  /** The current address space, or the one with this root. */
  space(root?: bigint): Space;
  /** `format` is the word after `tables`. */
  tables(format: string | undefined): TableBuilder;
  /** What a space needs: the image, the devices, the stacks and the tables themselves. */
  standardMappings(builder: TableBuilder, image: readonly Mapping[]): Mapping[];
  /** Puts the CPU in the mode that the image's routines expect, with a stack. It comes once, before all that follows. */
  prepare(): void;
  /** Goes on at an address, with bit 0 set for Thumb. */
  jump(address: bigint): void;
  /** Does what a caller would, up to the routine's first instruction. */
  call(routine: bigint, args: readonly bigint[]): Call;
  setHandler(exception: string, address: bigint): void;
  enterUserMode(): void;
  /** The current privilege, where that is neither `kernel` nor `user`. */
  mode?(): string;
}
