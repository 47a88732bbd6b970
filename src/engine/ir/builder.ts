import { Access, TRANSIENT_MODE_MASK, viewOf } from "../contracts.js";
import type { Helper } from "../helper.js";
import { ATTENTION, MODE, programSlots, type Slot, slotType } from "../state.js";
import { loadOpcode, storeOpcode } from "../wasm/opcodes.js";
import { integerType, Kind, Node, type Operand, Type, type Value } from "./node.js";
import {
  MAX_ACCESS_BYTES,
  packRequest,
  packSite,
  Purpose,
  requestAccess,
  requestBytes,
  requestElementBytes,
  RequestField,
  requestPurpose,
} from "./packing.js";
import { VectorOpcode } from "./vector-operators.js";
import { VectorArithmetic } from "./vectors.js";

export type AccessSize = 1 | 2 | 4 | 8;

export interface AccessOptions {
  /** The fast TLB to use, for an access with another privilege than the mode's. */
  readonly view?: number;
  /** A power of two, at most 32. An address that is no multiple of it gives `Processor.misaligned`. */
  readonly alignment?: number;
  /** The size of each access that a device sees, if it is less than the value's. */
  readonly elementBytes?: AccessSize;
  /** Loads only: sign-extend. */
  readonly signed?: boolean;
  /** Loads only: give 64 bits, as a size of 8 always does. */
  readonly wide?: boolean;
  /** Loads only: the first half of a read-modify-write, which needs the right to write. */
  readonly forWrite?: boolean;
}

const PLAIN: AccessOptions = {};
/** An offset outside the frame. */
const NOWHERE = -1;

/**
 * Builds the IR of one block. A CPU's `emit` gets it once per instruction.
 *
 * An access can abandon its instruction, by a fault or to have it run again alone. So `set` takes effect only at the
 * instruction's end, or at its next `when`, `call` or jump: make all accesses before those, and the store last.
 * An instruction that cannot keep that order starts with `alone()`.
 */
export class IrBuilder extends VectorArithmetic {
  /** The current instruction's mode word. */
  mode = 0;
  /** The next instruction's. `emit` may change its transient bits. */
  nextMode = 0;
  /** The current instruction's offset in its physical frame. Its low four bits are those of its address. */
  offset = 0;
  length = 0;
  /** How many instructions of the block come before this one. */
  index = -1;
  /** Whether some instruction may have left the block, so that it must end. */
  branched = false;
  /** Whether the nodes so far always leave the block. */
  closed = false;
  /** The CPU's to use for what it knows in this block, such as the operands of the last comparison. */
  notes: unknown;

  /** What each slot is known to hold, as two parallel lists: a block uses few slots. Later entries win. */
  private knownSlots: Slot[] = [];
  private knownValues: Value[] = [];
  private pendingSets: Node[] = [];
  private readonly program: { readonly pc: Slot; readonly frame: Slot };

  /** @param stepping The block is one instruction that runs alone. */
  constructor(
    readonly addressBits: 32 | 64,
    readonly stepping: boolean,
  ) {
    super();
    this.program = programSlots(addressBits);
  }

  get(slot: Slot): Value {
    const position = this.knownSlots.lastIndexOf(slot);
    if (position >= 0) return this.knownValues[position];
    return this.remember(
      slot,
      this.append(new Node(Kind.Get, slotType(slot), undefined, undefined, undefined, slot, 0)),
    );
  }

  /** Reads a 32-bit slot afresh, for one that the slow path of an access may change. */
  peek(slot: Slot): Value {
    return this.read(this.toValue(0, Type.Word), 4 * slot, 4, PLAIN);
  }

  /** Reads the state at a computed number of bytes from a slot. Such slots must never be used with `get` or `set`. */
  peekAt(slot: Slot, offset: Operand, size: AccessSize): Value {
    return this.read(this.toValue(offset, Type.Word), 4 * slot, size, PLAIN);
  }

