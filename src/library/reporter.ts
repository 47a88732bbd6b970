import type { Place } from "../common/findings.js";
import { addressFromBigInt } from "../engine/address.js";
import type { Names } from "../image/names.js";
import type { Machine } from "../machines/machine.js";
import { peek } from "../machines/peek.js";
import type { Recording } from "../machines/replay/recording.js";
import { callStack } from "../machines/unwind/stack.js";
import type { Outcome } from "../report/json.js";
import type { Locator } from "../report/locator.js";
import { pollsOf } from "../report/polling.js";
import { exitStatus } from "../report/status.js";
import { reachVerdict, type Verdict } from "../report/verdict.js";
import { Witness } from "../report/witness.js";

/** Gathers what the reports need, replaying the run for that only when one is asked for. */
export class Reporter {
  readonly witness: Witness;

  constructor(
    private readonly machine: Machine,
    private readonly names: Names,
    private readonly locator: Locator,
    private readonly recording: Recording,
    breakpoints: () => readonly number[],
  ) {
    this.witness = new Witness(machine, names, locator, recording, breakpoints);
  }

  get verdict(): Verdict {
    return reachVerdict(this.machine, this.witness);
  }

  get status(): number {
    const { machine } = this;
    const { failed, suppresses, all } = machine.findings;
    const mayBeCleared = failed && (suppresses.unused !== undefined || all.some(({ unlessResumed }) => unlessResumed));
    return exitStatus(machine, mayBeCleared ? this.verdict.failed : failed);
  }

  get outcome(): Outcome {
    const { machine, names, locator, recording, verdict } = this;
    const isHeld = machine.stop?.reason === "limit" && !machine.engine.sleeping;
    const polling = isHeld ? recording.excursion(() => pollsOf(machine, names)) : undefined;
    return { machine, locator, verdict, polling: polling ?? [], place: () => this.place() };
  }

  /** A core that sleeps has moved past the instruction that put it to sleep, perhaps into the next function. */
  private place(): Place {
    const { machine, names } = this;
    const { engine, cpu } = machine;
    const { pc, mode } = machine.place();
    const back = (engine.sleeping ? [4n, 2n, 1n] : []).find((bytes) => {
      const code = peek(machine, pc - bytes, Number(bytes));
      if (code.length < bytes) return false;
      const { text, length } = cpu.disassemble(code, pc - bytes, mode);
      return length === code.length && /^(hlt|wf[ie])/.test(text);
    });
    engine.pc = addressFromBigInt(pc - (back ?? 0n));
    try {
      return { ...machine.place(), stack: callStack(machine, names) };
    } finally {
      engine.pc = addressFromBigInt(pc);
    }
  }
}
