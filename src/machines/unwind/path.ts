import { type CodePlace, FIRST_UNKNOWN, isKnown, type Load, type PathState } from "../code-view.js";

/** Unknown values are this far apart, so that adding constants never turns one into another. */
const SPACING = 2n * FIRST_UNKNOWN;
const ORIGIN_BITS = -SPACING;

/** The unknown that a value was made from by adding constants. */
export function originOf(value: bigint): bigint {
  return (value + FIRST_UNKNOWN) & ORIGIN_BITS;
}

/** What the paths from one start have in common. */
export class PathStart {
  /** Each register's value at the start, from when a path first needs it. */
  readonly registers = new Map<string, bigint>();
  private lastUnknown = 0n;

  constructor(
    readonly load: Load,
    private readonly read: (register: string) => bigint | undefined,
  ) {}

  unknown(): bigint {
    return (this.lastUnknown += SPACING);
  }

  register(name: string): bigint {
    let value = this.registers.get(name);
    if (value === undefined) this.registers.set(name, (value = this.read(name) ?? this.unknown()));
    return value;
  }
}

/** One way through the code, with what it has written so far. */
export class Path implements PathState {
  pc: bigint;
  mode: number;
  /** A condition that holds on this path. */
  assumed: number | undefined;

  constructor(
    readonly start: PathStart,
    { pc, mode }: CodePlace,
    readonly written = new Map<string, bigint>(),
    /** In the order of the first store to each address. */
    readonly stored = new Map<bigint, bigint>(),
  ) {
    [this.pc, this.mode] = [pc, mode];
  }

  get(register: string): bigint {
    return this.written.get(register) ?? this.start.register(register);
  }

  set(register: string, value: bigint): void {
    this.written.set(register, value);
  }

  load(address: bigint, size: number): bigint {
    return (
      this.stored.get(address) ?? (isKnown(address) ? this.start.load(address, size) : undefined) ?? this.unknown()
    );
  }

  store(address: bigint, value: bigint): void {
    this.stored.set(address, value);
  }

  unknown(): bigint {
    return this.start.unknown();
  }

  fork(): Path {
    const copy = new Path(this.start, this, new Map(this.written), new Map(this.stored));
    copy.assumed = this.assumed;
    return copy;
  }
}
