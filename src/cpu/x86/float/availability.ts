/** The faults that come before an x87, MMX or SSE instruction: Intel SDM, volume 3, tables 2-2, 12-1 and 13-1. */
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import { defineFault, type X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { CONTROL_FLAGS, Flag } from "../state.js";
import { CR0, Cr0, CR4, Cr4 } from "../system/registers.js";
import {
  describeExceptions,
  Exception,
  pendingExceptions,
  X87_CONTROL,
  X87_IGNORES_ERROR,
  X87_STATUS,
} from "./state.js";

const EMULATED = defineFault(Vector.InvalidOpcode, "it is an MMX or SSE instruction, and CR0.EM is set");
const SSE_DISABLED = defineFault(Vector.InvalidOpcode, "it is an SSE instruction, and CR4.OSFXSR is clear");
const UNAVAILABLE = defineFault(Vector.DeviceNotAvailable, "CR0.EM or CR0.TS is set");
const MISALIGNED = defineFault(Vector.GeneralProtection, "the operand is not aligned to 16 bytes");

/** With CR0.NE clear the core freezes until an interrupt comes, and this gives 1 (volume 1, 8.7.2). */
const REPORT_ERROR = defineHelper<X86Cpu>(({ registers: { words }, engine, platform, host }) => {
  const reason = `an earlier x87 instruction raised an unmasked exception: ${describeExceptions(pendingExceptions(words))}`;
  if (words[CR0] & Cr0.NE) throw new X86Fault(Vector.FloatingPoint, 0, reason);
  if (words[X87_IGNORES_ERROR] !== 0) return 0;
  platform.signalFloatError();
  if (words[CONTROL_FLAGS] & Flag.Interrupt) engine.sleep();
  else
    host.finish({ reason: "halt", message: `${reason}. CR0.NE is clear, so it waits for IRQ 13 with interrupts off` });
  return 1;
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
  const { ir } = c;
  if (ir.stepping) ir.when(pendingFlags(c), () => ir.when(ir.call(REPORT_ERROR), () => ir.resume()));
  else ir.aloneWhen(pendingFlags(c));
}

export function fwait(c: X86Context): void {
  const { ir } = c;
  c.raiseIf(ir.equal(ir.and(ir.narrow(ir.get(CR0)), Cr0.MP | Cr0.TS), Cr0.MP | Cr0.TS), UNAVAILABLE);
  deliverPendingError(c);
}

export function requireAlignment(c: X86Context, address: Value): void {
  c.raiseIf(c.ir.and(c.ir.narrow(address), 15), MISALIGNED);
}
