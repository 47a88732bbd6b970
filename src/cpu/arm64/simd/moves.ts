// Advanced SIMD's constants, copies, permutations, loads and stores.
import type { AccessSize } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { LaneBits } from "../../../engine/ir/vector-operators.js";
import * as permutations from "../../vector/permutations.js";
import { bitsOf, type Emitter, type Semantics, type SemanticsTable } from "../emitter.js";
import { byteMaskOf } from "../../../encoding/arm64/constants.js";
import type { Instruction } from "../../../encoding/arm64/rows.js";
import {
  laneIndex,
  laneSize,
  structureLane,
  structureLength,
  structureRegisters,
} from "../../../encoding/arm64/shapes.js";
import { SPECIAL } from "../state.js";
import { simd, type SimdOperands } from "./operands.js";

/** The field `o` inverts the constant, and `e` combines it with the register. */
function immediate(bits: LaneBits, valueOf: (instruction: Instruction) => number): Semantics {
  return simd((operands) => {
    const { emitter, instruction, lanes, d } = operands;
    const { o, e } = instruction;
    const constant = emitter.ir.splat(bits, o ? ~valueOf(instruction) : valueOf(instruction));
    operands.write(e ? lanes[o ? "and" : "or"](d, constant) : constant);
  });
}

function insert({ emitter, instruction, lanes, d }: SimdOperands, value: Value): void {
  emitter.setVector(instruction.d, emitter.ir.withLane(d, lanes.bits, laneIndex(instruction), value));
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, place) => place);

/** `transfer` gives the number of bytes that it moved. */
function structured(transfer: (operands: SimdOperands, address: Value) => number): Semantics {
  return simd((operands) => {
    const { emitter, instruction } = operands;
    const { w, n, m } = instruction;
    const base = emitter.base(n);
    const bytes = transfer(operands, base);
    if (w) emitter.writeOrStack(n, emitter.ir.add(base, m === SPECIAL ? bytes : emitter.read(m)));
  });
}

/** Builds a vector whose lanes come from any of several. `source` gives the vector and the lane. */
function gather(
  { lanes, length }: SimdOperands,
  vectors: readonly Value[],
  source: (lane: number) => readonly [number, number],
): Value {
  return vectors.reduce((all, vector, place) =>
    lanes.permute(all, vector, (lane) => {
      const [from, at] = source(lane % length);
      return from === place ? lanes.count + at : place === 1 && from === 0 ? at : lane;
    }),
  );
}

function wholeStructures(operands: SimdOperands, address: Value): number {
  const { emitter, instruction, length, name } = operands;
  const { ir } = emitter;
  const { l, q, z, d } = instruction;
  const count = structureRegisters(instruction);
  const options = { ...emitter.aligned(1 << z), elementBytes: (1 << z) as AccessSize };
  const isPlain = name.endsWith("1");
  if (l) {
    const loaded = q
      ? ir.loadVectors(address, count, options)
      : ir.loadMany(address, 8, count, options).map((half) => ir.withLane(ir.splat(8, 0), 64, 0, half));
    for (const place of upTo(count)) {
      const source = (lane: number): [number, number] => [
        Math.floor((lane * count + place) / length),
        (lane * count + place) % length,
      ];
      const value = isPlain ? loaded[place] : gather(operands, loaded, source);
      emitter.setVector(d + place, q || isPlain ? value : ir.withLane(value, 64, 1, 0));
    }
  } else {
    const registers = upTo(count).map((place) => emitter.vector(d + place));
    const stored = registers.map((register, place) => {
      const source = (lane: number): [number, number] => [
        (place * length + lane) % count,
        Math.floor((place * length + lane) / count),
      ];
      return isPlain ? register : gather(operands, registers, source);
    });
    if (q) ir.storeVectors(address, stored, options);
    else
      ir.storeMany(
        address,
        8,
        stored.map((vector) => ir.lane(vector, 64, 0)),
        options,
      );
  }
  return count * (8 << q);
}

