/**
 * `--tear all`. A tear resets all but the EEPROM, and runs repeat exactly, so a torn run need not be run up to its
 * tear: the chip is then as the untorn run left it after that many writes, and the guest starts again on that.
 */
import { brokenGuarantee, type DraftPolicy, type EepromChip, Tear, tidy } from "../../eeprom/index.js";
import type { Operation } from "./power.js";

export interface TearCase {
  /** The list for `--tear` that repeats it. */
  readonly tear: readonly number[];
  readonly operation: Operation;
  /** How many of the operation's writes landed. */
  readonly landed: number;
  /** The chip as the last power-on finds it. */
  readonly chip: EepromChip;
  /** How recovery breaks the guarantee, if it does. */
  readonly broken: string | undefined;
}

function recovered(chip: EepromChip, policy: DraftPolicy, writesBeforeTear = Infinity): EepromChip {
  const copy = chip.copy();
  copy.writesBeforeTear = writesBeforeTear;
  try {
    tidy(copy, policy);
  } catch (error) {
    if (!(error instanceof Tear)) throw error;
  }
  return copy;
}

/** A tear at each page write, and within each, a second tear at each write of the recovery that follows. */
export function* tearCases(start: EepromChip, journal: readonly Operation[], policy: DraftPolicy): Generator<TearCase> {
  const chip = start.copy();
  for (const operation of journal) {
    const finished = chip.copy();
    for (const { index, contents } of operation.writes) finished.writePage(index, contents);
    const [before, after] = [recovered(chip, policy), recovered(finished, policy)];
    for (const [landed, { index, contents }] of operation.writes.entries()) {
      const expected = landed >= operation.takesEffect ? after : before;
      const tearCase = (torn: EepromChip, ...again: number[]): TearCase => ({
        tear: [chip.writes, ...again],
        operation,
        landed,
        chip: torn,
        broken: brokenGuarantee(recovered(torn, policy), expected),
      });
      yield tearCase(chip.copy());
      const { writes } = recovered(chip, policy);
      for (let second = 0; second < writes; second++) yield tearCase(recovered(chip, policy, second), second);
      chip.writePage(index, contents);
    }
  }
}
