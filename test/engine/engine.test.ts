import { describe, expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import { Access } from "../../src/engine/contracts.js";
import { Pause } from "../../src/engine/core.js";
import { encode, LENGTH, MEMORY_SIZE, Op, REGISTERS, ToyCpu, ToyModel } from "./toy-cpu.js";

const CONFIGURATIONS = [
  { engine: "interpreter" },
  { hotRuns: 0 },
  { hotRuns: 6 },
  { addressBits: 64, engine: "interpreter" },
  { addressBits: 64, hotRuns: 6 },
  { pageBits: 6, granuleBits: 4, hotRuns: 6 },
];

function runTo(cpu, limit) {
  let pause;
  do pause = cpu.engine.run(limit);
  while (pause === Pause.Turn);
  return pause;
}

function load(instructions, options = {}, start = 0x100) {
  const cpu = new ToyCpu(options);
  cpu.engine.memory.write(start, Uint8Array.from(instructions.flat()));
  cpu.engine.pc = start;
  return cpu;
}

/** A tangle of loops, irreducible ones too, and jump tables, that crosses a page, faults, and now and then patches its own operands. */
function randomModel(seed) {
  const random = new Random(seed);
  const count = 20 + random.below(60);
  const model = new ToyModel();
  const { Wide, Narrow, Immediate, Load, Store, LoadPair, StorePair, Patch, MoveIf, Helper, BranchIf, Jump } = Op;
  const common = [
    Wide,
    Wide,
    Narrow,
    Narrow,
    Immediate,
    Immediate,
    Load,
    Store,
    LoadPair,
    StorePair,
    MoveIf,
    BranchIf,
    BranchIf,
    ...(seed % 3 === 0 ? [] : [Op.CallIf, Op.ReturnIf, Op.ReturnIf]),
    ...(seed % 2 === 0 ? [] : [Jump]),
  ];
  const program = Array.from({ length: count }, (_, index) => {
    const operation = random.chance(0.06)
      ? random.pick([Helper, seed % 4 === 0 ? Patch : Helper])
      : random.pick(common);
    const distance = (random.below(count) - index) * LENGTH;
    const immediate =
      operation === BranchIf || operation === Op.CallIf
        ? distance || LENGTH
        : operation === Patch
          ? distance + 1
          : operation === Jump
            ? Math.min(LENGTH, (count - index - 7) * LENGTH)
            : random.word();
    return encode(operation, random.below(8), random.below(8), random.below(8), immediate);
  });
  model.pc = 0x2000 - random.below(2 * count * LENGTH);
  model.memory.set([...program, encode(Jump, 0, 0, 0, -count * LENGTH)].flat(), model.pc);
  for (let address = 0x4000; address < MEMORY_SIZE; address++) model.memory[address] = random.word();
  model.registers = REGISTERS.map(() => random.bits(64));
  return model;
}

function cpuLike(model, options) {
  const cpu = new ToyCpu(options);
  cpu.engine.memory.write(0, model.memory);
  REGISTERS.forEach((slot, index) => cpu.engine.state.write(slot, model.registers[index]));
  cpu.engine.pc = model.pc;
  return cpu;
}

const stateOf = (cpu) => ({ registers: cpu.registers, pc: cpu.engine.pc, instructions: cpu.engine.instructions });
const memoryOf = (cpu) => Buffer.from(cpu.engine.memory.read(0, MEMORY_SIZE));

test.each(Array.from({ length: 24 }, (_, seed) => seed))(
  "random program %i ends as a direct model does, in every configuration",
  (seed) => {
    const model = randomModel(seed);
    const cpus = CONFIGURATIONS.map((options) => cpuLike(model, options));
    for (const limit of [1, 70, 1500, 1501, 5000]) {
      while (model.instructions < limit) model.step();
      const { registers, pc, instructions, faults } = model;
      cpus.forEach((cpu, index) => {
        expect(runTo(cpu, limit)).toBe(Pause.Limit);
        expect({ index, ...stateOf(cpu), faults: cpu.faults }).toEqual({ index, registers, pc, instructions, faults });
        expect(memoryOf(cpu).equals(model.memory)).toBe(true);
      });
    }
  },
);

describe.each(CONFIGURATIONS)("with %o", (options) => {
  const counting = [
    encode(Op.Immediate, 0, 0, 1, 1),
    encode(Op.Immediate, 1, 1, 1, 2),
    encode(Op.BranchIf, 0, 0, 0, -12),
  ];

  test("a store changes the very next instruction", () => {
    const cpu = load(
      [
        encode(Op.Immediate, 0, 0, 1, 1),
        encode(Op.Patch, 0, 0, 0, LENGTH + 4),
        encode(Op.Immediate, 1, 1, 1, 0),
        encode(Op.BranchIf, 0, 0, 0, -3 * LENGTH),
      ],
      options,
    );
    runTo(cpu, 4 * 200);
    expect(cpu.registers[1]).toBe((200n * 201n) / 2n);
  });

  test("calls that never return do not exhaust the host's stack", () => {
    const cpu = load([encode(Op.Immediate, 0, 0, 0, 1), encode(Op.CallIf, 0, 0, 0, 0)], options);
    expect([runTo(cpu, 300_000), cpu.engine.instructions]).toEqual([Pause.Limit, 300_000]);
  });

  test("a call returns to the new code after a helper has changed its caller", () => {
    const cpu = load(
      [
        encode(Op.Immediate, 0, 0, 0, 1),
        encode(Op.CallIf, 0, 0, 0, 0x1000),
        encode(Op.Immediate, 1, 1, 1, 0),
        encode(Op.BranchIf, 0, 0, 0, -2 * LENGTH),
      ],
      options,
    );
    cpu.engine.memory.write(0x1106, Uint8Array.from([encode(Op.Sleep), encode(Op.ReturnIf)].flat()));
    let calls = 0;
    cpu.engine.sleep = () => ++calls === 100 && cpu.engine.memory.write(0x100 + 2 * LENGTH + 4, Uint8Array.of(1));
    runTo(cpu, 1 + 5 * 300);
    expect(cpu.registers[1]).toBe(201n);
  });

  test("a snapshot can be restored again and again, self-modified code included", () => {
    const cpu = cpuLike(randomModel(4), options);
    runTo(cpu, 1000);
    const early = cpu.engine.save();
    runTo(cpu, 3000);
    const [late, state, memory] = [cpu.engine.save(), stateOf(cpu), memoryOf(cpu)];
    for (const saved of [early, late, early]) {
      runTo(cpu, 4000);
      cpu.engine.restore(saved);
      runTo(cpu, 3000);
      expect(stateOf(cpu)).toEqual(state);
      expect(memoryOf(cpu).equals(memory)).toBe(true);
    }
  });

  test("a timer fires between exactly the instructions where it is due", () => {
    const cpu = load(counting, options);
    const timer = cpu.engine.clock.timer(() => {
      cpu.pending = true;
      timer.set(cpu.engine.clock.now + 1234);
    });
    timer.set(1000);
    runTo(cpu, 5000);
    expect(cpu.interrupts).toEqual([1000, 2234, 3468, 4702]);
  });

  test("a breakpoint pauses a hot loop, and a step passes over it", () => {
    const cpu = load(counting, options);
    runTo(cpu, 3000);
    cpu.engine.setBreakpoints([0x100 + LENGTH]);
    expect([runTo(cpu, 9000), cpu.engine.instructions]).toEqual([Pause.Breakpoint, 3001]);
    cpu.engine.step();
    expect([runTo(cpu, 9000), cpu.engine.instructions]).toEqual([Pause.Breakpoint, 3004]);
  });

  test("the watcher sees each store to its frame once, with the old and new bytes and the place", () => {
    const cpu = load([encode(Op.Immediate, 0, 0, 1, 1), encode(Op.Store, 0, 7, 0, 2), counting[2]], options);
    const { engine } = cpu;
    const seen = [];
    runTo(cpu, 3000);
    engine.memory.watcher = {
      needsStep: () => engine.instructions % 2 === 0,
      beforeStore: (physical) => seen.push([engine.pc, engine.instructions, engine.memory.readWord(physical)]),
      afterStore: (physical) => seen.at(-1).push(engine.memory.readWord(physical)),
    };
    engine.memory.watch(0x4000);
    runTo(cpu, 6000);
    expect(seen).toEqual(Array.from({ length: 1000 }, (_, n) => [0x106, 3001 + 3 * n, 1000 + n, 1001 + n]));
  });

  test("an observer sees stores by both addresses, until it is taken away", () => {
    const cpu = load([encode(Op.Immediate, 7, 0, 0, 0x1000), encode(Op.Store, 7, 7, 0, 1), counting[2]], options);
    const seen = [];
    runTo(cpu, 3000);
    const remove = cpu.engine.virtual.addObserver({
      covers: (_address, _physical, access) => access === Access.Write,
      observe: (address, physical, data) => seen.push([address, physical, [...data]]),
    });
    runTo(cpu, 3006);
    remove();
    runTo(cpu, 6000);
    expect(seen).toEqual(Array(2).fill([0x5000, 0x6000, [0, 0x10]]));
  });
});

test("a device sees each register of a pair on its own, and a piece of a split access as split", () => {
  const regions = [{ name: "RAM", base: 0, size: 0xb000 }];
  const at = (address) => encode(Op.Immediate, 7, 0, 0, address - 0x4000);
  const cpu = load([at(0xb000), encode(Op.LoadPair, 0, 7, 1, 0), at(0xaffe), encode(Op.Store, 0, 7, 0, 2)], {
    regions,
  });
  const seen = [];
  cpu.engine.memory.addDevice(0xb000, 0x100, {
    name: "test",
    read: (offset, data, split) => seen.push(["read", offset, data.fill(offset + 1).length, split]),
    write: (offset, data, split) => seen.push(["write", offset, data.length, split]),
  });
  runTo(cpu, 4);
  expect(seen).toEqual([
    ["read", 0, 4, false],
    ["read", 4, 4, false],
    ["write", 0, 2, true],
  ]);
  expect(cpu.registers.slice(0, 2)).toEqual([0x01010101n, 0x05050505n]);
});

test("sleep skips to the next timer, and is idle without one", () => {
  const cpu = load([encode(Op.Sleep), encode(Op.Sleep)]);
  cpu.engine.clock.timer(() => (cpu.pending = true)).set(1e9);
  expect(runTo(cpu, 10)).toBe(Pause.Idle);
  expect([cpu.engine.instructions, cpu.engine.clock.now, cpu.interrupts]).toEqual([2, 1e9 + 1, [1]]);
});

test("a guest that only faults still gives the host its turn", () => {
  const cpu = new ToyCpu();
  cpu.engine.pc = 0x20000;
  expect(cpu.engine.run(1)).toBe(Pause.Turn);
  expect(cpu.engine.instructions).toBe(0);
});
