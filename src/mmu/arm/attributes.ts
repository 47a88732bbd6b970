import {
  type Entry,
  KERNEL_EXECUTE,
  KERNEL_READ,
  KERNEL_WRITE,
  MEMORY_TYPE_SHIFT,
  memoryTypeOf,
  USER_EXECUTE,
  USER_READ,
  USER_WRITE,
} from "../entry.js";

// Both ARM formats give a memory type as a MAIR byte, with the long format's SH field above it.
export const STRONGLY_ORDERED = 0x00;
export const DEVICE = 0x04;
export const NON_SHAREABLE = 0;
export const OUTER_SHAREABLE = 2;
export const INNER_SHAREABLE = 3;

export const READ_WRITE_KERNEL = KERNEL_READ | KERNEL_WRITE;
export const READ_ALL = KERNEL_READ | USER_READ;
export const READ_WRITE_ALL = READ_ALL | KERNEL_WRITE | USER_WRITE;

/** The memory-type attribute bits. With the Large Physical Address Extension only Normal memory can be unshared. */
export function memoryType(mairByte: number, shareability: number): number {
  return (mairByte | ((mairByte >> 4 === 0 ? OUTER_SHAREABLE : shareability) << 8)) << MEMORY_TYPE_SHIFT;
}

/** SCTLR.WXN and SCTLR.UWXN, which a TLB may cache with the entry. */
export interface ExecuteControls {
  readonly writeImpliesNever: boolean;
  readonly userWriteImpliesNever: boolean;
}

/** Adds the execute rights to read and write rights (ARMv7-A manual, B3.7.2). */
export function withExecute(rights: number, never: number, privilegedNever: number, controls: ExecuteControls): number {
  if (never) return rights;
  const { writeImpliesNever, userWriteImpliesNever } = controls;
  const user = rights & USER_READ && !(writeImpliesNever && rights & USER_WRITE);
  const kernel =
    rights & KERNEL_READ &&
    !privilegedNever &&
    !(writeImpliesNever && rights & KERNEL_WRITE) &&
    !(userWriteImpliesNever && rights & USER_WRITE);
  return rights | (user ? USER_EXECUTE : 0) | (kernel ? KERNEL_EXECUTE : 0);
}

function cachePolicyName(nibble: number): string {
  if (nibble === 4) return "non-cacheable";
  return (nibble & 4 ? "write-back" : "write-through") + (nibble & 1 ? " write-allocate" : "");
}

export function memoryTypeName(leaf: Entry): string {
  const type = memoryTypeOf(leaf.attributes);
  const inner = type & 0xf;
  const outer = (type >> 4) & 0xf;
  if (outer === 0) return inner === STRONGLY_ORDERED ? "strongly-ordered" : "device";
  const caching =
    inner === outer ? cachePolicyName(inner) : `inner ${cachePolicyName(inner)} outer ${cachePolicyName(outer)}`;
  return `normal ${caching}${["", " reserved shareability", " outer shareable", " inner shareable"][type >> 8]}`;
}

export function descriptorName(level: number): string {
  return `level-${level} entry`;
}
