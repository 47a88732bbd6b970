// A small CPU that uses every part of the IR, and a second, direct implementation of it on bigints to compare with.
import { Access, GuestFault, REFUSED, Wakefulness } from "../../src/engine/contracts.js";
import { Core } from "../../src/engine/core.js";
import { defineHelper } from "../../src/engine/helper.js";
import { StateLayout } from "../../src/engine/state.js";

const layout = new StateLayout();
export const REGISTERS = layout.wides(8);
/** Return addresses, the latest first. */
const LINKS = layout.words(3);
export const MEMORY_SIZE = 0x10000;
/** Instructions are six bytes, so that some straddle pages: operation, d, a, b and a signed halfword. */
export const LENGTH = 6;

const signed = (value, bits) => BigInt.asIntN(bits, value);
const leadingZeros = (a, bits) => BigInt(bits - (a === 0n ? 0 : a.toString(2).length));
const rotateLeft = (a, count, bits) => (a << (count % BigInt(bits))) | (a >> (BigInt(bits) - (count % BigInt(bits))));
const reverse = (a, bits) =>
  BigInt(
    `0x${a
      .toString(16)
      .padStart(bits / 4, "0")
      .match(/../g)
      .reverse()
      .join("")}`,
  );

/** IR, and the same on bigints. */
export const OPERATORS = [
  [(ir, a, b) => ir.add(a, b), (a, b) => a + b],
  [(ir, a, b) => ir.subtract(a, b), (a, b) => a - b],
  [(ir, a, b) => ir.multiply(a, b), (a, b) => a * b],
  [(ir, a, b) => ir.and(a, b), (a, b) => a & b],
  [(ir, a, b) => ir.or(a, b), (a, b) => a | b],
  [(ir, a, b) => ir.xor(a, ir.not(b)), (a, b) => a ^ ~b],
  [(ir, a, b) => ir.shiftLeft(a, b), (a, b, bits) => a << (b % BigInt(bits))],
  [(ir, a, b) => ir.shiftRight(a, b), (a, b, bits) => a >> (b % BigInt(bits))],
  [(ir, a, b) => ir.shiftRightSigned(a, b), (a, b, bits) => signed(a, bits) >> (b % BigInt(bits))],
  [(ir, a, b) => ir.rotateLeft(a, b), rotateLeft],
  [(ir, a, b) => ir.rotateRight(a, b), (a, b, bits) => rotateLeft(a, BigInt.asUintN(8, -b), bits)],
  [(ir, a, b) => ir.equal(a, b), (a, b) => BigInt(a === b)],
  [(ir, a, b) => ir.lessUnsigned(a, b), (a, b) => BigInt(a < b)],
  [(ir, a, b) => ir.atLeastSigned(a, b), (a, b, bits) => BigInt(signed(a, bits) >= signed(b, bits))],
  [(ir, a, b) => ir.select(ir.greaterUnsigned(a, b), a, b), (a, b) => (a > b ? a : b)],
  [(ir, a, b) => ir.divideUnsigned(a, b), (a, b) => a / (b || 1n)],
  [(ir, a, b) => ir.divideSigned(a, b), (a, b, bits) => signed(a, bits) / (signed(b, bits) || 1n)],
  [(ir, a) => ir.leadingZeros(a), (a, _, bits) => leadingZeros(a, bits)],
  [(ir, a) => ir.countOnes(a), (a) => BigInt(a.toString(2).replaceAll("0", "").length)],
  [(ir, a) => ir.signExtend(a, 8), (a) => signed(a, 8)],
  [(ir, a) => ir.signExtend(a, 16), (a) => signed(a, 16)],
  [(ir, a) => ir.signExtend(a, 32), (a) => signed(a, 32)],
  [(ir, a) => ir.field(a, 5, 11), (a) => (a >> 5n) & 0x7ffn],
  [(ir, a) => ir.reverseBytes(a), (a, _, bits) => reverse(a, bits)],
  [(ir, a, b) => ir.multiplyHigh(ir.widen(a), ir.widen(b), false), (a, b) => (a * b) >> 64n],
  [(ir, a, b) => ir.multiplyHigh(ir.widen(a), ir.widen(b), true), (a, b) => (signed(a, 64) * signed(b, 64)) >> 64n],
];

export const Op = Object.fromEntries(
  "Wide Narrow Immediate Load Store LoadPair StorePair Patch MoveIf Helper BranchIf Jump CallIf ReturnIf Sleep"
    .split(" ")
    .map((name, index) => [name, index]),
);
const OPERATION_COUNT = Object.keys(Op).length;

