/** Runs a batch of cases inside harness.s, on QEMU or on Lookaside. */
import { readFileSync } from "node:fs";
import { armTarget } from "../../../src/asm/arm/target.js";
import { assemble } from "../../../src/asm/assemble.js";
import { Pause } from "../../../src/engine/core.js";
import type { EngineSettings } from "../../../src/engine/settings.js";
import { createMachine } from "../../../src/index.js";
import { runOnQemuArm } from "../../support/qemu.js";
import { CODE, CODE_BYTES, CODE_PAGES, DATA, DATA_PAGES, PAGE, RECORD_WORDS, START } from "./records.js";

export interface Batch {
  /** What the data pages hold. */
  readonly data: Uint32Array;
  readonly starts: readonly Uint32Array[];
}

/** A record, or why there is none: the case loops, or needs what Lookaside does not support. */
export type Outcome = Uint32Array | string;

/** UDF in A32. In Thumb it is UDF, then a branch back to that. */
export const FILLER = 0xe7fddefe;

const HARNESS = 0x4001_0000;
const TABLE = 0x4010_0000;
const HARNESS_TABLE = TABLE + 4 * PAGE;
const CASE_TABLE = HARNESS_TABLE + 1024;
const CODE_FRAMES = TABLE + 5 * PAGE;
const DATA_FRAMES = CODE_FRAMES + 2 * PAGE;
const PRISTINE = DATA_FRAMES + DATA_PAGES * PAGE;
const PROGRESS = PRISTINE + DATA_PAGES * PAGE;
const STARTS = PROGRESS + PAGE;
const OUTCOMES = 0x4400_0000;
const RAM_END = 0x4800_0000;
const RECORD_BYTES = 4 * RECORD_WORDS;
const CODE_ALIAS = CODE_FRAMES + CODE - CODE_PAGES;

/** A case that takes this long is in a loop. */
const PATIENCE = 50_000;

const SYMBOLS = {
  ...{ TABLE, PRISTINE, PROGRESS, STARTS, OUTCOMES, RECORD_BYTES, DATA, CODE_BYTES, CODE_ALIAS },
  CODE_FIELD: START.code,
  WRITABLE_BYTES: 2 * PAGE,
};

const IMAGE = assemble(readFileSync(new URL("harness.s", import.meta.url)), {
  target: armTarget,
  symbols: new Map(Object.entries(SYMBOLS).map(([name, value]) => [name, BigInt(value)])),
});

/** Small pages of Normal memory. */
const enum Page {
  Code = 0x23e,
  HarnessCode = 0x21e,
  Writable = 0x03f,
  WritableByKernel = 0x02f,
  ReadableByKernel = 0x21f,
}
/** A section of Normal memory in domain 1, for PL1's data. */
const HARNESS_SECTION = 0x43e;

/** RAM from TABLE up. */
function memoryOf({ data, starts }: Batch): Uint8Array {
  const words = new Uint32Array((STARTS - TABLE) / 4 + starts.length * RECORD_WORDS);
  const put = (address: number, values: ArrayLike<number>): void => words.set(values, (address - TABLE) / 4);
  const map = (table: number, virtual: number, physical: number, pages: Page[]): void => {
    put(TABLE + 4 * (virtual >>> 20), [table | 1]);
    put(
      table + 4 * ((virtual >>> 12) & 0xff),
      pages.map((page, index) => (physical + index * PAGE) | page),
    );
  };
  for (let base = TABLE; base < RAM_END; base += 2 ** 20) put(TABLE + 4 * (base >>> 20), [base | HARNESS_SECTION]);
  map(HARNESS_TABLE, HARNESS, HARNESS, [Page.HarnessCode]);
  map(CASE_TABLE, CODE_PAGES, CODE_FRAMES, [Page.Code, Page.Code]);
  map(CASE_TABLE, DATA, DATA_FRAMES, [Page.Writable, Page.WritableByKernel, Page.ReadableByKernel]);
  put(CODE_FRAMES, new Uint32Array(PAGE / 2).fill(FILLER));
  put(DATA_FRAMES, data);
  put(PRISTINE, data);
  put(PROGRESS, [0, starts.length, OUTCOMES]);
  starts.forEach((start, index) => put(STARTS + index * RECORD_BYTES, start));
  return new Uint8Array(words.buffer);
}

function recordsIn(bytes: Uint8Array): Uint32Array[] {
  const words = new Uint32Array(Uint8Array.from(bytes).buffer);
  const count = words.length / RECORD_WORDS;
  return Array.from({ length: count }, (_, index) => words.subarray(index * RECORD_WORDS, (index + 1) * RECORD_WORDS));
}

export function runOnQemu(batch: Batch): Uint32Array[] {
  const { output } = runOnQemuArm(IMAGE.file, { memory: new Map([[TABLE, memoryOf(batch)]]) });
  if (output.length !== batch.starts.length * RECORD_BYTES) throw new Error(`QEMU wrote ${output.length} bytes`);
  return recordsIn(output);
}

export async function runOnLookaside(batch: Batch, settings: EngineSettings): Promise<Outcome[]> {
  const { board } = await createMachine({ image: IMAGE, ...settings });
  const { memory } = board.engine;
  memory.write(TABLE, memoryOf(batch));
  const casesDone = (): number => Buffer.from(memory.read(PROGRESS, 4)).readUInt32LE();
  const abandoned = new Map<number, string>();
  for (let before = 0; before < batch.starts.length; before = casesDone()) {
    const limit = board.engine.instructions + PATIENCE;
    while (board.runUntil(limit) === Pause.Turn);
    const [{ stop }, current] = [board, casesDone()];
    if (stop ? stop.reason === "exit" : current > before) continue;
    if (abandoned.has(current)) throw new Error(`case ${current} cannot be ended: ${stop?.message}`);
    abandoned.set(current, stop?.message?.replace(/ 0x\w+/, "") ?? "the case branches to itself for ever");
    board.stop = undefined;
    memory.write(CODE_ALIAS, new Uint8Array(new Uint32Array(CODE_BYTES / 4).fill(FILLER).buffer));
  }
  const outcomes = recordsIn(memory.read(OUTCOMES, batch.starts.length * RECORD_BYTES));
  return outcomes.map((outcome, index) => abandoned.get(index) ?? outcome);
}
