// Advanced SIMD's loads and stores, and its moves to and from the core registers.
import { Access } from "../../../engine/contracts.js";
import type { AccessOptions, AccessSize, IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { LaneBits } from "../../../engine/ir/vector-operators.js";
import { Lanes } from "../../vector/lanes.js";
import type { EmitContext, Semantics, SemanticsTable } from "../context.js";
import { type Instruction, NONE } from "../../../encoding/arm/instruction.js";
import { checkAlignment, needsAlignment } from "../semantics/type-checks.js";
import { inVector, readPair, writePair } from "../vfp/registers.js";

type Transfer = (context: EmitContext, instruction: Instruction, address: Value, options: AccessOptions) => void;

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const listOf = ({ d, imm, spacing }: Instruction): number[] => range(imm).map((place) => d + place * spacing);

/** The first two items, the next two, and so on. The last may lack its second. */
function pairsOf<Item>(items: readonly Item[]): [Item, Item | undefined][] {
  return range(Math.ceil(items.length / 2)).map((pair) => [items[2 * pair], items.at(2 * pair + 1)]);
}

function readLane(ir: IrBuilder, register: number, { size, lane }: Instruction): Value {
  const { value, half } = inVector(ir, register);
  return ir.lane(value, size as LaneBits, (half * 64) / size + lane);
}

function writeLane(ir: IrBuilder, register: number, { size, lane }: Instruction, value: Value): void {
  writePair(ir, ir.withLane(readPair(ir, register), size as LaneBits, lane, value), register);
}

/** For each byte of the listed registers, its offset in memory. */
function offsetsInMemory(context: EmitContext, { imm: count, imm2: members, size }: Instruction): number[] {
  const elementBytes = size / 8;
  const registersPerMember = count / members;
  return range(8 * count).map((index) => {
    const member = Math.floor(index / 8 / registersPerMember);
    const structure = Math.floor((index % (8 * registersPerMember)) / elementBytes);
    const byte = index % elementBytes;
    return (structure * members + member) * elementBytes + (context.bigEndian ? elementBytes - 1 - byte : byte);
  });
}

/** Up to 32 bytes in one or two vectors, in a new order. */
function rearrange(ir: IrBuilder, [first, second = first]: readonly Value[], sources: readonly number[]): Value[] {
  const bytes = new Lanes(ir, 8, false);
  return range(Math.ceil(sources.length / 16)).map((part) =>
    // The rest of a last half is of no use. Leaving it in place may save the shuffle.
    bytes.permute(first, second, (byte) => sources[16 * part + byte] ?? 16 * part + byte),
  );
}

const loadMultiple: Transfer = (context, instruction, address, options) => {
  const { ir } = context;
  const list = listOf(instruction);
  const loaded =
    list.length % 2 === 0
      ? ir.loadVectors(address, list.length / 2, options)
      : pairsOf(ir.loadMany(address, 8, list.length, options)).map(([low, high]) =>
          high ? ir.withLane(ir.splat(64, low), 64, 1, high) : ir.splat(64, low),
        );
  const vectors = rearrange(ir, loaded, offsetsInMemory(context, instruction));
  pairsOf(list).forEach(([low, high], pair) => writePair(ir, vectors[pair], low, high));
};

const storeMultiple: Transfer = (context, instruction, address, options) => {
  const { ir } = context;
  const list = listOf(instruction);
  const offsets = offsetsInMemory(context, instruction);
  const registers = pairsOf(list).map(([low, high]) => readPair(ir, low, high));
  const sources = offsets.map((_, offset) => offsets.indexOf(offset));
  const vectors = rearrange(ir, registers, sources);
  if (list.length % 2 === 0) return ir.storeVectors(address, vectors, options);
  const doublewords = list.map((_, place) => ir.lane(vectors[place >> 1], 64, place & 1));
  ir.storeMany(address, 8, doublewords, options);
};

function inByteOrder({ ir, bigEndian }: EmitContext, element: Value, size: number): Value {
  return bigEndian && size > 8 ? ir.shiftRight(ir.reverseBytes(element), 32 - size) : element;
}

function loadStructure(
  context: EmitContext,
  { imm2, size }: Instruction,
  address: Value,
  options: AccessOptions,
): Value[] {
  const elements = context.ir.loadMany(address, (size / 8) as AccessSize, imm2, options);
  return elements.map((element) => inByteOrder(context, element, size));
}

const loadLane: Transfer = (context, instruction, address, options) => {
  const elements = loadStructure(context, instruction, address, options);
  listOf(instruction).forEach((register, member) => writeLane(context.ir, register, instruction, elements[member]));
};

const loadAllLanes: Transfer = (context, instruction, address, options) => {
  const { ir } = context;
  const elements = loadStructure(context, instruction, address, options);
  const vectors = elements.map((element) => ir.splat(instruction.size as LaneBits, element));
  const list = listOf(instruction);
  // VLD1 may fill two registers with its one element.
  if (vectors.length === 1) writePair(ir, vectors[0], list[0], list.at(1));
  else list.forEach((register, member) => writePair(ir, vectors[member], register));
};

const storeLane: Transfer = (context, instruction, address, options) => {
  const { ir } = context;
  const { size } = instruction;
  const elements = listOf(instruction).map((register) =>
    inByteOrder(context, readLane(ir, register, instruction), size),
  );
  ir.storeMany(address, (size / 8) as AccessSize, elements, options);
};

/** Without an alignment of its own, an access needs only that of an element, and only if SCTLR.A is set. */
function addressed(transfer: Transfer, wholeRegisters: boolean, access = Access.Read): Semantics {
  return (context, instruction) => {
    const { ir } = context;
    const { n, m, imm, imm2, size, amount, writeback } = instruction;
    const elementBytes = (size / 8) as AccessSize;
    const alignment = amount || (needsAlignment(ir) ? elementBytes : 1);
    const address = context.read(n);
    transfer(context, instruction, address, { alignment, elementBytes });
    checkAlignment(ir, address, elementBytes, access);
    const bytes = wholeRegisters ? 8 * imm : elementBytes * imm2;
    if (writeback) context.write(n, ir.add(address, m === NONE ? bytes : context.read(m)));
  };
}

export const transferOperations = (): SemanticsTable => ({
  vldMultiple: addressed(loadMultiple, true),
  vstMultiple: addressed(storeMultiple, true, Access.Write),
  vldLane: addressed(loadLane, false),
  vstLane: addressed(storeLane, false, Access.Write),
  vldAllLanes: addressed(loadAllLanes, false),

  vmovFromCore(context, instruction) {
    writeLane(context.ir, instruction.d, instruction, context.read(instruction.t));
  },
  vmovToCore(context, instruction) {
    const { ir } = context;
    const element = readLane(ir, instruction.n, instruction);
    context.write(instruction.t, instruction.signed ? ir.signExtend(element, instruction.size) : element);
  },
  vdupCore(context, { d, t, size, quad }) {
    writePair(context.ir, context.ir.splat(size as LaneBits, context.read(t)), d, quad ? d + 1 : undefined);
  },
});
