// The interpreter is one WebAssembly function, so that 64-bit values and the inline TLB cost it nothing extra.
import { FLOAT_SIGNATURES } from "../ir/floats.js";
import { Operator, signatures, widen } from "../ir/operators.js";
import { ABANDONED, HOT_BLOCK, STORE_VALUE } from "../layout.js";
import type { TlbShape } from "../memory/tlb-shape.js";
import { MODE, programSlots } from "../state.js";
import { BUDGET, ONE_CALL, ONE_INSTRUCTION, pushStop, stopIf } from "../wasm/budget.js";
import { coreIndex, Service, SlowPath, VECTOR_STEPS } from "../wasm/linkage.js";
import { CODE_PARAMETERS } from "../wasm/module.js";
import { isWideAccess, Opcode } from "../wasm/opcodes.js";
import { lookUpRequest } from "../wasm/tlb-lookup.js";
import { FunctionWriter, type Label, Likelihood } from "../wasm/writer.js";

import { Field, HEADER_BYTES, LONG_STEP, MISSES_FIELD, SHORT_STEP, Step } from "./bytecode.js";

/** The second parameter: the record, and then the current step. */
const STEP = 1;

export function writeInterpreter(shape: TlbShape): FunctionWriter {
  return new InterpreterWriter(shape).write();
}

class InterpreterWriter extends FunctionWriter {
  private readonly cases = new Map<number, () => void>();
  private readonly scratch = this.local();
  private readonly record = this.local();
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
    this.get(STEP).tee(this.record).with(Operator.Add, HEADER_BYTES).set(STEP);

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
    this.cases.set(Step.Vector, () => {
      this.constant(0).get(STEP).constant(VECTOR_STEPS).byte(Opcode.CallIndirect).byte(0).byte(0);
      this.get(STEP).byte(Operator.Add).set(STEP).branch(this.top);
    });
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

  private writeLocate(): void {
    const { shape, scratch } = this;
    const [address, request] = [this.local(shape.wide), this.local()];
    this.operand(Field.A, shape.wide).set(address).word(Field.X).set(request);
    const miss = this.block();
    const host = lookUpRequest(this, shape, address, request, miss);
    this.field(Field.D).get(host).store(0).next(LONG_STEP);
    this.end().constant(0).operand(Field.B, true).store(STORE_VALUE, true);
    this.get(this.record).get(this.record).load(MISSES_FIELD).with(Operator.Add, 1).store(MISSES_FIELD);
    this.get(address).get(request).word(Field.Y).get(BUDGET).call(coreIndex(Service.Locate)).tee(scratch);
    stopIf(this.byte(Operator.IsZero));
    this.field(Field.D).get(scratch).store(0).next(LONG_STEP);
  }

  /** Adds the step's target to the profile that follows it. */
  private noteTarget(): void {
    const { scratch: offset, shape } = this;
    const [count, room, first] = [SHORT_STEP, SHORT_STEP + 4, SHORT_STEP + 8];
    const [place, end] = [this.local(), this.local()];
    this.operand(Field.A)
      .constant(0)
      .load(4 * programSlots(shape.wide ? 64 : 32).frame);
    this.byte(Operator.Subtract).set(offset);
    this.word(count).with(Operator.Multiply, 8).get(STEP).tee(place).byte(Operator.Add).set(end);
    const [done, isNew, search] = [this.block(), this.block(), this.loop()];
    this.get(place).get(end).byte(Operator.Equal).branchIf(isNew);
    this.get(place).load(first).get(offset).byte(Operator.Equal).branchIf(done);
    this.get(place).with(Operator.Add, 8).set(place).branch(search).end().end();
    this.word(count).word(room).byte(Operator.Equal).branchIf(done);
    this.get(end).get(offset).store(first);
    this.get(end)
      .operand(Field.B)
      .store(first + 4);
    this.get(STEP).word(count).with(Operator.Add, 1).store(count).end();
  }

  private defineControl(): void {
    const { wide } = this.shape;
    const pushBudget = (): this =>
      this.get(BUDGET).field(Field.D).with(Operator.Multiply, ONE_INSTRUCTION).byte(Operator.Subtract);
    const pushPlace = (calls: number): this => {
      this.noteTarget();
      return pushBudget().with(Operator.Add, calls).operand(Field.A, wide).operand(Field.B);
    };
    const { pc } = programSlots(wide ? 64 : 32);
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
    this.cases.set(Step.Return, () => {
      this.constant(0)
        .operand(Field.A, wide)
        .store(4 * pc, wide);
      this.constant(0)
        .operand(Field.B)
        .store(4 * MODE);
      pushBudget().with(Operator.Subtract, ONE_CALL).byte(Opcode.Return);
    });
    this.cases.set(Step.Resume, () => pushBudget().tailCall(coreIndex(Service.Resume)));
  }
}
