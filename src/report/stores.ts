// The cache model sees only the first store to a frame. A replay finds the one that changed a stale byte.
import type { LoggedFinding, Place } from "../common/findings.js";
import { Access } from "../engine/contracts.js";
import type { Machine } from "../machines/machine.js";
import type { Replay } from "../machines/replay/replay.js";

export interface StoreSearch {
  readonly key: string;
  readonly pa: number;
  readonly first: Place;
  readonly access: Place;
}

/** By key, the last store that changed each byte before its access. */
export function findStores(machine: Machine, replay: Replay, searches: readonly StoreSearch[]): Map<string, Place> {
  const { memory, virtual } = machine.engine;
  const found = new Map<string, Place>();
  const earliest = searches.reduce((a, b) => (b.first.instructions < a.first.instructions ? b : a));
  if (!replay.seek(earliest.first)) return found;
  const frames = new Map<number, StoreSearch[]>();
  for (const search of searches) {
    const frame = Math.floor(search.pa / 0x1000);
    frames.set(frame, [...(frames.get(frame) ?? []), search]);
  }
  const remove = virtual.addObserver({
    covers: (_, physical, access) => access === Access.Write && frames.has(Math.floor(physical / 0x1000)),
    observe(_, physical, data) {
      for (const { key, pa, access } of frames.get(Math.floor(physical / 0x1000)) ?? []) {
        const covers = pa >= physical && pa < physical + data.length;
        const changes = covers && data[pa - physical] !== memory.bytes[memory.hostOf(pa)];
        if (changes && machine.engine.instructions < access.instructions) found.set(key, machine.place());
      }
    },
  });
  try {
    replay.runTo(Math.max(...searches.map(({ access }) => access.instructions)));
  } finally {
    remove();
  }
  // A replay that was cut short may have stopped before the last store.
  for (const { key, access } of searches) if (machine.engine.instructions < access.instructions) found.delete(key);
  return found;
}

export function withStore(finding: LoggedFinding, store: Place | undefined): LoggedFinding {
  if (store === undefined) return finding;
  const notes = finding.notes?.map((note) => (note.label === "stored" ? { label: "stored", place: store } : note));
  return { ...finding, origin: store, notes };
}
