import { expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import { assemble, createMachine } from "../../src/index.js";
import { callStack } from "../../src/machines/unwind/stack.js";

/** The stack at `report`, which a handler calls, as `function` or `function:exception`. */
async function stackAtReport(machine: string, source: string): Promise<string[]> {
  const emulator = await createMachine({ image: await assemble(source, { machine }), memory: 16 << 20 });
  expect(emulator.run({ until: "report", maxInstructions: 1000 }).reason).toBe("breakpoint");
  return callStack(emulator.board, emulator.names).map(({ symbol, kind, exception = "?" }) =>
    kind === "interrupted" ? `${symbol}:${exception}` : `${symbol?.replace(/\+.*/, "")}${kind === "guess" ? "?" : ""}`,
  );
}

/** `vector` counts from the reset vector. */
const arm = (vector: number, victim: string, handler: string) => `
        .syntax unified
        .balign 32
vectors: ${Array.from({ length: 8 }, (_, index) => (index === vector ? "b handler" : "b .")).join("; ")}
_start: adr r0, vectors
        mcr p15, 0, r0, c12, c0, 0
        cps #0x17
        ldr sp, =0x40200000
        cps #0x1b
        ldr sp, =0x40280000
        cps #0x13
        ldr sp, =0x40300000
        cps #0x1f
        ldr sp, =0x40400000
        bl outer
        b .
outer:  push {r4, lr}
        sub sp, sp, #24
        mov r0, #1
        blx leaf
        add sp, sp, #24
        pop {r4, pc}
handler: ${handler}
        b .
report: b .
        .thumb
        .thumb_func
leaf:   ${victim}
        bx lr`;

const UNALIGNED = "ldm r0, {r0, r1}";

test.each([
  ["that stays in its mode", UNALIGNED, "push {r0-r3, r12, lr}; bl report", "data abort"],
  [
    "that moves to another stack",
    UNALIGNED,
    "sub lr, lr, #8; srsdb sp!, #0x13; cps #0x13; push {r0-r3, lr}; bl report",
    "data abort",
  ],
  [
    "that shares the interrupted stack",
    "svc #0",
    "srsdb sp!, #0x1f; cps #0x1f; push {r4, lr}; mov r4, sp; bic sp, sp, #7; bl report",
    "supervisor call",
  ],
  ["of an undefined instruction", "udf #1", "mrs r0, spsr; push {r0, lr}; bl report", "undefined instruction"],
])("on ARM, through a handler %s", async (_, victim, handler, exception) => {
  const source = arm(victim === UNALIGNED ? 4 : victim.startsWith("svc") ? 2 : 1, victim, handler);
  expect(await stackAtReport("arm", source)).toEqual(["report", "handler", `leaf:${exception}`, "outer", "_start"]);
});

test("on ARM, through a handler that is reached by a table, by following it to its return", async () => {
  const handler = `push {r0, lr}; mrs r0, spsr; and r0, r0, #0; ldr pc, [pc, r0, lsl #2]; nop; .word body
    body: mov r1, #0; bl report; pop {r0, lr}; subs pc, lr, #8`;
  const source = arm(4, UNALIGNED, handler).replace("report: b .", "report: bx lr");
  expect(await stackAtReport("arm", source)).toEqual(["report", "body", "leaf:?", "outer", "_start"]);
});

const x86 = (bits: number, victim: string) => {
  const [r, word] = bits === 64 ? ["r", "quad"] : ["e", "long"];
  return `
        .code${bits}
        ${bits === 32 ? ".long 0x1badb002, 0, -0x1badb002" : ""}
        .macro gate vector, entry
        mov $\\entry, %eax
        mov %ax, idt + \\vector * ${bits / 4}
        mov %cs, idt + \\vector * ${bits / 4} + 2
        mov $0x8e00, %ax
        mov %eax, idt + \\vector * ${bits / 4} + 4
        .endm
_start: mov $0x300000, %esp
        gate 6, invalid
        gate 13, protection
        gate 64, system
        lidt pointer
        call outer
        hlt
outer:  push %${r}bx
        sub $24, %${r}sp
        mov $0x1234, %eax
        call leaf
        hlt
leaf:   ${victim}
        ret
invalid: push $0
        push $6
        jmp common
system: push $0
        push $64
        jmp common
protection: push $13
common: push %${r}bp
        mov %${r}sp, %${r}bp
        and $-16, %${r}sp
        call report
        hlt
report: hlt
        .data
pointer: .word 65 * ${bits / 4} - 1
        .${word} idt
idt:    .space 65 * 16`;
};

test.each(
  [32, 64].flatMap(
    (bits) =>
      [
        [bits, "ud2", "invalid opcode"],
        [bits, "mov %ax, %ds", "general protection fault"],
        [bits, "int $64", "interrupt 64"],
      ] as const,
  ),
)("on %i-bit x86, through the handler of %s", async (bits, victim, name) => {
  expect(await stackAtReport("x86", x86(bits, victim))).toEqual([
    "report",
    "common",
    `leaf:${name}`,
    "outer",
    "_start",
  ]);
});

test.each(["arm", "x86"])("on %s, random code and a random stack give a bounded list", async (machine) => {
  const emulator = await createMachine({ image: await assemble("_start: nop", { machine }), memory: 16 << 20 });
  const [random, start] = [new Random(7), emulator.pc];
  for (let round = 0; round < 30; round++) {
    const code = Uint8Array.from({ length: 4096 }, () => random.below(256));
    const stack = Uint32Array.from({ length: 512 }, (_, index) =>
      machine === "x86" && index % 2 ? 0 : Number(start) + random.below(4096),
    );
    emulator.physical.write(start, code);
    emulator.physical.write(start + 0x10000n, new Uint8Array(stack.buffer));
    emulator.setRegister(machine === "arm" ? "sp" : "rsp", start + 0x10000n);
    const frames = callStack(emulator.board, emulator.names, 8);
    expect(frames[0]).toMatchObject({ pc: start, kind: "current" });
    expect(frames.length).toBeLessThanOrEqual(8);
  }
});
