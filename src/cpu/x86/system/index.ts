import { UnsupportedError } from "../../../common/errors.js";
import { foldAddress } from "../../../engine/address.js";
import { Access, viewOf } from "../../../engine/contracts.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { Semantics } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import type { MemoryOperand } from "../../../encoding/x86/instruction.js";
import { isFlat, Mode } from "../mode.js";
import { Use } from "../segment-checks.js";
import { SEGMENTS } from "../state.js";
import { CONTROL_REGISTERS } from "./control-registers.js";
import { cpuid } from "./cpuid.js";
import { DEBUG_REGISTERS } from "./debug.js";
import { SYSTEM_FLAGS } from "./eflags.js";
import { protectionFault } from "./exceptions.js";
import { FAR_TRANSFERS } from "./far-transfers.js";
import { MODEL_REGISTER_INSTRUCTIONS } from "./model-registers.js";
import { finishWith, privileged } from "./operands.js";
import { PORT_INSTRUCTIONS } from "./ports.js";
import { CR4, Cr4, OPERAND, PCID_MASK } from "./registers.js";
import { requireCanonical, SEGMENT_INSTRUCTIONS } from "./segment-instructions.js";
import { SYSTEM_CALLS } from "./system-calls.js";

export const SLEEP = defineHelper<X86Cpu>((cpu) => cpu.engine.sleep(), Role.Sleep);
const INVALIDATE_PAGE = defineHelper<X86Cpu>((cpu, low, high) => cpu.mmu.invalidatePage(foldAddress(low, high)));

const INVALIDATE_CONTEXT = defineHelper<X86Cpu>((cpu, type, pcid) => {
  const { words } = cpu;
  if (type >>> 0 > 3) throw protectionFault("invpcid has only types 0 to 3");
  if (pcid & ~PCID_MASK) throw protectionFault("bits 63:12 of invpcid's descriptor are reserved");
  if (type < 2 && pcid !== 0 && !(words[CR4] & Cr4.PCIDE))
    throw protectionFault("the PCID is not 0, but CR4.PCIDE is clear");
  if (type === 0) requireCanonical(words[OPERAND], words[OPERAND + 1]);
  cpu.mmu.invalidateContext(type, pcid, foldAddress(words[OPERAND], words[OPERAND + 1]));
});

/** It faults as a read of one byte does, but reads nothing. */
const FLUSH_LINE = defineHelper<X86Cpu>(
  ({ engine }, low, high) => void engine.virtual.translate(foldAddress(low, high), 1, Access.Read, viewOf(engine.mode)),
);

const UNSUPPORTED = defineHelper<X86Cpu>((cpu) => {
  throw new UnsupportedError(
    `the instruction \`${cpu.instructionText()}\`, of an extension that CPUID does not report`,
  );
});

/** There is no cache to write back. */
const noCache = privileged(() => undefined);

/** The meaning of every operation that isa/x86/integer.ts does not name. */
export const SYSTEM_OPERATIONS: Readonly<Record<string, Semantics>> = {
  ...SEGMENT_INSTRUCTIONS,
  ...FAR_TRANSFERS,
  ...SYSTEM_CALLS,
  ...SYSTEM_FLAGS,
  ...PORT_INSTRUCTIONS,
  ...CONTROL_REGISTERS,
  ...DEBUG_REGISTERS,
  ...MODEL_REGISTER_INSTRUCTIONS,
  cpuid,
  hlt: privileged((c) => finishWith(c, SLEEP)),
  invd: noCache,
  wbinvd: noCache,
  unsupported: (c) => c.raise(UNSUPPORTED),
  avx: (c) => c.raise(UNSUPPORTED),

  // The segment gives its base, but makes no check.
  invlpg: privileged((c) => {
    const { ir } = c;
    const memory = c.operands[0] as MemoryOperand;
    const base = isFlat(ir.mode, memory.segment) ? 0 : ir.get(SEGMENTS[memory.segment].base);
    const address = ir.add(ir.widen(c.offsetOf(memory)), base);
    finishWith(c, INVALIDATE_PAGE, ir.narrow(address), ir.mode & Mode.Code64 ? ir.upperHalf(address) : 0);
  }),

  invpcid: privileged((c) => {
    const { ir } = c;
    const [pcid, address] = ir.loadMany(c.addressOf(1, Use.Read, 16), 8, 2);
    const saturated = [ir.widen(c.read(0)), pcid].map((value) => ir.select(ir.upperHalf(value), -1, ir.narrow(value)));
    ir.set(OPERAND, address);
    finishWith(c, INVALIDATE_CONTEXT, ...saturated);
  }),

  clflush(c) {
    const address = c.addressOf(0, Use.Read);
    c.ir.call(FLUSH_LINE, c.ir.narrow(address), c.ir.upperHalf(address));
  },
};
