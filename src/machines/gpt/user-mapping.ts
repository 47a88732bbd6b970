// map, getmap, lock and unlock: what code of any mode may do to the entry that covers a region exactly.
import { littleEndianBytes } from "../../common/bytes.js";
import { hex } from "../../common/format.js";
import { MODE_USER } from "../../cpu/arm/state.js";
import { Access } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import type { Visit } from "../../mmu/guarded/descent.js";
import { describeResolution } from "../../mmu/guarded/describe.js";
import { decodeRegion, type EntryType, isLocked, isTable, pointerOf, withType } from "../../mmu/guarded/format.js";
import { ALL_RIGHTS, USER } from "../../mmu/guarded/step.js";
import { EVERYTHING, type GuardedMmu, STALL } from "./mmu.js";
import { DROP_ALIASES_NOW, DROP_REGION_NOW } from "./rules.js";

type Stored = Visit & { readonly address: number };

const CALL_BIT = 8;
const MAPPABLE: readonly EntryType[] = ["alias", "call"];
const LOCKABLE: readonly EntryType[] = ["table", "page", "locked table", "locked page"];

export class UserMapping {
  constructor(
    private readonly engine: Core,
    private readonly mmu: GuardedMmu,
  ) {}

  getMap(region: number): number {
    const { p, type } = this.find("getmap", region, MAPPABLE);
    return p | (type === "call" ? CALL_BIT : 0);
  }

  map(region: number, value: number): void {
    const entry = this.find("map", region, MAPPABLE);
    this.replace(entry, value & CALL_BIT ? "call" : "alias", pointerOf(value) + (entry.p & ALL_RIGHTS));
  }

  lock(region: number, locked: boolean): void {
    const entry = this.find(locked ? "lock" : "unlock", region, LOCKABLE);
    const type = isTable(entry.type) ? "table" : "page";
    this.replace(entry, locked ? `locked ${type}` : type, entry.p);
  }

  private find(operation: string, region: number, types: readonly EntryType[]): Stored {
    const { mmu, engine } = this;
    const { base, size } = decodeRegion(region);
    const { path, selections } = mmu.descend(base);
    const position = path.findIndex((visit) => visit.base === base && 2 ** visit.bitsLeft === size);
    const refuse = (why: string): never => {
      const access = operation === "getmap" ? Access.Read : Access.Write;
      const detail = `${operation} of region ${hex(region >>> 0, 8)} is refused, since ${why}`;
      const steps = position < 0 ? selections.length : position;
      throw mmu.abort("refused", detail, base, access, steps, () => describeResolution(mmu.resolve(base)));
    };
    if (position < 0) return refuse("no entry covers exactly that");
    const { address, type, rights } = path[position];
    if (engine.mode & MODE_USER) {
      if ((rights & USER) === 0) refuse("user mode has no access to the entry");
      if (types === LOCKABLE && !mmu.control.userLocks) refuse("CONTROL does not let user mode lock");
    }
    if (path.slice(0, position).some((above) => isLocked(above.type))) throw STALL;
    if (!types.includes(type)) refuse(`the entry's type is ${type}`);
    if (address === undefined) return refuse("its entry is the root");
    if (operation !== "getmap" && engine.memory.regionAt(address)?.readOnly) refuse("its entry lies in flash");
    return { ...path[position], address };
  }

  private replace({ address, g, base, bitsLeft }: Stored, type: EntryType, p: number): void {
    const { model, counters, asid } = this.mmu;
    this.engine.memory.write(address, littleEndianBytes((BigInt(p) << 32n) | BigInt(withType(g, type)), 8));
    model.invalidateChanged(DROP_REGION_NOW, address);
    model.invalidate(DROP_REGION_NOW, asid, base, 2 ** bitsLeft);
    model.invalidate(DROP_ALIASES_NOW, 0, 0, EVERYTHING);
    counters?.invalidate(asid, base, 2 ** bitsLeft);
  }
}
