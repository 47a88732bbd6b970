import { InputError } from "../../../common/errors.js";
import { type Range, rangeAt } from "../../../check/assertions/ranges.js";
import type { Image } from "../../../image/image.js";
import type { Machine } from "../../../machines/machine.js";
import type { Mapping } from "./platform.js";

const MEGABYTE = 0x100000;
const PAGE = 0x1000;
const STACK_SIZE = 0x10000;
const TABLES_OFFSET = 0x40000;

/**
 * The top 2 MiB of RAM, for what a snippet has no boot code to set up. The upper megabyte is left alone, since the x86
 * loader keeps its own tables there.
 */
export class Workspace {
  readonly base: number;
  /** A page for the vector table or the IDT, and one for other system tables. */
  readonly vectors: number;
  readonly systemTables: number;
  /** No code is there: a routine that reaches it has returned. */
  readonly returnAddress: number;
  /** The routine's own, user mode's, and the exception handlers'. */
  readonly stacks: readonly [main: Range, user: Range, handlers: Range];
  /** How many bytes of tables are in use. */
  used = 0;

  constructor(
    private readonly machine: Machine,
    private readonly image: Image | undefined,
  ) {
    const ram = machine.engine.memory.regions[0];
    const base = (this.base = Math.max(
      ram.base,
      Math.floor((ram.base + ram.size) / (2 * MEGABYTE) - 1) * 2 * MEGABYTE,
    ));
    this.vectors = base;
    this.systemTables = base + PAGE;
    this.returnAddress = base + 3 * PAGE - 4;
    const stack = (index: number): Range => rangeAt(base + index * STACK_SIZE, STACK_SIZE);
    this.stacks = [stack(3), stack(2), stack(1)];
  }

  /** Throws unless the memory is there and free. */
  check(): void {
    const { base, image, machine } = this;
    const isTaken = image?.segments.some(
      ({ physicalAddress: start, size }) => start < base + MEGABYTE && start + BigInt(size) > base,
    );
    if (isTaken || !machine.engine.memory.isBacked(base, 2 * MEGABYTE)) {
      throw new InputError(
        "a snippet's tables and stacks need the top 2M of RAM, which is not free; give more --memory",
      );
    }
  }

  /** Zeros, aligned to their size. */
  allocate(size: number): number {
    const start = Math.ceil(this.used / size) * size;
    if (TABLES_OFFSET + start + size > MEGABYTE)
      throw new InputError("the page tables need more than 768K; map with larger pages");
    this.used = start + size;
    return this.base + TABLES_OFFSET + start;
  }

  /** Itself and the board's devices, each at its physical address. */
  mappings(pageSizes: readonly number[]): Mapping[] {
    const pageSize = Math.max(...pageSizes.filter((size) => size <= 2 * MEGABYTE));
    const open = { user: true, global: true };
    const devices = this.machine.engine.memory.devices
      .filter(({ size }) => size <= STACK_SIZE)
      .map(({ base, size }) => {
        const start = base - (base % PAGE);
        return {
          ...rangeAt(start, Math.ceil((base + size - start) / PAGE) * PAGE),
          pa: BigInt(start),
          ...open,
          device: true,
        };
      });
    return [
      ...devices,
      { ...rangeAt(this.base, 2 * MEGABYTE), pa: BigInt(this.base), ...open, rights: "rwx", pageSize },
    ];
  }
}
