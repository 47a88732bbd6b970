// Synchronization primitives. With one core, the local monitor alone decides whether a Store-Exclusive succeeds.
import { Access } from "../../../engine/contracts.js";
import type { AccessOptions } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext, Semantics, SemanticsTable } from "../context.js";
import type { Instruction } from "../../../encoding/arm/instruction.js";
import { EXCLUSIVE_ADDRESS, EXCLUSIVE_OPEN } from "../state.js";
import { checkExclusive } from "./type-checks.js";

type Size = 1 | 2 | 4 | 8;

const DOUBLEWORD_ALIGNED: AccessOptions = { alignment: 8 };

function loadExclusive(size: Size): Semantics {
  return (context, { t, u, n, imm }) => {
    const address = context.offsetFrom(n, imm);
    if (size === 8) {
      const words = context.loadWords(address, 2, DOUBLEWORD_ALIGNED);
      context.write(t, words[0]);
      context.write(u, words[1]);
    } else context.write(t, context.load(address, { size, aligned: true }));
    context.ir.set(EXCLUSIVE_OPEN, 1);
    context.ir.set(EXCLUSIVE_ADDRESS, address);
    checkExclusive(context.ir, address, Access.Read);
  };
}

function storeRegisters(context: EmitContext, { t, u }: Instruction, address: Value, size: Size): void {
  if (size === 8) context.storeWords(address, [context.read(t), context.read(u)], DOUBLEWORD_ALIGNED);
  else context.store(address, { size, aligned: true }, context.read(t));
}

/** One that fails makes no access, so it cannot abort: the manual leaves that to the implementation. */
function storeExclusive(size: Size): Semantics {
  return (context, instruction) => {
    const { ir } = context;
    const address = context.offsetFrom(instruction.n, instruction.imm);
    const passes = ir.and(ir.get(EXCLUSIVE_OPEN), ir.equal(ir.get(EXCLUSIVE_ADDRESS), address));
    ir.when(passes, () => storeRegisters(context, instruction, address, size));
    ir.set(EXCLUSIVE_OPEN, 0);
    context.write(instruction.d, ir.xor(passes, 1));
  };
}

function swap(size: 1 | 4): Semantics {
  return (context, { t, n, m }) => {
    const address = context.read(n);
    const old = context.load(address, { size, aligned: true });
    context.store(address, { size, aligned: true }, context.read(m));
    context.write(t, old);
  };
}

export const EXCLUSIVES: SemanticsTable = {
  ldrexb: loadExclusive(1),
  ldrexh: loadExclusive(2),
  ldrex: loadExclusive(4),
  ldrexd: loadExclusive(8),
  strexb: storeExclusive(1),
  strexh: storeExclusive(2),
  strex: storeExclusive(4),
  strexd: storeExclusive(8),
  clrex: (context) => context.ir.set(EXCLUSIVE_OPEN, 0),
  swp: swap(4),
  swpb: swap(1),
};
