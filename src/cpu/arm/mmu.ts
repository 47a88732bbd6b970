// What the ARM core asks of whichever MMU stands behind it.
import { BarrierWord } from "../../check/tlb/barriers.js";
import { Access, GuestFault, type Stateful, type Translator } from "../../engine/contracts.js";
import type { Diagnosis } from "../diagnosis.js";
import { layout } from "./state.js";

/** The CP15 registers whose values the MMU holds. PRRR and NMRR are also MAIR0 and MAIR1. */
export const enum MmuRegister {
  SCTLR,
  TTBR0,
  TTBR1,
  TTBCR,
  CONTEXTIDR,
  DACR,
  PRRR,
  NMRR,
}

/** Each stands for its inner-shareable, I-side and D-side forms too. */
export const enum TlbOperation {
  All,
  Asid,
  Address,
  AddressAllAsids,
}

/** By `BarrierWord`. Translated code counts barriers there, and calls the MMU only for those that it wants. */
export const BARRIER_WORDS = layout.words(BarrierWord.Count);
export const [DRAINS, FULL_DRAINS, SYNCHRONISED, DRAIN_WANTED, SYNCHRONISATION_WANTED] = BARRIER_WORDS;

export interface ArmMmu extends Translator, Stateful {
  /** Unsigned. All registers start as 0: the core writes SCTLR's reset value. */
  read(register: MmuRegister): number;
  /** Bits 63:32 of TTBR0 or TTBR1. */
  readHigh(register: MmuRegister): number;
  /** Without `high`, the upper word stays. This and the next three may change how the running code is mapped. */
  write(register: MmuRegister, low: number, high?: number): void;
  invalidate(operation: TlbOperation, operand: number): void;
  /** A DSB; `full` unless it covers stores only. */
  barrier(full: boolean): void;
  /** An ISB, an exception or an exception return. */
  synchronise(): void;
  /** The PAR for an address-translation operation. It may throw an Abort. */
  addressTranslation(va: number, user: boolean, write: boolean): { readonly low: number; readonly high: number };
  /** Come after the guest's address-translation operation, and before its read of the PAR. */
  expectResult?(): void;
  useResult?(): void;
  /** The mistake behind an abort at this instruction count, if the MMU can name one. `stack` is the stack pointer. */
  diagnose?(abort: Abort, instructions: number, stack: number): Diagnosis | undefined;
  /** Absent if caches are not checked. `index` is into `CACHE_OPERATIONS`. */
  readonly caches?: { maintain(index: number, operand: number): void };
  /** Absent if memory types are not checked. */
  readonly types?: {
    unaligned(va: number, bytes: number, access: Access): void;
    exclusive(va: number, access: Access): void;
  };
  /** Absent if the state at the start is not checked. The board says what it has loaded. */
  readonly start?: { loaded: readonly { readonly base: number; readonly size: number }[] };
  /** Where an address leads by the tables alone. */
  physicalOf?(va: number): number | undefined;
  /** Whether fault status registers and the PAR have the long-descriptor format. */
  readonly longFormat: boolean;
}

export const enum AbortCause {
  Alignment,
  Translation,
  AccessFlag,
  Domain,
  Permission,
  External,
  ExternalOnWalk,
  Debug,
}

/** In words, and as short-format codes for levels 1 and 2, and the long-format code (B3.13.3). */
const CAUSES: Record<AbortCause, readonly [name: string, first: number, second: number, long: number]> = {
  [AbortCause.Alignment]: ["alignment fault", 0x01, 0x01, 0x21],
  [AbortCause.Translation]: ["translation fault", 0x05, 0x07, 0x04],
  [AbortCause.AccessFlag]: ["access flag fault", 0x03, 0x06, 0x08],
  [AbortCause.Domain]: ["domain fault", 0x09, 0x0b, 0x3c],
  [AbortCause.Permission]: ["permission fault", 0x0d, 0x0f, 0x0c],
  [AbortCause.External]: ["synchronous external abort", 0x08, 0x08, 0x10],
  [AbortCause.ExternalOnWalk]: ["synchronous external abort on the table walk", 0x0c, 0x0e, 0x14],
  [AbortCause.Debug]: ["debug event", 0x02, 0x02, 0x22],
};

/** The DFSR or IFSR value, without WnR. `level` is 0 for the causes that have none. */
export function faultStatus(cause: AbortCause, longFormat: boolean, level = 0, domain = 0): number {
  const [, first, second, long] = CAUSES[cause];
  return longFormat ? 0x200 | long | level : (level === 2 ? second : first) | (domain << 4);
}

export function faultWords(cause: AbortCause, level = 0): string {
  return level === 0 ? CAUSES[cause][0] : `level-${level} ${CAUSES[cause][0]}`;
}

/** A data abort or a prefetch abort. */
export class Abort extends GuestFault {
  readonly name: "data-abort" | "prefetch-abort";

  constructor(
    readonly va: number,
    readonly access: Access,
    /** From `faultStatus`. */
    readonly status: number,
    /** The status in words. */
    readonly reason: string,
    /** The walk as it was at the fault, a line for each step. */
    readonly explain: () => string[] = () => [],
  ) {
    super();
    this.name = access === Access.Fetch ? "prefetch-abort" : "data-abort";
  }
}
