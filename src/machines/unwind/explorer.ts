// Follows the code of a stopped machine along all its paths, without running it.
import { littleEndianValue } from "../../common/bytes.js";
import type { Names } from "../../image/names.js";
import { type CodePlace, type CodeView, type DecodedInstruction, isKnown, type Load } from "../code-view.js";
import type { Machine } from "../machine.js";
import { peek, translate } from "../peek.js";
import type { Frame } from "./frame.js";
import type { Path } from "./path.js";

/** A path that is about to run an instruction, or has just left by one that only its state can follow. */
export type Visit =
  | { readonly event: "instruction" | "unknown-jump"; readonly path: Path }
  | { readonly event: "return" | "exception-return" | "jump"; readonly path: Path; readonly pointer: bigint };

/** For each instruction, a bit for each assumed condition that it was reached with. */
export type Seen = Map<DecodedInstruction, number>;

const CHUNK = 256n;
const MOST_STEPS_OF_ONE_SEARCH = 6000;
const MOST_STEPS = 300_000;
/** A function is taken to return once so many of its instructions have shown no end, or so many calls deep. */
const [MOST_STEPS_TO_A_RETURN, DEEPEST_CALL] = [200, 3];

/** Valid while the machine does not change. All its work together is bounded. */
export class Explorer {
  readonly code: CodeView;
  private readonly decoded = new Map<number, Map<bigint, DecodedInstruction | null>>();
  private readonly chunks = new Map<bigint, Uint8Array | null>();
  private readonly returning = new Map<bigint, boolean>();
  private stepsLeft = MOST_STEPS;

  constructor(
    private readonly machine: Machine,
    readonly names: Names,
  ) {
    this.code = machine.cpu.code;
  }

  readonly load: Load = (address, size) => {
    const bytes = this.bytesAt(address, size);
    return bytes.length === size ? littleEndianValue(bytes) : undefined;
  };
  readonly loadStack: Load = (address, size) => this.load(this.code.stackAddress(address), size);

  decode({ pc, mode }: CodePlace): DecodedInstruction | undefined {
    let known = this.decoded.get(mode);
    if (!known) this.decoded.set(mode, (known = new Map()));
    let instruction = known.get(pc);
    if (instruction === undefined) {
      const bytes = this.bytesAt(pc, this.code.longestInstruction);
      known.set(pc, (instruction = (bytes.length > 0 && this.code.decode(bytes, pc, mode)) || null));
    }
    return instruction ?? undefined;
  }

  /** The call, or the trap, that ends at a place. */
  instructionBefore({ pc, mode }: CodePlace, flow: "call" | "trap"): Frame["call"] {
    const { callLengths, alignment } = this.code.convention(mode);
    if (pc % BigInt(alignment) !== 0n) return undefined;
    for (const length of flow === "call" ? callLengths : [2, 4, 1].filter((each) => each >= alignment)) {
      const start = pc - BigInt(length);
      const instruction = this.decode({ pc: start, mode: this.code.steadyMode(mode) });
      if (instruction?.flow === flow && instruction.length === length) return { pc: start, target: instruction.target };
    }
    return undefined;
  }

  /** Whether the code after a call is the caller's, and not whatever follows a call that never comes back. */
  comesBack(target: CodePlace | undefined, next: bigint, depth = 0): boolean {
    const following = this.names.functionAt(next);
    if (following?.address === next && following.isSized) return false;
    if (!target || depth >= DEEPEST_CALL) return true;
    let answer = this.returning.get(target.pc);
    if (answer === undefined) this.returning.set(target.pc, (answer = this.reachesReturn(target, depth)));
    return answer;
  }

