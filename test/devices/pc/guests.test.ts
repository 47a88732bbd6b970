import { expect, test } from "vitest";
import { createMachine } from "../../../src/index.js";
import { run, withHarness } from "../../machines/x86/guest.js";
import { CDROM, DISK, DMA_INTO_TABLE, keyGuest, KEYS, PC_GUESTS } from "./guests.js";

const DRIVES = { disks: [DISK], cdrom: CDROM };

test.each(PC_GUESTS)("%s, and again from a snapshot", async (_, body) => {
  const image = await withHarness(body);
  const machine = await run(image, DRIVES);
  expect([machine.stop, machine.findings]).toEqual([{ reason: "exit", code: 0 }, []]);

  const again = await createMachine({ image, ...DRIVES });
  again.run({ maxInstructions: machine.instructions - 60 });
  const snapshot = again.snapshot();
  for (let round = 0; round < 2; round++) {
    again.restore(snapshot);
    again.run({ maxInstructions: 1e7 });
    expect([again.stop, again.instructions, again.time]).toEqual([machine.stop, machine.instructions, machine.time]);
  }
});

test.each(KEYS.codes)(
  "with configuration %i, the console's input comes as scan codes",
  async (configuration, codes) => {
    const machine = await run(await withHarness(keyGuest(configuration, codes)), {}, KEYS.typed);
    expect(machine.stop).toEqual({ reason: "exit", code: 0 });
  },
);

test("DMA into a page table is blamed on the instruction that started it", async () => {
  const { findings } = await run(await withHarness(DMA_INTO_TABLE), DRIVES);
  expect(findings).toMatchObject([{ kind: "tlb-stale", origin: { symbol: "start" }, access: { symbol: "use" } }]);
});

test.each([
  ["not allowed to master the bus", "put16 0xcfc, 7", "put16 0xcfc, 3"],
  ["direction", "movb $9, %al", "movb $1, %al"],
  ["cross a 64K boundary", "$pt + 512, spare", "$BIG1 + 0xff00, spare"],
  ["a buffer lies at PA 0xc0100000", "$pt + 512, spare", "$0xc0100000, spare"],
])("a bus master's mistake is named: %s", async (message, right, wrong) => {
  const { findings } = await run(await withHarness(DMA_INTO_TABLE.replace(right, wrong)), DRIVES);
  expect(findings[0]).toMatchObject({ kind: "device", rule: "dma", message: expect.stringContaining(message) });
});

test("rep insw that meets a missing page goes on where it was", async () => {
  const [prelude] = DMA_INTO_TABLE.split("movl $frame1 + PTE_RW");
  const body = `${prelude}
        set_gate 14, fault; movl $BIG1 + PTE_RW, pt + 512
        command 0x20, 1, 1; take 0x1f0, 256, VA+65*4096-100
        same 1, %ebx; same 512+96, BIG1+4092; same 512+100, BIG2; same 1020, BIG2+408; jmp pass
fault:  same 206, %ecx; incl %ebx; movl $BIG2 + PTE_RW, pt + 520; addq $8, %rsp; iretq`;
  expect((await run(await withHarness(body), DRIVES)).stop).toEqual({ reason: "exit", code: 0 });
});
