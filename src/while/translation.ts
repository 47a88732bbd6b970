import { MEGABYTE } from "./start-state.js";
import type { Mode } from "./syntax.js";

// The language's own account of short-descriptor tables and of the TLB. It shares no code with the machine's checker,
// so that each is a test of the other.

/** Words by physical address; those not held are zero. */
export class Memory {
  /** In blocks of a second-level table's size, so that a table's valid descriptors are quick to list. */
  private readonly blocks = new Map<number, Map<number, number>>();

  read(address: number): number {
    return this.blocks.get(address >>> 10)?.get(address) ?? 0;
  }

  write(address: number, value: number): void {
    const block = this.blocks.get(address >>> 10) ?? new Map<number, number>();
    this.blocks.set(address >>> 10, block.set(address, value));
  }

  /** The words written in an aligned range, or anywhere. */
  *written(start = 0, size = Infinity): Generator<[address: number, value: number]> {
    if (size === Infinity) for (const block of this.blocks.values()) yield* block;
    else
      for (let address = start; address < start + size; address += 1024) yield* this.blocks.get(address >>> 10) ?? [];
  }
}

export type Access = "read" | "write" | "execute";

/** A page or section. */
interface Leaf {
  readonly start: number;
  readonly size: number;
  readonly global: boolean;
  readonly frame: number;
  /** AP[2:0] */
  readonly rights: number;
  readonly executable: boolean;
}

/** A first-level descriptor that points to a second-level table. */
interface Link {
  readonly start: number;
  readonly size: number;
  readonly table: number;
}

type Tagged<Entry> = Entry & { readonly asid: number | "global" };

const bit = (word: number, position: number): boolean => ((word >>> position) & 1) === 1;
const roundDown = (address: number, size: number): number => address - (address % size);
const covers = ({ start, size }: Leaf | Link, address: number): boolean => address >= start && address < start + size;

function firstLevel(address: number, word: number): Leaf | Link | undefined {
  if ((word & 3) === 0) return undefined;
  if ((word & 3) === 1) return { start: roundDown(address, MEGABYTE), size: MEGABYTE, table: roundDown(word, 1024) };
  const size = bit(word, 18) ? 16 * MEGABYTE : MEGABYTE;
  const rights = ((word >>> 10) & 3) | (bit(word, 15) ? 4 : 0);
  const start = roundDown(address, size);
  return { start, size, global: !bit(word, 17), frame: roundDown(word, size), rights, executable: !bit(word, 4) };
}

function secondLevel(address: number, word: number): Leaf | undefined {
  if ((word & 3) === 0) return undefined;
  const [size, never] = bit(word, 1) ? [0x1000, 0] : [0x10000, 15];
  const rights = ((word >>> 4) & 3) | (bit(word, 9) ? 4 : 0);
  const start = roundDown(address, size);
  return { start, size, global: !bit(word, 11), frame: roundDown(word, size), rights, executable: !bit(word, never) };
}

/** By AP[2:0] (ARMv7-A manual, table B3-8). */
const RIGHTS = {
  kernel: ["", "rw", "rw", "rw", "", "r", "r", "r"],
  user: ["", "", "r", "rw", "", "", "r", "r"],
};

/** The physical address, or undefined if the access faults. */
function outcome(leaf: Leaf | undefined, address: number, access: Access, mode: Mode): number | undefined {
  if (!leaf || !RIGHTS[mode][leaf.rights].includes(access === "write" ? "w" : "r")) return undefined;
  return access === "execute" && !leaf.executable ? undefined : leaf.frame + address - leaf.start;
}

/** The root, the ASID, and every entry that a TLB could hold. */
export class Translation {
  private readonly leaves = new Map<string, Tagged<Leaf>>();
  private readonly links = new Map<string, Tagged<Link>>();

  constructor(
    private readonly memory: Memory,
    public root: number,
    public asid: number,
  ) {}

  /** Takes in whatever a walk could give now. Call it after every change of state. */
  speculate(): void {
    const remember = <Entry>(entries: Map<string, Entry>, entry: Entry): unknown =>
      entries.set(JSON.stringify(entry), entry);
    const rememberLeaf = (leaf?: Leaf): unknown =>
      leaf && remember(this.leaves, { ...leaf, asid: leaf.global ? "global" : this.asid });
    for (const [place, word] of this.memory.written(this.table, 0x4000)) {
      const entry = firstLevel(((place - this.table) / 4) * MEGABYTE, word);
      if (entry && "table" in entry) remember(this.links, { ...entry, asid: this.asid });
      else rememberLeaf(entry);
    }
    for (const { start, table, asid } of this.links.values()) {
      if (asid !== this.asid) continue;
      for (const [place, word] of this.memory.written(table, 1024)) {
        rememberLeaf(secondLevel(start + ((place - table) / 4) * 0x1000, word));
      }
    }
  }

  flush(address?: number, asid?: number): void {
    for (const entries of [this.leaves, this.links]) {
      for (const [key, entry] of entries) {
        const tagMatches =
          asid === undefined || entry.asid === asid || (entry.asid === "global" && address !== undefined);
        if (tagMatches && (address === undefined || covers(entry, address))) entries.delete(key);
      }
    }
  }

  /** What the tables give: a physical address, or undefined for a fault. */
  translate(address: number, access: Access, mode: Mode): number | undefined {
    const entry = firstLevel(address, this.memory.read(this.table + 4 * (address >>> 20)));
    return outcome(entry && "table" in entry ? this.follow(entry, address) : entry, address, access, mode);
  }

  /** Whether some TLB could give this access another outcome than the tables do. */
  isInconsistent(address: number, access: Access, mode: Mode): boolean {
    const wanted = this.translate(address, access, mode);
    return [...this.leaves.values(), ...this.links.values()].some((entry) => {
      if ((entry.asid !== "global" && entry.asid !== this.asid) || !covers(entry, address)) return false;
      return outcome("table" in entry ? this.follow(entry, address) : entry, address, access, mode) !== wanted;
    });
  }

  private get table(): number {
    return roundDown(this.root, 0x4000);
  }

  private follow({ table }: Link, address: number): Leaf | undefined {
    return secondLevel(address, this.memory.read(table + 4 * ((address >>> 12) & 0xff)));
  }
}
