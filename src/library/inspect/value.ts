import { InputError } from "../../common/errors.js";
import { didYouMean } from "../../common/suggest.js";
import type { CType } from "./types.js";

/** Where the bits of a value are. */
export interface Storage {
  readonly address?: bigint;
  readonly physical?: boolean;
  /** Undefined for bits that the compiler has not kept. Memory that cannot be read throws an `InputError`. */
  read(bitOffset: number, bits: number): bigint | undefined;
  /** Checks that the bits can be written, and gives what writes them. */
  writer?(bitOffset: number, bits: number, value: bigint): () => void;
}

export interface MemoryPlace {
  readonly address: bigint;
  readonly size: number;
  readonly physical: boolean;
}

const WIDEST_SCALAR = 128;

/** A typed view of a variable, a register or a computed number. It is read afresh each time. */
export class Value {
  /** @internal */
  constructor(
    readonly type: CType,
    /** @internal */
    readonly storage: Storage,
    private readonly bitOffset = 0,
    private readonly bitSize?: number,
  ) {}

  /** Undefined unless it is in memory and starts at a whole byte. */
  get place(): MemoryPlace | undefined {
    const { address, physical = false } = this.storage;
    if (address === undefined || this.bitSize !== undefined) return undefined;
    return {
      address: BigInt.asUintN(64, address + BigInt(Math.floor(this.bitOffset / 8))),
      size: this.type.size,
      physical,
    };
  }

  get isScalar(): boolean {
    return (
      !["void", "array", "struct", "union", "function"].includes(this.type.kind) &&
      this.bits > 0 &&
      this.bits <= WIDEST_SCALAR
    );
  }

  /** A scalar's bits, with its sign if it has one. Undefined if it is optimised out. */
  read(): bigint | undefined {
    if (!this.isScalar) throw new InputError(`a value of type ${this.type.name} is not a number`);
    const value = this.storage.read(this.bitOffset, this.bits);
    return value !== undefined && this.type.shape.signed ? BigInt.asIntN(this.bits, value) : value;
  }

  /** As C would use it in arithmetic: an array or a function stands for its address. */
  toBigInt(): bigint {
    const { kind } = this.type;
    if (kind === "float") throw new InputError("floating-point values can be shown, but not computed with");
    const value = (kind === "array" || kind === "function") && this.place ? this.place.address : this.read();
    if (value === undefined) throw new InputError("the value is optimised out");
    return value;
  }

  /** A structure's members, in their order. */
  get members(): { readonly name?: string; readonly value: Value }[] {
    return (this.type.shape.members ?? []).map(({ name, type, bitOffset, bitSize }) => ({
      name,
      value: this.part(type, bitOffset, bitSize),
    }));
  }

  member(name: string): Value {
    const member = this.type.member(name);
    if (member) return this.part(member.type, member.bitOffset, member.bitSize);
    const known = this.type.shape.members?.map((each) => each.name ?? "") ?? [];
    throw new InputError(`${this.type.name} has no member "${name}"${didYouMean(name, known)}`);
  }

  /** An array's element. */
  element(index: number): Value {
    const { kind, target } = this.type.shape;
    if (kind !== "array" || !target) throw new InputError(`a value of type ${this.type.name} is not an array`);
    return this.part(target, 8 * target.size * index);
  }

  /** What makes it hold a number. That is apart from the checks, so that a session can do it again in a replay. */
  assignment(value: bigint): () => void {
    if (!this.storage.writer)
      throw new InputError("only a register, memory such as *ADDRESS, or a variable that lies in one can be set");
    if (!this.isScalar || this.type.kind === "float")
      throw new InputError(`a value of type ${this.type.name} cannot be set to a whole number`);
    return this.storage.writer(this.bitOffset, this.bits, value);
  }

  private get bits(): number {
    return this.bitSize ?? 8 * this.type.size;
  }

  private part(type: CType, bitOffset: number, bitSize?: number): Value {
    if (!Number.isSafeInteger(this.bitOffset + bitOffset)) throw new InputError("that lies outside any memory");
    return new Value(type, this.storage, this.bitOffset + bitOffset, bitSize);
  }
}

/** A number that is kept nowhere. */
export function constantValue(type: CType, value: bigint | undefined): Value {
  const read: Storage["read"] = (bitOffset, bits) =>
    value === undefined ? undefined : BigInt.asUintN(bits, value >> BigInt(bitOffset));
  return new Value(type, { read });
}
