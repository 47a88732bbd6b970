/** What the card adds to the code of branches and stores. The common case stays inline; the rest asks the MMU. */
import type { CoreSemantics } from "../../cpu/arm/context.js";
import { defineHelper } from "../../engine/helper.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Value } from "../../engine/ir/node.js";
import { PAGE_SIZE, PORT_WORD } from "../../mmu/package/layout.js";
import { type CardMmu, PORT_VIEW, RETURN_TOP, REVIEWED_VIEW, STATUS } from "./mmu.js";

type Core = { readonly mmu: CardMmu };
const JUMP = defineHelper<Core>(({ mmu }, target) => mmu.jump(target >>> 0));
const CALL = defineHelper<Core>(({ mmu }, target, link) => mmu.call(target >>> 0, link >>> 0));
const LEAVE = defineHelper<Core>(({ mmu }, target) => mmu.leave(target >>> 0));

export const transfer: CoreSemantics["transfer"] = (context, { kind, target, delta }, proceed) => {
  const { ir } = context;
  // An instruction that could be fetched lies in the current package.
  const leavesPackage = (): Value => ir.shiftRight(ir.xor(target, ir.here()), 24);
  if (kind === "call") {
    const word = ir.load(ir.and(target, ~3), 4, { view: PORT_VIEW });
    ir.when(ir.or(leavesPackage(), ir.equal(word, PORT_WORD | 0)), () =>
      proceed(ir.call(CALL, target, context.returnAddress())),
    );
    ir.set(STATUS, 0);
  } else if (kind === "return") {
    ir.when(ir.or(leavesPackage(), ir.equal(target, ir.get(RETURN_TOP))), () => {
      ir.call(LEAVE, target);
      proceed();
    });
  } else if (delta === undefined || ((ir.offset % PAGE_SIZE) + delta) >>> 0 >= PAGE_SIZE) {
    ir.when(leavesPackage(), () => {
      ir.call(JUMP, target);
      ir.resume();
    });
  }
  proceed();
};

/**
 * A store by SL can make a PORT only by writing part of the PORT word in its place. Any that might runs alone, where
 * the policy sees it. Misaligned stores are not worth telling apart.
 */
export function inspectStore(
  ir: IrBuilder,
  address: Value,
  size: number,
  values: readonly Value[],
): number | undefined {
  if (ir.stepping) return REVIEWED_VIEW;
  const part = size === 4 ? PORT_WORD | 0 : ir.rotateRight(PORT_WORD | 0, ir.shiftLeft(address, 3));
  const suspect = values.reduce(
    (any, value) => ir.or(any, ir.isZero(ir.shiftLeft(ir.xor(value, part), 32 - 8 * size))),
    ir.and(address, size - 1),
  );
  ir.aloneIf(ir.select(ir.shiftRight(ir.here(), 24), 0, suspect));
  return undefined;
}
