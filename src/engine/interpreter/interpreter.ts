// The interpreter is one WebAssembly function, so that 64-bit values and the inline TLB cost it nothing extra.
import { FLOAT_SIGNATURES } from "../ir/floats.js";
import { Operator, signatures, widen } from "../ir/operators.js";
import { ABANDONED, FAST_TLB_VIEW_BYTES, HOT_BLOCK, STORE_VALUE } from "../layout.js";
import type { TlbShape } from "../memory/fast-tlb.js";
import { programSlots } from "../state.js";
import { BUDGET, ONE_CALL, ONE_INSTRUCTION, pushStop, stopIf } from "../wasm/budget.js";
import { coreIndex, Service, SlowPath } from "../wasm/linkage.js";
import { CODE_PARAMETERS } from "../wasm/module.js";
import { isWideAccess, Opcode } from "../wasm/opcodes.js";
import { pushEntry, pushLowWord } from "../wasm/tlb-lookup.js";
import { FunctionWriter, type Label, Likelihood } from "../wasm/writer.js";
import { RequestField } from "../ir/packing.js";
import { Field, HEADER_BYTES, LONG_STEP, SHORT_STEP, Step } from "./bytecode.js";

/** The second parameter: the record, and then the current step. */
const STEP = 1;

export function writeInterpreter(shape: TlbShape): FunctionWriter {
  return new InterpreterWriter(shape).write();
}

class InterpreterWriter extends FunctionWriter {
  private readonly cases = new Map<number, () => void>();
  private readonly scratch = this.local();
  private top: Label = 0;

  constructor(private readonly shape: TlbShape) {
    super(CODE_PARAMETERS);
  }

  write(): this {
    this.defineValues();
    this.defineMemory();
    this.defineControl();

    this.get(STEP).get(STEP).load(0).with(Operator.Subtract, 1).tee(this.scratch).store(0);
    this.get(this.scratch).byte(Operator.IsZero).if(Likelihood.Unlikely);
    pushStop(this.constant(0).get(STEP).store(HOT_BLOCK)).byte(Opcode.Return).end();
    this.get(STEP).with(Operator.Add, HEADER_BYTES).set(STEP);

    this.top = this.loop();
    const invalid = this.block();
    const labels = Array<Label>(Math.max(...this.cases.keys()) + 1).fill(invalid);
    for (const opcode of [...this.cases.keys()].reverse()) labels[opcode] = this.block();
    this.field(0).branchTable(labels, invalid);
    for (const writeCase of this.cases.values()) {
      this.end();
      writeCase();
    }
    return this.end().end().byte(Opcode.Unreachable);
  }

  private field(offset: number): this {
    return this.get(STEP).memory(Opcode.Load16Unsigned, offset);
  }

  private word(offset: number): this {
    return this.get(STEP).load(offset);
  }

  private operand(offset: number, wide = false): this {
    return this.field(offset).load(0, wide);
  }

  private next(bytes: number): void {
    this.get(STEP).with(Operator.Add, bytes).set(STEP).branch(this.top);
  }

  /** A step that stores what `compute` pushes in d. */
  private defineResult(opcode: number, wide: boolean, bytes: number, compute: () => void): void {
    this.cases.set(opcode, () => {
      this.field(Field.D);
      compute();
      this.store(0, wide).next(bytes);
    });
  }

  private defineValues(): void {
    for (const signature of [...signatures(), ...FLOAT_SIGNATURES.values()]) {
      const { opcode, operands, wideOperands, wideResult, fromBits, toBits } = signature;
      this.defineResult(opcode, wideResult, SHORT_STEP, () => {
        for (const field of [Field.A, Field.B].slice(0, operands)) {
          this.operand(field, wideOperands);
          if (fromBits !== undefined) this.byte(fromBits);
        }
        this.byte(opcode);
        if (toBits !== undefined) this.byte(toBits);
      });
    }
    for (const wide of [false, true]) {
      this.defineResult(wide ? Step.Move64 : Step.Move32, wide, SHORT_STEP, () => this.operand(Field.A, wide));
      this.defineResult(wide ? Step.Select64 : Step.Select32, wide, LONG_STEP, () => {
        this.operand(Field.A, wide).operand(Field.B, wide).operand(Field.X).byte(Opcode.Select);
      });
    }
    this.defineResult(Step.Constant32, false, SHORT_STEP, () => this.word(Field.A));
    this.defineResult(Step.Constant64, true, LONG_STEP, () => this.get(STEP).load(Field.X, true));
  }

