// The interpreter's steps on 128-bit values. They are a module of their own, made when a guest first needs one.
import { Type } from "../ir/node.js";
import { Operator } from "../ir/operators.js";
import { EXTRACT_LANE, REPLACE_LANE, VectorOpcode, vectorSignatures } from "../ir/vector-operators.js";
import { CODE_PARAMETERS, encodeModule } from "../wasm/module.js";
import { loadOpcode, Opcode, storeOpcode } from "../wasm/opcodes.js";
import { FunctionWriter, type Label } from "../wasm/writer.js";
import { Field, LONG_STEP, SHORT_STEP, VectorStep } from "./bytecode.js";

const STEP = 1;
/** A vector step's x is its opcode and then the address of a third operand. Its y is a lane's offset in bytes. */
const OPERANDS = [Field.A, Field.B, Field.X + 2];

/** Its one function carries out the step that its second parameter names, and returns that step's length. */
export function encodeVectorSteps(): Uint8Array<ArrayBuffer> {
  return encodeModule({ imports: [], functions: [new VectorStepWriter().write()], importsTable: false });
}

class VectorStepWriter extends FunctionWriter {
  private readonly cases = new Map<number, () => void>();

  constructor() {
    super(CODE_PARAMETERS);
  }

  write(): this {
    this.defineOperators();
    this.defineMoves();
    this.defineLanes();
    const invalid = this.block();
    const labels = Array<Label>(Math.max(...this.cases.keys()) + 1).fill(invalid);
    for (const opcode of [...this.cases.keys()].reverse()) labels[opcode] = this.block();
    this.field(Field.X).branchTable(labels, invalid);
    for (const [opcode, writeCase] of this.cases) {
      this.end();
      writeCase();
      this.constant(opcode === VectorOpcode.Constant ? LONG_STEP + 2 * SHORT_STEP : LONG_STEP).byte(Opcode.Return);
    }
    return this.end().byte(Opcode.Unreachable);
  }

  private field(offset: number): this {
    return this.get(STEP).memory(Opcode.Load16Unsigned, offset);
  }

  private operand(position: number, type = Type.Vector): this {
    return this.field(OPERANDS[position]).loadAs(type, 0);
  }

  private defineResult(opcode: number, type: Type, compute: () => void): void {
    this.cases.set(opcode, () => {
      this.field(Field.D);
      compute();
      this.storeAs(type, 0);
    });
  }

  private defineOperators(): void {
    const signatures = vectorSignatures();
    for (const { opcode, operands, result } of signatures.values()) {
      this.defineResult(opcode, result, () => {
        operands.forEach((type, position) => this.operand(position, type));
        this.vector(opcode);
      });
    }
    const apply = (name: string): this => this.vector(signatures.get(name)?.opcode as number);
    // A swizzle gives zero for an index that is not below 16, so each operand supplies only its own bytes.
    this.defineResult(VectorOpcode.Shuffle, Type.Vector, () => {
      this.operand(0).operand(2).vector(VectorOpcode.Swizzle).operand(1).operand(2).constant(16);
      for (const name of ["i8x16.splat", "i8x16.sub", "i8x16.swizzle", "v128.or"]) apply(name);
    });
  }

  private defineMoves(): void {
    const pushHost = (): this => this.operand(0, Type.Word).get(STEP).load(Field.Y).byte(Operator.Add);
    this.defineResult(VectorStep.Move, Type.Vector, () => this.operand(0));
    this.defineResult(VectorStep.Select, Type.Vector, () =>
      this.operand(0).operand(1).operand(2, Type.Word).byte(Opcode.Select),
    );
    this.defineResult(VectorOpcode.Constant, Type.Vector, () => this.get(STEP).loadAs(Type.Vector, LONG_STEP));
    this.defineResult(VectorOpcode.Load, Type.Vector, () => pushHost().loadAs(Type.Vector, 0));
    this.cases.set(VectorOpcode.Store, () => pushHost().operand(1).storeAs(Type.Vector, 0));
  }

  private defineLanes(): void {
    const pushLane = (field: Field): this => this.field(field).get(STEP).load(Field.Y).byte(Operator.Add);
    for (const bits of [8, 16, 32, 64] as const) {
      const [wide, type] = [bits === 64, bits === 64 ? Type.Long : Type.Word];
      this.defineResult(EXTRACT_LANE[bits], type, () => pushLane(Field.A).memory(loadOpcode(bits / 8, wide, false), 0));
      this.cases.set(REPLACE_LANE[bits], () => {
        this.field(Field.D).operand(0).storeAs(Type.Vector, 0);
        pushLane(Field.D)
          .operand(1, type)
          .memory(storeOpcode(bits / 8, wide), 0);
      });
    }
  }
}
