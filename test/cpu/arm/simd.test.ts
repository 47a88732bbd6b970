// What the comparison with QEMU cannot show: QEMU ignores CPACR.ASEDIS, and checks an alignment of 32 bytes as one of 16.
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../../tools/oracles/arm/compare.js";
import { machineFor } from "../../machines/arm/guest.js";

const ASEDIS = 0x80000000;
const QC = 1n << 27n;
const DATA = 0x40100000;

const enable = (cpacr = 0) =>
  `ldr r0, =${0xf00000 + cpacr}; mcr p15, 0, r0, c1, c0, 2; isb; mov r0, #1 << 30; vmsr fpexc, r0`;

describe.each(Object.entries(ENGINES))("the %s", (_name, settings) => {
  /** Each exception's vector puts its offset in r11. */
  async function start(source: string) {
    const vectors = [0, 4, 8, 12, 16].map((offset) => `b on${offset}`).join("; ");
    const handlers = [0, 4, 8, 12, 16].map((offset) => `on${offset}: mov r11, #${offset}; b end`).join("; ");
    const prologue = "adr r0, vectors; mcr p15, 0, r0, c12, c0, 0; mov r11, #0";
    return machineFor(
      `${prologue}; ${source}; end: wfi; .ltorg; .balign 32; vectors: ${vectors}; ${handlers}`,
      settings,
    );
  }

  async function run(source: string) {
    const machine = await start(source);
    expect(machine.run({ until: "end" }).reason).toBe("breakpoint");
    return machine;
  }

  test.each([
    ["vadd.i32 q0, q1, q2", 4n],
    ["vadd.f32 d0, d1, d2", 4n],
    ["vld1.8 {d0}, [r1]", 4n],
    ["vdup.32 d0, r0", 4n],
    ["vmov.u8 r0, d0[1]", 4n],
    ["vmov.16 d0[1], r0", 4n],
    ["vmov.32 d0[1], r0", 0n],
    ["vadd.f64 d16, d17, d31", 0n],
    ["vldr d0, [r1]", 0n],
  ])("with CPACR.ASEDIS set, %s takes the vector at %i", async (instruction, vector) => {
    const source = (cpacr: number) => `ldr r1, =${DATA}; ${enable()}; vmov q0, q1; ${enable(cpacr)}; ${instruction}`;
    expect((await run(source(ASEDIS))).register("r11")).toBe(vector);
    expect((await run(source(0))).register("r11")).toBe(0n);
  });

  test("CPACR has ASEDIS, but like a Cortex-A15's no D32DIS", async () => {
    const machine = await run(
      "mrc p15, 0, r1, c1, c0, 2; mvn r0, #0; mcr p15, 0, r0, c1, c0, 2; mrc p15, 0, r2, c1, c0, 2",
    );
    expect([machine.register("r1"), machine.register("r2")]).toEqual([0n, 0x80f00000n]);
  });

  test.each(["vld1.8 {d0-d3}", "vst4.16 {d0-d3}"])("%s with :256 aborts at an odd multiple of 16", async (access) => {
    const source = (offset: number) => `${enable()}; ldr r1, =${DATA + offset}; ${access}, [r1:256]!`;
    const [aligned, misaligned] = [await run(source(32)), await run(source(16))];
    expect([aligned.register("r11"), aligned.register("r1")]).toEqual([0n, BigInt(DATA + 64)]);
    expect(["r11", "r1", "dfar"].map((name) => Number(misaligned.register(name)))).toEqual([16, DATA + 16, DATA + 16]);
  });

  test("a device sees one access for each element", async () => {
    const machine = await start(
      `${enable()}; ldr r1, =0x0c000000; vld1.32 {d0, d1}, [r1]; vst2.16 {d0[2], d1[2]}, [r1]`,
    );
    const accesses: string[] = [];
    machine.addDevice({
      name: "probe",
      base: 0x0c000000,
      size: 16,
      read: (offset, size) => accesses.push(`read ${size} at ${offset}`),
      write: (offset, size, value) => void accesses.push(`write ${size} at ${offset}: ${value}`),
    });
    machine.run({ until: "end" });
    const reads = [0, 4, 8, 12].map((offset) => `read 4 at ${offset}`);
    expect(accesses).toEqual([...reads, "write 2 at 0: 2", "write 2 at 2: 4"]);
  });

  test("FPSCR.QC is part of a snapshot, and the debugger can clear it", async () => {
    const machine = await start(`${enable()}; vmov.i8 q0, #0x7f; vqadd.s8 q0, q0, q0; saturated: vmrs r1, fpscr`);
    machine.run({ until: "saturated" });
    const snapshot = machine.snapshot();
    expect(machine.register("fpscr")).toBe(QC);
    machine.setRegister("fpscr", 0);
    machine.run({ until: "end" });
    expect(machine.register("r1")).toBe(0n);
    machine.restore(snapshot);
    machine.run({ until: "end" });
    expect(machine.register("r1")).toBe(QC);
  });
});
