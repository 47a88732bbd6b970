// Loads and stores of one register or two. Where the base is also loaded or stored, which is CONSTRAINED
// UNPREDICTABLE, a store has the old value and a load keeps what it loaded.
import type { AccessOptions, AccessSize } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { EXCLUSIVE_OPEN, View } from "../../arm/state.js";
import type { Emitter, Semantics, SemanticsTable } from "../emitter.js";
import { type Instruction, signedImmediate } from "../../../encoding/arm64/rows.js";
import { pairOffset, pairSize, transferSize } from "../../../encoding/arm64/shapes.js";
import { EXCLUSIVE_ADDRESS } from "../state.js";
import { extended } from "./integer.js";

/** Makes the access, and gives the function that writes what it loaded. */
type Transfer = (emitter: Emitter, instruction: Instruction, address: Value) => (() => void) | undefined;

const VECTOR = 4;
const bytesOf = (size: number): AccessSize => (1 << size) as AccessSize;

function load(
  emitter: Emitter,
  registers: number[],
  v: number,
  size: number,
  address: Value,
  options: AccessOptions,
): () => void {
  const { ir } = emitter;
  const count = registers.length;
  const values =
    size === VECTOR ? ir.loadVectors(address, count, options) : ir.loadMany(address, bytesOf(size), count, options);
  const write = size === VECTOR ? "setVector" : v ? "setScalar" : "write";
  return () => registers.forEach((register, place) => emitter[write](register, values[place]));
}

function store(
  emitter: Emitter,
  registers: number[],
  v: number,
  size: number,
  address: Value,
  options: AccessOptions,
): void {
  const { ir } = emitter;
  if (size === VECTOR)
    return ir.storeVectors(
      address,
      registers.map((register) => emitter.vector(register)),
      options,
    );
  const values = registers.map((register) => (v ? emitter.scalar(register, size) : emitter.read(register)));
  ir.storeMany(address, bytesOf(size), values, options);
}

function one(view?: View): Transfer {
  return (emitter, instruction, address) => {
    const { v, o, d } = instruction;
    const size = transferSize(instruction);
    const options = { ...emitter.aligned(1 << size), view: emitter.atEl0 ? undefined : view };
    if (v ? (o & 1) === 0 : o === 0) return void store(emitter, [d], v, size, address, options);
    return load(emitter, [d], v, size, address, v ? options : { ...options, signed: o > 1, wide: o < 3 });
  };
}

const single = one();

const pair: Transfer = (emitter, instruction, address) => {
  const { v, l, z, d, a } = instruction;
  const size = pairSize(instruction);
  const options = emitter.aligned(1 << size);
  if (!l) return void store(emitter, [d, a], v, size, address, options);
  return load(emitter, [d, a], v, size, address, { ...options, signed: !v && z === 1, wide: !v });
};

function addressed(
  transfer: Transfer,
  offsetOf: (instruction: Instruction) => number,
  index?: "before" | "after",
): Semantics {
  return (emitter, instruction) => {
    if (instruction.v) emitter.requireFloat();
    const [base, offset] = [emitter.base(instruction.n), offsetOf(instruction)];
    const moved = emitter.ir.add(base, offset);
    const finish = transfer(emitter, instruction, index === "after" ? base : moved);
    if (index !== undefined) emitter.writeMoved(instruction.n, base, offset, moved);
    finish?.();
  };
}

function exclusiveRegisters({ row, d, a, f, z }: Instruction): {
  registers: number[];
  size: number;
  options: AccessOptions;
} {
  const [registers, size] = row.operation.endsWith("Pair") ? [[d, a], 2 + f] : [[d], z];
  return { registers, size, options: { alignment: registers.length << size } };
}

const loadExclusive: Semantics = (emitter, instruction) => {
  const { registers, size, options } = exclusiveRegisters(instruction);
  const address = emitter.base(instruction.n);
  load(emitter, registers, 0, size, address, options)();
  emitter.ir.set(EXCLUSIVE_OPEN, 1);
  emitter.ir.set(EXCLUSIVE_ADDRESS, address);
};

/** One that fails makes no access, so it cannot abort: the manual leaves that to the implementation. */
const storeExclusive: Semantics = (emitter, instruction) => {
  const { ir } = emitter;
  const { registers, size, options } = exclusiveRegisters(instruction);
  const address = emitter.base(instruction.n);
  const passes = ir.and(ir.get(EXCLUSIVE_OPEN), ir.equal(ir.get(EXCLUSIVE_ADDRESS), address));
  ir.when(passes, () => store(emitter, registers, 0, size, address, options));
  ir.set(EXCLUSIVE_OPEN, 0);
  emitter.write(instruction.s, ir.xor(passes, 1));
};

export const MEMORY: SemanticsTable = {
  transferOffset: addressed(single, (instruction) => instruction.i << transferSize(instruction)),
  transferUnscaled: addressed(single, signedImmediate),
  transferPreIndex: addressed(single, signedImmediate, "before"),
  transferPostIndex: addressed(single, signedImmediate, "after"),
  transferUnprivileged: addressed(one(View.Unprivileged), signedImmediate),
  transferRegister(emitter, instruction) {
    const { ir } = emitter;
    const { v, n, m, e, s } = instruction;
    if (v) emitter.requireFloat();
    const offset = ir.shiftLeft(extended(emitter, m, e, true), s * transferSize(instruction));
    single(emitter, instruction, ir.add(emitter.base(n), offset))?.();
  },
  loadLiteral(emitter, instruction) {
    const { v, z, d } = instruction;
    if (v) emitter.requireFloat();
    const size = 2 + (v ? z : z & 1);
    const options = { ...emitter.aligned(1 << size), signed: !v && z === 2, wide: !v };
    load(emitter, [d], v, size, emitter.ir.here(4 * signedImmediate(instruction)), options)();
  },
  transferOrdered(emitter, { l, z, n, d }) {
    const [address, options] = [emitter.base(n), { alignment: 1 << z }];
    if (l) load(emitter, [d], 0, z, address, options)();
    else store(emitter, [d], 0, z, address, options);
  },

  pairOffset: addressed(pair, pairOffset),
  pairPreIndex: addressed(pair, pairOffset, "before"),
  pairPostIndex: addressed(pair, pairOffset, "after"),

  loadExclusive,
  loadExclusivePair: loadExclusive,
  storeExclusive,
  storeExclusivePair: storeExclusive,
  clrex: ({ ir }) => ir.set(EXCLUSIVE_OPEN, 0),
};
