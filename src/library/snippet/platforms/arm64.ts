// The tables have the 4K granule and 48 bits in each half. Memory is normal, write-back and inner shareable.
import type { Range } from "../../../check/assertions/ranges.js";
import { littleEndianBytes } from "../../../common/bytes.js";
import { InputError } from "../../../common/errors.js";
import { ArmPlatform } from "./arm.js";
import type { Call, Mapping, TableBuilder } from "./platform.js";
import { flags, type LeafKind, type RadixLayout, RadixTables, rightsOf } from "./radix-tables.js";
import { storeOnStack } from "./stack.js";

/** T0SZ and T1SZ of 16, cacheable walks, 40 physical bits and 16-bit ASIDs. */
const CONTROL = 0x12_b510_3510n;
/** Attribute 0 is normal write-back memory, and attribute 1 Device-nGnRE. */
const ATTRIBUTES = 0x04ffn;
/** SCTLR_EL1.M, C and I */
const ENABLE = 0x1005n;
const FLOAT_ENABLED = 3n << 20n;
const REGISTER_ARGUMENTS = 8;
const HALF = 1n << 48n;
/** A space's top table is TTBR0's and then TTBR1's. */
const TABLE_BYTES = 0x1000n;
/** By position within a group of vectors. */
const VECTORS = ["synchronous", "irq", "fiq"];
const [VECTOR_BYTES, VECTOR_COUNT] = [0x80, 16];
const BRANCH = 0x14000000n;
const BRANCH_REACH = 1n << 27n;

function leaf(size: number, depth: number): LeafKind {
  const bits = (mapping: Mapping): bigint => {
    const { writable, executable } = rightsOf(mapping);
    const type = depth === 3 ? 0x703 : 0x701;
    return flags(
      [true, type],
      [mapping.device, 4],
      [mapping.user, 0x40],
      [!writable, 0x80],
      [!mapping.global, 0x800],
      [!executable, 3n << 53n],
    );
  };
  return { size, depth, bits };
}

const LAYOUT: Omit<RadixLayout, "activate"> = {
  descriptorBytes: 8,
  physicalBits: 40,
  levels: [39, 30, 21, 12].map((shift) => [shift, shift === 39 ? 1024 : 512]),
  leaves: [leaf(1 << 12, 3), leaf(1 << 21, 2), leaf(1 << 30, 1)],
  tableBits: 3n,
  follow: (descriptor) =>
    (descriptor & 1n) === 0n ? "invalid" : descriptor & 2n ? Number(descriptor & 0xffff_ffff_f000n) : "leaf",
  serves: ({ start, end }: Range) => end <= HALF || start >= (1n << 64n) - HALF,
};

export class Arm64Platform extends ArmPlatform {
  override readonly resultRegister = "x0";

  override tables(format = "4k"): TableBuilder {
    if (format !== "4k") throw new InputError(`AArch64's tables are 4k, not ${format}`);
    const { cpu, engine } = this.machine;
    const activate = (root: bigint, asid = 1): void => {
      if (!(asid >= 0 && asid <= 0xffff)) throw new InputError(`an ASID must be from 0 to 65535, not ${asid}`);
      const values = {
        mair: ATTRIBUTES,
        tcr: CONTROL,
        ttbr1: root + TABLE_BYTES,
        ttbr0: root | (BigInt(asid) << 48n),
        sctlr: cpu.readRegister("sctlr_el1") | ENABLE,
      };
      for (const [name, value] of Object.entries(values)) cpu.writeRegister(`${name}_el1`, value);
    };
    return new RadixTables({ ...LAYOUT, activate }, engine.memory, this.workspace);
  }

  /** EL1 never executes what EL0 can write, so only user mode's stack is open to it, and the image only if it is read-only. */
  override standardMappings(builder: TableBuilder, image: readonly Mapping[]): Mapping[] {
    const { vectors, stacks } = this.workspace;
    return super.standardMappings(builder, image).flatMap((mapping) => {
      if (mapping.rights !== "rwx") return mapping;
      if (mapping.start !== BigInt(vectors)) return { ...mapping, user: false };
      const [pages, split] = [{ ...mapping, pageSize: undefined }, stacks[2].start];
      return [
        { ...pages, end: split, user: false },
        { ...pages, start: split, pa: split, rights: "rw-" },
      ];
    });
  }

  override prepare(): void {
    const { cpu } = this.machine;
    const [main, user] = this.workspace.stacks;
    this.workspace.check();
    for (const [name, value] of Object.entries({ sp_el1: main.end, sp_el0: user.end, cpacr_el1: FLOAT_ENABLED })) {
      if (cpu.readRegister(name) === 0n) cpu.writeRegister(name, value);
    }
  }

  override jump(address: bigint): void {
    this.machine.cpu.writeRegister("pc", address);
  }

  /** By the AAPCS64: the arguments that find no register go on a stack that is aligned to 16. */
  override call(routine: bigint, args: readonly bigint[]): Call {
    const { machine } = this;
    const { cpu } = machine;
    const [returnAddress, stackBefore] = [BigInt(this.workspace.returnAddress), cpu.readRegister("sp")];
    const stacked = args.slice(REGISTER_ARGUMENTS);
    const stackAfter = stackBefore - 16n * BigInt(Math.ceil(stacked.length / 2));
    storeOnStack(machine, stackAfter, 8, stacked);
    for (const [number, value] of args.slice(0, REGISTER_ARGUMENTS).entries()) cpu.writeRegister(`x${number}`, value);
    for (const [name, value] of Object.entries({ sp: stackAfter, lr: returnAddress, pc: routine }))
      cpu.writeRegister(name, value);
    return { returnAddress, stackBefore, stackAfter };
  }

  /** Each vector is a branch, so that the handler gets every register as it was. One with no handler branches to itself. */
  override setHandler(exception: string, address: bigint): void {
    const { cpu, engine } = this.machine;
    const { vectors } = this.workspace;
    if (!VECTORS.includes(exception))
      throw new InputError(`the exception must be one of ${VECTORS.join(", ")}, not ${exception}`);
    for (let number = 0; number < VECTOR_COUNT; number++) {
      const vector = vectors + number * VECTOR_BYTES;
      const isChosen = VECTORS[number % 4] === exception;
      const distance = isChosen ? address - BigInt(vector) : 0n;
      if (distance < -BRANCH_REACH || distance >= BRANCH_REACH) {
        throw new InputError(
          "a handler must lie within 128M of the top of RAM; else set vbar_el1 to a vector table of your own",
        );
      }
      const word = BRANCH | BigInt.asUintN(26, distance >> 2n);
      if (isChosen || engine.memory.readWord(vector) === 0) engine.memory.write(vector, littleEndianBytes(word, 4));
    }
    cpu.writeRegister("vbar_el1", BigInt(vectors));
  }

  override enterUserMode(): void {
    const { cpu } = this.machine;
    cpu.writeRegister("cpsr", cpu.readRegister("cpsr") & ~0x1fn);
  }
}
