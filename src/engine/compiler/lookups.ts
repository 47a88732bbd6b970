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
import type { ValueWriter } from "./values.js";

/** The second parameter is of no use to a region, so it serves as a scratch word. */
const SCRATCH = 1;

export class LookupWriter {
  constructor(
    private readonly code: FunctionWriter,
    private readonly values: ValueWriter,
    private readonly shape: TlbShape,
  ) {}

  /** @param likelyAddend Worth guessing in a loop: the load then need not wait for the look-up, which only confirms it. */
  locate(node: Node, setsOnMiss: readonly Node[], likelyAddend: number | undefined, abandoned: Label): void {
    const { code, values, shape } = this;
    const request = node.x;
    const address = values.hold(node.a);
    const stored = node.b === undefined || node.b.kind === Kind.Constant ? undefined : values.hold(node.b);
    const [done, miss] = [code.block(), code.block()];
    this.checkExtent(address, request, miss);
    this.pushWord(address, requestAccess(request), requestView(request), miss).set(SCRATCH);
    if (likelyAddend !== undefined && requestAccess(request) === Access.Read) {
      code
        .get(SCRATCH)
        .with(Operator.Equal, likelyAddend + USABLE)
        .if(Likelihood.Likely);
      pushLowWord(code, shape, address).with(Operator.Add, likelyAddend).set(SCRATCH).branch(done).end();
    }
    resolveWord(code, shape, address, SCRATCH, miss);
    code.branch(done).end();

    for (const { a, x, wide } of setsOnMiss) {
      code.constant(0);
      values.push(a).store(4 * x, wide);
    }
    if (node.b !== undefined) {
      code.constant(0);
      if (stored === undefined) code.constant(node.b.x, node.b.wide, node.b.wide ? node.b.y : node.b.x >> 31);
      else code.get(stored);
      code.store(STORE_VALUE, node.b.wide);
    }
    code.get(address).constant(request).constant(node.y).get(BUDGET).call(Service.Locate).tee(SCRATCH);
    code.byte(Operator.IsZero).branchIf(abandoned).end().get(SCRATCH);
    values.release(node.a);
    if (stored !== undefined) values.release(node.b);
    values.keep(node);
  }

  /** Returns the local that gets the host address of the code at the address in another. */
  fetch(address: number, view: number, miss: Label): number {
    this.pushWord(address, Access.Fetch, view, miss).set(SCRATCH);
    resolveWord(this.code, this.shape, address, SCRATCH, miss);
    return SCRATCH;
  }

  /** Branches if the access is misaligned or may cross a page. One that is aligned to its size cannot. */
  private checkExtent(address: number, request: number, miss: Label): void {
    const { code, shape } = this;
    const bytes = requestBytes(request);
    const isSingle = bytes === requestElementBytes(request);
    const alignment = Math.max(requestAlignment(request), isSingle ? bytes : 1);
    if (alignment > 1)
      pushLowWord(code, shape, address)
        .with(Operator.And, alignment - 1)
        .branchIf(miss, Likelihood.Unlikely);
    if (bytes <= alignment) return;
    const pageSize = 1 << shape.pageBits;
    pushLowWord(code, shape, address).with(Operator.And, pageSize - 1);
    code.with(Operator.GreaterSigned, pageSize - bytes).branchIf(miss, Likelihood.Unlikely);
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
