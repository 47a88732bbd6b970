import { describe, expect, test } from "vitest";
import { assemble, createMachine, type Emulator, type MachineOptions, parseSuppressions } from "../../src/index.js";
import {
  ARM_ECHO,
  ARM_MMU_ON,
  ARM_SLEEPING_ECHO,
  ARM_SPIN,
  ARM_STALE,
  armExit,
  armPrint,
  lineOf,
} from "../support/guests.js";

async function arm(source: string, options: MachineOptions = {}): Promise<Emulator> {
  return createMachine({
    image: await assemble(source, { machine: "arm", name: "vm.s" }),
    memory: 64 << 20,
    ...options,
  });
}

describe("running", () => {
  test("goes on after a limit, and counts exactly", async () => {
    const machine = await arm(ARM_SPIN);
    expect(machine.run({ maxInstructions: 2_000_001 })).toEqual({ reason: "limit" });
    expect(machine.run({ maxInstructions: 20 })).toEqual({ reason: "limit" });
    machine.step(2);
    expect([machine.instructions, machine.register("r4"), machine.stop]).toEqual([2_000_023, 1_000_011n, undefined]);
  });

  test("returns at a timeout", async () => {
    expect((await arm(ARM_SPIN)).run({ timeout: 0.01 })).toEqual({ reason: "limit" });
  });

  test("pauses before an address each time that it comes to it", async () => {
    const machine = await arm(ARM_SPIN);
    const counts = [0, 1, 2].map(() => [machine.run({ until: "spin" }).reason, machine.register("r4")]);
    expect(counts).toEqual([0n, 1n, 2n].map((count) => ["breakpoint", count]));
    expect(machine.locate(machine.pc)).toEqual({ pc: "0x40010004", symbol: "spin", source: "vm.s:2" });
    expect(machine.run({ maxInstructions: 100 }).reason).toBe("limit");
  });

  test("ends for good at the guest's exit", async () => {
    const machine = await arm(`_start: ${armPrint("hé\n")} ${armExit(7)}`);
    expect(machine.run()).toMatchObject({ reason: "exit", code: 7 });
    const { instructions } = machine;
    expect(machine.step()).toMatchObject({ reason: "exit", code: 7 });
    expect([machine.instructions, machine.output, machine.status]).toEqual([instructions, "hé\n", 3]);
  });

  test.each([ARM_ECHO, ARM_SLEEPING_ECHO])("input waits until guest %# reads it", async (source) => {
    const machine = await arm(source);
    machine.send("a".repeat(100));
    expect(machine.run({ maxInstructions: 10_000 }).reason).toBe(source === ARM_ECHO ? "limit" : "idle");
    machine.send("b.c");
    expect(machine.run().reason).toBe("exit");
    expect(machine.output).toBe(`${"a".repeat(100)}b.`);
  });

  test("works on x86", async () => {
    const machine = await createMachine({ image: await assemble("_start: addq %rbx, %rax; outl %eax, $0xf4") });
    machine.setRegister("RAX", 5);
    machine.setRegister("rbx", -2);
    expect(machine.run()).toMatchObject({ reason: "exit", code: 3 });
    expect(machine.register("rbx")).toBe(0xfffffffffffffffen);
    expect(machine.walk("_start")).toMatchObject({ pa: machine.addressOf("_start"), page: { global: false } });
  });
});

describe("memory", () => {
  test("is reached through the tables, or past them", async () => {
    const machine = await arm(ARM_STALE);
    machine.run({ until: "probe" });
    machine.virtual.writeValue(0x1000000e, -2, 8);
    expect(machine.physical.readValue(0x4100000e, 8)).toBe(0xfffffffffffffffen);
    machine.physical.write(0x41000000, Uint8Array.of(1, 2, 3, 4));
    machine.step();
    expect([machine.register("r7"), machine.virtual.readValue("entry")]).toEqual([0x04030201n, 0x41000c1en]);
  });

  test("a write that runs off its mapping changes nothing", async () => {
    const machine = await arm(ARM_STALE);
    machine.run({ until: "probe" });
    expect(() => machine.virtual.writeValue(0x100ffffe, -1)).toThrow("VA 0x10100000 is not mapped");
    expect(machine.physical.readValue(0x410ffffe)).toBe(0n);
    expect(() => machine.virtual.read(0x09000000, 4)).toThrow("there is no memory at PA 0x09000000");
  });

  test("a write to code takes effect", async () => {
    const machine = await arm(ARM_SPIN);
    machine.run({ maxInstructions: 200_001 });
    machine.virtual.writeValue("spin", 0xe2444001); // sub r4, r4, #1
    machine.run({ maxInstructions: 200_000 });
    expect(machine.register("r4")).toBe(0n);
  });

  test("a walk gives each descriptor", async () => {
    const machine = await arm(ARM_STALE);
    expect(machine.walk(0x10000004)).toMatchObject({ pa: 0x10000004n, steps: [] });
    machine.run({ until: "probe" });
    expect(machine.walk(0x10000004)).toMatchObject({
      pa: 0x41000004n,
      page: { size: 1 << 20, kernel: "rw-", user: "rw-", global: true },
      steps: [{ level: 1, address: machine.addressOf("entry"), value: 0x41000c1en }],
    });
    expect(machine.walk(0x20000000)).toMatchObject({ pa: undefined, page: undefined, steps: [{ value: 0n }] });
  });
});

