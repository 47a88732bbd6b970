import { alignDown, Entry, EntryKind, WalkFault } from "./entry.js";
import type { AddressSpace, Root, TableFormat, TableMemory } from "./format.js";

/** One descriptor that a walk read. */
export class Step {
  /** The level of the table that holds it. */
  level = 0;
  /** Its physical address and its unsigned words. */
  address = 0;
  low = 0;
  high = 0;
  readonly entry = new Entry();

  get value(): bigint {
    return descriptorValue(this.low, this.high);
  }

  /** Reads and decodes descriptor `index` of `table`. */
  read(memory: TableMemory, format: TableFormat, table: Entry, index: number): this {
    const address = table.pa + index * format.descriptorBytes;
    const low = memory.readWord(address);
    const high = format.descriptorBytes === 8 ? memory.readWord(address + 4) : 0;
    const readable = low >= 0 && high >= 0;
    this.level = table.level;
    this.address = address;
    this.low = readable ? low : 0;
    this.high = readable ? high : 0;
    format.decode(table, index, this.low, this.high, this.entry);
    if (!readable) this.entry.fault = WalkFault.Unreadable;
    return this;
  }
}

export function descriptorValue(low: number, high: number): bigint {
  return (BigInt(high) << 32n) | BigInt(low);
}

/** A walk with its path. It changes nothing but itself, and can be run again without allocating. */
export class Walk {
  va = 0;
  /** The root that serves `va`, if one does. */
  root: Root | undefined = undefined;
  /** A leaf or an invalid entry. */
  result = new Entry();
  /** How many of `steps` belong to this walk. */
  depth = 0;
  readonly steps: Step[] = [];
  private readonly rootless = new Entry();

  /** The descriptors read, from the top. */
  get path(): Step[] {
    return this.steps.slice(0, this.depth);
  }

  get mapped(): boolean {
    return this.result.kind === EntryKind.Leaf;
  }

  /** Meaningful only if `mapped`. */
  get pa(): number {
    return this.result.translate(this.va);
  }

  run(memory: TableMemory, space: AddressSpace, va: number): this {
    this.root = rootFor(space, va);
    if (this.root) return this.resume(memory, this.root.format, this.root.table, va);
    this.va = va;
    this.depth = 0;
    this.result = this.rootless.setInvalid(va, 1, WalkFault.NoRoot, 0, 0);
    return this;
  }

  /** What stands for a walk while the MMU is off. */
  bypass(va: number): this {
    this.root = undefined;
    this.va = va;
    this.depth = 0;
    this.result = this.rootless.setUntranslated(va);
    return this;
  }

  /** Whether the walk went through, or ended at, this very entry. */
  passes(entry: Entry): boolean {
    for (let depth = 0; depth < this.depth; depth++) if (this.steps[depth].entry.equals(entry)) return true;
    return this.root !== undefined && this.root.table.equals(entry);
  }

  /** Walks from any table that covers `va`, as hardware does from a cached table descriptor. It keeps `depth` steps. */
  resume(memory: TableMemory, format: TableFormat, table: Entry, va: number, depth = 0): this {
    let entry = table;
    while (entry.kind === EntryKind.Table) {
      if (depth === this.steps.length) this.steps.push(new Step());
      const step = this.steps[depth++];
      const index = format.index(entry, va);
      if (format.ways > 1) searchCluster(memory, format, entry, index, va, step);
      else step.read(memory, format, entry, index);
      entry = step.entry;
      if (entry.kind !== EntryKind.Invalid && !entry.covers(va))
        entry.setInvalid(va, 1, WalkFault.Guard, 0, step.level);
    }
    this.va = va;
    this.depth = depth;
    this.result = entry;
    return this;
  }
}

export function walk(memory: TableMemory, space: AddressSpace, va: number): Walk {
  return new Walk().run(memory, space, va);
}

export function rootFor(space: AddressSpace, va: number): Root | undefined {
  for (let index = 0; index < space.length; index++) {
    const root = space[index];
    if (va >= root.start && va < root.end) return root;
  }
  return undefined;
}

/** Leaves in `step` the one descriptor of an associative cluster that covers `va`, or a fault. */
function searchCluster(
  memory: TableMemory,
  format: TableFormat,
  table: Entry,
  index: number,
  va: number,
  step: Step,
): void {
  const first = alignDown(index, format.ways);
  let match = first;
  let matches = 0;
  let miss = WalkFault.Unmapped;
  for (let way = first; way < Math.min(first + format.ways, table.count); way++) {
    const { entry } = step.read(memory, format, table, way);
    if (entry.kind === EntryKind.Invalid) {
      if (entry.fault !== WalkFault.Unmapped) miss = entry.fault;
    } else if (entry.covers(va)) {
      match = way;
      matches++;
    } else if (miss === WalkFault.Unmapped) miss = WalkFault.Guard;
  }
  step.read(memory, format, table, match);
  if (matches !== 1) step.entry.setInvalid(va, 1, matches === 0 ? miss : WalkFault.Ambiguous, 0, table.level);
}
