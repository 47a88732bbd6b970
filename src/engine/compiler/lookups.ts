// The look-ups in the fast TLB that compiled code makes, each written for one kind of access.
import { Access } from "../contracts.js";
import { Kind, type Node } from "../ir/node.js";
import { Operator } from "../ir/operators.js";
import { requestAccess, requestAlignment, requestBytes, requestElementBytes, requestView } from "../ir/packing.js";
import { STORE_VALUE } from "../layout.js";
import { type TlbShape, USABLE, wordOffset } from "../memory/tlb-shape.js";
import { BUDGET } from "../wasm/budget.js";
import { Service } from "../wasm/linkage.js";
import { checkTag, pushEntry, pushLowWord, resolveWord } from "../wasm/tlb-lookup.js";
import { type FunctionWriter, type Label, Likelihood } from "../wasm/writer.js";
import { spanOf } from "./shared-lookups.js";
import type { ValueWriter } from "./values.js";

/** The second parameter is of no use to a region, so it serves as a scratch word. */
export const SCRATCH = 1;

export class LookupWriter {
  /** @param likelyAddend A guess: the access then need not wait for the look-up, which only confirms it. */
  constructor(
    private readonly code: FunctionWriter,
    private readonly values: ValueWriter,
    private readonly shape: TlbShape,
    private readonly likelyAddend: number | undefined,
  ) {}

  /** A miss goes to `restart` with its site in the scratch word. No call comes back, so V8 need not spill for one. */
  locateOrLeave(node: Node, setsOnMiss: readonly Node[], restart: Label): void {
    const { code, values } = this;
    const address = values.hold(node.a);
    this.lookUp(address, node.x, setsOnMiss);
    code.constant(node.y).set(SCRATCH).branch(restart);
    this.finish(node);
    values.forgo(node.b);
    values.keep(node);
  }

  /** Leaves as a miss does, unless the accesses that share a look-up all lie in its page. */
  checkSpan(node: Node, setsOnMiss: readonly Node[], restart: Label): void {
    const { code } = this;
    const { start, end } = spanOf(node);
    const pageSize = 1 << this.shape.pageBits;
    this.values.push(node.a);
    if (start !== 0) code.with(Operator.Add, start);
    code.with(Operator.And, pageSize - 1).with(Operator.GreaterUnsigned, pageSize - (end - start));
    code.if(Likelihood.Unlikely);
    this.makeSets(setsOnMiss);
    code.constant(node.y).set(SCRATCH).branch(restart).end();
  }

  /** A miss calls the slow path. */
  locate(node: Node, setsOnMiss: readonly Node[], abandoned: Label): void {
    const { code, values } = this;
    const address = values.hold(node.a);
    const stored = node.b === undefined || node.b.kind === Kind.Constant ? undefined : values.hold(node.b);
    this.lookUp(address, node.x, setsOnMiss);
    if (node.b !== undefined) {
      code.constant(0);
      if (stored === undefined) code.constant(node.b.x, node.b.wide, node.b.wide ? node.b.y : node.b.x >> 31);
      else code.get(stored);
      code.store(STORE_VALUE, node.b.wide);
    }
    code.get(address).constant(node.x).constant(node.y).get(BUDGET).call(Service.Locate).tee(SCRATCH);
    code.byte(Operator.IsZero).branchIf(abandoned);
    this.finish(node);
    if (stored !== undefined) values.release(node.b);
    values.keep(node);
  }

  /** Returns the local that gets the host address of the code at the address in another. */
  fetch(address: number, view: number, miss: Label): number {
    this.pushWord(address, Access.Fetch, view, miss).set(SCRATCH);
    resolveWord(this.code, this.shape, address, SCRATCH, miss);
    return SCRATCH;
  }

  /** A hit leaves the open block with the host address in the scratch word. The code that follows is a miss's. */
  private lookUp(address: number, request: number, setsOnMiss: readonly Node[]): void {
    const { code, shape, likelyAddend } = this;
    const [done, miss] = [code.block(), code.block()];
    this.checkExtent(address, request, miss);
    this.pushWord(address, requestAccess(request), requestView(request), miss).set(SCRATCH);
    if (likelyAddend !== undefined && requestAccess(request) !== Access.Fetch) {
      code
        .get(SCRATCH)
        .with(Operator.Equal, likelyAddend + USABLE)
        .if(Likelihood.Likely);
      pushLowWord(code, shape, address).with(Operator.Add, likelyAddend).set(SCRATCH).branch(done).end();
    }
    resolveWord(code, shape, address, SCRATCH, miss);
    code.branch(done).end();
    this.makeSets(setsOnMiss);
  }

  private makeSets(sets: readonly Node[]): void {
    for (const { a, x, type } of sets) {
      this.code.constant(0);
      this.values.push(a).storeAs(type, 4 * x);
    }
  }

  private finish(node: Node): void {
    this.code.end().get(SCRATCH);
    this.values.release(node.a);
  }

  /** Branches if the access is misaligned or crosses a page. One that is aligned to its size cannot cross. */
  private checkExtent(address: number, request: number, miss: Label): void {
    const { code, shape } = this;
    const [bytes, alignment] = [requestBytes(request), requestAlignment(request)];
    const pushLowBits = (size: number): FunctionWriter =>
      pushLowWord(code, shape, address).with(Operator.And, size - 1);
    if (alignment > 1) pushLowBits(alignment).branchIf(miss, Likelihood.Unlikely);
    if (bytes <= alignment) return;
    const isSingle = bytes === requestElementBytes(request);
    const pageSize = 1 << shape.pageBits;
    if (isSingle) pushLowBits(bytes).if(Likelihood.Unlikely);
    pushLowBits(pageSize)
      .with(Operator.GreaterSigned, pageSize - bytes)
      .branchIf(miss, Likelihood.Unlikely);
    if (isSingle) code.end();
  }

  private pushWord(address: number, access: Access, view: number, miss: Label): FunctionWriter {
    const { code, shape } = this;
    pushEntry(code, shape, address);
    if (shape.tagged) {
      code.set(SCRATCH);
      checkTag(code, shape, address, SCRATCH, view, miss);
      code.get(SCRATCH);
    }
    return code.load(wordOffset(view, access));
  }
}