export function encode(operation, d = 0, a = 0, b = 0, immediate = 0) {
  return [operation, d, a, b, immediate & 0xff, (immediate >> 8) & 0xff];
}

function decode(byte) {
  const immediate = ((byte(4) | (byte(5) << 8)) << 16) >> 16;
  return {
    length: LENGTH,
    operation: byte(0) % OPERATION_COUNT,
    d: byte(1) & 7,
    a: byte(2) & 7,
    b: byte(3) & 7,
    immediate,
  };
}

/** Code is at 0x0000 to 0x3fff and data above. Page 9 is unmapped, and pages 5 and 6 are swapped. */
export function physicalOf(address) {
  const page = Math.floor(address / 4096);
  return page === 9 || page > 15 ? undefined : page === 5 ? address + 4096 : page === 6 ? address - 4096 : address;
}

class ToyFault extends GuestFault {
  name = "fault";
}

const mix = defineHelper((cpu, a, b) => {
  if ((a & 15) === 0) throw new ToyFault();
  cpu.engine.state.words[REGISTERS[6]] ^= cpu.engine.pc;
  return a + b + cpu.engine.instructions;
});
const sleep = defineHelper((cpu) => cpu.engine.sleep());

/** A fault skips its instruction, and a timer interrupt adds to r7. */
export class ToyCpu {
  faults = 0;
  interrupts = [];
  pending = false;
  translator = {
    cacheable: true,
    probe: (address) => physicalOf(address) ?? REFUSED,
    translate(address) {
      if (physicalOf(address) === undefined) throw new ToyFault();
      return physicalOf(address);
    },
  };

  constructor(options = {}) {
    this.engine = new Core(this, {
      addressBits: 32,
      regions: [{ name: "RAM", base: 0, size: MEMORY_SIZE }],
      ...options,
    });
  }

  get registers() {
    return REGISTERS.map((slot) => this.engine.state.read(slot));
  }

  decode(code) {
    return decode((offset) => code.byte(offset));
  }

  emit(ir, { operation, d, a, b, immediate }) {
    const get = (index) => ir.get(REGISTERS[index]);
    const set = (index, value) => ir.set(REGISTERS[index], ir.widen(value));
    const sized = (value) => (ir.addressBits === 32 ? ir.narrow(value) : ir.widen(value));
    const data = () => sized(ir.add(ir.and(get(a), 0x7fff), 0x4000));
    const size = 1 << (immediate & 3);
    const [operator] = OPERATORS[(immediate & 0xff) % OPERATORS.length];
    switch (operation) {
      case Op.Wide:
        return set(d, operator(ir, get(a), get(b)));
      case Op.Narrow:
        return set(d, ir.narrow(operator(ir, ir.narrow(get(a)), ir.narrow(get(b)))));
      case Op.Immediate:
        return set(d, b === 0 ? ir.constant64(immediate) : ir.add(get(a), immediate));
      case Op.Load:
        set(b, ir.add(get(b), 1));
        return set(d, ir.load(data(), size, { signed: (immediate & 4) !== 0, wide: (immediate & 8) !== 0 }));
      case Op.Store:
        return ir.store(data(), size, get(d));
      case Op.LoadPair:
        return ir.loadMany(data(), 4, 2, { alignment: size }).forEach((value, index) => set(index ? b : d, value));
      case Op.StorePair:
        return ir.storeMany(data(), 8, [get(d), get(b)]);
      case Op.Patch:
        return ir.store(ir.here(immediate), 1, get(d));
      case Op.MoveIf:
        return ir.when(ir.narrow(ir.and(get(a), 1)), () => set(d, immediate & 1 ? get(b) : ir.load(data(), 4)));
      case Op.Helper:
        return set(d, ir.call(mix, ir.narrow(get(a)), immediate));
      case Op.BranchIf:
        return ir.when(ir.atMostUnsigned(ir.and(get(a), 7), ir.and(get(b), 7)), () => ir.branch(immediate));
      case Op.Jump:
        return ir.jump(ir.add(ir.here(immediate), sized(ir.multiply(ir.and(get(a), b), LENGTH))));
      case Op.CallIf:
        return ir.when(ir.narrow(ir.and(get(a), 3)), () => {
          [ir.narrow(ir.here(LENGTH)), ...LINKS.slice(0, -1).map((slot) => ir.get(slot))].forEach((link, index) =>
            ir.set(LINKS[index], link),
          );
          ir.jumpAndLink(ir.here(immediate));
        });
      case Op.ReturnIf: {
        const [latest, ...older] = LINKS.map((slot) => ir.get(slot));
        return ir.when(ir.select(ir.narrow(ir.and(get(a), 3)), latest, 0), () => {
          [...older, 0].forEach((link, index) => ir.set(LINKS[index], link));
          ir.jumpBack(sized(latest));
        });
      }
      case Op.Sleep:
        ir.call(sleep);
        return ir.resumeAfter();
    }
  }

