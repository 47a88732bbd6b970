// The ways from one region to another.
import type { Block } from "../code/block.js";
import { TRANSIENT_MODE_MASK, viewOf } from "../contracts.js";
import { NUMBER_FIELD } from "../interpreter/bytecode.js";
import { Kind, type Node } from "../ir/node.js";
import { Operator, widen } from "../ir/operators.js";
import { FRAME_BITS, FRAME_SIZE, packSite } from "../ir/packing.js";
import type { TlbShape } from "../memory/tlb-shape.js";
import { MODE, programSlots } from "../state.js";
import { BUDGET, EXHAUSTED } from "../wasm/budget.js";
import { Service } from "../wasm/linkage.js";
import { Opcode } from "../wasm/opcodes.js";
import { type FunctionWriter, type Label, Likelihood } from "../wasm/writer.js";
import type { Link } from "./links.js";
import { type LookupWriter, SCRATCH } from "./lookups.js";
import type { ValueWriter } from "./values.js";

/** Whether a region could hold both. */
function isNeighbour(from: Block, to: Block): boolean {
  return to.host >>> FRAME_BITS === from.host >>> FRAME_BITS && ((to.mode ^ from.mode) & ~TRANSIENT_MODE_MASK) === 0;
}

export class TransferWriter {
  private readonly pc: number;
  private readonly mode: number;
  private readonly slots: ReturnType<typeof programSlots>;

  constructor(
    private readonly code: FunctionWriter,
    private readonly values: ValueWriter,
    private readonly lookups: LookupWriter,
    private readonly shape: TlbShape,
  ) {
    this.pc = code.local(shape.wide);
    this.mode = code.local();
    this.slots = programSlots(shape.wide ? 64 : 32);
  }

  /** Leaves for a place that the region could have held. Without a link it goes by `restart`, which is shorter. */
  branchNear(offset: number, mode: number, link: Link | undefined, restart: Label): void {
    const { code } = this;
    if (link !== undefined) {
      code.get(BUDGET).with(Operator.And, EXHAUSTED).byte(Operator.IsZero).if(Likelihood.Likely);
      code.get(BUDGET).constant(0).callLater(link.index, true).end();
    }
    code
      .constant(packSite(offset, 0, mode))
      .set(SCRATCH)
      .branch(restart);
  }

  /** Leaves for any place that is named by its offset from the frame. */
  branch(from: Block, offset: number, mode: number, links: readonly Link[]): void {
    const { code, shape } = this;
    code.constant(0).load(4 * this.slots.frame, shape.wide);
    code.with(this.sized(Operator.Add), offset, shape.wide).set(this.pc);
    this.transfer(from, mode, links, false);
  }

  /** Puts the target and the mode of a computed jump or call in locals. */
  aim({ a, b }: Node): void {
    this.values.push(a).set(this.pc);
    if (b?.kind !== Kind.Constant) this.values.push(b).set(this.mode);
  }

  /** Leaves for the place aimed at. After a call, the code goes on with the callee's result as the budget. */
  jump(from: Block, { kind, b }: Node, links: readonly Link[]): void {
    this.transfer(from, b?.kind === Kind.Constant ? b.x : undefined, links, kind === Kind.Enter);
  }

  /** Returns a local with the distance of the place aimed at from the frame, or branches if that is over 32 bits. */
  offsetInFrame(far: Label): number {
    const { code, shape } = this;
    const pushDistance = (): FunctionWriter =>
      code
        .get(this.pc)
        .constant(0)
        .load(4 * this.slots.frame, shape.wide)
        .byte(this.sized(Operator.Subtract));
    if (shape.wide) pushDistance().with(widen(Operator.GreaterUnsigned), FRAME_SIZE, true).branchIf(far);
    pushDistance();
    if (shape.wide) code.byte(Operator.Narrow);
    code.set(SCRATCH);
    return SCRATCH;
  }