  /** The store to match `peekAt`. It takes effect at once, so it must follow the instruction's accesses. */
  pokeAt(slot: Slot, offset: Operand, size: AccessSize, value: Value): void {
    this.write(this.toValue(offset, Type.Word), 4 * slot, size, value);
  }

  /** `peekAt` for the 16 bytes from a slot up. */
  peekVector(slot: Slot): Value {
    return this.append(
      new Node(Kind.Load, Type.Vector, this.constant(0), undefined, undefined, 4 * slot, VectorOpcode.Load),
    );
  }

  pokeVector(slot: Slot, value: Value): void {
    const stored = this.toValue(value, Type.Vector);
    this.append(new Node(Kind.Store, Type.Vector, this.constant(0), stored, undefined, 4 * slot, VectorOpcode.Store));
  }

  /** `get` sees the new value at once; faults do not. */
  set(slot: Slot, value: Operand): void {
    const stored = this.remember(slot, this.toValue(value, slotType(slot)));
    this.pendingSets.push(new Node(Kind.Set, stored.type, stored, undefined, undefined, slot, 0));
  }

  /** The virtual address of the current instruction, plus `delta`. */
  here(delta = 0): Value {
    return this.add(this.get(this.program.frame), this.offset + delta);
  }

  /** Runs `body`'s code only if the 32-bit condition is non-zero. Its values end with it: pass results in slots. */
  when(condition: Value, body: () => void): void {
    if (condition.kind === Kind.Constant && condition.x === 0) return;
    if (condition.kind === Kind.Constant) return body();
    this.flush();
    const start = this.nodes.length;
    const [slots, values] = [this.knownSlots.slice(), this.knownValues.slice()];
    const wasClosed = this.closed;
    this.effect(Kind.When, this.toValue(condition, Type.Word));
    body();
    this.flush();
    this.effect(Kind.End);
    this.knownSlots = slots;
    this.knownValues = values;
    if (!this.closed) this.forgetChangesSince(start);
    this.closed = wasClosed;
  }

  /** Little-endian, and zero-extended to 32 bits unless the options say otherwise. */
  load(address: Value, size: AccessSize, options = PLAIN): Value {
    return this.read(this.locate(Purpose.Load, address, size, 1, options), 0, size, options);
  }

  /** `count` consecutive values with one look-up. */
  loadMany(address: Value, size: AccessSize, count: number, options = PLAIN): Value[] {
    const host = this.locate(Purpose.Load, address, size, count, options);
    const values: Value[] = [];
    for (let index = 0; index < count; index++) values.push(this.read(host, index * size, size, options));
    return values;
  }

  /** Stores the low `size` bytes of a value of either width. */
  store(address: Value, size: AccessSize, value: Value, options = PLAIN): void {
    this.write(this.locate(Purpose.Store, address, size, 1, options, value), 0, size, value);
  }

  /** Consecutive values with one look-up. If any of them faults, none is stored. */
  storeMany(address: Value, size: AccessSize, values: readonly Value[], options = PLAIN): void {
    if (values.length === 1) return this.store(address, size, values[0], options);
    const host = this.locate(Purpose.StoreMany, address, size, values.length, options);
    for (let index = 0; index < values.length; index++) this.write(host, index * size, size, values[index]);
    if (this.stepping) this.effect(Kind.Commit);
  }

  /** Consecutive vectors with one look-up. By default a device sees two accesses of 8 bytes for each. */
  loadVectors(address: Value, count: number, options = PLAIN): Value[] {
    const host = this.locate(Purpose.Load, address, 8, 2 * count, options);
    return Array.from({ length: count }, (_, index) =>
      this.append(new Node(Kind.Load, Type.Vector, host, undefined, undefined, 16 * index, VectorOpcode.Load)),
    );
  }

