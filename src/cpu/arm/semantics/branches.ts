import type { DataAccess, Semantics, SemanticsTable } from "../context.js";
import { LR } from "../../../encoding/arm/instruction.js";
import { MODE_BIG_ENDIAN, MODE_IT } from "../state.js";
import { BYTE, HALFWORD } from "./load-store.js";

function compareAndBranch(onZero: boolean): Semantics {
  return (context, { n, imm }) => {
    const { ir } = context;
    const value = context.read(n);
    ir.when(onZero ? ir.isZero(value) : value, () => context.branch(context.pcOffset + imm, "jump"));
  };
}

function tableBranch(entry: DataAccess): Semantics {
  return (context, { n, m }) => {
    const { ir } = context;
    const halfwords = context.load(ir.add(context.read(n), ir.shiftLeft(context.read(m), entry.size - 1)), entry);
    context.jump(ir.add(ir.here(context.pcOffset), ir.shiftLeft(halfwords, 1)), "jump");
  };
}

const nothing: Semantics = () => undefined;

export const BRANCHES: SemanticsTable = {
  b: (context, { imm }) => context.branch(context.pcOffset + imm, "jump"),
  bl: (context, { imm }) => context.branch(context.pcOffset + imm, "call"),
  blxImmediate: (context, { imm }) => context.branch(context.alignedPcOffset + imm, "call", !context.thumb),
  bx: (context, { m }) => context.exchange(context.read(m), m === LR ? "return" : "jump"),
  blx: (context, { m }) => context.exchange(context.read(m), "call"),
  cbz: compareAndBranch(true),
  cbnz: compareAndBranch(false),
  tbb: tableBranch(BYTE),
  tbh: tableBranch(HALFWORD),

  it({ ir }, { imm, imm2 }) {
    ir.nextMode = (ir.mode & ~MODE_IT) | (imm << 4) | imm2;
  },
  setend({ ir }, { imm }) {
    ir.branch(ir.length, (ir.nextMode & ~MODE_BIG_ENDIAN) | (imm === 1 ? MODE_BIG_ENDIAN : 0));
  },
  nop: nothing,
  yield: nothing,
  udf: (context) => context.undefinedInstruction(),
};