  /** Breadth first, each instruction once. It steps over calls. `seen` may be shared between searches. */
  *explore(first: Path, seen: Seen = new Map()): Generator<Visit> {
    const queue = [first];
    for (let steps = 0; steps < queue.length && steps < MOST_STEPS_OF_ONE_SEARCH && this.stepsLeft-- > 0; steps++) {
      const path = queue[steps];
      const instruction = this.decode(path);
      if (instruction?.condition === undefined) path.assumed = undefined;
      const [before, bit] = [instruction ? (seen.get(instruction) ?? 0) : 0, 1 << (path.assumed ?? 31)];
      if (before & bit) continue;
      if (instruction) seen.set(instruction, before | bit);
      yield { event: "instruction", path };
      if (!instruction) continue;

      const { condition, flow, target } = instruction;
      const next = path.pc + BigInt(instruction.length);
      [path.pc, path.mode] = [next, instruction.nextMode];
      if (condition !== undefined && condition !== path.assumed) {
        const opposite = condition === "other" ? undefined : condition ^ 1;
        const onlySkips = opposite !== undefined && opposite === path.assumed;
        queue.push(Object.assign(onlySkips ? path : path.fork(), { assumed: opposite }));
        if (onlySkips) continue;
        path.assumed = condition === "other" ? undefined : condition;
      }
      if (instruction.setsFlags) path.assumed = undefined;
      const pointer = instruction.execute(path, this.load);
      if (flow === "next" || flow === "trap" || (flow === "call" && this.comesBack(target, next))) queue.push(path);
      else if (flow === "call" || flow === "stop") continue;
      else if (target) queue.push(Object.assign(path, target));
      else if (flow === "jump" && this.linksTo(path, next)) queue.push(path);
      else if (pointer === undefined || !isKnown(pointer)) {
        if (flow === "jump") yield { event: "unknown-jump", path };
      } else {
        yield { event: flow, path, pointer };
        if (flow === "jump") queue.push(Object.assign(path, this.code.placeOf(pointer, path.mode)));
      }
    }
  }

  /** As `peek`, but with one translation for each chunk that is all in one piece of memory. */
  private bytesAt(address: bigint, length: number): Uint8Array {
    const { machine } = this;
    const offset = Number(address & (CHUNK - 1n));
    const start = address - BigInt(offset);
    let chunk = this.chunks.get(start);
    if (chunk === undefined) {
      const { memory } = machine.engine;
      const [first, last] = [start, start + CHUNK - 1n].map((each) => {
        const physical = translate(machine, each);
        return physical === undefined ? 0 : memory.hostOf(physical);
      });
      const isWhole = first !== 0 && last - first === Number(CHUNK) - 1;
      this.chunks.set(start, (chunk = isWhole ? memory.bytes.subarray(first, last + 1) : null));
    }
    return chunk && offset + length <= chunk.length
      ? chunk.subarray(offset, offset + length)
      : peek(machine, address, length);
  }

  /** A jump is a call if the link register was pointed at the next instruction by hand. It is taken to have returned. */
  private linksTo(path: Path, next: bigint): boolean {
    const { linkRegister, scratch } = this.code.convention(path.mode);
    const link = linkRegister && path.written.get(linkRegister);
    if (!link || this.code.placeOf(link, path.mode).pc !== next) return false;
    for (const register of scratch) path.set(register, path.unknown());
    return true;
  }

  private reachesReturn(entry: CodePlace, depth: number): boolean {
    const [pending, seen] = [[entry], new Set<DecodedInstruction | undefined>()];
    // Most functions have a way out that passes no call, which saves looking into those.
    const afterCalls: { target: CodePlace | undefined; following: CodePlace }[] = [];
    const nextPlace = (): CodePlace | undefined => {
      for (let call; pending.length === 0 && (call = afterCalls.pop());) {
        if (this.comesBack(call.target, call.following.pc, depth + 1)) pending.push(call.following);
      }
      return pending.pop();
    };
    for (let place; (place = nextPlace());) {
      const instruction = this.decode(place);
      if (seen.has(instruction)) continue;
      if (!instruction || seen.add(instruction).size > MOST_STEPS_TO_A_RETURN || this.stepsLeft-- <= 0) return true;
      const { flow, target, condition } = instruction;
      if (flow.endsWith("return") || (flow === "jump" && !target)) return true;
      const next = place.pc + BigInt(instruction.length);
      if (flow === "jump" && target) pending.push(target);
      const following = { pc: next, mode: instruction.nextMode };
      if (flow === "next" || flow === "trap" || condition !== undefined) pending.push(following);
      else if (flow === "call") afterCalls.push({ target, following });
    }
    return false;
  }
}
