import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { parseInteger } from "../../common/options.js";
import { alignDown, BLOCK_SIZE, EARS, OS, PAGE_SIZE, packageOf, SECTION_SIZE } from "../../mmu/package/layout.js";
import { judgeBlock } from "../../mmu/package/rules.js";
import { PackageTables } from "../../mmu/package/tables.js";
import type { MemoryState } from "./memory-state.js";
import { type Range, rangeAt } from "./ranges.js";
import type { Change, Failure, FrozenSpace, Lookup } from "./space.js";
import { littleEndianBytes } from "../../common/bytes.js";

/** The MMU's own state counts as words of memory, above all real addresses: what registers c2, c3 and c4 would take. */
const CELLS = {
  page: { base: 1 * 2 ** 32, unit: PAGE_SIZE },
  ear: { base: 2 * 2 ** 32, unit: SECTION_SIZE },
  pasl: { base: 3 * 2 ** 32, unit: BLOCK_SIZE },
};
const KINDS = ["page", "ear", "pasl"] as const;
type Kind = (typeof KINDS)[number];

function cell(kind: Kind, address: number): Range {
  return rangeAt(CELLS[kind].base + 4 * Math.floor(address / CELLS[kind].unit), 4);
}

function cellValue(tables: PackageTables, kind: Kind, address: number): Uint8Array {
  if (kind === "page") return littleEndianBytes(BigInt(tables.physical(alignDown(address, PAGE_SIZE)) ?? -1), 4);
  const value = kind === "ear" ? (EARS as readonly string[]).indexOf(tables.ear(address)) : tables.pasl(address);
  return littleEndianBytes(BigInt(value), 4);
}

/** The one address space of the package MMU. */
export class PackageSpace implements FrozenSpace {
  readonly root = "the package MMU";

  constructor(
    private readonly memory: MemoryState,
    private readonly live: PackageTables,
    private readonly tables = live,
  ) {}

  lookUp(start: bigint): Lookup {
    const { tables } = this;
    const va = Number(start);
    const pa = va < 2 ** 32 ? tables.physical(va) : undefined;
    if (pa === undefined) {
      const end = BigInt(alignDown(va, PAGE_SIZE) + PAGE_SIZE);
      return { start, end, trace: [cell("page", va)], explain: () => ["no page is mapped there"] };
    }
    const [ear, pasl] = [tables.ear(va), tables.pasl(pa)];
    const rights = (mode: string): string => {
      const source = mode === "kernel" ? OS : mode === "user" ? packageOf(va) : Number(parseInteger(mode));
      if (!(source < 256)) throw new InputError(`the mode must be a package's number, not ${mode}`);
      const uses = [
        ["read", "r"],
        ["write", "w"],
        ["fetch", "x"],
      ] as const;
      return uses.map(([use, letter]) => (judgeBlock(tables, source, use, va) ? "-" : letter)).join("");
    };
    const attributes = 2 * cellValue(tables, "ear", va)[0] + Number(pasl);
    return {
      start,
      end: BigInt(alignDown(va, BLOCK_SIZE) + BLOCK_SIZE),
      pa: BigInt(pa),
      page: {
        size: PAGE_SIZE,
        name: "64-byte page",
        attributes,
        global: false,
        device: !this.memory.read(rangeAt(pa, 1)),
        rights,
      },
      trace: [cell("ear", va), cell("pasl", pa), cell("page", va)],
      explain: () => [`page at PA ${hex(alignDown(pa, PAGE_SIZE), 8)}, EAR ${ear}, PASL ${pasl ? "set" : "clear"}`],
    };
  }

  read(range: Range): Uint8Array | undefined {
    const kind = KINDS[Number(range.start >> 32n) - 1] as Kind | undefined;
    if (!kind) return this.memory.read(range);
    const { base, unit } = CELLS[kind];
    return Uint8Array.from({ length: Number(range.end - range.start) }, (_, index) => {
      const offset = Number(range.start) - base + index;
      return cellValue(this.tables, kind, Math.floor(offset / 4) * unit)[offset % 4];
    });
  }

  exists(range: Range): boolean {
    return (range.start >= CELLS.page.base && range.end <= 4 * 2 ** 32) || this.memory.exists(range);
  }

  mappedRanges(): Range[] {
    return this.tables.mappedPages().map((page) => rangeAt(page, PAGE_SIZE));
  }

  brokenReplicas(): Failure[] {
    return [];
  }

  freeze(): PackageSpace {
    const memory = this.memory.freeze();
    const copy = new PackageTables((pa) => memory.readWord(pa));
    copy.restore(this.tables.save());
    return new PackageSpace(memory, this.live, copy);
  }

  thawed(): PackageSpace {
    return new PackageSpace(this.memory.thawed(), this.live);
  }

  suspectRanges(): Range[] {
    return [...this.mappedRanges(), ...this.thawed().mappedRanges()];
  }

  *changes(): Generator<Change> {
    yield* this.memory.changes();
    const states = [this.tables.save(), this.live.save()];
    const [before, after] = states.map(({ securedBlocks }) => securedBlocks);
    const indices: Record<Kind, number[]> = {
      page: states.flatMap(({ frames }) => [...frames.keys()]),
      ear: states.flatMap(({ ears }) => [...ears.keys()]),
      pasl: [...before.keys()].filter((block) => before[block] !== after[block]),
    };
    for (const kind of KINDS) {
      for (const index of new Set(indices[kind])) {
        const address = index * CELLS[kind].unit;
        const [old, now] = [this.tables, this.live].map((tables) => cellValue(tables, kind, address));
        if (old.join() !== now.join()) yield { pa: cell(kind, address).start, before: old, after: now };
      }
    }
  }

  watchCells(listener: (change: Change) => void): () => void {
    this.live.onChange = (kind, address) => {
      const before = cellValue(this.live, kind, address);
      return () => listener({ pa: cell(kind, address).start, before, after: cellValue(this.live, kind, address) });
    };
    return () => (this.live.onChange = undefined);
  }
}
