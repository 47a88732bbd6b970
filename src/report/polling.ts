// Tells what a loop waits for, by running a few more of its rounds.
import { littleEndianValue } from "../common/bytes.js";
import { hex } from "../common/format.js";
import { addressToBigInt } from "../engine/address.js";
import { Access } from "../engine/contracts.js";
import { Pause } from "../engine/core.js";
import { FRAME_BITS } from "../engine/ir/packing.js";
import { Frame } from "../engine/memory/physical-memory.js";
import type { Names } from "../image/names.js";
import type { Machine } from "../machines/machine.js";
import { peek } from "../machines/peek.js";

const MAX_STEPS = 3000;
/** A loop that prints more than this in so few steps is at work. */
const MAX_OUTPUT = 4096;
const ROUNDS = 4;
const MAX_SHOWN = 4;
/** In bytes: what lies so near the stack pointer or the code is a local variable or a literal. */
const NEAR = 0x1000n;

interface Read {
  /** The same for each read of one thing. */
  readonly what: string;
  readonly value: string;
  /** Set if it is memory. */
  readonly physical?: number;
}

interface Round {
  readonly path: bigint[];
  readonly reads: Read[];
  /** What the stores to memory that is not the stack's reached. */
  readonly written: Set<number>;
  readonly registers: string;
}

/** A line for each thing that the machine's loop reads over and over. It leaves the machine further on. */
export function pollsOf(machine: Machine, names: Names): string[] {
  const rounds = sameRounds(machine, names);
  if (rounds.length < ROUNDS) return [];
  const [first] = rounds;
  const steady = first.reads.filter(({ what }) =>
    rounds.every(({ reads }) => reads.some((read) => read.what === what)),
  );
  const outside = steady.filter(({ physical }) => physical === undefined);
  // A loop that only reads memory waits for it only if it gets no further itself.
  const isStill = rounds.every(({ registers, written }) => registers === first.registers && written.size === 0);
  const polled = outside.length > 0 ? outside : isStill ? steady : [];
  const lines = polled.map(({ what, value }) => {
    const changes = rounds.some(({ reads }) => !reads.some((read) => read.what === what && read.value === value));
    return changes || value === "" ? what : `${what}, which stays ${value}`;
  });
  return [...new Set(lines)].slice(0, MAX_SHOWN);
}

/** The last rounds from this instruction back to it that took one path. An interrupt may come between them. */
function sameRounds(machine: Machine, names: Names): Round[] {
  const { engine, cpu } = machine;
  const outputLimit = machine.console.written + MAX_OUTPUT;
  const general = cpu.registers.filter(({ group }) => group === "general");
  const begin = (): Round => ({
    path: [],
    reads: [],
    written: new Set(),
    registers: general.map(({ name }) => cpu.readRegister(name)).join(),
  });
  let rounds: Round[] = [];
  let round = begin();
  const start = machine.place().pc;
  const stopObserving = engine.virtual.addObserver({
    covers: () => true,
    observe(address, physical, data, access) {
      const va = addressToBigInt(address);
      const host = engine.memory.hostOf(physical);
      const isDevice = host === 0 || (engine.memory.frames[host >>> FRAME_BITS] & Frame.Covered) !== 0;
      if (!isDevice && isLocal(machine, va, access)) return;
      if (access === Access.Write) round.written.add(physical);
      else round.reads.push(readOf(machine, names, va, physical, data, isDevice));
    },
  });
  machine.stop = undefined;
  for (
    let steps = 0;
    steps < MAX_STEPS && machine.console.written < outputLimit && rounds.length < ROUNDS && !engine.sleeping;
    steps++
  ) {
    const finishRead = registerRead(machine);
    round.path.push(machine.place().pc);
    if (machine.step() !== Pause.Limit) break;
    if (finishRead) round.reads.push(finishRead());
    if (machine.place().pc !== start) continue;
    rounds = rounds.at(-1)?.path.join() === round.path.join() ? [...rounds, round] : [round];
    round = begin();
  }
  stopObserving();
  return rounds;
}

function isLocal(machine: Machine, va: bigint, access: Access): boolean {
  const { code } = machine.cpu;
  const { pc, mode } = machine.place();
  const stack = code.read(code.convention(mode).stackPointer) ?? 0n;
  if (stack !== 0n && va >= stack - 128n && va < stack + NEAR) return true;
  return access === Access.Read && code.decode(peek(machine, pc, code.longestInstruction), pc, mode)?.literal === va;
}

function readOf(
  { engine }: Machine,
  names: Names,
  va: bigint,
  physical: number,
  data: Uint8Array,
  isDevice: boolean,
): Read {
  const value = hex(littleEndianValue(data));
  const mapping = engine.memory.deviceAt(physical);
  if (isDevice && mapping)
    return {
      what: `offset ${hex(physical - mapping.base)} of the ${mapping.device.name}, at PA ${hex(physical, 8)}`,
      value,
    };
  if (isDevice) return { what: `PA ${hex(physical, 8)}, where there is no memory or device`, value };
  const symbol = names.symbolAt(va);
  return { what: `${symbol ? `${symbol}, at ` : "memory at "}VA ${hex(va, 8)}`, value, physical };
}

/** If the next instruction reads a port or a system register, a function that tells of it once it has run. */
function registerRead(machine: Machine): (() => Read) | undefined {
  const { cpu } = machine;
  const { pc, mode } = machine.place();
  const text = cpu.disassemble(peek(machine, pc, cpu.code.longestInstruction), pc, mode).text.replace(/\s+/g, " ");
  if (/^(mrr?c|rdmsr|rdtsc)/.test(text)) return () => ({ what: `a system register, by ${text}`, value: "" });
  const [, port, target] = /^in[bwl]? (\S+),%(al|ax|eax)/.exec(text) ?? [];
  if (port === undefined) return undefined;
  const number = port.startsWith("$") ? BigInt(port.slice(1)) : cpu.readRegister("rdx") & 0xffffn;
  const name = machine.portName?.(Number(number));
  const bits = target === "al" ? 8 : target === "ax" ? 16 : 32;
  return () => ({
    what: `I/O port ${hex(number)}${name ? ` (${name})` : ""}`,
    value: hex(BigInt.asUintN(bits, cpu.readRegister("rax"))),
  });
}
