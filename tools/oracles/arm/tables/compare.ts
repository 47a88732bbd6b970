/** Runs random page tables on Lookaside and on QEMU, and compares how each access ends. */
import { readFileSync } from "node:fs";
import { armTarget } from "../../../../src/asm/arm/target.js";
import { assemble } from "../../../../src/asm/assemble.js";
import { hex } from "../../../../src/common/format.js";
import type { EngineSettings } from "../../../../src/engine/settings.js";
import { createMachine } from "../../../../src/library/create.js";
import { runOnQemuArm } from "../../../support/qemu.js";
import { KINDS, LAYOUT, type TableBatch, USER_WRITE_IMPLIES_NEVER, type World, WRITE_IMPLIES_NEVER } from "./worlds.js";

const IMAGE = assemble(readFileSync(new URL("harness.s", import.meta.url)), {
  target: armTarget,
  symbols: new Map(Object.entries(LAYOUT).map(([name, value]) => [name, BigInt(value)])),
});

function wordsOf(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(Uint8Array.from(bytes).buffer);
}

export function tablesOnQemu({ memory }: TableBatch): Uint32Array {
  return wordsOf(runOnQemuArm(IMAGE.file, { memory: new Map([[LAYOUT.WORLDS, memory]]) }).output);
}

export async function tablesOnLookaside(
  { memory, worlds }: TableBatch,
  settings: EngineSettings,
): Promise<Uint32Array> {
  const machine = await createMachine({ image: IMAGE, ...settings });
  machine.physical.write(LAYOUT.WORLDS, memory);
  const stop = machine.run();
  if (stop.reason !== "exit") throw new Error(`the harness ended with ${stop.reason}: ${stop.message}`);
  return wordsOf(
    machine.physical.read(LAYOUT.OUTCOMES, 4 * (3 * worlds.length * LAYOUT.ACCESSES + LAYOUT.FRAME_COUNT)),
  );
}

/** One access. `ours` is Lookaside's outcome, from which it may be told that QEMU departs from the manual there. */
interface Instance {
  readonly world: World;
  readonly kind: string;
  readonly ours: readonly number[];
}

/** The short-descriptor fault status, or 0. */
function shortStatus({ world, kind, ours: [vector, value] }: Instance): number {
  if (world.long) return 0;
  return vector !== 0 ? value & 0xf : kind.startsWith("ATS") && value & 1 ? (value >> 1) & 0xf : 0;
}

const TRANSLATION_OR_ACCESS_FLAG = [0x7, 0x3, 0x6];
const [DOMAIN_FAULTS, PERMISSION_FAULTS] = [
  [0x9, 0xb],
  [0xd, 0xf],
];

/** Where QEMU 7.2 departs from the manual. They apply only where the outcomes differ. */
const EXCLUSIONS: readonly { reason: string; applies(ours: Instance, theirs: Instance): boolean }[] = [
  {
    reason: "QEMU checks the domain and XN before the second level and the access flag (B3.12.3 has them after)",
    applies: (ours, theirs) =>
      TRANSLATION_OR_ACCESS_FLAG.includes(shortStatus(ours)) &&
      [...DOMAIN_FAULTS, ...(ours.kind.endsWith("fetch") ? PERMISSION_FAULTS : [])].includes(shortStatus(theirs)),
  },
  {
    reason: "QEMU ignores SCTLR.WXN and UWXN with short descriptors (B3.7.2)",
    applies: (ours, theirs) =>
      (ours.world.registers[4] & (WRITE_IMPLIES_NEVER | USER_WRITE_IMPLIES_NEVER)) !== 0 &&
      ours.kind.endsWith("fetch") &&
      PERMISSION_FAULTS.includes(shortStatus(ours)) &&
      theirs.ours[0] === 0,
  },
];

/** Takes away what the manual leaves UNKNOWN or to the implementation. */
function masked(instance: Instance): number[] {
  const { world, kind, ours } = instance;
  const [vector, value, extra] = ours;
  // QEMU gives no memory attributes in a short PAR, and whether a PAR shows NS is not defined without the Secure state.
  if (kind.startsWith("ATS") && vector === 0)
    return world.long ? [0, value & ~0x380, extra & 0xff] : [0, value & 1 ? value : value & ~0xffc, 0];
  // The IFSR has no domain field.
  return vector === 12 && !world.long ? [vector, value & ~0xf0, extra] : [...ours];
}

export interface TableComparison {
  readonly counts: Map<string, number>;
  readonly differences: string[];
}

export function compareTables(
  { worlds }: TableBatch,
  ours: Uint32Array,
  theirs: Uint32Array,
  { counts, differences }: TableComparison,
): void {
  const count = (what: string): void => void counts.set(what, (counts.get(what) ?? 0) + 1);
  const words = (values: readonly number[]): string => values.map((value) => hex(value >>> 0)).join(" ");
  let position = 0;
  for (const world of worlds) {
    for (const [address, number] of world.accesses) {
      const kind = KINDS[number];
      const [mine, other] = [ours, theirs].map((all) => ({
        world,
        kind,
        ours: [...all.subarray(position, position + 3)],
      }));
      position += 3;
      const isSame = words(masked(mine)) === words(masked(other));
      const exclusion = isSame ? undefined : EXCLUSIONS.find(({ applies }) => applies(mine, other));
      count(
        exclusion
          ? `left out: ${exclusion.reason}`
          : `${world.long ? "long" : "short"} ${mine.ours[0] ? "aborts" : "successes"}`,
      );
      if (isSame || exclusion) continue;
      differences.push(
        `${kind} of ${hex(address)} under ${words(world.registers)}: ${words(mine.ours)}, QEMU ${words(other.ours)}`,
      );
    }
  }
  if (String(ours.subarray(position)) !== String(theirs.subarray(position)))
    differences.push("the stores went to other frames");
}