  storeVectors(address: Value, values: readonly Value[], options = PLAIN): void {
    const host = this.locate(Purpose.StoreMany, address, 8, 2 * values.length, options);
    values.forEach((value, index) => {
      const stored = this.toValue(value, Type.Vector);
      this.append(new Node(Kind.Store, Type.Vector, host, stored, undefined, 16 * index, VectorOpcode.Store));
    });
    if (this.stepping) this.effect(Kind.Commit);
  }

  /** Calls a helper with up to three 32-bit values. Wider ones travel in slots. */
  call(helper: Helper, a: Operand = 0, b: Operand = 0, c: Operand = 0): Value {
    this.flush();
    this.knownSlots = [];
    this.knownValues = [];
    const [first, second, third] = [this.toValue(a, Type.Word), this.toValue(b, Type.Word), this.toValue(c, Type.Word)];
    return this.append(new Node(Kind.Call, Type.Word, first, second, third, helper, this.site()));
  }

  /** Goes to `delta` bytes from the current instruction's address. */
  branch(delta: number, mode = this.nextMode): void {
    this.leave(new Node(Kind.Branch, Type.Word, undefined, undefined, undefined, this.offset + delta, mode));
  }

  /** Goes to a computed address, perhaps in a computed mode. */
  jump(target: Value, mode: Operand = this.nextMode): void {
    this.leaveFor(Kind.Jump, target, mode);
  }

  /** A `jump` that will probably come back to the next instruction by `jumpBack`. A wrong guess costs only time. */
  jumpAndLink(target: Value, mode: Operand = this.nextMode): void {
    this.leaveFor(Kind.Enter, target, mode);
  }

  /** A `jump` that is probably the return from the latest `jumpAndLink`. */
  jumpBack(target: Value, mode: Operand = this.nextMode): void {
    this.leaveFor(Kind.Return, target, mode);
  }

  /** Goes on at the pc and mode that a helper has set, after any interrupt that is due. */
  resume(): void {
    this.leave(new Node(Kind.Resume, Type.Word, undefined, undefined, undefined, NOWHERE, 0));
  }

  /** Goes on at the next instruction, in the mode that a helper may have changed, after any interrupt that is due. */
  resumeAfter(): void {
    const lasting = this.and(this.get(MODE), ~TRANSIENT_MODE_MASK);
    this.set(MODE, this.or(lasting, this.nextMode & TRANSIENT_MODE_MASK));
    this.set(this.program.pc, this.here(this.length));
    this.leave(
      new Node(Kind.Resume, Type.Word, undefined, undefined, undefined, this.offset + this.length, this.nextMode),
    );
  }

  /** `resumeAfter`, but only if the run loop wants attention. */
  resumeIfAttended(): void {
    this.when(this.peek(ATTENTION), () => this.resumeAfter());
  }

  /** Makes the instruction run alone, so that no access in it starts it again. It costs a trip to the run loop. */
  alone(): void {
    if (this.stepping) return;
    this.retry();
    this.branched = this.closed = true;
  }

  /** The same, only if the condition is non-zero. The block goes on, so a rare case need not end it. */
  aloneWhen(condition: Value): void {
    if (!this.stepping) this.when(condition, () => this.retry());
  }

  /** Starts the instruction again, alone, if the condition is non-zero. Like an access, it keeps back earlier `set`s. */
  aloneIf(condition: Value): void {
    if (this.stepping) return;
    this.effect(Kind.When, condition);
    this.retry();
    this.effect(Kind.End);
  }

  /** The engine's call before each `emit`. */
  beginInstruction(offset: number, length: number, mode: number): void {
    this.flush();
    this.index++;
    this.offset = offset;
    this.length = length;
    this.mode = this.nextMode = mode;
  }