  deliver() {
    this.faults++;
    this.engine.pc += LENGTH;
  }

  misaligned() {
    return new ToyFault();
  }

  unbacked(_address, _physical, _bytes, access) {
    if (access === Access.Fetch) throw new ToyFault();
  }

  poll() {
    if (this.pending) this.interrupts.push(this.engine.instructions);
    this.pending = false;
  }

  wakefulness() {
    return this.pending ? Wakefulness.Wake : Wakefulness.Wait;
  }
}

/** The same machine without the engine. It has no Sleep. */
export class ToyModel {
  registers = Array(8).fill(0n);
  memory = new Uint8Array(MEMORY_SIZE);
  links = [];
  pc = 0;
  instructions = 0;
  faults = 0;

  places(address, size) {
    const places = Array.from({ length: size }, (_, index) => physicalOf(address + index));
    if (address < 0 || places.includes(undefined)) throw new ToyFault();
    return places;
  }

  read(address, size) {
    return this.places(address, size).reduceRight((value, place) => (value << 8n) | BigInt(this.memory[place]), 0n);
  }

  write(address, size, value) {
    this.places(address, size).forEach(
      (place, index) => (this.memory[place] = Number((value >> BigInt(8 * index)) & 255n)),
    );
  }

  step() {
    const before = [...this.registers];
    try {
      this.pc += this.execute(decode((offset) => Number(this.read(this.pc + offset, 1)))) ?? LENGTH;
      this.instructions++;
    } catch (error) {
      if (!(error instanceof ToyFault)) throw error;
      this.registers = before;
      this.faults++;
      this.pc += LENGTH;
    }
  }

  /** Returns the distance of a jump. */
  execute({ operation, d, a, b, immediate }) {
    const r = this.registers;
    const set = (index, value, bits = 64) => void (r[index] = BigInt.asUintN(bits, value));
    const low = (index) => BigInt.asUintN(32, r[index]);
    const data = () => Number(r[a] & 0x7fffn) + 0x4000;
    const size = 1 << (immediate & 3);
    const [, operator] = OPERATORS[(immediate & 0xff) % OPERATORS.length];
    switch (operation) {
      case Op.Wide:
        return set(d, operator(r[a], r[b], 64));
      case Op.Narrow:
        return set(d, operator(low(a), low(b), 32), 32);
      case Op.Immediate:
        return set(d, (b === 0 ? 0n : r[a]) + BigInt(immediate));
      case Op.Load: {
        set(b, r[b] + 1n);
        const value = this.read(data(), size);
        return set(d, immediate & 4 ? signed(value, 8 * size) : value, size === 8 || immediate & 8 ? 64 : 32);
      }
      case Op.Store:
        return this.write(data(), size, r[d]);
      case Op.LoadPair: {
        if (data() % size !== 0) throw new ToyFault();
        const pair = this.read(data(), 8);
        set(d, pair, 32);
        return set(b, pair >> 32n);
      }
      case Op.StorePair:
        return this.write(data(), 16, r[d] | (r[b] << 64n));
      case Op.Patch:
        return this.write(this.pc + immediate, 1, r[d]);
      case Op.MoveIf:
        return r[a] & 1n ? set(d, immediate & 1 ? r[b] : this.read(data(), 4)) : undefined;
      case Op.Helper: {
        const argument = r[a];
        if ((argument & 15n) === 0n) throw new ToyFault();
        r[6] ^= BigInt(this.pc);
        return set(d, argument + BigInt(immediate + this.instructions), 32);
      }
      case Op.BranchIf:
        return (r[a] & 7n) <= (r[b] & 7n) ? immediate : undefined;
      case Op.CallIf:
        if ((r[a] & 3n) === 0n) return undefined;
        this.links = [this.pc + LENGTH, ...this.links].slice(0, LINKS.length);
        return immediate;
      case Op.ReturnIf:
        return r[a] & 3n && this.links.length > 0 ? this.links.shift() - this.pc : undefined;
      default:
        return immediate + Number(r[a] & BigInt(b)) * LENGTH;
    }
  }
}
