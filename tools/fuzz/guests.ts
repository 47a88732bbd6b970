// Random code on every machine. Both engines run it, and must agree.
import { Random } from "../../src/common/random.js";
import { simdEncodings } from "../../src/encoding/arm/simd-tables.js";
import { encodings } from "../../src/encoding/arm/tables.js";
import { allRows } from "../../src/encoding/x86/rows.js";
import type { Image } from "../../src/image/image.js";
import { createMachine } from "../../src/library/create.js";
import type { Emulator } from "../../src/library/emulator.js";
import { randomInstruction } from "../oracles/arm/random-instruction.js";
import { randomInstance } from "../oracles/x86/random-instruction.js";
import type { Target } from "./campaign.js";
import { edgeWord, randomBytes } from "./mutate.js";
import { examples, MACHINES } from "./seeds.js";

const ENGINES = [{ engine: "interpreter" }, { hotRuns: 0 }] as const;
const INSTRUCTIONS = 24;
/** Compiled code runs only while the limit is further off than the longest region. */
const BUDGET = 600;
const DEVICES: Readonly<Record<string, readonly number[]>> = {
  arm: [0, 0x08000000, 0x08010000, 0x09000000, 0x09010000],
  x86: [0x20, 0x40, 0x60, 0x70, 0x3f8, 0xb8000, 0xc0000080, 0xfec00000, 0xfee00000, 0xfee00300],
  card: [0x3e0000, 0x3f0000],
  gpt: [0x09000000],
};

/** A moment in a real program, at which the random code takes over. */
interface Start {
  readonly machine: Emulator;
  restore(): void;
  /** Values that mean something: the addresses of symbols, devices and descriptors, and the descriptors themselves. */
  readonly values: readonly bigint[];
  /** The program's own system instructions, which random ones seldom hit. */
  readonly phrases: readonly Uint8Array[];
}

/** At the first instruction, with the MMU off; and at `victim`, with it on and a stale entry in the TLB. */
async function startsOf(image: Image, settings: (typeof ENGINES)[number]): Promise<Start[]> {
  const machine = await createMachine({ image, ...settings, ...(image.machine === "card" && { keepGoing: true }) });
  const phrases: Uint8Array[] = [];
  const seen = new Set<bigint>();
  const first = machine.snapshot();
  const stopListening = machine.on("instruction", ({ pc, mode }) => {
    const physical = seen.has(pc) ? undefined : machine.board.physicalAddress(pc);
    seen.add(pc);
    if (physical === undefined) return;
    const bytes = machine.physical.read(physical, 15);
    const { length, text } = machine.board.cpu.disassemble(bytes, pc, mode);
    if (/^(mcr|mrc|svc|[di]sb|str|invl|wrmsr|l[gi]dt)|%cr/.test(text)) phrases.push(bytes.slice(0, length));
  });
  machine.run({ until: "victim" });
  stopListening();
  const steps = [machine.pc, 0x10000000, 0x40000000].flatMap((address) => machine.walk(address).steps);
  const values = [
    ...image.symbols.map(({ value }) => value),
    ...DEVICES[machine.name].map(BigInt),
    ...steps.flatMap(({ address, value }) => [address, address, value, address | (value & 0xfffn)]),
  ];
  return [first, machine.snapshot()].map((moment) => ({
    machine,
    restore: () => machine.restore(moment),
    values,
    phrases,
  }));
}

function armInstruction(random: Random, thumb: boolean): Uint8Array {
  const row = random.pick(random.chance(0.1) ? simdEncodings(thumb) : encodings(thumb));
  const word = randomInstruction(random, row)?.word ?? random.word();
  const ordered = thumb && row.size === 4 ? (word << 16) | (word >>> 16) : word;
  return new Uint8Array(Uint32Array.of(ordered).buffer, 0, row.size);
}

function x86Instruction(random: Random, codeSize: 32 | 64): Uint8Array {
  return Uint8Array.from(randomInstance(random.pick(allRows()), codeSize, random)?.bytes ?? [0x90]);
}

function randomCode(random: Random, { machine, phrases }: Start, thumb: boolean): Uint8Array[] {
  const isLong = machine.name === "x86" && (machine.register("efer") & 0x400n) !== 0n;
  const [noise, borrowed] = [random.pick([0, 0.1, 1]), thumb || phrases.length === 0 ? 0 : random.pick([0, 0.2, 0.7])];
  return Array.from({ length: INSTRUCTIONS }, () => {
    if (random.chance(noise)) return randomBytes(random, 4);
    if (random.chance(borrowed)) return random.pick(phrases);
    return machine.name === "x86" ? x86Instruction(random, isLong ? 64 : 32) : armInstruction(random, thumb);
  });
}

/** Runs the code, and in the place of a handler sends each exception on to a later instruction of it. */
function play({ machine, values }: Start, code: readonly Uint8Array[], thumb: boolean, random: Random): string {
  const isX86 = machine.name === "x86";
  const general = machine.registers.filter(({ name }) => /^r(\d+|[a-d]x|[sd]i|bp)$/.test(name));
  for (const { name, bits } of general) {
    const value = random.chance(0.7)
      ? random.pick(values) + BigInt(random.pick([0, 0, 0, 4, 8, -1]))
      : edgeWord(random);
    machine.setRegister(name, BigInt.asUintN(bits, BigInt(value)));
  }
  const { pc } = machine;
  for (const [offset, byte] of Buffer.concat(code).entries()) {
    const physical = machine.board.physicalAddress(pc + BigInt(offset));
    if (physical !== undefined) machine.physical.write(physical, Uint8Array.of(byte));
  }
  const stopListening = machine.on("exception", () => machine.pause());
  try {
    for (let next = 0; next < code.length && !machine.stop; next += 1 + random.below(3)) {
      if (!isX86) machine.setRegister("cpsr", (machine.register("cpsr") & ~0x0600fc20n) | (thumb ? 0x20n : 0n));
      machine.setRegister(isX86 ? "rip" : "pc", pc + BigInt(Buffer.concat(code.slice(0, next)).length));
      machine.run({ maxInstructions: BUDGET });
    }
  } finally {
    stopListening();
  }
  // The checker's survey at the end of a run takes far longer than the run.
  if (random.chance(0.1)) machine.end();
  machine.reportText({ verbose: true });
  const registers = machine.registers.map(({ name }) => `${name}=${machine.register(name).toString(16)}`);
  return [...registers, JSON.stringify(machine.report(), undefined, 1)].join("\n");
}

export const GUEST_TARGETS: readonly Target[] = MACHINES.map((name) => ({
  name: `code-${name}`,
  inputs: 2500,
  async prepare() {
    const images = await examples(name);
    const [interpreted, compiled] = await Promise.all(
      ENGINES.map(async (settings) => (await Promise.all(images.map((image) => startsOf(image, settings)))).flat()),
    );
    return (random, keep) => {
      const which = random.below(interpreted.length);
      const starts = [interpreted[which], compiled[which]];
      for (const start of starts) start.restore();
      const thumb = name !== "x86" && random.chance(0.4);
      const code = randomCode(random, starts[0], thumb);
      keep(Buffer.concat(code));
      const [expected, got] = starts.map((start) => play(start, code, thumb, new Random(random.state)).split("\n"));
      const at = expected.findIndex((line, index) => line !== got[index]);
      if (at >= 0) throw new Error(`the interpreter gives ${expected[at].trim()}, the compiler ${got[at]?.trim()}`);
    };
  },
}));
