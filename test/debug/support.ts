import { createContext, parseCommand } from "../../src/debug/commands/interpreter.js";
import { DebugSession, type SessionOptions } from "../../src/library/session/session.js";
import { assemble, createMachine, type MachineOptions } from "../../src/index.js";
import { painter } from "../../src/report/style.js";
import { armExit } from "../support/guests.js";

/** A guest is a path in programs/, an absolute path, or ARM source. */
export async function openSession(guest: string, options: SessionOptions = {}, machine: MachineOptions = {}) {
  const image = /^(programs)?\/.*$/.test(guest) ? guest : await assemble(guest, { machine: machine.machine ?? "arm" });
  return new DebugSession(
    await createMachine({ image, memory: /^programs.card/.test(guest) ? undefined : 64 << 20, ...machine }),
    options,
  );
}

/** `run` takes commands, and gives the output of the last. */
export async function openDebugger(guest: string, machine: MachineOptions = {}) {
  const session = await openSession(guest, {}, machine);
  let printed: string[] = [];
  const context = createContext(session, {
    paint: painter(false),
    print: (lines) => printed.push(...lines),
    quit: () => undefined,
  });
  const run = async (...lines: string[]) => {
    for (const line of lines) {
      const { command, operands } = parseCommand(line)!;
      printed = [];
      await command.run(context, operands);
    }
    return printed.join("\n");
  };
  return { session, emulator: session.emulator, context, run };
}

/** Adds 3 + 2 + 1 into `total` by recursion. */
export const ARM_CALLS = `
        .data
        .type total, %object
        .size total, 4
total:  .word 0
text:   .asciz "hi\\033"
        .text
_start: ldr sp, =0x40100000
        mov r0, #3
call:   bl sum
back:   ldr r1, =total
store:  str r0, [r1]
done:   ${armExit()}
sum:    push {r4, lr}
        sub sp, sp, #8
        movs r4, r0
        beq leaf
        sub r0, r0, #1
again:  bl sum
        add r0, r0, r4
leaf:   add sp, sp, #8
        pop {r4, pc}
`;

export const X86_CALLS = `
        .data
        .type total, @object
        .size total, 4
total:  .long 0
        .text
_start: mov $3, %edi
call:   call sum
back:   nop
store:  mov %eax, total
done:   xor %eax, %eax
        out %eax, $0xf4
sum:    push %rbp
        mov %rsp, %rbp
        push %rdi
        xor %eax, %eax
        test %edi, %edi
        jz leaf
        dec %edi
again:  call sum
        add -8(%rbp), %eax
leaf:   leave
        ret
`;

/** Takes timer interrupts, undefined instructions and system calls for ever, and sleeps now and then. */
export const ARM_BUSY = `
        .balign 32
vectors: b .
        movs pc, lr
        movs pc, lr
        b .
        b .
        b .
        b tick
_start: adr r0, vectors
        mcr p15, 0, r0, c12, c0, 0
        mov r2, #0x08000000
        mov r0, #1
        str r0, [r2]
        mov r0, #1 << 27
        str r0, [r2, #0x100]
        add r2, r2, #0x10000
        mov r0, #0xff
        str r0, [r2, #4]
        mov r0, #1
        str r0, [r2]
        mcr p15, 0, r0, c14, c3, 1
        ldr r7, =0x40200000
        cpsie i
loop:   add r4, r4, #1
        and r5, r4, #15
        str r4, [r7, r5, lsl #12]
        tst r4, #7
        bne 1f
        udf #0
        svc #1
1:      tst r4, #31
        wfieq
        b loop
tick:   ldr r8, [r2, #0xc]
        add r9, r9, r4
        mov r10, #3
        mcr p15, 0, r10, c14, c3, 0
        str r8, [r2, #0x10]
        subs pc, lr, #4
`;
