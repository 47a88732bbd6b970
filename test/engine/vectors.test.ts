import { describe, expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import { Type } from "../../src/engine/ir/node.js";
import { vectorSignatures } from "../../src/engine/ir/vector-operators.js";
import { StateLayout } from "../../src/engine/state.js";
import { ToyCpu } from "./toy-cpu.js";

const [A, B, C] = new StateLayout().vectors(3);
const COUNTING = 0x0f0e0d0c0b0a09080706050403020100n;
const ENGINES = [{ engine: "interpreter" }, { hotRuns: 0 }];

/** Runs one instruction whose IR is `emit`'s, and returns C and the machine. */
function run(options, emit, a = COUNTING, b = COUNTING + 0x10101010101010101010101010101010n) {
  const cpu = new ToyCpu(options);
  cpu.emit = (ir) => {
    if (ir.offset === 0) ir.set(C, emit(ir, ir.get(A), ir.get(B)));
    ir.branch(ir.offset === 0 ? ir.length : 0);
  };
  cpu.engine.state.write(A, a);
  cpu.engine.state.write(B, b);
  while (cpu.engine.instructions < 1000) cpu.engine.run(1000);
  return { result: cpu.engine.state.read(C), cpu };
}

describe.each(ENGINES)("vectors with %o", (options) => {
  test.each([
    ["a shuffle", (ir, a, b) => ir.shuffle(a, b, 32, [7, 0, 4, 1]), 0x0706050413121110030201001f1e1d1cn],
    ["a lane", (ir, a) => ir.splat(16, ir.lane(a, 16, 5)), 0x0b0a0b0a0b0a0b0a0b0a0b0a0b0a0b0an],
    ["a new lane", (ir, a, b) => ir.withLane(a, 64, 1, ir.lane(b, 64, 0)), 0x17161514131211100706050403020100n],
    ["a new byte", (ir, a) => ir.withLane(a, 8, 15, 0x1ff), 0xff0e0d0c0b0a09080706050403020100n],
    ["a constant", (ir) => ir.splat(64, -2n), 0xfffffffffffffffefffffffffffffffen],
    ["a choice", (ir, a, b) => ir.select(ir.lane(a, 8, 0), b, a), COUNTING],
    [
      "a saturating sum",
      (ir, a) => ir.vector("i8x16.add_sat_u", a, ir.splat(8, 0xf8)),
      0xfffffffffffffffffffefdfcfbfaf9f8n,
    ],
  ])("%s", (_, emit, expected) => expect(run(options, emit).result).toBe(expected));

  test.each([0x4000, 0x4ff9])("a store and a load at %d, which may straddle pages that are apart", (address) => {
    const { result, cpu } = run(options, (ir, a, b) => {
      ir.storeVectors(ir.constant(address), [b, a]);
      return ir.loadVectors(ir.constant(address), 2)[1];
    });
    expect(result).toBe(COUNTING);
    expect([...cpu.engine.memory.read(address, 2)]).toEqual([0x10, 0x11]);
  });
});

test("every operator gives the interpreter and the compiler one result", () => {
  const random = new Random(1);
  // With bit 30 clear, no lane is a NaN.
  const value = () => [0, 1, 2, 3].reduce((sum) => (sum << 32n) | BigInt((random.word() & ~0x40000000) >>> 0), 0n);
  for (const [name, { operands, result }] of vectorSignatures()) {
    const [first, second] = [value(), value()];
    const emit = (ir, a, b) => {
      const vectors = [
        name.endsWith("sqrt") ? ir.vector("v128.and", a, ir.splat(32, 0x7fffffff)) : a,
        b,
        ir.splat(8, 0x5a),
      ];
      const given = operands.map((type, index) => (type === Type.Vector ? vectors[index] : ir.lane(b, 32 << type, 1)));
      const made = ir.vector(name, ...given);
      return result === Type.Vector ? made : ir.splat(32, made);
    };
    const [interpreted, compiled] = ENGINES.map((options) => run(options, emit, first, second).result);
    expect(compiled, name).toBe(interpreted);
  }
});
