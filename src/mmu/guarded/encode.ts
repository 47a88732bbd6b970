import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { encodeGuard, ENTRY_SIZE, type Words } from "./format.js";
import type { Entry, Table, Tree } from "./tree.js";

export interface Encoded {
  /** For the registers ROOT_G and ROOT_P. */
  root: Words;
  /** The tables, to be placed at the physical address that was given. */
  bytes: Uint8Array;
}

const tablesUnder = (entry: Entry | undefined): Table[] =>
  entry?.table ? [entry.table, ...entry.table.entries.flatMap(tablesUnder)] : [];

/** A 32-bit tree in the `gpt` machine's format. */
export function encode(tree: Tree, base: number): Encoded {
  if (tree.width !== 32) throw new InputError(`only a 32-bit tree can be encoded, and this one has ${tree.width} bits`);
  if (!Number.isInteger(base) || base < 0) throw new InputError("the tables' base must be a physical address");
  // With the largest first, each table is aligned to its size without gaps.
  const tables = tablesUnder(tree.root).sort((left, right) => right.entries.length - left.entries.length);
  const places = new Map<Table, number>();
  let end = base;
  for (const table of tables) {
    const size = ENTRY_SIZE * table.entries.length;
    const place = Math.ceil(end / size) * size;
    places.set(table, place);
    end = place + size;
  }
  if (end > 2 ** 32) throw new InputError(`tables at PA ${hex(base)} would reach past 4 GiB`);

  const words = (entry: Entry | undefined): Words => {
    if (!entry) return { g: 0, p: 0 };
    const pointer = entry.table
      ? (places.get(entry.table) ?? 0) + (ENTRY_SIZE * entry.table.entries.length) / 2
      : Number(entry.physical);
    if (pointer >= 2 ** 32) throw new InputError(`PA ${hex(pointer)} does not fit in 32 bits`);
    return {
      g: encodeGuard(Number(entry.guard), entry.guardLength, entry.table ? "table" : "page"),
      p: pointer + entry.rights,
    };
  };
  const view = new DataView(new ArrayBuffer(end - base));
  for (const [table, place] of places) {
    table.entries.map(words).forEach(({ g, p }, slot) => {
      view.setUint32(place - base + ENTRY_SIZE * slot, g, true);
      view.setUint32(place - base + ENTRY_SIZE * slot + 4, p, true);
    });
  }
  return { root: words(tree.root), bytes: new Uint8Array(view.buffer) };
}
