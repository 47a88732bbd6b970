// Writes a region as one WebAssembly function. The nesting of blocks and loops follows the dominator tree, as in
// Norman Ramsey, "Beyond Relooper".
import type { Block } from "../code/block.js";
import { localTarget } from "../code/code-cache.js";
import type { BlockTranslator } from "../code/translation.js";
import { viewOf } from "../contracts.js";
import { countUses } from "../ir/liveness.js";
import { Kind, type Node, Type } from "../ir/node.js";
import { Operator } from "../ir/operators.js";
import { FRAME_SIZE, siteIndex } from "../ir/packing.js";
import { VECTOR_PREFIX } from "../ir/vector-operators.js";
import { ABANDONED, CODE_DROPPED } from "../layout.js";
import type { FastTlb } from "../memory/fast-tlb.js";
import type { TlbShape } from "../memory/tlb-shape.js";
import { ATTENTION, type Slot } from "../state.js";
import { BUDGET, ONE_CALL, ONE_INSTRUCTION, pushStop } from "../wasm/budget.js";
import { Service } from "../wasm/linkage.js";
import { CODE_PARAMETERS } from "../wasm/module.js";
import { Opcode } from "../wasm/opcodes.js";
import { FunctionWriter, type Label, Likelihood } from "../wasm/writer.js";
import { ON_MISS, removeDeadSets } from "./dead-sets.js";
import { GuardPlace, placeGuards } from "./guards.js";
import type { LinksOf } from "./links.js";
import { LookupWriter, SCRATCH } from "./lookups.js";
import type { RegionNode } from "./region.js";
import { shareLookups } from "./shared-lookups.js";
import { writeSwitch } from "./switches.js";
import { TransferWriter } from "./transfers.js";
import { SlotWriter, ValueWriter } from "./values.js";

/** What the writer knows of a node of the region. */
interface Plan {
  readonly nodes: readonly Node[];
  readonly guard: readonly Node[];
  readonly guardPlace: GuardPlace;
  readonly missesOften: boolean;
  /** The labels that a forward branch and a backward branch to it name. */
  mergeLabel: Label;
  loopLabel: Label;
  /** The cached slots that are up to date on all forward edges to it, and those that its loop keeps so. */
  mergeSlots: number;
  loopSlots: number;
}

export function writeRegion(
  region: readonly RegionNode[],
  translator: BlockTranslator,
  linksOf: LinksOf,
  tlb: FastTlb,
  missesOften: (block: Block) => boolean,
): FunctionWriter {
  const bodies = region.map(({ block, order }) => {
    const often = missesOften(block);
    const { nodes } = translator.again(block);
    return removeDeadSets(shareLookups(nodes, 1 << tlb.shape.pageBits, (node) => callsSlowPath(node, order, often)));
  });
  const guardPlaces = placeGuards(region, bodies, tlb.shape.pageBits);
  const plans = region.map(({ block, order }): Plan => {
    const [nodes, guardPlace] = [bodies[order], guardPlaces[order]];
    const guard = guardPlace === GuardPlace.Nowhere ? [] : translator.guard(block).nodes;
    countUses(nodes);
    countUses(guard);
    return {
      nodes,
      guard,
      guardPlace,
      missesOften: missesOften(block),
      mergeLabel: 0,
      loopLabel: 0,
      mergeSlots: -1,
      loopSlots: 0,
    };
  });

  // The guess doubles a look-up's size, which pays only where a loop may wait for its loads.
  const loops = region.some(({ backPredecessors }) => backPredecessors.length > 0);
  const likelyAddend = loops ? tlb.usualAddend(viewOf(region[0].block.mode)) : undefined;
  return new RegionWriter(region, plans, linksOf, tlb.shape, likelyAddend).write();
}

/** An instruction that leaves at a miss starts again as the first of a block, so that one has to make headway. */
function callsSlowPath(locate: Node, order: number, missesOften: boolean): boolean {
  return missesOften || (order === 0 && siteIndex(locate.y) === 0);
}

function slotsRead(plans: readonly Plan[]): Map<Slot, number> {
  const reads = new Map<Slot, number>();
  for (const { nodes } of plans) {
    for (const { kind, uses, x } of nodes) {
      if (kind === Kind.Get && uses > 0) reads.set(x as Slot, (reads.get(x as Slot) ?? 0) + 1);
    }
  }
  return reads;
}

