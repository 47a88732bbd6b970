import fc from "fast-check";
import { expect, it } from "vitest";
import { hex } from "../../../src/common/format.js";
import { runOnQemuArm } from "../../../tools/support/qemu.js";
import { loggedWords, runGuest, withHarness } from "./guest.js";

const LOG_R0 = "str r0, [r11], #4";
const read = (address: string) => `load r0, ${address}; ldr r0, [r0]; ${LOG_R0}`;
const whileIdle = (code: string) => `cmp sp, #0x46000000; blo 1f; ${code}; 1:`;
const number = (max: number) => fc.integer({ min: 0, max });
/** Few enough to meet each other: software-generated, private and shared ones. */
const interrupt = fc.constantFrom(1, 2, 16, 20, 40, 41, 63, 64, 287);
const bitRegister = (offsets: number[], ids = interrupt) =>
  fc
    .tuple(fc.constantFrom(...offsets), ids)
    .map(([offset, id]) => `poke GICD+${offset + 4 * (id >> 5)}, ${hex(1 << id)}`);

/** Each is legal in every state. The stack holds the interrupts that are being served, so they end in order. */
const operation = fc.oneof(
  bitRegister(
    [0x100, 0x100, 0x180, 0x200, 0x200, 0x280],
    interrupt.filter((id) => id >= 16),
  ),
  // QEMU never drops the priority of an interrupt that changed its group while it was served.
  bitRegister([0x080]).map(whileIdle),
  fc.constantFrom(1, 2).map((id) => `poke GICD+0xf00, ${hex(0x02000000 | id)}`),
  fc
    .tuple(interrupt, number(255))
    .map(([id, priority]) => `load r0, GICD+0x400+${id}; mov r1, #${priority}; strb r1, [r0]`),
  fc.oneof(
    fc.constantFrom(0x80, 0xf0, 0xff).map((mask) => `poke GICC+4, ${mask}`),
    // QEMU leaves the running priority whole when the binary point moves, so it moves only while nothing is served.
    number(7).map((point) => whileIdle(`poke GICC+8, ${point}`)),
    fc.constantFrom(0x17, 0x1f).map((control) => `poke GICC, ${control}`),
  ),
  fc.constant(`${read("GICC+0xc")}; cmp r0, #1020; pushlo {r0}`),
  fc.constant(`cmp sp, #0x46000000; poplo {r1}; load r0, GICC+0x10; strlo r1, [r0]`),
  fc
    .constantFrom("GICC+0x14", "GICC+0x18", "GICD+0x100", "GICD+0x200", "GICD+0x204", "GICD+0x300", "GICD+0x304")
    .map(read),
  fc.constant(`try; cpsie if; isb; cpsid if; 9: mov r0, r4; ${LOG_R0}`),
);

it("answers 4,000 random operations as QEMU's GIC does", async () => {
  const operations = fc.sample(operation, { seed: 1, numRuns: 4000 });
  const start = "mov sp, #0x46000000; poke GICD, 3; poke GICC, 0x17; poke GICC+4, 0xff";
  const image = await withHarness([start, ...operations].join("\n"));
  const { output, findings } = await runGuest(image);
  const [ours, theirs] = [output, runOnQemuArm(image.file).output].map(loggedWords);
  const logging = operations.filter((text) => text.includes(LOG_R0));
  const labelled = (words: number[]) => words.map((word, index) => `${index} ${logging[index]}: ${hex(word)}`);
  expect(findings).toEqual([]);
  expect(labelled(ours)).toEqual(labelled(theirs));
  expect(ours).toEqual(expect.arrayContaining([0x18, 0x1c, 287, 1023]));
});
