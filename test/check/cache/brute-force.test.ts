// Holds the checker to a model that lists every value that each cache and memory could hold.
import { expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import { cachesOn, findingsOf, operation } from "./guest.js";

/** One instruction, alone in its line. Each store gives it a new value. */
class Line {
  value = 0;
  unified = new Set([0]);
  memory = new Set([0]);
  instructions = new Set([0]);
  /** The oldest value that a complete operation leaves, for those that wait for a DSB or an ISB. */
  private cleaned = { unified: 0, memory: 0 };
  private invalidated = 0;
  private drained = 0;

  store(): void {
    this.value++;
    for (const values of [this.unified, this.memory, this.instructions]) values.add(this.value);
  }

  clean(toMemory: boolean): void {
    this.cleaned = { unified: this.value, memory: toMemory ? this.value : this.cleaned.memory };
  }

  invalidate(): void {
    this.invalidated = Math.min(...this.unified);
  }

  barrier(): void {
    this.unified = from(this.unified, this.cleaned.unified);
    this.memory = from(this.memory, this.cleaned.memory);
    this.drained = this.invalidated;
  }

  synchronise(): void {
    this.instructions = from(this.instructions, this.drained);
  }
}

function from(values: Set<number>, oldest: number): Set<number> {
  return new Set([...values].filter((value) => value >= oldest));
}

/** The last line of a frame, and two of the next. */
const OFFSETS = [0xfc0, 0x1000, 0x1040];

/** It ends at the first stale use, if there is one. */
function randomProgram(random: Random): { source: string; rule?: string } {
  const lines = OFFSETS.map(() => new Line());
  const returns = OFFSETS.map((offset) => `add r0, r8, #${offset}; str r1, [r0, #4]; ${operation("DCCMVAC", offset)}`);
  let source = `${cachesOn()} movw r1, #0xff1e; movt r1, #0xe12f; ${returns.join("")} dsb; ${operation("ICIALLU")} dsb; isb\n`;
  for (let round = 0; round < 8; round++) {
    const index = random.below(lines.length);
    const [line, offset] = [lines[index], OFFSETS[index]];
    const store = (): string => (line.store(), `add r0, r8, #${offset}; movw r1, #${line.value}; str r1, [r0]`);
    const barrier = (): string => (lines.forEach((each) => each.barrier()), "dsb");
    const steps = [
      store,
      () => (line.clean(true), operation("DCCMVAC", offset)),
      barrier,
      () => (line.invalidate(), operation("ICIMVAU", offset)),
      barrier,
      () => (lines.forEach((each) => each.synchronise()), "isb"),
      () => (line.clean(false), operation("DCCMVAU", offset)),
      () => (lines.forEach((each) => each.invalidate()), operation("ICIALLU")),
    ];
    // The right sequence, with now and then another step in the place of one.
    for (const step of steps.slice(0, 6)) source += `${(random.below(12) === 0 ? steps[random.below(8)] : step)()}\n`;
    const used = random.below(2) === 0 ? index : random.below(lines.length);
    const isFetch = random.below(2) === 0;
    source += `use${round}: add r0, ${isFetch ? "r8" : "r9"}, #${OFFSETS[used]}; ${isFetch ? "blx r0" : "ldr r0, [r0]"}\n`;
    if (lines[used][isFetch ? "instructions" : "memory"].size > 1)
      return { source, rule: isFetch ? "instruction" : "data" };
    source += "mov r0, r0\n";
  }
  return { source };
}

test("random programs draw the findings of the brute-force model, in both engines", async () => {
  const seen = new Set<string | undefined>();
  for (let seed = 1; seed <= 40; seed++) {
    const { source, rule } = randomProgram(new Random(seed));
    const findings = await findingsOf(source, { engine: "interpreter" });
    expect(
      findings.map((finding) => finding.rule),
      `seed ${seed}`,
    ).toEqual(rule ? [rule] : []);
    expect(await findingsOf(source, { hotRuns: 1 }), `seed ${seed}`).toEqual(findings);
    seen.add(rule);
  }
  expect(seen.size).toBe(3);
}, 120_000);
