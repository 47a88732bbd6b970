import { AliasedSpace } from "../../../check/assertions/aliased-space.js";
import type { Range } from "../../../check/assertions/ranges.js";
import type { Space } from "../../../check/assertions/space.js";
import { InputError } from "../../../common/errors.js";
import { formatSize, hex } from "../../../common/format.js";
import { alignDown } from "../../../mmu/entry.js";
import { ENTRY_SIZE, encodeGuard, guardLength, tableOf, typeOf } from "../../../mmu/guarded/format.js";
import { ALL_RIGHTS, EXECUTE, log2, USER, WRITE } from "../../../mmu/guarded/step.js";
import type { Machine } from "../../../machines/machine.js";
import { checkedAsid, enable } from "./arm-tables.js";
import { ArmPlatform } from "./arm.js";
import type { Mapping, TableBuilder } from "./platform.js";
import { rightsOf } from "./radix-tables.js";
import { tableSpace } from "./spaces.js";
import type { Workspace } from "./workspace.js";

const USUAL_PAGE = 0x1000;
const TABLE_SIZE = 2 * ENTRY_SIZE;
const pointerTo = (table: number): number => table + TABLE_SIZE / 2 + ALL_RIGHTS;

/**
 * Simple tables of two entries. Only the entries for tables have guards, so a routine under test can write a page's
 * entry without knowing its neighbours. A root is named by its ROOT_P.
 */
class GuardedTables implements TableBuilder {
  readonly pageSizes = [USUAL_PAGE, ...Array.from({ length: 28 }, (_, index) => 16 * 2 ** index)];

  constructor(
    private readonly machine: Machine,
    private readonly workspace: Workspace,
  ) {}

  createRoot(pa?: number): bigint {
    if (pa !== undefined && (pa % TABLE_SIZE !== 0 || !this.machine.engine.memory.isBacked(pa, TABLE_SIZE)))
      throw new InputError(`a top table must lie in memory at a multiple of 16 bytes, not at PA ${hex(pa, 8)}`);
    return BigInt(pointerTo(pa ?? this.workspace.allocate(TABLE_SIZE)));
  }

  map(root: bigint, mapping: Mapping): void {
    const { start, end, pa, pageSize = USUAL_PAGE, user, global, device } = mapping;
    if (global || device) throw new InputError("guarded tables have no global entries and no memory types");
    if (!this.pageSizes.includes(pageSize))
      throw new InputError(`a page's size must be a power of two from 16 bytes to 2G, not ${formatSize(pageSize)}`);
    const offset = Number(pa - start);
    const first = alignDown(Number(start), pageSize);
    if (offset % 16 !== 0 || first + offset < 0 || Math.ceil(Number(end) / pageSize) * pageSize + offset > 2 ** 32)
      throw new InputError(`no page of ${formatSize(pageSize)} leads from VA ${hex(start, 8)} to PA ${hex(pa, 8)}`);
    const { writable, executable } = rightsOf(mapping);
    const rights = (user ? USER : 0) | (writable ? WRITE : 0) | (executable ? EXECUTE : 0);
    for (let va = first; va < end; va += pageSize)
      this.write(this.slotFor(root, va, pageSize), encodeGuard(0, 0, "page"), va + offset + rights);
  }

  /** In the largest pages, up to the usual size, that make up the range. */
  unmap(root: bigint, { start, end }: Range): void {
    const size = Math.max(16, Math.min(USUAL_PAGE, Number((start | end) & -(start | end))));
    for (let va = alignDown(Number(start), size); va < end; va += size) this.write(this.slotFor(root, va, size), 0, 0);
  }

  activate(root: bigint, tag: number | undefined): void {
    const guard = BigInt(encodeGuard(0, 0, "table"));
    enable(this.machine.cpu, { control: 0n, root_g: guard, root_p: root, contextidr: checkedAsid(tag) });
  }

  /** The address of the entry that covers just this page. It makes the tables on the way. */
  private slotFor(root: bigint, va: number, size: number): number {
    const { memory } = this.machine.engine;
    for (let table = tableOf(Number(root)).base, span = 2 ** 31; ; span /= 2) {
      const slot = table + (Math.floor(va / span) % 2) * ENTRY_SIZE;
      if (span === size) return slot;
      const [g, p] = [memory.readWord(slot), memory.readWord(slot + 4)];
      const isEmpty = typeOf(g) === "invalid";
      if (!isEmpty && (typeOf(g) !== "table" || tableOf(p).count !== 2 || guardLength(g) > log2(span) - 5))
        throw new InputError(`VA ${hex(va, 8)} lies in a larger page that is mapped already`);
      const oldSize = isEmpty ? 2 * size : span / 2 ** guardLength(g);
      const oldBase = isEmpty ? va : alignDown(va, span) + Math.floor(g / 2 ** (32 - guardLength(g))) * oldSize;
      let common = Math.max(oldSize, 2 * size);
      while (alignDown(va, common) !== alignDown(oldBase, common)) common *= 2;
      if (!isEmpty && common === oldSize) table = tableOf(p).base;
      else {
        table = this.workspace.allocate(TABLE_SIZE);
        this.write(slot, tableGuard(va, span, common), pointerTo(table));
        const half = Math.floor(oldBase / (common / 2)) % 2;
        if (!isEmpty) this.write(table + half * ENTRY_SIZE, tableGuard(oldBase, common / 2, oldSize), p);
      }
      span = common;
    }
  }

  private write(pa: number, g: number, p: number): void {
    const { memory } = this.machine.engine;
    if (!memory.isBacked(pa, ENTRY_SIZE)) throw new InputError(`the entry at PA ${hex(pa, 8)} is not in memory`);
    memory.write(pa, new Uint8Array(Uint32Array.of(g, p).buffer));
  }
}

/** The G word that narrows a slot of `span` bytes to the `size` bytes around an address. */
function tableGuard(va: number, span: number, size: number): number {
  return encodeGuard(Math.floor((va % span) / size), log2(span / size), "table");
}

export class GptPlatform extends ArmPlatform {
  override space(root?: bigint): Space {
    return new AliasedSpace(tableSpace(this.machine, root));
  }

  override tables(format?: string): TableBuilder {
    if (format !== undefined) throw new InputError("declared spaces on the gpt machine have only one format");
    return new GuardedTables(this.machine, this.workspace);
  }

  override standardMappings(builder: TableBuilder, image: readonly Mapping[]): Mapping[] {
    return super.standardMappings(builder, image).map((mapping) => ({ ...mapping, global: false, device: false }));
  }
}
