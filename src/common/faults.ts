/** Exceptions that the guest took, which is normal. One instruction and one name make one row. */
export interface FaultCount {
  readonly name: string;
  readonly pc: bigint;
  /** The first address that it faulted on. */
  readonly va?: bigint;
  readonly count: number;
}

/** Further instructions that fault are not listed. */
const MAX_ROWS = 10_000;

export class FaultLog {
  private rows = new Map<string, FaultCount>();

  get all(): FaultCount[] {
    return [...this.rows.values()];
  }

  /** For aborts, undefined instructions and their like; not for system calls and interrupts. */
  record(name: string, pc: bigint, va?: bigint): void {
    const key = `${name} ${pc}`;
    const known = this.rows.get(key);
    if (known !== undefined) this.rows.set(key, { ...known, count: known.count + 1 });
    else if (this.rows.size < MAX_ROWS) this.rows.set(key, { name, pc, va, count: 1 });
  }

  save(): ReadonlyMap<string, FaultCount> {
    return new Map(this.rows);
  }

  restore(saved: ReadonlyMap<string, FaultCount>): void {
    this.rows = new Map(saved);
  }
}
