import type { Image } from "../image.js";
import { byAddress, type Extent, rangeAt } from "../ranges.js";

/**
 * Tells the code that the linker kept from the code that it dropped, whose debug information stays in the file. GNU ld
 * moves that to address 0, and lld to 0 or to the top of memory. At 0 there may be real code too.
 */
export class KeptCode {
  private readonly extents: Extent[];
  private functionEnds: Set<bigint> | undefined;

  constructor(private readonly image: Image) {
    this.extents = image.sections.toSorted(byAddress);
  }

  includes(start: bigint, end: bigint, isAssembly: boolean): boolean {
    if (end <= start || !rangeAt(this.extents, start)) return false;
    if (start !== 0n) return true;
    if (!rangeAt(this.extents, end - 1n)) return false;
    return isAssembly || (this.functionEnds ??= this.endsOfFunctionsFromZero()).has(end);
  }

  /** Compiled code at address 0 has a symbol there, and ends where one of the functions that follow it does. */
  private endsOfFunctionsFromZero(): Set<bigint> {
    const thumbBit = this.image.architecture === "arm" ? 1n : 0n;
    const functions = this.image.symbols
      .filter(({ kind, size }) => kind === "function" && size > 0)
      .map(({ value, size }) => ({ address: value & ~thumbBit, size }));
    if (!functions.some(({ address }) => address === 0n)) return new Set();
    return new Set(functions.map(({ address, size }) => address + BigInt(size)));
  }
}
