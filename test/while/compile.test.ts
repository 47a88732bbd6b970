import { expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import { createMachine, type Emulator } from "../../src/index.js";
import { compileWhile } from "../../src/while/compile.js";
import { interpretWhile, type Outcome } from "../../src/while/interpret.js";
import { parseWhile } from "../../src/while/parse.js";
import { PREDEFINED, SYSTEM, MEGABYTE } from "../../src/while/start-state.js";
import { randomProgram } from "./random-program.js";

const PROGRAMS = Number(process.env.WHILE_PROGRAMS ?? 2000);
const NAME = "random.while";
const { VA } = PREDEFINED;
const PAGES = [VA, VA + 0x1000, VA + 0x2000, VA + MEGABYTE];

/** The first way in which the run went wrong, in the interpreter's terms. */
function failureOf(machine: Emulator): Outcome["failure"] {
  const lineOf = (source = ""): number => Number(/:(\d+)/.exec(source)?.[1]);
  const stale = machine.findings.find(({ kind, severity }) => kind.startsWith("tlb-") && severity === "error")?.access;
  if (stale) return { reason: "inconsistent", line: lineOf(stale.source), address: Number(stale.va) };
  const fault = machine.faults.at(0);
  if (fault?.name === "data-abort")
    return { reason: "unmapped", line: lineOf(fault.source), address: Number(fault.va) };
  if (fault) return { reason: "privileged", line: lineOf(fault.source) };
  return machine.output.includes("failed") ? { reason: "assertion", line: lineOf(machine.output) } : undefined;
}

/** The words that are not zero, outside the compiled program's megabyte. */
function wordsOf({ board: { engine } }: Emulator): Map<number, number> {
  const words = new Map<number, number>();
  for (const [frame, bytes] of engine.memory.save().frames) {
    const base = engine.memory.physicalOf(frame * bytes.length);
    if (base < SYSTEM + MEGABYTE) continue;
    const all = new Uint32Array(bytes.buffer);
    for (let index = 0; index < all.length; index++) if (all[index] !== 0) words.set(base + 4 * index, all[index]);
  }
  return words;
}

function compare(machine: Emulator, { failure, memory, translation, mode, printed }: Outcome): void {
  expect(failureOf(machine)).toEqual(failure);
  expect((machine.output.match(/^0x\w+$/gm) ?? []).map(Number)).toEqual(printed);
  expect(["ttbr0", "contextidr"].map((name) => Number(machine.register(name)))).toEqual([
    translation.root,
    translation.asid,
  ]);
  // The machine goes on to make the inconsistent access.
  if (failure?.reason === "inconsistent") return;
  expect(wordsOf(machine)).toEqual(new Map([...memory.written()].filter(([, value]) => value !== 0)));
  if (failure) return;
  expect((machine.register("cpsr") & 0x1fn) === 0x10n ? "user" : "kernel").toBe(mode);
  // The machine also lists entries that differ in nothing but their size or their global bit.
  const doubtful = PAGES.filter((page) =>
    (["read", "write"] as const).some((access) =>
      (["kernel", "user"] as const).some((each) => translation.isInconsistent(page, access, each)),
    ),
  );
  expect(doubtful.filter((page) => machine.check(`consistent ${page}..+4`).length === 0)).toEqual([]);
}

test(`${PROGRAMS} random programs end on the machine as their meaning says`, { timeout: 100 * PROGRAMS }, async () => {
  const endings: Record<string, number> = {};
  let reuse: Emulator | undefined;
  for (let seed = 0; seed < PROGRAMS; seed++) {
    const source = randomProgram(new Random(seed));
    const outcome = interpretWhile(parseWhile(source, NAME));
    const ending = outcome.failure?.reason ?? "success";
    endings[ending] = (endings[ending] ?? 0) + 1;
    if (ending === "outside") continue;

    const machine = (reuse = await createMachine({ image: compileWhile(source, { name: NAME }), reuse }));
    machine.on("finding", ({ severity }) => severity === "error" && machine.pause());
    machine.run({ until: "exit_success", maxInstructions: 1_000_000 });
    try {
      compare(machine, outcome);
    } catch (error) {
      if (error instanceof Error) error.message += `\nfor seed ${seed}:\n${source}`;
      throw error;
    }
  }
  expect(endings.outside ?? 0).toBeLessThan(PROGRAMS / 50);
  for (const ending of ["success", "inconsistent"]) expect(endings[ending]).toBeGreaterThan(PROGRAMS / 10);
  for (const ending of ["unmapped", "privileged", "assertion"]) expect(endings[ending]).toBeGreaterThan(0);
});
