/** The faults that come before an x87, MMX or SSE instruction: Intel SDM, volume 3, tables 2-2, 12-1 and 13-1. */
import { UnsupportedError } from "../../../common/errors.js";
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import { defineFault, type X86Context } from "../context.js";
import { Vector, X86Fault } from "../fault.js";
import type { X86Core } from "../state.js";
import { CR0, Cr0, CR4, Cr4 } from "../system/registers.js";
import { describeExceptions, Exception, pendingExceptions, X87_CONTROL, X87_STATUS } from "./state.js";

const EMULATED = defineFault(Vector.InvalidOpcode, "it is an MMX or SSE instruction, and CR0.EM is set");
const SSE_DISABLED = defineFault(Vector.InvalidOpcode, "it is an SSE instruction, and CR4.OSFXSR is clear");
const UNAVAILABLE = defineFault(Vector.DeviceNotAvailable, "CR0.EM or CR0.TS is set");
const MISALIGNED = defineFault(Vector.GeneralProtection, "the operand is not aligned to 16 bytes");

const PENDING_ERROR = defineHelper<X86Core>(({ registers: { words } }) => {
  const exceptions = describeExceptions(pendingExceptions(words));
  if (!(words[CR0] & Cr0.NE)) throw new UnsupportedError(`an x87 exception (${exceptions}) with CR0.NE clear`);
  throw new X86Fault(Vector.FloatingPoint, 0, `an earlier x87 instruction raised an unmasked exception: ${exceptions}`);
});

/** The IR values of CR0 and CR4 that have passed their test, so that a block makes it only once. */
const passed = new WeakSet<Value>();

function isTested(register: Value): boolean {
  if (passed.has(register)) return true;
  passed.add(register);
  return false;
}

function requireCr0(c: X86Context, emulated = UNAVAILABLE): void {
  const { ir } = c;
  const cr0 = ir.get(CR0);
  if (isTested(cr0)) return;
  if (ir.stepping) c.raiseIf(ir.and(ir.narrow(cr0), Cr0.EM), emulated);
  c.raiseIf(ir.and(ir.narrow(cr0), Cr0.EM | Cr0.TS), UNAVAILABLE);
}

export function requireX87(c: X86Context): void {
  requireCr0(c);
}

export function requireMmx(c: X86Context): void {
  requireCr0(c, EMULATED);
  deliverPendingError(c);
}

export function requireSse(c: X86Context): void {
  const { ir } = c;
  const cr4 = ir.get(CR4);
  if (!isTested(cr4)) c.raiseIf(ir.isZero(ir.and(ir.narrow(cr4), Cr4.OSFXSR)), SSE_DISABLED);
  requireCr0(c, EMULATED);
}

export function pendingFlags({ ir }: X86Context): Value {
  return ir.and(ir.and(ir.get(X87_STATUS), ir.not(ir.get(X87_CONTROL))), Exception.All);
}

/** An unmasked x87 exception is reported by the next instruction that waits (volume 1, 8.6). */
export function deliverPendingError(c: X86Context): void {
  c.raiseIf(pendingFlags(c), PENDING_ERROR);
}

export function fwait(c: X86Context): void {
  const { ir } = c;
  c.raiseIf(ir.equal(ir.and(ir.narrow(ir.get(CR0)), Cr0.MP | Cr0.TS), Cr0.MP | Cr0.TS), UNAVAILABLE);
  deliverPendingError(c);
}

export function requireAlignment(c: X86Context, address: Value): void {
  c.raiseIf(c.ir.and(c.ir.narrow(address), 15), MISALIGNED);
}
