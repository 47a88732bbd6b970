/** Runs the harness on QEMU and on Lookaside, and compares the records. */
import { createHash } from "node:crypto";
import { hex } from "../../../../src/common/format.js";
import type { EngineSettings } from "../../../../src/engine/settings.js";
import type { Image } from "../../../../src/image/image.js";
import { createMachine } from "../../../../src/library/create.js";
import { runOnQemuX86 } from "../../../support/qemu.js";
import { FAMILY_NAMES } from "./cases.js";
import { normalise } from "./exclusions.js";
import { buildImage, type Case, DONE, FIELDS, type Mode } from "./harness.js";

export type Outcome = Record<(typeof FIELDS)[number], bigint>;

/** The slice whose results `npm test` replays. */
export const RECORDED = { perFamily: 40, seed: 1 };

function parse(output: Buffer, mode: Mode, cases: readonly Case[], who: string): Outcome[] {
  const size = mode === "long" ? 8 : 4;
  const count = Math.floor(output.length / size / FIELDS.length);
  if (count < cases.length) throw new Error(`${who} did not survive this case:\n${cases[count].code}`);
  return cases.map((each, index) => {
    const word = (field: number): bigint => {
      const offset = (index * FIELDS.length + field) * size;
      return size === 8 ? output.readBigUInt64LE(offset) : BigInt(output.readUInt32LE(offset));
    };
    return normalise(Object.fromEntries(FIELDS.map((name, field) => [name, word(field)])) as Outcome, each, mode);
  });
}

export function onQemu(mode: Mode, cases: readonly Case[], image = buildImage(mode, cases)): Outcome[] {
  return parse(runOnQemuX86(image.file).output, mode, cases, "QEMU");
}

export async function onLookaside(
  mode: Mode,
  cases: readonly Case[],
  image: Image,
  settings: EngineSettings = {},
): Promise<Outcome[]> {
  const machine = await createMachine({ image, ...settings });
  const output: number[] = [];
  machine.board.console.output = (byte) => void output.push(byte);
  machine.run({ maxInstructions: 10_000 * cases.length });
  return parse(Buffer.from(output), mode, cases, `Lookaside (${machine.stop?.message ?? machine.stop?.reason})`);
}

export interface Difference {
  readonly family: string;
  /** The fields that differ. */
  readonly summary: string;
  readonly text: string;
}

export async function compareWithQemu(
  mode: Mode,
  cases: readonly Case[],
): Promise<{ completed: number; differences: Difference[] }> {
  const image = buildImage(mode, cases);
  const [expected, actual] = [onQemu(mode, cases, image), await onLookaside(mode, cases, image)];
  const differences = cases.flatMap(({ family, code }, index) => {
    const [theirs, ours] = [expected[index], actual[index]];
    const fields = FIELDS.filter((field) => theirs[field] !== ours[field]);
    const values = fields.map((field) => `${field}: QEMU ${hex(theirs[field])}, ours ${hex(ours[field])}`);
    const summary = fields.includes("vector") ? `vector ${theirs.vector} ${ours.vector}` : fields.join();
    return fields.length > 0
      ? [{ family, summary, text: `${code}\n  vector ${ours.vector}; ${values.join("; ")}` }]
      : [];
  });
  return { completed: expected.filter(({ vector }) => vector === BigInt(DONE)).length, differences };
}

/** One hash for each family. */
export function digests(cases: readonly Case[], outcomes: readonly Outcome[]): Record<string, string> {
  const entries = FAMILY_NAMES.map((name) => {
    const text = outcomes
      .flatMap((outcome, index) => (cases[index].family === name ? Object.values(outcome) : []))
      .join();
    return [name, text && createHash("sha256").update(text).digest("hex").slice(0, 16)];
  });
  return Object.fromEntries(entries.filter(([, digest]) => digest !== ""));
}
