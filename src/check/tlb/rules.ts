// What an architecture and its MMU tell the TLB model.
import type { Host } from "../../common/host.js";
import type { Access } from "../../engine/contracts.js";
import type { FastTlb } from "../../engine/memory/fast-tlb.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import type { System } from "../../engine/system.js";
import type { Entry } from "../../mmu/entry.js";
import type { AddressSpace, TableMemory } from "../../mmu/format.js";

export type TlbMode = "fresh" | "sticky" | "off";

/** What the user chooses. A board's setup is one. */
export interface TlbOptions {
  readonly tlb: TlbMode;
  readonly strict: boolean;
  /** Whether to ignore the invalidation instruction at this address. */
  readonly dropsFlush?: (pc: bigint) => boolean;
}

/** The translation registers, as far as they decide what may enter the TLB. Never changed once made. */
export interface Context {
  /** Whether the MMU is on. */
  readonly enabled: boolean;
  /** The ASID or PCID. */
  readonly tag: number;
  /** The roots that the registers name, even while the MMU is off. */
  readonly space: AddressSpace;
}

/** One kind of invalidation. */
export interface Operation {
  readonly name: string;
  /** It removes only the entries that overlap its address range. */
  readonly byAddress?: boolean;
  /** It removes the entries of every tag, and not only of the one that it names. */
  readonly allTags?: boolean;
  /** It removes global entries too. */
  readonly globals?: boolean;
  /** Although it goes by address, it removes all of the tag's walk entries. */
  readonly allWalks?: boolean;
  /** It goes by address, and removes no walk entry. */
  readonly lastLevel?: boolean;
  /** It removes only the leaves that have one of these attribute bits. */
  readonly only?: number;
  /** It is complete at once, even where other invalidations need barriers. */
  readonly immediate?: boolean;
  /** It is a side effect, which is neither listed among the flushes nor dropped. */
  readonly implicit?: boolean;
}

/** What an invalidation was given, and what it took that to name. */
export interface Operand {
  readonly operation: Operation;
  readonly operand: bigint;
  readonly tag: number;
  readonly va: number;
  readonly bytes: number;
}

/** Why an entry may be in the TLB although the tables no longer give it. */
export type Cause =
  /** A descriptor changed. */
  | "store"
  /** The descriptors of one large page disagree. */
  | "replicas"
  /** A register write joined the tag to another root. */
  | "switch"
  /** As `switch`, but the tag met the entry's root only in passing. */
  | "polluted"
  /** A register write changed how the same tables are read. */
  | "controls"
  /** A register write has not taken effect. */
  | "unsynchronised"
  /** The invalidation came before the store, or the register write, had taken effect. */
  | "early-after-store"
  | "early-after-write"
  /** The MMU came on before the writes that set it up had taken effect. */
  | "early-enable"
  /** A store had not taken effect at a switch. */
  | "undrained"
  /** A store to a table had not taken effect when the table was linked. */
  | "early-link"
  /** The invalidation is not complete. */
  | "incomplete"
  /** A new descriptor has not become visible. */
  | "unpublished";

/** What a fix has to remove. */
export interface Problem {
  readonly cause: Cause;
  readonly va: number;
  /** The tag under which the access was made. */
  readonly tag: number;
  readonly global: boolean;
  /** The store unlinked a table, so every page behind it may be stale. */
  readonly wholeTable: boolean;
  /** The old and the new entry must never be in the TLB together. */
  readonly breakBeforeMake: boolean;
  /** The entry is for one page of a run with the contiguous hint. */
  readonly inRun?: boolean;
  /** It maps the very code that makes the change, so a barrier there would come too late for its own fetch. */
  readonly runningCode?: boolean;
  /** The register write turned the MMU on or off. */
  readonly togglesMmu?: boolean;
}

export interface Rules {
  /** `ASID` or `PCID`. */
  readonly tagName: string;
  /** The tag of a kernel that uses none, which reports do not name. */
  readonly defaultTag?: number;
  /** Stores, invalidations and register writes take effect only at barriers. */
  readonly barriers: boolean;
  /** An entry that denies what the tables allow costs only a spurious fault. */
  readonly spuriousFaults: boolean;
  /** Entries for one address must not differ in size or in the global bit. */
  readonly conflicts: boolean;
  /** The walker sets accessed and dirty bits in memory. */
  readonly hardwareUpdates: boolean;
  /** The instructions that would have removed the entry. */
  fix(problem: Problem): string;
  /** The mistake in an invalidation's operand that made it miss an entry of this tag, if that can be told. */
  misread?(invalidation: Operand, entry: Entry, tag: number): string | undefined;
}

/** The checks that hardware makes at the access, on a cached entry as on a fresh one. */
export interface Permissions {
  /** Whether a leaf with these attributes allows the access. */
  permits(attributes: number, access: Access, view: number): boolean;
  /** The register write, if any, that has not taken effect and without which `permits` would say the opposite. */
  unsettled?(attributes: number, access: Access, view: number): Moment | undefined;
}

/** An instruction at one moment of a run. */
export interface Moment {
  readonly pc: number;
  readonly instructions: number;
  readonly mode: number;
}

/** The parts of the engine that the model uses; a `Core` has them. */
export interface CheckedCore extends Moment {
  readonly memory: TableMemory & Pick<PhysicalMemory, "watcher" | "watch" | "read">;
  readonly tlb: FastTlb;
  readonly system: Pick<System, "shortcuts" | "statistics">;
}

export interface TlbSetup {
  readonly rules: Rules;
  readonly core: CheckedCore;
  readonly host: Pick<Host, "findings" | "trace">;
  readonly permissions: Permissions;
  readonly options: TlbOptions;
  /** By `BarrierWord`, if translated code counts barriers. */
  readonly barrierWords?: Int32Array;
  /** Where an entry is cached only once the walker has set this bit of its descriptor. */
  readonly accessed?: {
    readonly bit: number;
    /** Whether the current store is an atomic swap whose old value the guest goes on to look at. */
    isSwap(): boolean;
  };
  /** What lies at an address, if it is one of the processor's own tables: `the IDT`. */
  readonly nameAt?: (va: number) => string | undefined;
  /** Comes after each store to the range that `TlbModel.watchRange` names. */
  readonly onWatchedStore?: () => void;
}