  private defineMemory(): void {
    const pushHost = (): this => this.operand(Field.A).field(Field.B).byte(Operator.Add);
    for (let opcode = Opcode.Load32; opcode <= Opcode.LastStore; opcode++) {
      const wide = isWideAccess(opcode);
      if (wide === undefined) continue;
      if (opcode < Opcode.Store32) this.defineResult(opcode, wide, SHORT_STEP, () => pushHost().memory(opcode, 0));
      else this.cases.set(opcode, () => pushHost().operand(Field.D, wide).memory(opcode, 0).next(SHORT_STEP));
    }
    this.cases.set(Step.Locate, () => this.writeLocate());
    this.cases.set(Step.Commit, () => {
      stopIf(this.call(SlowPath.Commit));
      this.next(SHORT_STEP);
    });
  }

  /** The look-up of wasm/tlb-lookup.ts, with the request's fields read as it runs. */
  private writeLocate(): void {
    const { shape, scratch: host } = this;
    const { wide } = shape;
    const [address, entry, request, alignment] = [this.local(wide), this.local(), this.local(), this.local()];
    const pushField = (lowest: RequestField, next: number): this =>
      this.get(request)
        .with(Operator.ShiftRight, lowest)
        .with(Operator.And, 2 ** (next - lowest) - 1);
    const apply = (operator: Operator): this =>
      wide ? this.byte(Operator.Widen).byte(widen(operator)) : this.byte(operator);

    this.operand(Field.A, wide).set(address).word(Field.X).set(request);
    pushField(RequestField.Alignment, RequestField.Bytes).set(alignment);
    pushField(RequestField.View, RequestField.ElementBytes).with(Operator.Multiply, FAST_TLB_VIEW_BYTES);
    pushEntry(this, shape, address).byte(Operator.Add).tee(entry);
    pushField(RequestField.Access, RequestField.View).with(Operator.Multiply, shape.tagBytes);
    this.byte(Operator.Add).load(shape.tagOffset(0, 0), wide).get(address);
    pushField(RequestField.Bytes, 32)
      .with(Operator.Subtract, 1)
      .get(alignment)
      .with(Operator.Subtract, 1)
      .byte(Operator.Or);
    apply(Operator.Add)
      .constant(1 << shape.pageBits)
      .get(alignment)
      .byte(Operator.Subtract);
    apply(Operator.Or)
      .byte(wide ? widen(Operator.NotEqual) : Operator.NotEqual)
      .if(Likelihood.Unlikely);
    this.constant(0).operand(Field.B, true).store(STORE_VALUE, true);
    this.get(address).get(request).word(Field.Y).get(BUDGET).call(coreIndex(Service.Locate)).tee(host);
    stopIf(this.byte(Operator.IsZero)).else();
    pushLowWord(this, shape, address).get(entry).load(shape.addendOffset(0)).byte(Operator.Add).set(host).end();
    this.field(Field.D).get(host).store(0).next(LONG_STEP);
  }

  private defineControl(): void {
    const { wide } = this.shape;
    const pushBudget = (): this =>
      this.get(BUDGET).field(Field.D).with(Operator.Multiply, ONE_INSTRUCTION).byte(Operator.Subtract);
    const pushPlace = (calls: number): this =>
      pushBudget().with(Operator.Add, calls).operand(Field.A, wide).operand(Field.B);
    this.defineResult(Step.Call, false, LONG_STEP, () => {
      this.field(Field.X)
        .operand(Field.A)
        .operand(Field.B)
        .operand(Field.X + 2);
      stopIf(this.word(Field.Y).get(BUDGET).call(SlowPath.Call).constant(0).load(ABANDONED));
    });
    this.cases.set(Step.When, () => {
      this.operand(Field.D).if().next(SHORT_STEP);
      this.end().get(STEP).word(Field.A).byte(Operator.Add).set(STEP).branch(this.top);
    });
    this.cases.set(Step.Retry, () => this.word(Field.A).get(BUDGET).tailCall(coreIndex(Service.Retry)));
    this.cases.set(Step.Branch, () => {
      pushBudget()
        .constant(0)
        .load(4 * programSlots(wide ? 64 : 32).frame, wide)
        .word(Field.X);
      if (wide) this.byte(Operator.WidenSigned);
      this.byte(wide ? widen(Operator.Add) : Operator.Add)
        .word(Field.Y)
        .tailCall(coreIndex(Service.Dispatch));
    });
    this.cases.set(Step.Jump, () => pushPlace(0).tailCall(coreIndex(Service.Dispatch)));
    this.cases.set(Step.Enter, () =>
      pushPlace(ONE_CALL).call(coreIndex(Service.Dispatch)).tailCall(coreIndex(Service.Resume)),
    );
    this.cases.set(Step.Return, () => pushPlace(-ONE_CALL).tailCall(coreIndex(Service.Return)));
    this.cases.set(Step.Resume, () => pushBudget().tailCall(coreIndex(Service.Resume)));
  }
}
