/** The theorems of von Oheimb, Lotz and Walter, on random operations in a world small enough for collisions. */
import { expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import { encodePort, PORT_WORD } from "../../../src/mmu/package/layout.js";
import type { Breach, PolicyRule } from "../../../src/mmu/package/policy.js";
import { PackageUnit } from "../../../src/mmu/package/unit.js";

const PACKAGES = [0, 1, 2, 16, 17];
const base = (owner: number) => owner * 2 ** 24;
const ownerOf = (address: number) => address >>> 24;
/** Each package has a fixed page with its PORT, and two pages in sections of their own that the operations act on. */
const ENTRY = 0x200;
const PAGES = PACKAGES.flatMap((owner) => [base(owner), base(owner) + 0x100]);
const FRAMES = [0, 64, 128, 192];

class World {
  readonly memory = new Uint8Array(64 * (FRAMES.length + PACKAGES.length));
  readonly unit = new PackageUnit((physical) => new DataView(this.memory.buffer).getUint32(physical, true));
  readonly failed = new Set<string>();
  readonly exercised = new Set<string>();

  constructor(
    private readonly random: Random,
    private readonly dropped: PolicyRule[],
  ) {
    for (const [index, owner] of PACKAGES.entries()) {
      const frame = 64 * (FRAMES.length + index);
      this.memory.set(encodePort(owner === 0 ? [1] : PACKAGES), frame);
      this.unit.tables.map(base(owner) + ENTRY, frame);
    }
    for (let block = 0; block < 64; block += 16) for (const frame of [0, 256]) this.unit.setPasl(frame + block, true);
    this.unit.setMapping(0, 0);
  }

  /** One random operation. It is taken back if it breaks a premise other than the dropped ones. */
  step() {
    const { random, unit } = this;
    const { tables, current: source } = unit;
    const page = random.pick(PAGES);
    const secureBefore = this.secureState();
    const earsBefore = PAGES.map((address) => tables.ear(address)).join();
    const keeps = (outcome: unknown) =>
      !Array.isArray(outcome) || outcome.every(({ rule }: Breach) => this.dropped.includes(rule));
    const attempt = (change: () => unknown, undo: () => void) => {
      const broken = unit.policy.save();
      if (keeps(change())) return;
      undo();
      unit.policy.restore(broken);
    };
    const [frame, ear] = [tables.physical(page), tables.ear(page)];
    const block = random.pick(FRAMES) + 16 * random.below(4);
    const pasl = tables.pasl(block);
    const data = random.chance(0.5) ? encodePort([random.pick(PACKAGES)]) : Uint8Array.of(random.below(256));
    let transfer: string | undefined;

    random.pick([
      () =>
        attempt(
          () => unit.setMapping(page, random.pick([...FRAMES, 0xffffffff])),
          () => tables.map(page, frame),
        ),
      () =>
        attempt(
          () => unit.setEar(page, random.below(7)),
          () => tables.setEar(page, ear),
        ),
      () =>
        attempt(
          () => unit.setPasl(block, random.chance(0.4)),
          () => tables.setPasl(block, pasl),
        ),
      () => unit.access("read", page + (block % 64), 1) ?? this.judgeUse("read", page + (block % 64)),
      () =>
        unit.access("fetch", page, 4) ??
        this.claim("code is fetched only from own X- memory", ownerOf(page) === source && ear === "X-"),
      () => {
        const alarm = unit.access("write", page, data.length);
        // The hardware is taken at its worst, with the belated MPSF.
        if (alarm && !alarm.mayLand) return;
        if (!alarm) this.judgeUse("write", page);
        const old = this.memory.slice();
        this.memory.set(data, frame);
        attempt(
          () => unit.policy.afterStore(frame!, data.length),
          () => this.memory.set(old),
        );
      },
      () => {
        const target = random.chance(0.7) ? base(ownerOf(page)) + ENTRY : page;
        const at = tables.physical(target) ?? 0;
        const [word, set] = new Uint32Array(this.memory.buffer, at, 2);
        unit.call(target, base(source) + 4);
        if (word === PORT_WORD && (set >> source) & 1 && unit.current === ownerOf(target)) transfer = "call";
      },
      () => {
        const top = unit.top;
        unit.leave(random.chance(0.7) ? (top ?? page) : page);
        if (top !== undefined && unit.current === ownerOf(top) && unit.current !== 0) transfer = "return";
      },
      () => (random.chance(0.5) ? unit.jump(page) : unit.setReturnAddress(page)),
    ])();

    const secureAfter = this.secureState();
    for (const part of ["mappings", "EARs", "memory"] as const) {
      if (secureAfter[part] !== secureBefore[part]) this.claim(`only SL changes SL's ${part}`, source === 0);
    }
    if (PAGES.map((address) => tables.ear(address)).join() !== earsBefore)
      this.claim("only privileged packages change EARs", source <= 2);
    if (unit.current !== source)
      this.claim("the package changes only by a call to an admitting PORT or a return", !!transfer);
    if (unit.current !== source && unit.current === 0) this.claim("only PSL enters SL", source === 1);
  }

  /** A use that succeeded is judged by every address of the page behind it, not only by the one that it went through. */
  private judgeUse(use: "read" | "write", address: number) {
    const { tables, current: source } = this.unit;
    const aliases = PAGES.filter((page) => tables.physical(page) === tables.physical(address - (address % 64)));
    if (use === "read" && aliases.some((page) => ownerOf(page) === 0))
      this.claim("only SL reads SL's memory", source === 0);
    if (ownerOf(address) === source || (source <= 2 && ownerOf(address) !== 0)) return;
    const granting = use === "read" ? ["WW", "WR", "RR"] : ["WW"];
    const elsewhere = aliases.filter((page) => page === address - (address % 64) || ownerOf(page) !== ownerOf(address));
    this.claim(
      `a ${use} across packages respects the EAR`,
      elsewhere.every((page) => granting.includes(tables.ear(page))),
    );
  }

  private secureState() {
    const { tables } = this.unit;
    const frames = [0, 0x100].map((page) => tables.physical(page));
    const memory = frames
      .map((frame) => (frame === undefined ? "" : this.memory.subarray(frame, frame + 36).join()))
      .join();
    return { mappings: frames.join(), EARs: tables.ear(0) + tables.ear(0x100), memory };
  }

  private claim(theorem: string, holds: boolean) {
    this.exercised.add(theorem);
    if (!holds) this.failed.add(theorem);
  }
}

function explore(...dropped: PolicyRule[]) {
  const random = new Random(88);
  const [failed, exercised] = [new Set<string>(), new Set<string>()];
  for (let run = 0; run < 60; run++) {
    const world = new World(random, dropped);
    for (let step = 0; step < 600; step++) world.step();
    for (const theorem of world.failed) failed.add(theorem);
    for (const theorem of world.exercised) exercised.add(theorem);
  }
  return { failed: [...failed].sort(), exercised };
}

test("all ten theorems hold while the premises do", () => {
  const { failed, exercised } = explore();
  expect(failed).toEqual([]);
  expect(exercised.size).toBe(10);
});

const EAR_THEOREMS = ["a read across packages respects the EAR", "a write across packages respects the EAR"];
const MEMORY_THEOREMS = ["only SL changes SL's memory", "only SL reads SL's memory"];

test.each<[PolicyRule, string[]]>([
  ["ear-consistency", EAR_THEOREMS],
  ["sl-ear", MEMORY_THEOREMS],
  ["sl-port", ["only PSL enters SL"]],
])("without the premise %s there is a counterexample", (premise, theorems) => {
  expect(explore(premise).failed).toEqual(theorems);
});

// The theorems about SL do not assume ear-consistency, which the OS can break at will: they survive its loss above.
// While it holds, no other package maps a page of SL, so PASL has nothing to stop.
test("without the premise sl-pasl, SL's memory is only as safe as the OS makes it", () => {
  expect(explore("sl-pasl").failed).toEqual([]);
  expect(explore("sl-pasl", "ear-consistency").failed).toEqual([...EAR_THEOREMS, ...MEMORY_THEOREMS]);
});