describe("findings", () => {
  test("name the use and the store", async () => {
    const machine = await arm(ARM_STALE);
    machine.run();
    expect(machine.findings).toMatchObject([
      {
        kind: "tlb-stale",
        evidence: "loaded",
        access: { type: "read", va: "0x10000000", symbol: "copy", source: `vm.s:${lineOf(ARM_STALE, "copy:")}` },
        origin: { symbol: "remap" },
      },
    ]);
    expect(machine.report()).toMatchObject({ inconsistent: [{ va: "0x10000000", size: "0x100000" }] });
    expect(machine.status).toBe(1);
  });

  test("show the instruction that ran, though it was overwritten later", async () => {
    const machine = await arm(ARM_STALE);
    machine.run({ until: "done" });
    machine.virtual.writeValue("copy", 0);
    expect(machine.reportText()).toMatch(/copy +vm.s:\d+ +ldr r7, \[r6\]/);
  });

  test("that are suppressed are counted, and pass", async () => {
    const machine = await arm(ARM_STALE, { suppress: parseSuppressions("tlb-stale remap") });
    machine.run();
    expect([machine.findings[0].suppressed, machine.status]).toEqual([true, 0]);
  });

  test("of strict mode come once, at the end", async () => {
    const machine = await arm(`${ARM_MMU_ON} str r5, [r4]\n${ARM_SPIN.replace("_start:", "")}`, { strict: true });
    machine.run({ maxInstructions: 100 });
    expect(machine.report().findings).toEqual([]);
    machine.end();
    machine.end();
    expect(machine.findings).toMatchObject([{ kind: "tlb-unflushed", count: 1 }]);
  });
});

test("a snapshot brings back registers, memory, output, findings and the end", async () => {
  const machine = await arm(ARM_STALE.replace("remap:", `${armPrint("a")} remap:`));
  machine.run({ until: "probe" });
  const [snapshot, before] = [machine.snapshot(), machine.report()];
  machine.run();
  const after = machine.report();
  for (let round = 0; round < 2; round++) {
    machine.restore(snapshot);
    expect([machine.report(), machine.output]).toEqual([before, ""]);
    machine.run();
    expect([machine.report(), machine.output]).toEqual([after, "a"]);
  }
  const other = await arm(ARM_SPIN);
  expect(() => other.restore(snapshot)).toThrow("another machine");
});

describe("events", () => {
  test("a listener can pause at a finding", async () => {
    const machine = await arm(ARM_STALE);
    machine.on("finding", () => machine.pause());
    expect([machine.run().reason, machine.locate(machine.pc).symbol]).toEqual(["paused", "done"]);
    expect(machine.run().reason).toBe("exit");
  });

  test("come until their listener is removed", async () => {
    const machine = await arm(ARM_SPIN);
    const seen: number[] = [];
    const remove = machine.on("instruction", ({ instructions }) => seen.push(instructions));
    machine.run({ maxInstructions: 3 });
    remove();
    machine.run({ maxInstructions: 3 });
    expect(seen).toEqual([0, 1, 2]);
  });

  test("tell of the MMU and of exceptions", async () => {
    const machine = await arm(`.set FIXED, 1\n${ARM_STALE.replace("done:", "udf #0\ndone:")}`);
    const seen: string[] = [];
    for (const name of ["mmu", "exception"] as const)
      machine.on(name, ({ kind, pc }) => seen.push(`${kind} ${machine.locate(pc).symbol}`));
    machine.run();
    expect(seen).toEqual(expect.arrayContaining(["table-store remap", "invalidation flush", "fault copy+0x4"]));
  });
});

test("a device of one's own answers the guest, and is part of snapshots", async () => {
  const machine = await arm(
    `_start: mov r1, #0x0c000000; mov r0, #5; strh r0, [r1, #2]; ldr r7, [r1, #4]; ${armExit()}`,
  );
  let total = 1n;
  machine.addDevice({
    name: "adder",
    base: 0x0c000000,
    size: 8,
    read: (offset, size) => total * 100n + BigInt(10 * offset + size),
    write: (offset, size, value) => void (total += offset === 2 && size === 2 ? value : 0n),
    save: () => total,
    restore: (saved) => void (total = saved),
  });
  const start = machine.snapshot();
  machine.run();
  machine.restore(start);
  machine.run();
  expect(machine.register("r7")).toBe(644n);
  expect(() => machine.addDevice({ name: "late", base: 0x3ffffffc, size: 8 })).toThrow("overlaps");
});

test("bad arguments are named", async () => {
  const machine = await arm(ARM_SPIN);
  expect(() => machine.register("r16")).toThrow('no register "r16"');
  expect(() => machine.setRegister("r0", 2 ** 32)).toThrow("does not fit in 32 bits");
  expect(() => machine.run({ until: "spim" })).toThrow("did you mean spin?");
  expect(() => machine.run({ timeout: NaN })).toThrow("a limit must be");
  expect(() => machine.virtual.read(-1, 1)).toThrow("not an address");
  expect(() => machine.on("findings" as "finding", () => undefined)).toThrow('no event "findings"');
  await expect(createMachine({ machine: "mips" })).rejects.toThrow('no machine "mips"');
  await expect(arm("nop", { machine: "x86" })).rejects.toThrow("an ARM image");
  await expect(arm("nop", { memroy: 1 } as MachineOptions)).rejects.toThrow("did you mean memory?");
  await expect(arm("nop", { tlb: "on" as "off" })).rejects.toThrow("--tlb takes one of");
});
