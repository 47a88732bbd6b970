// Loads, stores, and moves to and from the core registers.
import type { AccessOptions, IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext, Semantics, SemanticsTable } from "../context.js";
import { type Instruction, PC } from "../../../encoding/arm/instruction.js";
import { notesOf } from "../notes.js";
import { writeFlags } from "../semantics/flags.js";
import { blockAddress } from "../semantics/load-store.js";
import { MODE_USER } from "../state.js";
import { checkEnabled, denied, undefinedWhen, whenEnabled } from "./access.js";
import { readRegister, writeRegister } from "./registers.js";
import { FPEXC, FPEXC_ENABLE, FPSCR, Fpscr, FPSCR_FLAGS, SATURATION } from "./state.js";

const WORD_ALIGNED: AccessOptions = { alignment: 4 };

const enum SystemRegister {
  Fpsid = 0,
  Fpscr = 1,
  Mvfr1 = 6,
  Mvfr0 = 7,
  Fpexc = 8,
}

/** Those of a Cortex-A15. Writes are ignored. */
const IDENTIFICATION = new Map([
  [SystemRegister.Fpsid, 0x410430f0],
  [SystemRegister.Mvfr0, 0x10110222],
  [SystemRegister.Mvfr1, 0x11111111],
]);

function load(context: EmitContext, { d, double }: Instruction, address: Value, count: number): void {
  const { ir } = context;
  ir.loadMany(address, double ? 8 : 4, count, WORD_ALIGNED).forEach((value, index) => {
    writeRegister(ir, d + index, context.bigEndian ? ir.reverseBytes(value) : value);
  });
}

function store(context: EmitContext, { d, double }: Instruction, address: Value, count: number): void {
  const { ir } = context;
  const values = Array.from({ length: count }, (_, index) => readRegister(ir, double === 1, d + index));
  const ordered = context.bigEndian ? values.map((value) => ir.reverseBytes(value)) : values;
  ir.storeMany(address, double ? 8 : 4, ordered, WORD_ALIGNED);
}

function one(access: typeof load): Semantics {
  return (context, instruction) => access(context, instruction, context.offsetFrom(instruction.n, instruction.imm), 1);
}

/** FLDMX and FSTMX have an `amount` of 4: they pass over one more word. */
function several(access: typeof load): Semantics {
  return (context, instruction) => {
    const { imm, double, amount } = instruction;
    access(context, instruction, blockAddress(context, instruction, imm * (double ? 8 : 4) + amount), imm);
  };
}

/** Whether the register exists for this privilege. Only FPSCR depends on FPEXC.EN. */
function checkSystemRegister(context: EmitContext, register: SystemRegister): boolean {
  const isPrivileged = (context.ir.mode & MODE_USER) === 0;
  if (register === SystemRegister.Fpscr) checkEnabled(context, false);
  else if (isPrivileged && (register === SystemRegister.Fpexc || IDENTIFICATION.has(register))) {
    undefinedWhen(context, denied(context.ir));
  } else {
    context.undefinedInstruction();
    return false;
  }
  return true;
}

function readFpscr(ir: IrBuilder): Value {
  const saturated = ir.or(readRegister(ir, true, SATURATION), readRegister(ir, true, SATURATION + 1));
  return ir.or(ir.or(ir.get(FPSCR), ir.get(FPSCR_FLAGS)), ir.select(ir.isZero(saturated), 0, Fpscr.Saturation));
}

function writeFpscr(ir: IrBuilder, value: Value): void {
  ir.set(FPSCR, ir.and(value, Fpscr.Writable));
  ir.set(FPSCR_FLAGS, ir.and(value, Fpscr.Flags));
  writeRegister(ir, SATURATION, ir.widen(ir.and(value, Fpscr.Saturation)));
  writeRegister(ir, SATURATION + 1, ir.constant64(0));
}

const singleOf = ({ n, imm, double }: Instruction): number => (double ? 2 * n + imm : n);
const firstOfPair = ({ m, double }: Instruction): number => (double ? 2 * m : m);

const MOVES: SemanticsTable = {
  vldr: one(load),
  vstr: one(store),
  vldm: several(load),
  vstm: several(store),

  vmovFromCore(context, instruction) {
    writeRegister(context.ir, singleOf(instruction), context.read(instruction.t));
  },
  vmovToCore(context, instruction) {
    context.write(instruction.t, readRegister(context.ir, false, singleOf(instruction)));
  },
  vmovFromCorePair(context, { t, u, m, double }) {
    const { ir } = context;
    if (double) return writeRegister(ir, m, ir.join(context.read(t), context.read(u)));
    writeRegister(ir, m, context.read(t));
    writeRegister(ir, m + 1, context.read(u));
  },
  vmovToCorePair(context, instruction) {
    context.write(instruction.t, readRegister(context.ir, false, firstOfPair(instruction)));
    context.write(instruction.u, readRegister(context.ir, false, firstOfPair(instruction) + 1));
  },
};

export const VFP_TRANSFERS: SemanticsTable = {
  ...whenEnabled(MOVES, false),

  vmrs(context, { t, imm }) {
    const { ir } = context;
    if (!checkSystemRegister(context, imm)) return;
    if (t === PC) writeFlags(ir, ir.get(FPSCR_FLAGS));
    else if (imm === SystemRegister.Fpscr) context.write(t, readFpscr(ir));
    else context.write(t, IDENTIFICATION.get(imm) ?? ir.get(FPEXC));
  },
  vmsr(context, { t, imm }) {
    const { ir } = context;
    if (!checkSystemRegister(context, imm)) return;
    if (imm === SystemRegister.Fpexc) ir.set(FPEXC, ir.and(context.read(t), FPEXC_ENABLE));
    if (imm === SystemRegister.Fpscr) writeFpscr(ir, context.read(t));
    const notes = notesOf(ir);
    notes.floatingPointEnabled = notes.simdEnabled = false;
  },
};
