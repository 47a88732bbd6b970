// A computed jump to places inside its own region, as a `switch` statement makes.
import { Operator } from "../ir/operators.js";
import { type FunctionWriter, type Label, Likelihood } from "../wasm/writer.js";

const GOLDEN_RATIO = 0x9e3779b1;
const TRIES_FOR_A_SIZE = 64;

/** Gives each of some numbers its own index in a small table. */
interface PerfectHash {
  readonly factor: number;
  readonly bits: number;
}

function indexOf(offset: number, { factor, bits }: PerfectHash): number {
  return Math.imul(offset, factor) >>> (32 - bits);
}

function findHash(offsets: readonly number[]): PerfectHash {
  for (let bits = 33 - Math.clz32(offsets.length); ; bits++) {
    for (let tries = 0, factor = GOLDEN_RATIO; tries < TRIES_FOR_A_SIZE; tries++) {
      const hash = { factor, bits };
      if (new Set(offsets.map((offset) => indexOf(offset, hash))).size === offsets.length) return hash;
      factor = Math.imul(factor, GOLDEN_RATIO);
    }
  }
}

/**
 * Runs the case whose offset, of some distinct ones, equals the local `offset`; else branches to `otherwise`.
 * No case may fall through.
 */
export function writeSwitch(
  code: FunctionWriter,
  offset: number,
  offsets: readonly number[],
  otherwise: Label,
  writeCase: (position: number) => void,
): void {
  const hash = findHash(offsets);
  const labels = Array<Label>(1 << hash.bits).fill(otherwise);
  for (const each of offsets.toReversed()) labels[indexOf(each, hash)] = code.block();
  code
    .get(offset)
    .with(Operator.Multiply, hash.factor)
    .with(Operator.ShiftRight, 32 - hash.bits);
  code.branchTable(labels, otherwise);
  offsets.forEach((each, position) => {
    code.end().get(offset).with(Operator.NotEqual, each).branchIf(otherwise, Likelihood.Unlikely);
    writeCase(position);
  });
}
