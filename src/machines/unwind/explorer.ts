// Follows the code of a stopped machine along all its paths, without running it.
import type { Names } from "../../image/names.js";
import { type CodePlace, type CodeView, type DecodedInstruction, isKnown, type Load } from "../code-view.js";
import type { Machine } from "../machine.js";
import { peek, peekValue } from "../peek.js";
import type { Frame } from "./frame.js";
import type { Path } from "./path.js";

/** A path that is about to run an instruction, or has just left by one that only its state can follow. */
export type Visit =
  | { readonly event: "instruction" | "unknown-jump"; readonly path: Path }
  | { readonly event: "return" | "exception-return" | "jump"; readonly path: Path; readonly pointer: bigint };

const MOST_STEPS_OF_ONE_SEARCH = 6000;
const MOST_STEPS = 300_000;
/** A function is taken to return once so many of its instructions have shown no end, or so many calls deep. */
const [MOST_STEPS_TO_A_RETURN, DEEPEST_CALL] = [200, 2];

/** Valid while the machine does not change. All its work together is bounded. */
export class Explorer {
  readonly code: CodeView;
  private readonly decoded = new Map<string, DecodedInstruction | undefined>();
  private readonly returning = new Map<bigint, boolean>();
  private stepsLeft = MOST_STEPS;

  constructor(
    private readonly machine: Machine,
    readonly names: Names,
  ) {
    this.code = machine.cpu.code;
  }

  readonly load: Load = (address, size) => peekValue(this.machine, address, size);
  readonly loadStack: Load = (address, size) => this.load(this.code.stackAddress(address), size);

  decode({ pc, mode }: CodePlace): DecodedInstruction | undefined {
    const key = `${pc} ${mode}`;
    if (!this.decoded.has(key)) {
      const bytes = peek(this.machine, pc, this.code.longestInstruction);
      this.decoded.set(key, bytes.length > 0 ? this.code.decode(bytes, pc, mode) : undefined);
    }
    return this.decoded.get(key);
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
  *explore(first: Path, seen = new Set<string>()): Generator<Visit> {
    const queue = [first];
    for (let steps = 0; steps < queue.length && steps < MOST_STEPS_OF_ONE_SEARCH && this.stepsLeft-- > 0; steps++) {
      const path = queue[steps];
      const instruction = this.decode(path);
      if (instruction?.condition === undefined) path.assumed = undefined;
      const key = `${path.pc} ${path.mode} ${path.assumed}`;
      if (seen.has(key)) continue;
      seen.add(key);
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

  /** A jump is a call if the link register was pointed at the next instruction by hand. It is taken to have returned. */
  private linksTo(path: Path, next: bigint): boolean {
    const { linkRegister, scratch } = this.code.convention(path.mode);
    const link = linkRegister && path.written.get(linkRegister);
    if (!link || this.code.placeOf(link, path.mode).pc !== next) return false;
    for (const register of scratch) path.set(register, path.unknown());
    return true;
  }

  private reachesReturn(entry: CodePlace, depth: number): boolean {
    const [pending, seen] = [[entry], new Set<bigint>()];
    for (let place; (place = pending.pop());) {
      if (seen.has(place.pc)) continue;
      const instruction = this.decode(place);
      if (!instruction || seen.add(place.pc).size > MOST_STEPS_TO_A_RETURN || this.stepsLeft-- <= 0) return true;
      const { flow, target, condition } = instruction;
      if (flow.endsWith("return") || (flow === "jump" && !target)) return true;
      const next = place.pc + BigInt(instruction.length);
      if (flow === "jump" && target) pending.push(target);
      const goesOn = flow === "call" ? this.comesBack(target, next, depth + 1) : flow === "next" || flow === "trap";
      if (goesOn || condition !== undefined) pending.push({ pc: next, mode: instruction.nextMode });
    }
    return false;
  }
}
