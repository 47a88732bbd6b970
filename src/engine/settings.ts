import type { MemoryRegion } from "./memory/physical-memory.js";

/** What a user may choose. No choice changes anything that the guest can see, or any report. */
export interface EngineSettings {
  /** `interpreter` turns the compiler off. */
  readonly engine?: "compiler" | "interpreter";
  /** How many runs make a block hot. With 0, every block is compiled before it first runs: for tests. */
  readonly hotRuns?: number;
  /** `off` has every miss of the fast TLB, table store and invalidation take the checker's general path. */
  readonly shortcuts?: "on" | "off";
  /** Whether to time the slow paths for `Statistics`, which slows them. */
  readonly stats?: boolean;
}

export interface EngineOptions extends EngineSettings {
  readonly addressBits: 32 | 64;
  /** RAM and ROM, the busiest first. */
  readonly regions: readonly MemoryRegion[];
  /** The fast TLB's page size, from 6 to the default 12. Below 12, only helpers and devices may change mappings. */
  readonly pageBits?: number;
  /** The smallest unit that the MMU maps or protects, from 4 to the default, which is `pageBits`. */
  readonly granuleBits?: number;
}
