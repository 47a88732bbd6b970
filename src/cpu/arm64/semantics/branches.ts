import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Arm64Cpu } from "../cpu.js";
import type { Emitter, SemanticsTable } from "../emitter.js";
import { type Instruction, signedImmediate } from "../../../encoding/arm64/rows.js";
import { LINK } from "../state.js";
import { conditionHolds } from "./flags.js";

const branchToItself = defineHelper<Arm64Cpu>(({ idling }) => idling.sleep());

function branchIf({ ir }: Emitter, instruction: Instruction, condition: Value): void {
  ir.when(condition, () => ir.branch(4 * signedImmediate(instruction)));
}

function call(emitter: Emitter, target: Value): void {
  emitter.write(LINK, emitter.ir.here(4));
  emitter.ir.jumpAndLink(target);
}

export const BRANCHES: SemanticsTable = {
  branch(emitter, instruction) {
    const { ir } = emitter;
    const distance = 4 * signedImmediate(instruction);
    if (instruction.o) return call(emitter, ir.here(distance));
    if (distance !== 0) return ir.branch(distance);
    ir.call(branchToItself);
    ir.resume();
  },
  branchIf: (emitter, instruction) => branchIf(emitter, instruction, conditionHolds(emitter, instruction.c)),
  compareAndBranch(emitter, instruction) {
    const { ir } = emitter;
    const value = emitter.read(instruction.d, instruction.f);
    branchIf(emitter, instruction, instruction.o ? ir.notEqual(value, 0) : ir.isZero(value));
  },
  testAndBranch(emitter, instruction) {
    const { ir } = emitter;
    const { f, d, b, o } = instruction;
    const bit = ir.and(f ? ir.upperHalf(emitter.read(d)) : emitter.read(d, false), 1 << b);
    branchIf(emitter, instruction, o ? bit : ir.isZero(bit));
  },
  branchToRegister(emitter, { o, n }) {
    const target = emitter.read(n);
    if (o === 1) call(emitter, target);
    else if (o === 2) emitter.ir.jumpBack(target);
    else emitter.ir.jump(target);
  },
  hint: () => undefined,
};
