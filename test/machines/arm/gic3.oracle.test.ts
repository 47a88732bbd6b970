import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { hex } from "../../../src/common/format.js";
import { scratchFolder } from "../../support/scratch.js";
import { loggedWords, runGuest, withHarness } from "./guest.js";

const scratch = scratchFolder();
const REDISTRIBUTOR = 0x080a0000;
const LOG = "str r0, [r11], #4";
/** By group, where there are two. */
const ICC = {
  IAR: ["c12, c8, 0", "c12, c12, 0"],
  EOIR: ["c12, c8, 1", "c12, c12, 1"],
  HPPIR: ["c12, c8, 2", "c12, c12, 2"],
  BPR: ["c12, c8, 3", "c12, c12, 3"],
  IGRPEN: ["c12, c12, 6", "c12, c12, 7"],
  PMR: "c4, c6, 0",
  RPR: "c12, c11, 3",
};
const get = (register: string) => `mrc p15, 0, r0, ${register}; ${LOG}`;
const set = (register: string, value: number) => `mov r0, #${value}; mcr p15, 0, r0, ${register}; isb`;
const whileIdle = (code: string) => `cmp sp, #0x46000000; blo 1f; ${code}; 1:`;
const frameOf = (id: number) => (id < 32 ? REDISTRIBUTOR + 0x10000 : 0x08000000);
const interrupt = fc.constantFrom(1, 2, 16, 20, 40, 41, 63, 64, 255);
const group = fc.constantFrom(0, 1);
const bitRegister = (...offsets: number[]) =>
  fc
    .tuple(fc.constantFrom(...offsets), interrupt)
    .map(([offset, id]) => ({ address: hex(frameOf(id) + offset + 4 * (id >> 5)), bit: hex(1 << id) }));

/** QEMU's core has 5 bits of priority, so only those are used. The stack holds what is being served, with its group. */
const operation = fc.oneof(
  bitRegister(0x100, 0x100, 0x180, 0x200, 0x200, 0x280).map(({ address, bit }) => `poke ${address}, ${bit}`),
  bitRegister(0x080).map(({ address, bit }) => whileIdle(`poke ${address}, ${bit}`)),
  bitRegister(0x080, 0x100, 0x200, 0x300).map(({ address }) => `load r0, ${address}; ldr r0, [r0]; ${LOG}`),
  // QEMU's ICC_SGI1R raises only group 1, so it is not used for an interrupt of group 0.
  fc.tuple(fc.constantFrom(0, 2), fc.constantFrom(1, 2), fc.constantFrom(1, 2)).map(([opc1, id, targets]) => {
    const skip = opc1 === 0 ? `load r0, ${frameOf(id) + 0x80}; ldr r0, [r0]; tst r0, #${1 << id}; beq 1f;` : "";
    return `${skip} load r0, ${(id << 24) | targets}; mov r1, #0; mcrr p15, ${opc1}, r0, r1, c12; 1: isb`;
  }),
  fc
    .tuple(interrupt, fc.nat(31))
    .map(([id, priority]) => `load r0, ${frameOf(id) + 0x400 + id}; mov r1, #${8 * priority}; strb r1, [r0]`),
  fc.oneof(
    fc.constantFrom(0x80, 0xf0, 0xf8).map((mask) => set(ICC.PMR, mask)),
    fc.tuple(group, fc.integer({ min: 3, max: 6 })).map(([number, point]) => whileIdle(set(ICC.BPR[number], point))),
  ),
  group.map((number) => `${get(ICC.IAR[number])}; mov r1, #${number}; cmp r0, #1020; pushlo {r0, r1}`),
  fc.constant(
    `cmp sp, #0x46000000; bhs 1f; pop {r0, r1}; cmp r1, #0; mcreq p15, 0, r0, ${ICC.EOIR[0]}; mcrne p15, 0, r0, ${ICC.EOIR[1]}; 1: isb`,
  ),
  fc.constantFrom(ICC.RPR, ...ICC.HPPIR).map(get),
  fc.constant(`try; cpsie if; isb; cpsid if; 9: mov r0, r4; ${LOG}`),
);

it("answers 4,000 random operations as QEMU's GICv3 does", async () => {
  const operations = fc.sample(operation, { seed: 1, numRuns: 4000 });
  const start = [`mov sp, #0x46000000; poke GICD, 0x13; poke ${REDISTRIBUTOR + 0x14}, 0`, set(ICC.PMR, 0xf8)];
  const groups = [0, 1].flatMap((number) => [set(ICC.IGRPEN[number], 1), set(ICC.BPR[number], 3)]);
  const image = await withHarness([...start, ...groups, ...operations].join("\n"));
  const board = "-M virt,gic-version=3 -display none -nic none -semihosting -kernel".split(" ");
  const theirs = execFileSync("qemu-system-arm", [...board, scratch("guest.elf", image.file)], { timeout: 120_000 });
  const { output, findings } = await runGuest(image, { gic: 3 });
  const logging = operations.filter((text) => text.includes(LOG));
  const labelled = (bytes: Uint8Array) =>
    loggedWords(bytes).map((word, index) => `${index} ${logging[index]}: ${hex(word)}`);
  expect(findings).toEqual([]);
  expect(labelled(output)).toEqual(labelled(theirs));
  expect(loggedWords(output)).toEqual(expect.arrayContaining([0x18, 0x1c, 255, 1023]));
});