class RegionWriter {
  private readonly code = new FunctionWriter(CODE_PARAMETERS);
  private readonly values = new ValueWriter(this.code);
  private readonly slots: SlotWriter;
  private readonly lookups: LookupWriter;
  private readonly transfers: TransferWriter;
  /** Where an abandoned instruction leaves the function. */
  private abandoned: Label = 0;
  /** Where a call or a helper leaves it that came back to another place than the next instruction, or is being unwound. */
  private astray: Label = 0;
  /** Where an instruction leaves it that missed the fast TLB, or that it does not hold. */
  private restart: Label = 0;

  constructor(
    private readonly region: readonly RegionNode[],
    private readonly plans: readonly Plan[],
    private readonly linksOf: LinksOf,
    shape: TlbShape,
    likelyAddend: number | undefined,
  ) {
    this.lookups = new LookupWriter(this.code, this.values, shape, likelyAddend);
    this.transfers = new TransferWriter(this.code, this.values, this.lookups, shape);
    const byUse = [...slotsRead(plans)].sort(([, first], [, second]) => second - first);
    this.slots = new SlotWriter(
      this.code,
      region.length === 1 && region[0].edges.length === 0 ? [] : byUse.map(([slot]) => slot),
    );
  }

  write(): FunctionWriter {
    for (const node of this.region) this.planLoop(node);
    this.abandoned = this.code.block();
    this.astray = this.code.block();
    this.restart = this.code.block();
    this.writeTree(this.region[0]);
    this.code.end().get(SCRATCH).get(BUDGET).tailCall(Service.Restart);
    return pushStop(this.code.end().get(BUDGET).tailCall(Service.Resume).end());
  }

  /** An innermost loop keeps what it reads in locals. An outer one, or one with a call, would only spill them. */
  private planLoop(header: RegionNode): void {
    const body = [...header.loopBody()];
    const plans = body.map((node) => this.plans[node.order]);

    if (body.some((node) => node !== header && node.backPredecessors.length > 0)) return;
    if (plans.some(({ nodes }) => nodes.some(({ kind }) => kind === Kind.Enter))) return;
    for (const slot of slotsRead(plans).keys()) this.plans[header.order].loopSlots |= this.slots.maskOf(slot);
  }

  private writeTree(node: RegionNode): void {
    const { code, slots } = this;
    const plan = this.plans[node.order];
    const isLoop = node.backPredecessors.length > 0;
    const writeGuard = (): void => this.values.aside(() => this.writeNodes(node, plan.guard));
    if (plan.guardPlace === GuardPlace.OnEntry) writeGuard();
    if (isLoop) {
      slots.load(plan.loopSlots);
      slots.current = plan.loopSlots;
      plan.loopLabel = code.loop();
    }
    if (plan.guardPlace === GuardPlace.EachRound) writeGuard();
    for (const merge of node.merges) this.plans[merge.order].mergeLabel = code.block();
    this.values.aside(() => this.writeNodes(node, plan.nodes));
    for (const merge of node.merges.toReversed()) {
      code.end();
      slots.current = this.plans[merge.order].mergeSlots;
      this.writeTree(merge);
    }
    if (isLoop) code.end().byte(Opcode.Unreachable);
  }

  private writeNodes(owner: RegionNode, nodes: readonly Node[]): void {
    const { code, values, slots } = this;
    /** The up-to-date slots at each open `when`. */
    const skipped: number[] = [];
    const setsOnMiss: Node[] = [];
    for (const node of nodes) {
      if (node.kind < Kind.Set && node.uses === 0) continue;
      switch (node.kind) {
        case Kind.Get:
          slots.push(node.x as Slot);
          values.keep(node);
          break;
        case Kind.Set:
          if (node.y === ON_MISS) setsOnMiss.push(node);
          else slots.set(node.x as Slot, () => values.push(node.a));
          break;
        case Kind.Load:
          values.push(node.a);
          this.writeAccess(node);
          values.keep(node);
          break;
        case Kind.Store:
          values.push(node.a);
          values.push(node.b);
          this.writeAccess(node);
          break;
        case Kind.Locate:
          this.writeLocate(owner, node, setsOnMiss.splice(0));
          break;
        case Kind.Within:
          this.lookups.checkSpan(node, setsOnMiss.splice(0), this.restart);
          break;
        case Kind.Call:
          this.writeCall(node);
          break;
        case Kind.When:
          values.push(node.a).if();
          skipped.push(slots.current);
          break;
        case Kind.End:
          code.end();
          slots.current &= skipped.pop() as number;
          break;
        case Kind.Operate:
        case Kind.Vector:
        case Kind.Select:
          values.define(node);
          break;
        default:
          this.writeExit(owner, node);
          // Nothing falls through, so this path takes nothing from what is up to date after the `when`.
          slots.current = -1;
      }
    }
  }

