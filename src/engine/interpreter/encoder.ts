import { countUses } from "../ir/liveness.js";
import { Kind, type Node, operand, Type, VectorConstant } from "../ir/node.js";
import { laneBytes, VectorOpcode } from "../ir/vector-operators.js";
import {
  BYTECODE,
  BYTECODE_END,
  LEAST_SMALL_CONSTANT,
  SMALL_CONSTANT_COUNT,
  SMALL_CONSTANTS,
  TEMPORARIES,
  TEMPORARIES_END,
} from "../layout.js";
import { STATE_WORDS } from "../state.js";
import { CALL_TARGETS, HEADER_BYTES, JUMP_TARGETS, MISSES_FIELD, NUMBER_FIELD, Step, VectorStep } from "./bytecode.js";

/** Temporaries that hold a step's large constants, one for each operand. */
const CONSTANT_TEMPORARIES = 3;
const VECTOR_BYTES = 16;
/** Each node of a block can have a temporary of its own. */
export const MAX_NODES = (TEMPORARIES_END - TEMPORARIES) / VECTOR_BYTES - CONSTANT_TEMPORARIES;
const MAX_RECORD_BYTES = HEADER_BYTES + MAX_NODES * (112 + 8 * JUMP_TARGETS);

export interface Target {
  readonly offset: number;
  readonly mode: number;
}

/** Turns blocks of IR into bytecode, one after another in an arena. */
export class BytecodeEncoder {
  /** The address of the profile in the last record, or 0. */
  lastProfile = 0;
  private readonly words: Int32Array;
  /** A word index. */
  private end = BYTECODE / 4;
  private nextTemporary = 0;
  /** For each slot, the position of the next node that sets it. */
  private readonly nextSet = new Int32Array(STATE_WORDS).fill(MAX_NODES);

  constructor(
    buffer: ArrayBuffer,
    private readonly enableVectors: () => void,
  ) {
    this.words = new Int32Array(buffer, 0, BYTECODE_END / 4);
    for (let index = 0; index < SMALL_CONSTANT_COUNT; index++) {
      const value = LEAST_SMALL_CONSTANT + index;
      this.words[SMALL_CONSTANTS / 4 + 2 * index] = value;
      this.words[SMALL_CONSTANTS / 4 + 2 * index + 1] = value >> 31;
    }
  }

  get isFull(): boolean {
    return this.end * 4 + MAX_RECORD_BYTES > BYTECODE_END;
  }

  /** Lets later blocks overwrite this one and all after it. */
  rewind(record = BYTECODE): void {
    this.end = record / 4;
  }

  /** How many more runs make a block hot. From 0 it counts downwards for four billion runs. */
  counter(record: number): number {
    return this.words[record / 4];
  }

  setCounter(record: number, runs: number): void {
    this.words[record / 4] = runs;
  }

  blockNumber(record: number): number {
    return this.words[(record + NUMBER_FIELD) / 4];
  }

  misses(record: number): number {
    return this.words[(record + MISSES_FIELD) / 4];
  }

  markDropped(record: number): void {
    this.words[(record + NUMBER_FIELD) / 4] = -1;
  }

  /** The first places that a profile has seen. */
  targets(profile: number): Target[] {
    const { words } = this;
    const targets: Target[] = [];
    for (let index = 1; profile !== 0 && index <= words[profile / 4]; index++) {
      targets.push({ offset: words[profile / 4 + 2 * index], mode: words[profile / 4 + 2 * index + 1] });
    }
    return targets;
  }

  /** Returns the record's address. */
  encode(nodes: readonly Node[], blockNumber: number): number {
    if (nodes.length > MAX_NODES) throw new RangeError(`a block of ${nodes.length} IR nodes`);
    const record = this.end * 4;
    this.pair(0, blockNumber);
    this.pair(0, 0);
    this.lastProfile = 0;
    countUses(nodes);
    this.placeInSlots(nodes);
    this.nextTemporary = TEMPORARIES + VECTOR_BYTES * CONSTANT_TEMPORARIES;
    const openWhens: number[] = [];
    for (const node of nodes) if (node.uses > 0 || node.kind >= Kind.Set) this.encodeNode(node, openWhens);
    return record;
  }

  /** Saves most moves: a value read from a slot, or made just to be stored in one, lives there if the slot outlasts it. */
  private placeInSlots(nodes: readonly Node[]): void {
    const { nextSet } = this;
    let nextCall = MAX_NODES;
    for (let position = nodes.length - 1; position >= 0; position--) {
      const node = nodes[position];
      if (node.kind === Kind.Call) nextCall = position;
      if (node.kind !== Kind.Get && node.kind !== Kind.Set) continue;
      const value = node.a ?? node;
      const isNew = node === value || (value === nodes[position - 1] && value.kind !== Kind.Get);
      if (isNew && value.lastUse <= Math.min(nextSet[node.x], nextCall)) value.home = 4 * node.x;
      if (node.kind === Kind.Set) nextSet[node.x] = position;
    }
    for (const node of nodes) if (node.kind === Kind.Set) nextSet[node.x] = MAX_NODES;
  }

