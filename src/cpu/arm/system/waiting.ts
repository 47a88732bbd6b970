// WFI, WFE and the branch to itself: the ways in which a guest waits, so that guest time can skip ahead.
import { Access, type Idling, viewOf } from "../../../engine/contracts.js";
import type { Core } from "../../../engine/core.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import { MODE } from "../../../engine/state.js";
import type { Semantics, SemanticsTable } from "../context.js";
import type { ArmBoard } from "../cpu.js";
import { BARRIER_WORDS } from "../mmu.js";
import { BRANCHES } from "../semantics/branches.js";
import { layout, LINES, MASKS, MODE_IT, MODE_THUMB } from "../state.js";
import { Psr } from "../status.js";

/** What ends the current wait: the IRQ and FIQ lines at their positions in the CPSR, and CONSOLE_INPUT. */
export const AWAITED = layout.word();
export const CONSOLE_INPUT = 1;
const BOTH_LINES = Psr.Irq | Psr.Fiq;

export function waitFor(engine: Core, awaited: number): void {
  engine.state.words[AWAITED] = awaited;
  engine.sleep();
}

/** Whether the next instruction is a branch back to this one. */
function loopsOnItself(engine: Core, length: number): boolean {
  const { pc, mode, memory } = engine;
  const thumb = (mode & MODE_THUMB) !== 0;
  const host = engine.virtual.direct((pc + length) >>> 0, thumb ? 2 : 4, Access.Fetch, viewOf(mode));
  if (host === 0) return false;
  return thumb
    ? memory.view.getUint16(host, true) === 0xe7fe - length / 2
    : memory.view.getUint32(host, true) === 0xeafffffd;
}

/** An endless loop is left only by an interrupt that is taken. */
function spin(engine: Core): void {
  waitFor(engine, BOTH_LINES & ~engine.state.words[MASKS]);
}

export function idling(
  engine: Core,
  board: ArmBoard & { physicalAddress(virtual: bigint): number | undefined },
): Idling {
  const { words } = engine.state;
  return {
    bookkeeping: BARRIER_WORDS,
    physicalAddress: (address) => board.physicalAddress(BigInt(address)),
    interruptible: () => ((words[LINES] | board.expectedLines()) & BOTH_LINES & ~words[MASKS]) !== 0,
    written: () => board.console.written,
    sleep: () => spin(engine),
  };
}

const branchToItself = defineHelper<{ engine: Core }>(({ engine }) => spin(engine));

/** WFI ends at a masked interrupt too. */
const waitForInterrupt = defineHelper<{ engine: Core }>(({ engine }, length) => {
  if (loopsOnItself(engine, length)) spin(engine);
  else waitFor(engine, BOTH_LINES);
}, Role.Sleep);

/** A WFE that is not in an endless loop ends at once, as a hint may. */
const waitForEvent = defineHelper<{ engine: Core }>(({ engine }, length) => {
  if (loopsOnItself(engine, length)) spin(engine);
}, Role.Hint);

function hint(forInterrupt: boolean): Semantics {
  return ({ ir }) => {
    ir.call(forInterrupt ? waitForInterrupt : waitForEvent, ir.length);
    ir.resumeAfter();
  };
}

export const WAITING: SemanticsTable = {
  wfi: hint(true),
  wfe: hint(false),
  sev: () => undefined,
  b(context, instruction) {
    const { ir } = context;
    if (context.pcOffset + instruction.imm !== 0) return BRANCHES.b(context, instruction);
    ir.call(branchToItself);
    ir.set(MODE, ir.mode & ~MODE_IT);
    ir.resume();
  },
};