  private writeAccess({ type, x: offset, y: opcode }: Node): void {
    if (type === Type.Vector) this.code.byte(VECTOR_PREFIX);
    this.code.memory(opcode, offset);
  }

  private writeLocate({ order }: RegionNode, node: Node, setsOnMiss: readonly Node[]): void {
    if (callsSlowPath(node, order, this.plans[order].missesOften))
      this.lookups.locate(node, setsOnMiss, this.abandoned);
    else this.lookups.locateOrLeave(node, setsOnMiss, this.restart);
  }

  private writeCall(node: Node): void {
    const { code, values } = this;
    code.constant(node.x);
    for (const argument of [node.a, node.b, node.c]) values.push(argument);
    code.constant(node.y).get(BUDGET).call(Service.Call);
    values.keep(node);
    code.constant(0).load(ABANDONED).branchIf(this.abandoned, Likelihood.Unlikely);
    this.slots.current = 0;
  }

  private writeExit(owner: RegionNode, exit: Node): void {
    const { code, transfers } = this;
    const { block } = owner;
    if (exit.kind === Kind.Retry) return void code.constant(exit.y).get(BUDGET).tailCall(Service.Retry);
    const calls = exit.kind === Kind.Enter ? ONE_CALL : exit.kind === Kind.Return ? -ONE_CALL : 0;
    code
      .get(BUDGET)
      .with(Operator.Add, calls - exit.count * ONE_INSTRUCTION)
      .set(BUDGET);
    if (exit.kind === Kind.Return) return transfers.return(exit);
    if (exit.kind === Kind.Jump || exit.kind === Kind.Enter) {
      transfers.aim(exit);
      if (exit.kind === Kind.Jump) this.writeCases(owner, exit);
      transfers.jump(block, exit, this.linksOf(block, exit));
    }
    if (exit.kind === Kind.Jump) return;

    const key = localTarget(exit, block.mode);
    const target = owner.target(key);
    if (exit.kind === Kind.Branch) {
      if (target !== undefined) return this.writeEdge(owner, target);
      const links = this.linksOf(block, exit);
      if (key === undefined) return transfers.branch(block, exit.x, exit.y, links);
      return transfers.branchNear(exit.x, exit.y, links.at(0), this.restart);
    }
    if (target === undefined) return void code.get(BUDGET).tailCall(Service.Resume);
    if (exit.kind === Kind.Enter) code.get(BUDGET).with(Operator.LessSigned, 0);
    else
      code
        .constant(0)
        .load(4 * ATTENTION)
        .constant(0)
        .load(CODE_DROPPED)
        .byte(Operator.Or);
    code.branchIf(this.astray, Likelihood.Unlikely);
    transfers.expect(target.block, this.astray);
    this.slots.current = 0;
    this.writeEdge(owner, target);
  }

  /** Keeps a computed jump in the region where it can. Only the block's last one has a profile. */
  private writeCases(owner: RegionNode, jump: Node): void {
    const { code, slots } = this;
    if (jump !== this.plans[owner.order].nodes.findLast(({ kind }) => kind === Kind.Jump)) return;
    const targets = owner.cases.flatMap((key) => owner.target(key) ?? []);
    if (targets.length === 0) return;
    const { current } = slots;
    const elsewhere = code.block();
    const offsets = targets.map(({ block }) => block.host & (FRAME_SIZE - 1));
    writeSwitch(code, this.transfers.offsetInFrame(elsewhere), offsets, elsewhere, (position) => {
      slots.current = current;
      this.transfers.checkMode(jump, targets[position].block.mode, elsewhere);
      this.writeEdge(owner, targets[position]);
    });
    code.end();
  }

  private writeEdge(owner: RegionNode, target: RegionNode): void {
    const { code } = this;
    const plan = this.plans[target.order];
    if (target.order <= owner.order) {
      this.slots.load(plan.loopSlots);
      code.get(BUDGET).with(Operator.AtLeastSigned, 0).branchIf(plan.loopLabel, Likelihood.Likely);
      this.transfers.branchNear(target.block.host & (FRAME_SIZE - 1), target.block.mode, undefined, this.restart);
    } else if (target.forwardPredecessors.length > 1) {
      plan.mergeSlots &= this.slots.current;
      code.branch(plan.mergeLabel);
    } else this.writeTree(target);
  }
}
