// The instructions that take and leave exceptions, mask interrupts, wait, and order accesses.
import { EXTENSIONS } from "../../../../isa/arm64/extensions.js";
import { UnsupportedError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import { advanceAddress } from "../../../engine/address.js";
import { Access, viewOf } from "../../../engine/contracts.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { LINES, MASKS } from "../../arm/state.js";
import { dataBarrier, instructionBarrier } from "../../arm/system/barriers.js";
import { waitFor } from "../../arm/system/waiting.js";
import type { Arm64Cpu } from "../cpu.js";
import { type Emitter, type Semantics, type SemanticsTable, UNCONDITIONAL } from "../emitter.js";
import { MODE_OWN_STACK, Pstate, SCTLR } from "../state.js";
import { ExceptionClass } from "../syndromes.js";

const SEMIHOSTING = 0xf000;
const BRANCH_BACK_BY_ONE = 0x17ffffff;
/** SCTLR_EL1.UMA and nTWI */
const [MASKS_AT_EL0, WFI_AT_EL0] = [1 << 9, 1 << 16];

const supervisorCall = defineHelper<Arm64Cpu>(({ exceptions }, number) => exceptions.takeCall(number));
const exceptionReturn = defineHelper<Arm64Cpu>(({ exceptions }) => exceptions.leave());
const hypervisorCall = defineHelper<Arm64Cpu>(({ board }) => board.hypervisorCall());
const semihostingCall = defineHelper<Arm64Cpu>(({ board, engine }) => {
  if (board.semihostingCall()) engine.pc = advanceAddress(engine.pc, 4, 64);
});
const attend = defineHelper<Arm64Cpu>(({ engine }) => engine.attend());

function loopsOnItself({ engine }: Arm64Cpu): boolean {
  const host = engine.virtual.direct(advanceAddress(engine.pc, 4, 64), 4, Access.Fetch, viewOf(engine.mode));
  return host !== 0 && engine.memory.view.getUint32(host, true) === BRANCH_BACK_BY_ONE;
}

/** WFI ends at a masked interrupt too, but an endless loop is left only by one that is taken. */
const waitForInterrupt = defineHelper<Arm64Cpu>((cpu) => {
  if (loopsOnItself(cpu)) cpu.idling.sleep();
  else waitFor(cpu.engine, Pstate.Irq | Pstate.Fiq);
}, Role.Sleep);

/** A WFE that is not in an endless loop ends at once, as a hint may. */
const waitForEvent = defineHelper<Arm64Cpu>((cpu) => {
  if (loopsOnItself(cpu)) cpu.idling.sleep();
}, Role.Hint);

export function writeMasks(ir: IrBuilder, masks: Value): void {
  ir.set(MASKS, masks);
  ir.when(ir.and(ir.peek(LINES), ir.not(masks)), () => {
    ir.call(attend);
    ir.resumeAfter();
  });
}

function trapAtEl0(emitter: Emitter, permission: number, type: ExceptionClass, details: number): void {
  const { ir } = emitter;
  if (emitter.atEl0) emitter.raiseIf(ir.isZero(ir.and(ir.narrow(ir.get(SCTLR)), permission)), type, details);
}

function privileged(semantics: Semantics): Semantics {
  return (emitter, instruction) =>
    emitter.atEl0 ? emitter.raise(ExceptionClass.Unknown) : semantics(emitter, instruction);
}

/** For a word that Armv8.0 does not allocate. */
export function unallocated(emitter: Emitter, word: number): void {
  const bits = (word >>> 0).toString(2).padStart(32, "0");
  for (const [pattern, extension] of EXTENSIONS.trim()
    .split("\n")
    .map((line) => line.split(" | "))) {
    if (!new RegExp(`^${pattern}`).test(bits)) continue;
    throw new UnsupportedError(
      `the instruction ${hex(word, 8)} needs ${extension}, which this Cortex-A53 lacks; build with -march=armv8-a`,
    );
  }
  emitter.raise(ExceptionClass.Unknown);
}

export const SYSTEM: SemanticsTable = {
  udf: (emitter) => emitter.raise(ExceptionClass.Unknown),
  brk: (emitter, { i }) => emitter.raise(ExceptionClass.Breakpoint, i),
  svc({ ir }, { i }) {
    ir.call(supervisorCall, i);
    ir.resume();
  },
  hvc: privileged(({ ir }) => {
    ir.call(hypervisorCall);
    ir.resumeAfter();
  }),
  smc: privileged(() => {
    throw new UnsupportedError("SMC needs firmware at EL3, which the arm64 machine lacks; it takes PSCI calls by HVC");
  }),
  hlt: privileged((emitter, { i }) => {
    if (i !== SEMIHOSTING) return emitter.raise(ExceptionClass.Unknown);
    emitter.ir.call(semihostingCall);
    emitter.ir.resume();
  }),
  eret: privileged(({ ir }) => {
    ir.call(exceptionReturn);
    ir.resume();
  }),

  selectStack: privileged(({ ir }, { i }) => ir.branch(4, (ir.mode & ~MODE_OWN_STACK) | (i ? MODE_OWN_STACK : 0))),
  maskInterrupts(emitter, { o, i }) {
    const { ir } = emitter;
    trapAtEl0(emitter, MASKS_AT_EL0, ExceptionClass.SystemAccess, ((6 + o) << 17) | 0xd3e0 | (i << 1));
    if (o) writeMasks(ir, ir.and(ir.get(MASKS), ~(i << 6)));
    else ir.set(MASKS, ir.or(ir.get(MASKS), i << 6));
  },

  wfi(emitter) {
    trapAtEl0(emitter, WFI_AT_EL0, ExceptionClass.Wait, UNCONDITIONAL);
    emitter.ir.call(waitForInterrupt);
    emitter.ir.resumeAfter();
  },
  wfe({ ir }) {
    ir.call(waitForEvent);
    ir.resumeAfter();
  },

  // The options for loads end in 01, and those for stores in 10. The reserved ones act as SY, but for SSBB and PSSBB.
  dsb({ ir }, { i }) {
    if ((i & 3) !== 1 && i !== 0 && i !== 4) dataBarrier(ir, (i & 3) !== 2);
  },
  dmb: () => undefined,
  isb: ({ ir }) => instructionBarrier(ir),
};
