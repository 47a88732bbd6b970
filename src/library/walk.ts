import { addressFromBigInt } from "../engine/address.js";
import type { Machine } from "../machines/machine.js";
import { GLOBAL, rightsText } from "../mmu/entry.js";
import { walk } from "../mmu/walk.js";
import { translate } from "../machines/peek.js";

export interface WalkStep {
  readonly level: number;
  /** The descriptor's physical address. */
  readonly address: bigint;
  readonly value: bigint;
}

export interface WalkResult {
  readonly va: bigint;
  /** Undefined if the address is not mapped. */
  readonly pa: bigint | undefined;
  /** The page that maps it, with rights such as `rw-`. Undefined if no table does. */
  readonly page?: { readonly size: number; readonly kernel: string; readonly user: string; readonly global: boolean };
  /** The descriptors read, from the top. */
  readonly steps: readonly WalkStep[];
  /** The walk in words: a line for the root, and one for each descriptor. */
  readonly lines: readonly string[];
}

export function walkTables(machine: Machine, va: bigint): WalkResult {
  const physical = translate(machine, va);
  const pa = physical === undefined ? undefined : BigInt(physical);
  const space = machine.addressSpace();
  if (!space) return { va, pa, steps: [], lines: machine.explain(va) };
  const { memory } = machine.engine;
  const done = walk(memory, space, addressFromBigInt(va));
  const { size, attributes } = done.result;
  const rights = { kernel: rightsText(attributes, false), user: rightsText(attributes, true) };
  return {
    va,
    pa,
    page: done.mapped ? { size, ...rights, global: (attributes & GLOBAL) !== 0 } : undefined,
    steps: done.path.map(({ level, address, value }) => ({ level, address: BigInt(address), value })),
    lines: machine.explain(va),
  };
}
