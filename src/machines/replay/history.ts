import type { SavedCore } from "../../engine/core.js";
import { FRAME_SIZE } from "../../engine/ir/packing.js";
import type { Snapshot } from "../machine.js";

export interface HistoryLimits {
  readonly checkpoints: number;
  /** Of guest memory, besides the first checkpoint's. The newest is kept even if it alone is larger. */
  readonly bytes: number;
}

export const HISTORY_LIMITS: HistoryLimits = { checkpoints: 64, bytes: 256 << 20 };

/** A point in a run. A step is an instruction, or the taking of a fault or an interrupt. */
export interface Moment {
  readonly steps: number;
  readonly instructions: number;
}

export interface Checkpoint extends Moment {
  /** Absent for the machine as it was loaded. */
  readonly snapshot?: Snapshot;
  /** How many of the timeline's interventions it includes. */
  readonly applied: number;
  /** Rises with each that is taken. */
  readonly serial: number;
}

/** Snapshots in the order of time: dense near the present, and sparse far from it. The first is never dropped. */
export class History {
  private readonly checkpoints: Checkpoint[];
  /** For each checkpoint, the bytes that it does not share with the one before it. */
  private readonly costs = [0];

  constructor(
    first: Checkpoint,
    private readonly limits: HistoryLimits,
  ) {
    this.checkpoints = [first];
  }

  get count(): number {
    return this.checkpoints.length;
  }

  get bytes(): number {
    return this.costs.reduce((sum, cost) => sum + cost);
  }

  /** The last checkpoint at or before a step. */
  upTo(steps: number): Checkpoint {
    return this.checkpoints.findLast((each) => each.steps <= steps) ?? this.checkpoints[0];
  }

  /** The last checkpoint before an instruction count, or else the first. */
  before(instructions: number): Checkpoint {
    return this.checkpoints.findLast((each) => each.instructions < instructions) ?? this.checkpoints[0];
  }

  add(checkpoint: Checkpoint): void {
    const { checkpoints, costs, limits } = this;
    const index = checkpoints.indexOf(this.upTo(checkpoint.steps)) + 1;
    checkpoints.splice(index, 0, checkpoint);
    costs.splice(index, 0, 0);
    this.price(index);
    this.price(index + 1);
    while (this.count > 2 && (this.count > limits.checkpoints || this.bytes > limits.bytes)) this.thin(checkpoint);
  }

  /** Forgets a future that will not happen now. */
  dropAfter(steps: number): void {
    this.checkpoints.length = this.costs.length = this.checkpoints.indexOf(this.upTo(steps)) + 1;
  }

  /** Drops the checkpoint that leaves the smallest gap for its distance from the present. */
  private thin(present: Checkpoint): void {
    const { checkpoints } = this;
    const losses = checkpoints.map((each, index) => {
      if (index === 0 || each === present) return Infinity;
      const gap = (checkpoints.at(index + 1) ?? each).steps - checkpoints[index - 1].steps;
      return gap / (Math.abs(each.steps - present.steps) + 1);
    });
    const index = losses.indexOf(Math.min(...losses));
    checkpoints.splice(index, 1);
    this.costs.splice(index, 1);
    this.price(index);
  }

  private price(index: number): void {
    if (index >= this.count) return;
    const before = framesOf(this.checkpoints[index - 1]);
    let own = 0;
    framesOf(this.checkpoints[index]).forEach((content, frame) => (own += Number(before.get(frame) !== content)));
    this.costs[index] = own * FRAME_SIZE;
  }
}

function framesOf({ snapshot }: Checkpoint): ReadonlyMap<number, Uint8Array> {
  return (snapshot?.parts[0] as SavedCore | undefined)?.memory.frames ?? new Map();
}
