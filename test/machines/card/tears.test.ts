import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createMachine, eeprom, type MachineOptions } from "../../../src/index.js";
import { lookaside, PROGRAM } from "../../support/program.js";
import { scratchFolder } from "../../support/scratch.js";
import { runCard } from "./support.js";

const scratch = scratchFolder();
const [PURSE, TWO_TAGS] = ["programs/card/purse.s", "programs/card/purse-two-tags.s"];
const APPLICATION = '.include "eeprom.inc"; .package APP_A; a_main: .port OS';

async function run(image: string, options: MachineOptions) {
  const machine = await createMachine({ image, ...options });
  machine.run();
  return {
    status: machine.status,
    findings: machine.findings,
    counts: machine.report().eeprom as Record<string, number>,
  };
}

describe.each(eeprom.DRAFT_POLICIES)("under policy %s", (eepromPolicy) => {
  test("a purse on one tag holds its sum under --tear all", async () => {
    const { status, counts } = await run(PURSE, { eepromPolicy, tear: "all" });
    expect([status, counts]).toMatchObject([0, { pageWrites: 15, failures: 0 }]);
    expect(counts.cases).toBeGreaterThan(15);
  });

  test("a purse on two tags fails in exactly the cases that fail when they are really torn", async () => {
    const { status, counts, findings } = await run(TWO_TAGS, { eepromPolicy, tear: "all" });
    const outcomes = new Map<string, number>();
    for (let first = 0; first < counts.pageWrites; first++) {
      const once = await run(TWO_TAGS, { eepromPolicy, tear: [first] });
      outcomes.set(`${first}`, once.status);
      for (let second = 0; second < once.counts.recoveryWrites; second++) {
        const twice = await run(TWO_TAGS, { eepromPolicy, tear: [first, second] });
        expect(twice.counts.tears).toBe(2);
        outcomes.set(`${first},${second}`, twice.status);
      }
    }
    const failures = [...outcomes.values()].filter((outcome) => outcome !== 0).length;
    expect([status, counts.cases, counts.failures]).toEqual([1, outcomes.size, failures]);
    expect(findings.find(({ command }) => command === "WRITE")).toMatchObject({
      kind: "tear",
      access: { symbol: "save+0x20" },
    });
    for (const { tear } of findings) expect(outcomes.get(`${tear}`)).toBe(3);
  });
});

test("a tear resets the registers, RAM, the MMU and the devices", async () => {
  const { machine, end } = await runCard(
    `${APPLICATION}; check r9, 0; li r4, flag; ldr r5, [r4]; check r5, 0; ldr r5, [r8, #SIZE]; check r5, 0
     mov r9, #1; str r9, [r4]; mov r0, #0; bl load; pass; .package APP_A, W-; flag: .word 0`,
    { tear: [0, 2, 0, 1000] },
  );
  expect([end, machine.report().eeprom, machine.board.mmuSections()[1].lines.length]).toMatchObject([
    0,
    { tears: 3 },
    2,
  ]);
});

test("a restarted guest that never ends is a failure, not a hang", async () => {
  const { machine } = await runCard(
    `${APPLICATION}; ldr r5, [r8, #0x2c]; 1: cmp r5, #0; bne 1b; mov r0, #0; bl load; pass`,
    { tear: "all" },
  );
  expect(machine.findings[0].message).toContain("does not end within");
});

test("the guarantee is broken by a chip that is torn, or holds other records", () => {
  const memory = new eeprom.TransactedMemory(new eeprom.EepromChip());
  memory.create(2);
  const before = memory.chip.copy();
  memory.write(0, new Uint8Array(56));
  const torn = memory.chip.copy();
  torn.writePage(17, []);
  expect([before, memory.chip, torn].map((chip) => eeprom.brokenGuarantee(chip, before))).toEqual([
    undefined,
    "tag 0 does not hold what it should",
    "tag 0 has a half-written generation",
  ]);
});

