// Armv8-A manual, D5.9 and D5.10.
import { hex } from "../../common/format.js";
import { addressToBigInt } from "../../engine/address.js";
import type { Entry } from "../../mmu/entry.js";
import { ARM_RULES, armFix } from "./arm-rules.js";
import { virtualText } from "./describe.js";
import type { Operand, Operation, Problem, Rules } from "./rules.js";

const FORMS: Readonly<Record<string, Omit<Operation, "name">>> = {
  VMALLE1: { allTags: true, globals: true },
  ASIDE1: {},
  VAE1: { byAddress: true, globals: true },
  VALE1: { byAddress: true, globals: true, lastLevel: true },
  VAAE1: { byAddress: true, globals: true, allTags: true },
  VAALE1: { byAddress: true, globals: true, allTags: true, lastLevel: true },
};

/** By their names, such as `TLBI VAE1IS`. */
export const TLBI: ReadonlyMap<string, Operation> = new Map(
  Object.entries(FORMS).flatMap(([form, effect]) =>
    [`TLBI ${form}`, `TLBI ${form}IS`].map((name) => [name, { name, ...effect }] as const),
  ),
);

function invalidation({ va, tag, global, wholeTable }: Problem): string {
  const asid = BigInt(tag) << 48n;
  if (wholeTable) return global ? "TLBI VMALLE1" : `TLBI ASIDE1 with ${hex(asid)}`;
  const page = BigInt.asUintN(44, addressToBigInt(va) >> 12n);
  return global ? `TLBI VAAE1 with ${hex(page)}` : `TLBI VAE1 with ${hex(asid | page)}`;
}

/** How an operand that names something else was probably meant to name this entry. */
function misread(
  { operation, operand, va, bytes, tag: named }: Operand,
  entry: Entry,
  tag: number,
): string | undefined {
  const first = BigInt.asUintN(48, addressToBigInt(entry.va));
  const covers = (address: bigint): boolean => BigInt.asUintN(48, address - first) < entry.size;
  if (operation.byAddress && !entry.overlaps(va, va + bytes)) {
    const effect = `, and so named ${virtualText(va)}`;
    if (covers(operand)) return `was given the address without shifting it right by 12${effect}`;
    return covers(operand << 16n) ? `was given the address shifted right by 16, not 12${effect}` : undefined;
  }
  if (operation.allTags || tag < 0 || named === tag) return undefined;
  const effect = `, and so named ASID ${named}; the entry has ASID ${tag}`;
  if (operation.byAddress && ((operand >> 43n) & 0x1ffn) === 0x1ffn) {
    return `has the top bits of the shifted address spilled into its ASID, bits 63:48${effect}`;
  }
  const shifts = operation.byAddress ? [44n, 56n] : [0n, 8n, 16n, 24n, 32n, 40n, 44n, 56n];
  const isMisplaced = tag !== 0 && shifts.some((shift) => BigInt.asUintN(16, operand >> shift) === BigInt(tag));
  return isMisplaced ? `has the ASID in the wrong bits, not in 63:48${effect}` : undefined;
}

function fix(problem: Problem): string {
  return armFix(problem, invalidation)
    .replace("TLBIALL", "TLBI VMALLE1")
    .replace("all 16 descriptors of the group", "all descriptors of the contiguous run");
}

export const ARM64_RULES: Rules = { ...ARM_RULES, fix, misread };