function loadStructure(emitter: Emitter, instruction: Instruction, address: Value, size: number): Value[] {
  return emitter.ir.loadMany(
    address,
    (1 << size) as AccessSize,
    structureLength(instruction),
    emitter.aligned(1 << size),
  );
}

export const SIMD_MOVES: SemanticsTable = {
  byteImmediate: immediate(8, ({ i }) => i),
  halfwordImmediate: immediate(16, ({ i, c }) => i << (8 * c)),
  wordImmediate: immediate(32, ({ i, c }) => i << (8 * c)),
  onesImmediate: immediate(32, ({ i, c }) => ((i + 1) << (8 << c)) - 1),
  maskImmediate: simd((operands) => operands.write(operands.emitter.ir.splat(64, byteMaskOf(operands.instruction.i)))),

  duplicate: simd((operands) =>
    operands.write(permutations.duplicate(operands.lanes, operands.n, laneIndex(operands.instruction))),
  ),
  duplicateGeneral: simd((operands) => {
    const { emitter, instruction, lanes } = operands;
    operands.write(emitter.ir.splat(lanes.bits, emitter.read(instruction.n)));
  }),
  laneToGeneral: simd(({ emitter, instruction, lanes, n }) => {
    const { ir } = emitter;
    const value = ir.lane(n, lanes.bits, laneIndex(instruction));
    emitter.write(
      instruction.d,
      instruction.u ? value : ir.signExtend(instruction.f ? ir.widen(value) : value, lanes.bits),
    );
  }),
  insertGeneral: simd((operands) => insert(operands, operands.emitter.read(operands.instruction.n))),
  insert: simd((operands) => {
    const { emitter, instruction, lanes, n } = operands;
    insert(operands, emitter.ir.lane(n, lanes.bits, instruction.i >> laneSize(instruction)));
  }),

  permute: simd((operands) => {
    const { lanes, length, name, instruction, n, m } = operands;
    if (name.startsWith("trn")) operands.write(permutations.transpose(lanes, n, m, instruction.e));
    else operands.write(permutations[name.startsWith("zip") ? "zip" : "unzip"](lanes, length, n, m, instruction.e));
  }),
  extractBytes: simd((operands) => {
    operands.write(
      permutations.extract(operands.lanes, operands.length, operands.n, operands.m, operands.instruction.i),
    );
  }),
  lookUp: simd((operands) => {
    const { emitter, instruction, lanes, m, d } = operands;
    const table = upTo(instruction.l + 1).map((place) => emitter.vector(instruction.n + place));
    operands.write(permutations.lookUp(lanes, table, 16 * table.length, m, instruction.o ? d : undefined));
  }),

  structures: structured(wholeStructures),
  lanes: structured(({ emitter, instruction }, address) => {
    const { ir } = emitter;
    const { size, lane } = structureLane(instruction);
    const registers = upTo(structureLength(instruction)).map((place) => emitter.vector(instruction.d + place));
    if (instruction.l) {
      loadStructure(emitter, instruction, address, size).forEach((value, place) => {
        emitter.setVector(instruction.d + place, ir.withLane(registers[place], bitsOf(size), lane, value));
      });
    } else {
      const values = registers.map((register) => ir.lane(register, bitsOf(size), lane));
      ir.storeMany(address, (1 << size) as AccessSize, values, emitter.aligned(1 << size));
    }
    return registers.length << size;
  }),
  copies: structured(({ emitter, instruction, lanes }, address) => {
    const { ir } = emitter;
    const { z, q, d } = instruction;
    loadStructure(emitter, instruction, address, z).forEach((value, place) => {
      const copies = ir.splat(lanes.bits, value);
      emitter.setVector(d + place, q ? copies : ir.withLane(copies, 64, 1, 0));
    });
    return structureLength(instruction) << z;
  }),
};
