import type { FastTlb } from "../memory/fast-tlb.js";
import type { CodeWatcher } from "../memory/physical-memory.js";

/**
 * Breakpoints are virtual addresses, but a translation serves every mapping of its page. No code runs before its page
 * has entered the fast TLB, so that is when the memory under a breakpoint becomes known, and blocks are cut there.
 */
export class Breakpoints {
  addresses: ReadonlySet<number> = new Set();
  /** The host addresses that a breakpoint has led to. No block holds one. */
  readonly hosts = new Set<number>();

  constructor(
    private readonly tlb: FastTlb,
    private readonly code: CodeWatcher,
  ) {}

  set(addresses: Iterable<number>): void {
    this.addresses = new Set(addresses);
    // The blocks that were cut short can be whole again.
    for (const host of this.hosts) this.code.invalidate(host, 1);
    this.hosts.clear();
    this.tlb.flush();
  }

  /** The page that holds `address` is about to be entered for fetches. */
  readonly noteFetch = (address: number, host: number): void => {
    const pageMask = (1 << this.tlb.shape.pageBits) - 1;
    const page = address - (address & pageMask);
    for (const breakpoint of this.addresses) {
      const place = host + breakpoint - address;
      if (breakpoint < page || breakpoint > page + pageMask || this.hosts.has(place)) continue;
      this.hosts.add(place);
      this.code.invalidate(place, 1);
    }
  };
}
