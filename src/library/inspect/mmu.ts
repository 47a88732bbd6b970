// What the MMU maps and what a TLB may hold, by whole addresses.
import { addressFromBigInt, addressToBigInt } from "../../engine/address.js";
import type { Machine, ReportSection } from "../../machines/machine.js";
import { translate } from "../../machines/peek.js";

export interface MappedRange {
  readonly va: bigint;
  readonly size: number;
  /** Absent for what leads to no memory itself, such as an alias. */
  readonly pa?: bigint;
  /** Its rights and kind in words. */
  readonly text: string;
}

export interface AddressSpaceLayout {
  /** Neighbours that continue each other, with the same rights, are one. */
  readonly ranges: readonly MappedRange[];
  /** Whether every page was looked at. */
  readonly isComplete: boolean;
}

/** A possible entry that has been used, or that the current tables may no longer give. */
export interface TlbEntry {
  readonly va: bigint;
  readonly size: number;
  /** Such as `ASID 1` or `global`. */
  readonly owner: string;
  readonly type: "leaf" | "walk" | "table";
  readonly text: string;
  readonly loaded: boolean;
  readonly stale: boolean;
  /** An invalidation has removed it, but is not complete. */
  readonly leaving: boolean;
}

export class MmuView {
  /** @internal */
  constructor(private readonly board: Machine) {}

  /** Where a virtual address leads now, by the tables alone. */
  translate(va: bigint): bigint | undefined {
    const pa = translate(this.board, va);
    return pa === undefined ? undefined : BigInt(pa);
  }

  /** How an address is translated, a line for each step. */
  explain(va: bigint): string[] {
    const fits = addressToBigInt(addressFromBigInt(va)) === va && va >> BigInt(this.board.engine.addressBits) === 0n;
    return fits ? this.board.explain(va) : ["it lies outside the address space"];
  }

  /** Tables that point at each other map billions of pages, so only the first `mostPages` are looked at. */
  layout(mostPages: number): AddressSpaceLayout {
    const ranges: MappedRange[] = [];
    let pages = 0;
    for (const { va, size, pa, text } of this.board.mappings()) {
      if (++pages > mostPages) return { ranges, isComplete: false };
      const page = { va: addressToBigInt(va), size, pa: pa === undefined ? undefined : BigInt(pa), text };
      const last = ranges.at(-1);
      const continues =
        last?.pa !== undefined && last.va + BigInt(last.size) === page.va && last.pa + BigInt(last.size) === page.pa;
      if (continues && last.text === text) ranges[ranges.length - 1] = { ...last, size: last.size + size };
      else ranges.push(page);
    }
    return { ranges, isComplete: true };
  }

  /** Undefined on a machine that has no TLB. */
  tlbEntries(): TlbEntry[] | undefined {
    const model = this.board.tlbModel;
    return model?.entries().map(({ va, size, tag, type, text, loaded, stale, leaving }) => {
      const owner = tag === undefined ? "global" : `${model.tagName} ${tag}`;
      return { va: addressToBigInt(va), size, owner, type, text, loaded, stale, leaving };
    });
  }

  /** What else this machine's MMU holds: on the card, the current package and the return stack. */
  sections(): ReportSection[] {
    return this.board.mmuSections();
  }
}
