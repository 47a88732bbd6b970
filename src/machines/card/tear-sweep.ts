import type { Finding } from "../../common/findings.js";
import type { Stop } from "../../common/host.js";
import { Pause } from "../../engine/core.js";
import type { Machine, Snapshot } from "../machine.js";
import type { PoweredEeprom } from "./power.js";
import { type TearCase, tearCases } from "./tear-cases.js";

type Card = Machine & { readonly eeprom: PoweredEeprom };

/** A restarted guest has hung once it has run this many times the untorn run's instructions, and some more. */
const PATIENCE = 10;
const SPARE_INSTRUCTIONS = 10_000_000;
/** How much of a failed guest's output a finding shows, from its end. */
const SHOWN_BYTES = 200;

/** `--tear all`: runs each torn case on a twin of the card, a slice at a time, and reports the failures on the card. */
export class TearSweep {
  readonly counts = { cases: 0, failures: 0 };
  private readonly cases: Iterator<TearCase, undefined>;
  private readonly unstarted: Snapshot;
  private readonly limit: number;
  private current: TearCase | undefined;
  private output: number[] = [];
  private finished = false;

  constructor(
    private readonly card: Card,
    readonly untornStop: Stop,
    private readonly twin: Card,
  ) {
    const { start, journal, policy } = card.eeprom;
    this.cases = tearCases(start, journal, policy);
    this.limit = PATIENCE * card.engine.instructions + SPARE_INSTRUCTIONS;
    this.unstarted = twin.snapshot();
    twin.findings.strict = card.findings.strict;
    twin.findings.suppresses = card.findings.suppresses;
    twin.console.output = (byte) => {
      if (this.output.push(byte) > SHOWN_BYTES) this.output.shift();
    };
  }

  get summary(): string {
    const { cases, failures } = this.counts;
    return `torn runs: ${cases}${this.finished ? "" : ", which is not all"}; failed: ${failures}`;
  }

  /** Does a short piece of the work. False when none is left. */
  advance(): boolean {
    const { twin } = this;
    if (!this.current) {
      this.current = this.cases.next().value;
      this.finished = !this.current;
      if (!this.current) return false;
      twin.restore(this.unstarted);
      twin.eeprom.chip.bytes.set(this.current.chip.bytes);
      this.output = [];
    }
    if (twin.runUntil(this.limit) === Pause.Turn) return true;
    const failure = this.current.broken ? `recovery breaks its guarantee: ${this.current.broken}` : this.guestFailure();
    this.counts.cases++;
    if (failure) this.report(this.current, failure);
    this.current = undefined;
    return true;
  }

  private guestFailure(): string | undefined {
    const { stop, findings } = this.twin;
    // What the untorn run has found already is no doing of the tear.
    const known = this.card.findings.all.map(({ message }) => message);
    const error = findings.all.find(
      ({ severity, suppressed, message }) => severity === "error" && !suppressed && !known.includes(message),
    );
    if (error) return `the restarted guest draws an error: ${error.message}`;
    if (!stop) return `the restarted guest does not end within ${this.limit} instructions`;
    if (stop.code === 0) return undefined;
    return `the restarted guest ${stop.reason === "exit" ? `exits with ${stop.code}` : `ends by ${stop.message ?? stop.reason}, and not by an exit`}`;
  }

  /** The failures at one instruction are one finding, which gives the first. */
  private report({ tear, operation, landed }: TearCase, failure: string): void {
    const { name, place, writes } = operation;
    const again = tear.length > 1 ? `, and again after ${tear[1]} of the recovery's` : "";
    const output = new TextDecoder().decode(Uint8Array.from(this.output)).trim();
    const describe = (): Finding => ({
      kind: "tear",
      severity: "error",
      message: `with --tear ${tear.join(",")}, which cuts the power during ${name}, ${failure}`,
      fix: "keep values that must agree in one tag, and let start-up cope with a tag that has no committed generation yet",
      access: place,
      notes: [
        { label: "command", place },
        { label: "torn", text: `after ${landed} of its ${writes.length} page writes${again}` },
        ...(output ? [{ label: "output", details: output.split("\n") }] : []),
      ],
      fields: { tear, command: name },
    });
    this.counts.failures++;
    this.card.findings.report(`tear ${name} ${place.pc}`, describe);
  }
}
