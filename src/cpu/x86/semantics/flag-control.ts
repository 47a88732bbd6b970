import type { Semantics } from "../context.js";
import { RAX } from "../../../encoding/x86/instruction.js";
import { bit } from "../sized.js";
import { CONTROL_FLAGS, Flag } from "../state.js";

export const FLAG_CONTROL: Record<string, Semantics> = {
  clc: ({ flags }) => flags.update({ carry: 0 }),
  stc: ({ flags }) => flags.update({ carry: 1 }),
  cmc: ({ ir, flags }) => flags.update({ carry: ir.isZero(flags.get("carry")) }),
  cld: ({ ir }) => ir.set(CONTROL_FLAGS, ir.and(ir.get(CONTROL_FLAGS), ~Flag.Direction)),
  std: ({ ir }) => ir.set(CONTROL_FLAGS, ir.or(ir.get(CONTROL_FLAGS), Flag.Direction)),
  salc: (c) => c.setRegister(RAX, c.ir.negate(c.flags.get("carry")), 8),
  lahf: (c) => c.setRegister(RAX, c.ir.or(c.register(RAX, 8), c.ir.shiftLeft(c.flags.readAll(), 8)), 16),

  sahf(c) {
    const { ir } = c;
    const image = ir.shiftRight(c.register(RAX, 32), 8);
    const [carry, parity, adjust, zero, sign] = [0, 2, 4, 6, 7].map((position) => bit(ir, image, position));
    c.flags.update({ carry, parity, adjust, zero, sign });
  },
};