  /** Branches unless a jump that has been aimed is to this mode. */
  checkMode({ b }: Node, mode: number, otherwise: Label): void {
    const { code } = this;
    if (b?.kind !== Kind.Constant)
      code.get(this.mode).with(Operator.NotEqual, mode).branchIf(otherwise, Likelihood.Unlikely);
    else if (b.x !== mode) code.branch(otherwise);
  }

  /** Returns to whoever called, who sees in the state whether it expected that place. */
  return({ a, b }: Node): void {
    const { code, values, shape } = this;
    code.constant(0);
    values
      .push(a)
      .store(4 * this.slots.pc, shape.wide)
      .constant(0);
    values
      .push(b)
      .store(4 * MODE)
      .get(BUDGET)
      .byte(Opcode.Return);
  }

  /** Branches unless the state's pc and mode lead to this block, and else makes its frame the current one. */
  expect({ host, mode }: Block, otherwise: Label): void {
    const { code, shape } = this;
    code
      .constant(0)
      .load(4 * MODE)
      .with(Operator.NotEqual, mode)
      .branchIf(otherwise, Likelihood.Unlikely);
    code
      .constant(0)
      .load(4 * this.slots.pc, shape.wide)
      .set(this.pc);
    code.get(this.lookups.fetch(this.pc, viewOf(mode), otherwise));
    code.with(Operator.NotEqual, host).branchIf(otherwise, Likelihood.Unlikely);
    this.setFrame(host);
  }

  /** @param mode Undefined if it is in the local. */
  private transfer(from: Block, mode: number | undefined, links: readonly Link[], returns: boolean): void {
    const { code } = this;
    const view = viewOf(mode ?? from.mode);
    const usable = links.filter(({ block }) =>
      mode === undefined ? viewOf(block.mode) === view : block.mode === mode,
    );
    const done = code.block();
    if (usable.length > 0) {
      const general = code.block();
      code.get(BUDGET).with(Operator.And, EXHAUSTED).branchIf(general, Likelihood.Unlikely);
      // As with a branch, a place in the same frame needs no look-up.
      const isNear = usable.every(({ block }) => isNeighbour(from, block));
      const place = isNear ? this.offsetInFrame(general) : this.lookups.fetch(this.pc, view, general);
      for (const { block, index } of usable) {
        const next = block === usable.at(-1)?.block ? general : code.block();
        code.get(place).with(Operator.NotEqual, isNear ? block.host & (FRAME_SIZE - 1) : block.host);
        code.branchIf(next, next === general ? Likelihood.Unlikely : undefined);
        if (mode === undefined)
          code.get(this.mode).with(Operator.NotEqual, block.mode).branchIf(general, Likelihood.Unlikely);
        if (!isNear) this.enter(from, block, general);
        code.get(BUDGET).constant(0).callLater(index, !returns);
        if (returns) code.set(BUDGET).branch(done);
        code.end();
      }
    }
    code.get(BUDGET).get(this.pc);
    if (mode === undefined) code.get(this.mode);
    else code.constant(mode);
    if (returns) code.call(Service.Dispatch).set(BUDGET).end();
    else code.tailCall(Service.Dispatch).end().byte(Opcode.Unreachable);
  }

  private enter(from: Block, to: Block, dropped: Label): void {
    const { code } = this;
    // The translations of a frame are dropped together.
    if (to.host >>> FRAME_BITS !== from.host >>> FRAME_BITS) {
      code
        .constant(0)
        .load(to.record + NUMBER_FIELD)
        .with(Operator.LessSigned, 0)
        .branchIf(dropped, Likelihood.Unlikely);
    }
    if (((to.mode ^ from.mode) & ~TRANSIENT_MODE_MASK) !== 0)
      code
        .constant(0)
        .constant(to.mode)
        .store(4 * MODE);
    this.setFrame(to.host);
  }

  private setFrame(host: number): void {
    const { code, shape } = this;
    code
      .constant(0)
      .get(this.pc)
      .with(this.sized(Operator.Subtract), host & (FRAME_SIZE - 1), shape.wide);
    code.store(4 * this.slots.frame, shape.wide);
  }

  private sized(operator: Operator): number {
    return this.shape.wide ? widen(operator) : operator;
  }
}
