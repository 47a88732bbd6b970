// Devices that no board has, for a test to put where it likes.
import { Random } from "../common/random.js";
import type { Stateful } from "../engine/contracts.js";
import type { Device } from "../engine/memory/physical-memory.js";
import { RegisterBank, type RuleReporter } from "./registers.js";

export interface TestDevice extends Stateful {
  readonly registers: Device;
}

/**
 * The random-number generator of Tews, Völp and Weber: one register that can only be read, and only whole. Its value
 * depends on the number of reads alone, so that it survives recompiling. The scripted values come first.
 */
export class RandomNumberDevice implements TestDevice {
  readonly registers: RegisterBank;
  private readonly random: Random;
  private reads = 0;

  constructor(offset: number, seed: number, script: readonly number[], report: RuleReporter) {
    this.random = new Random(seed);
    const read = (): number => script.at(this.reads++) ?? this.random.word();
    this.registers = new RegisterBank(
      { name: "random", registers: { rnd_val: { offset, access: "read-only", read } } },
      report,
    );
  }

  save(): [number, number] {
    return [this.reads, this.random.state];
  }

  restore(saved: [number, number]): void {
    [this.reads, this.random.state] = saved;
  }
}

/** One word with reserved bits. Those to be preserved start as a seeded value that is not 0, so a blind write shows. */
export function reservedBitsDevice(
  offset: number,
  seed: number,
  masks: { readonly mustBeZero: number; readonly mustPreserve: number },
  report: RuleReporter,
): TestDevice {
  const { mustPreserve } = masks;
  const reset = new Random(seed).word() & mustPreserve || mustPreserve;
  const registers = new RegisterBank({ name: "test", registers: { value: { offset, reset, ...masks } } }, report);
  return { registers, save: () => registers.save(), restore: (saved) => registers.restore(saved as Uint32Array) };
}