  private encodeNode(node: Node, openWhens: number[]): void {
    const a = node.a === undefined ? 0 : this.source(node.a, 0);
    const b = node.b === undefined ? 0 : this.source(node.b, 1);
    const c = node.c === undefined ? 0 : this.source(node.c, 2);
    if (node.type === Type.Vector || node.kind === Kind.Vector) return this.encodeVector(node, a, b, c);
    const move = node.wide ? Step.Move64 : Step.Move32;
    switch (node.kind) {
      case Kind.Operate:
        return this.step(node.x, this.result(node), a, b);
      case Kind.Select:
        this.step(node.wide ? Step.Select64 : Step.Select32, this.result(node), a, b);
        return this.pair(c, 0);
      case Kind.Get:
        if (node.home < 0) this.step(move, this.result(node), 4 * node.x, 0);
        return;
      case Kind.Set:
        if (operand(node.a).home !== 4 * node.x) this.step(move, 4 * node.x, a, 0);
        return;
      case Kind.Load:
        return this.step(node.y, this.result(node), a, node.x);
      case Kind.Store:
        return this.step(node.y, b, a, node.x);
      case Kind.Locate:
        this.step(Step.Locate, this.result(node), a, b);
        return this.pair(node.x, node.y);
      case Kind.Commit:
        return this.step(Step.Commit, 0, 0, 0);
      case Kind.Call:
        this.step(Step.Call, this.result(node), a, b);
        return this.pair(node.x | (c << 16), node.y);
      case Kind.When:
        openWhens.push(this.end);
        return this.step(Step.When, a, 0, 0);
      case Kind.End: {
        const start = openWhens.pop() as number;
        this.words[start + 1] = 4 * (this.end - start);
        return;
      }
      case Kind.Retry:
        return this.pair(Step.Retry, node.y);
      case Kind.Branch:
        this.step(Step.Branch, node.count, 0, 0);
        return this.pair(node.x, node.y);
      case Kind.Jump:
      case Kind.Enter:
        this.step(node.kind === Kind.Jump ? Step.Jump : Step.Enter, node.count, a, b);
        return this.profile(node.kind === Kind.Jump ? JUMP_TARGETS : CALL_TARGETS);
      case Kind.Return:
        return this.step(Step.Return, node.count, a, b);
      case Kind.Resume:
        return this.step(Step.Resume, node.count, 0, 0);
    }
  }

  private encodeVector(node: Node, a: number, b: number, c: number): void {
    switch (node.kind) {
      case Kind.Vector:
        return this.vectorStep(node.x, this.result(node), a, b, c, node.y * laneBytes(node.x));
      case Kind.Select:
        return this.vectorStep(VectorStep.Select, this.result(node), a, b, c);
      case Kind.Get:
        if (node.home < 0) this.vectorStep(VectorStep.Move, this.result(node), 4 * node.x);
        return;
      case Kind.Set:
        if (operand(node.a).home !== 4 * node.x) this.vectorStep(VectorStep.Move, 4 * node.x, a);
        return;
      default:
        return this.vectorStep(node.y, node.kind === Kind.Load ? this.result(node) : 0, a, b, 0, node.x);
    }
  }

  private vectorStep(opcode: number, d: number, a = 0, b = 0, c = 0, offset = 0): void {
    this.enableVectors();
    this.step(Step.Vector, d, a, b);
    this.pair(opcode | (c << 16), offset);
  }

  private profile(room: number): void {
    this.lastProfile = this.end * 4;
    this.pair(0, room);
    this.end += 2 * room;
  }

  private source(node: Node, position: number): number {
    if (node.kind !== Kind.Constant) return node.home;
    const temporary = TEMPORARIES + VECTOR_BYTES * position;
    if (node instanceof VectorConstant) {
      this.vectorStep(VectorOpcode.Constant, temporary);
      this.words.set(new Int32Array(node.bytes.buffer), this.end);
      this.end += VECTOR_BYTES / 4;
      return temporary;
    }
    const index = node.x - LEAST_SMALL_CONSTANT;
    const fitsWord = !node.wide || node.y === node.x >> 31;
    if (fitsWord && index >= 0 && index < SMALL_CONSTANT_COUNT) return SMALL_CONSTANTS + 8 * index;
    this.pair((node.wide ? Step.Constant64 : Step.Constant32) | (temporary << 16), node.x);
    if (node.wide) this.pair(node.x, node.y);
    return temporary;
  }

  private result(node: Node): number {
    if (node.home < 0) {
      node.home = this.nextTemporary;
      this.nextTemporary += node.type === Type.Vector ? VECTOR_BYTES : 8;
    }
    return node.home;
  }

  private step(opcode: number, d: number, a: number, b: number): void {
    this.pair(opcode | (d << 16), a | (b << 16));
  }

  private pair(first: number, second: number): void {
    this.words[this.end++] = first;
    this.words[this.end++] = second;
  }
}