  /** The engine's call after each `emit`, with the position of the instruction's first node. */
  endInstruction(start: number): void {
    let sole: Node | undefined;
    for (let position = start; position < this.nodes.length; position++) {
      const { kind } = this.nodes[position];
      if (sole !== undefined && (kind === Kind.Locate || kind === Kind.Retry)) return;
      if (kind === Kind.Locate) sole = this.nodes[position];
    }
    if (sole === undefined || requestBytes(sole.x) !== requestElementBytes(sole.x)) return;
    const purpose = requestAccess(sole.x) === Access.Read ? Purpose.Load : Purpose.Store;
    if (requestPurpose(sole.x) === purpose) sole.x |= 1 << RequestField.Sole;
  }

  /** The engine's check that the code at `delta` from this instruction is still what lies at `host`. */
  guard(delta: number, host: number): void {
    const found = this.locate(Purpose.Guard, this.here(delta), 1, 1, PLAIN);
    this.when(this.notEqual(found, host), () => this.retry());
  }

  /** The engine's way to take back a half-emitted instruction. The block must end with it. */
  discardFrom(position: number): void {
    this.nodes.length = position;
    this.pendingSets = [];
  }

  private retry(): void {
    this.append(new Node(Kind.Retry, Type.Word, undefined, undefined, undefined, 0, this.site()));
  }

  private site(): number {
    return packSite(this.offset, this.index, this.mode);
  }

  private effect(kind: Kind, a?: Value): void {
    this.append(new Node(kind, Type.Word, a, undefined, undefined, 0, 0));
  }

  private leaveFor(kind: Kind, target: Value, mode: Operand): void {
    const [address, newMode] = [
      this.toValue(target, integerType(this.addressBits === 64)),
      this.toValue(mode, Type.Word),
    ];
    this.leave(new Node(kind, Type.Word, address, newMode, undefined, this.offset + this.length, this.nextMode));
  }

  private leave(exit: Node): void {
    this.flush();
    exit.count = this.index + 1;
    this.append(exit);
    this.branched = this.closed = true;
  }

  private flush(): void {
    if (this.pendingSets.length === 0) return;
    for (const set of this.pendingSets) this.append(set);
    this.pendingSets = [];
  }

  private remember(slot: Slot, value: Value): Value {
    this.knownSlots.push(slot);
    this.knownValues.push(value);
    return value;
  }

  private forgetChangesSince(start: number): void {
    const { nodes, knownSlots } = this;
    for (let position = start; position < nodes.length; position++) {
      const { kind, x } = nodes[position];
      if (kind !== Kind.Set && kind !== Kind.Call) continue;
      for (let known = 0; known < knownSlots.length; known++) {
        if (kind === Kind.Call || knownSlots[known] === x) knownSlots[known] = -1 as Slot;
      }
    }
  }

  private locate(
    purpose: Purpose,
    address: Value,
    size: number,
    count: number,
    options: AccessOptions,
    value?: Value,
  ): Node {
    if (count < 1 || size * count > MAX_ACCESS_BYTES) throw new RangeError(`an access of ${count} values`);
    const reads = purpose === Purpose.Load && options.forWrite !== true;
    const access = purpose === Purpose.Guard ? Access.Fetch : reads ? Access.Read : Access.Write;
    const view = options.view ?? viewOf(this.mode);
    const request = packRequest(
      purpose,
      access,
      view,
      options.elementBytes ?? size,
      size * count,
      options.alignment ?? 1,
    );
    const checked = this.toValue(address, integerType(this.addressBits === 64));
    return this.append(new Node(Kind.Locate, Type.Word, checked, value, undefined, request, this.site()));
  }

  private read(host: Node, offset: number, size: AccessSize, options: AccessOptions): Value {
    const wide = size === 8 || options.wide === true;
    const opcode = loadOpcode(size, wide, options.signed === true);
    return this.append(new Node(Kind.Load, integerType(wide), host, undefined, undefined, offset, opcode));
  }

  private write(host: Node, offset: number, size: AccessSize, value: Value): void {
    const stored = size === 8 ? this.toValue(value, Type.Long) : value;
    this.append(new Node(Kind.Store, Type.Word, host, stored, undefined, offset, storeOpcode(size, stored.wide)));
  }
}