describe("the host file", () => {
  const records = (path: string, policy: eeprom.DraftPolicy = "keep") => {
    const chip = eeprom.decodeImage(readFileSync(path));
    eeprom.tidy(chip, policy);
    const data = new eeprom.TransactedMemory(chip).read(0, 0);
    return typeof data === "string" ? data : [...new Uint32Array(data.buffer, 0, 2)];
  };
  const guest = (name: string, body: string) => {
    const source = `.include "card.inc"; ${APPLICATION}; mov r0, #0; mov r1, #1000; mov r2, #0; bl load; ${body}\n`;
    return ["run", scratch(name, source.replaceAll(";", "\n")), "-I", "programs/card"];
  };

  test("keeps committed data between runs, and --tear all leaves it alone", () => {
    const file = scratch("purse.bin");
    for (const tear of [[], ["--tear", "all"], []])
      expect(lookaside(["run", PURSE, "--eeprom", file, ...tear]).status).toBe(0);
    expect(records(file)).toEqual([940, 60]);
  });

  test.each([
    ["rollback", "0x3e8"],
    ["keep", "0x7"],
  ])("under %s, a run after a draft of 7 reads %s", (policy, value) => {
    const options = ["--eeprom", scratch(`${policy}.bin`), "--eeprom-policy", policy, "--json", "-"];
    const program = guest(
      "draft.s",
      "mov r9, r1; mov r3, #0; str r3, [r8, #POS]; mov r3, #7; str r3, [r8, #DATA]; command WRITE; pass",
    );
    lookaside([...program, ...options]);
    expect(JSON.parse(lookaside([...program, ...options]).stdout).registers.r9).toBe(value);
  });

  test("has format 1, byte for byte", () => {
    // The header, one tag page, and six data pages: two committed generations of two items, and two free pages.
    const stored = `544d454d 01000000 08000000 01000000 06000000 02000000 00000000 00000000  01020000 00000000
      01000001 00000000  09000000 e8030000  01000101 0a000000  09000100 de030000  00000000 00000000  00000000 00000000`;
    const bytes = Buffer.from(stored.replace(/\s/g, ""), "hex");
    const [old, made] = [scratch("old.bin", bytes), scratch("made.bin")];
    lookaside([
      ...guest("once.s", "sub r1, #10; add r2, #10; bl save; pass"),
      "--eeprom",
      made,
      "--eeprom-geometry",
      "8,1,6,2",
    ]);
    expect(readFileSync(made).toString("hex")).toBe(bytes.toString("hex"));
    expect([lookaside(["run", PURSE, "--eeprom", old]).status, records(old)]).toEqual([0, [960, 40]]);
  });

  test.each<[string, (good: Buffer) => Uint8Array]>([
    ["its header calls for", (good) => good.subarray(0, 5000)],
    ["TMEM header", () => new Uint8Array()],
    ["only format 1 is known", (good) => good.fill(2, 4, 5)],
    ["no tear explains", (good) => good.fill(0x55, 4000, 4100)],
  ])("is refused and left untouched: %s", (message, spoil) => {
    const bytes = spoil(Buffer.from(eeprom.encodeImage(eeprom.DEFAULT_GEOMETRY)));
    const file = scratch("bad.bin", bytes);
    expect(lookaside(["run", PURSE, "--eeprom", file])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
    expect(readFileSync(file).equals(bytes)).toBe(true);
  });

  test("is refused while another run uses it, and recovers whenever that run is killed", async () => {
    const file = scratch("killed.bin");
    const program = guest(
      "endless.s",
      "mov r0, #3; li r1, a_dot; svc #0x123456; mov r0, #0; bl load; 1: sub r1, #1; add r2, #1; bl save; b 1b; .package APP_A, R-; a_dot: .byte 46",
    );
    const moved = [];
    for (let round = 0; round < 6; round++) {
      const child = spawn(process.execPath, [PROGRAM, ...program, "--eeprom", file, "--timeout", "50"], {
        stdio: ["ignore", "pipe", "ignore"],
      });
      try {
        await once(child.stdout, "data");
        if (round === 0) {
          expect(lookaside(["run", PURSE, "--eeprom", file])).toMatchObject({
            status: 2,
            stderr: expect.stringContaining("another run is using it"),
          });
        } else await new Promise((resolve) => setTimeout(resolve, round));
      } finally {
        child.kill("SIGKILL");
      }
      await once(child, "exit");
      const [from, to] = records(file, "rollback") as number[];
      expect((from + to) >>> 0).toBe(1000);
      moved.push(to);
    }
    expect(moved).toEqual(moved.toSorted((left, right) => left - right));
    expect([moved[5] > 0, lookaside(["run", PURSE, "--eeprom", file]).status]).toEqual([true, 0]);
  });

  test("recovers from the state after every single page write", async () => {
    const file = scratch("stepwise.bin");
    const image = eeprom.encodeImage(eeprom.DEFAULT_GEOMETRY);
    const sums: unknown[] = [];
    const writePage = (offset: number, page: Uint8Array) => {
      image.set(page, 32 + offset);
      writeFileSync(file, image);
      const found = records(file, "rollback");
      sums.push(typeof found === "string" ? found : found[0] + found[1]);
    };
    await run(PURSE, {
      eeprom: new eeprom.EepromChip(eeprom.DEFAULT_GEOMETRY, undefined, { writePage, replace: () => undefined }),
    });
    expect(sums).toEqual([...Array(3).fill("no such generation"), ...Array(12).fill(1000)]);
  });
});

test.each([
  ["--tear takes all, or numbers", ["--tear", "1,,2"]],
  ["--tear takes all, or numbers", ["--tear=-1"]],
  ["the page size is 9", ["--eeprom-geometry", "9,1,6,2"]],
  ["--eeprom-geometry takes", ["--eeprom-geometry", "8,1"]],
  ["not a regular file", ["--eeprom", "programs"]],
  ["does not apply to the card", ["--tlb", "off"]],
])("a bad option gives status 2: %s", (message, options) => {
  expect(lookaside(["run", PURSE, ...options])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
