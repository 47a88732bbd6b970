import { aliasesOf, mappedThrough, mappingChanges, mappingText } from "../../check/assertions/queries.js";
import type { FrozenSpace } from "../../check/assertions/space.js";
import { type Operand, readOperand } from "./routine.js";
import type { SetUp } from "./set-up.js";

export interface AddressRange {
  readonly va: bigint;
  readonly size: bigint;
}

export interface MappingDifference extends AddressRange {
  /** How the first address was mapped and how it is now, in words. */
  readonly before: string;
  readonly after: string;
}

/** One address space as it was when `Emulator.mappings` was called. */
export class Mappings {
  private readonly space: FrozenSpace;

  /** @internal */
  constructor(
    private readonly setUp: SetUp,
    root: Operand | undefined,
  ) {
    this.space = setUp.platform.space(root === undefined ? undefined : this.value(root)).freeze();
  }

  /** Undefined if the address is not mapped. */
  translate(va: Operand): bigint | undefined {
    return this.space.lookUp(this.value(va)).pa;
  }

  /** The physical addresses of the descriptors that its walk reads. */
  traceOf(va: Operand): bigint[] {
    return this.space.lookUp(this.value(va)).trace.map(({ start }) => start);
  }

  /** Every virtual address that leads to a physical one. */
  aliasesOf(pa: Operand): bigint[] {
    return aliasesOf(this.space, this.value(pa));
  }

  /** The addresses that are mapped through the descriptor at a physical address. */
  mappedThrough(pa: Operand): AddressRange[] {
    return mappedThrough(this.space, this.value(pa)).map(({ start, end }) => ({ va: start, size: end - start }));
  }

  /** The addresses that the same root maps differently now. */
  changes(): MappingDifference[] {
    return mappingChanges(this.space).map(({ start, end, before, after }) => {
      return { va: start, size: end - start, before: mappingText(before), after: mappingText(after) };
    });
  }

  private value(operand: Operand): bigint {
    return readOperand(operand)(this.setUp.scope);
  }
}
