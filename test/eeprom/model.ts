/** The paper's abstract model, and a rig that holds an implementation to it at every tear point. */
import { Random } from "../../src/common/random.js";
import type * as Eeprom from "../../src/eeprom/index.js";

export type Operation = ["create", number] | ["write", number, number[]] | ["commit" | "release", number];
type State = ({ size: number; generations: number[][]; committed: boolean } | null)[];

export const SMALL = { pageSize: 8, tags: 2, dataPages: 10, generations: 3 };
export const items = (size: number, value: number) => Array.from({ length: 4 * size }, (_, at) => (value + at) & 255);
const usage = (state: State) => state.reduce((sum, tag) => sum + (tag ? tag.size * tag.generations.length : 0), 0);

/** The state after an operation, its result, and the page write at which it takes effect. */
function model(before: State, [name, argument, data]: Operation) {
  const after = before.map((record) => record && { ...record, generations: [...record.generations] });
  const done = (result?: string | number, takesEffect = 1) => ({ after, result, takesEffect });
  if (name === "create") {
    const tag = after.indexOf(null);
    if (tag < 0) return done("no free tag");
    if (argument < 1) return done("bad size");
    after[tag] = { size: argument, generations: [], committed: false };
    return done(tag);
  }
  const record = after[argument];
  if (!record) return done("tag not in use");
  if (name === "write") {
    if (data.length !== 4 * record.size) return done("bad size");
    if (usage(before) + record.size > SMALL.dataPages) return done("no room");
    record.generations = [data, ...record.generations.slice(record.committed ? 0 : 1)].slice(0, SMALL.generations);
    record.committed = false;
    return done(undefined, record.size);
  }
  if (name === "release") after[argument] = null;
  else if (record.generations.length === 0) return done("no such generation");
  else record.committed = true;
  return done();
}

function withoutDrafts(state: State): State {
  return state.map((record) => {
    if (!record || record.committed) return record;
    return { ...record, generations: record.generations.slice(1), committed: record.generations.length > 1 };
  });
}

export class Violation extends Error {}

function demand(what: string, actual: unknown, expected: unknown) {
  const [found, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (found !== wanted) throw new Violation(`${what}: ${found}, not ${wanted}`);
}

export class Rig {
  chip: Eeprom.EepromChip;
  state: State = [null, null];
  tearPoints = 0;

  constructor(
    private readonly subject: typeof Eeprom,
    private readonly policy: Eeprom.DraftPolicy,
  ) {
    this.chip = new subject.EepromChip(SMALL);
  }

  /** Tears an operation at every write, then runs it whole. Returns its writes, and the states recovered on the way. */
  perform(operation: Operation) {
    const { after, result, takesEffect } = model(this.state, operation);
    const recovered = [];
    for (let landed = 0; ; landed++) {
      const chip = this.chip.copy();
      if (!this.tears(chip, landed, () => this.apply(chip, operation))) break;
      this.tearPoints++;
      const reached = landed >= takesEffect ? after : this.state;
      const state = this.policy === "rollback" ? withoutDrafts(reached) : reached;
      this.recoverEverywhere(chip, state, new Set());
      recovered.push({ chip, state });
    }
    const writes = this.chip.writes;
    demand("result", this.apply(this.chip, operation), result);
    this.inspect(this.chip, (this.state = after), "keep");
    return { writes: this.chip.writes - writes, recovered };
  }

  /** Tears the recovery at every write, and the recoveries after that, to any depth. Leaves `chip` recovered. */
  private recoverEverywhere(chip: Eeprom.EepromChip, state: State, seen: Set<string>) {
    demand("damage in a torn chip", this.subject.audit(chip).damage, []);
    for (let landed = 1; ; landed++) {
      const again = chip.copy();
      if (!this.tears(again, landed, () => this.subject.tidy(again, this.policy))) break;
      if (seen.has(again.bytes.join())) continue;
      seen.add(again.bytes.join());
      this.recoverEverywhere(again, state, seen);
    }
    this.subject.tidy(chip, this.policy);
    this.inspect(chip, state, this.policy);
  }

  private tears(chip: Eeprom.EepromChip, landed: number, action: () => void) {
    chip.writesBeforeTear = landed;
    try {
      action();
      return false;
    } catch (error) {
      if (error instanceof this.subject.Tear) return true;
      throw error;
    } finally {
      chip.writesBeforeTear = Infinity;
    }
  }

  private apply(chip: Eeprom.EepromChip, [name, argument, data]: Operation) {
    const memory = new this.subject.TransactedMemory(chip);
    return name === "write" ? memory.write(argument, Uint8Array.from(data)) : memory[name](argument);
  }

  private inspect(chip: Eeprom.EepromChip, state: State, policy: Eeprom.DraftPolicy) {
    const memory = new this.subject.TransactedMemory(chip);
    const found = state.map((_, tag) => {
      const info = memory.info(tag);
      if (typeof info === "string") return null;
      return { ...info, generations: Array.from({ length: info.generations }, (_, age) => [...memory.read(tag, age)]) };
    });
    demand("state", found, state);
    demand("pages in use", SMALL.dataPages - memory.countFreePages(), usage(state));
    demand("invariants", this.subject.audit(chip), { damage: [], torn: [] });
    demand(
      "a second tidy writes",
      this.tears(chip, 0, () => this.subject.tidy(chip, policy)),
      false,
    );
  }
}

export function exerciseAtRandom(subject: typeof Eeprom, policy: Eeprom.DraftPolicy, count: number) {
  const random = new Random(11);
  const rig = new Rig(subject, policy);
  for (let done = 0; done < count; done++) {
    const tag = random.below(2);
    const write: Operation = ["write", tag, items(random.chance(0.95) ? (rig.state[tag]?.size ?? 1) : 2, done)];
    const rare: Operation[] = [
      ["create", random.below(4)],
      ["create", 1 + random.below(3)],
      ["release", tag],
    ];
    const { recovered } = rig.perform(random.chance(0.15) ? random.pick(rare) : random.pick([write, ["commit", tag]]));
    if (recovered.length > 0 && random.chance(0.1)) Object.assign(rig, random.pick(recovered));
  }
  return rig.tearPoints;
}
